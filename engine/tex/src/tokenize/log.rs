//! Opening the log (TeX §527-536).

use quoin_boxes::DateTime;

use super::tokenizer::Tokenizer;
use crate::flow::Flow;
use crate::host::Output;
use crate::job::banner;
use crate::language::Int;
use crate::print::{Print, say, say_line};

impl Tokenizer<'_> {
    pub(crate) fn ensure_log(&mut self) -> Flow {
        if self.job.name.is_some() { Ok(()) } else { self.name_and_open_log(b"texput") }
    }

    /// `name` is used unless the options give one.
    pub(super) fn name_and_open_log(&mut self, name: &[u8]) -> Flow {
        const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
        self.job.name = Some(self.job.options.job_name.as_deref().unwrap_or(name).to_vec());
        self.job.log_name =
            Some(self.create_file(Output::Log, self.job.file_name(".log"), "transcript file name", ".log")?);
        self.job.out.set_log(true);
        let DateTime { year, month, day, minutes } = self.host.now();
        let month = usize::try_from(month - 1).ok().and_then(|index| MONTHS.get(index)).unwrap_or(&"???");
        let first_line = self.input.readers()[0].text(self.env.int(Int::EndLineChar)).to_vec();
        self.log_only(|tokenizer| {
            tokenizer.job.out.print_uncounted(banner(tokenizer.env.dialect, &tokenizer.job.options).as_bytes());
            say!(
                tokenizer,
                tokenizer.job.format,
                format!("  {day} {month} {year} {:02}:{:02}", minutes / 60, minutes % 60)
            );
            if tokenizer.env.dialect.is_extended() {
                tokenizer.job.out.print_uncounted(b"\nentering extended mode");
            }
            if let Some(notice) = tokenizer.job.options.shell_escape_notice() {
                tokenizer.job.out.print_uncounted(format!("\n{notice}").as_bytes());
            }
            if tokenizer.job.options.file_line_errors {
                tokenizer.job.out.print_uncounted(b"\n file:line:error style messages enabled.");
            }
            say_line!(tokenizer, "**", first_line);
            tokenizer.job.out.end_line();
        });
        Ok(())
    }
}
