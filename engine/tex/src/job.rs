//! The job as a whole: its name, its log, and what is said when it ends (TeX §527-536, §1333-1335).

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{DateTime, PageFont};

use crate::control::streams;
use crate::dialect::Dialect;
use crate::dump;
use crate::errors::{self, int_error};
use crate::host::{Interaction, Options, Output, Verdict};
use crate::input::files;
use crate::input::unfinished::Ending;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, Figure, FontName, on_line, say, say_line, text};
use crate::scan::FileName;
use crate::state::parameters::Int;
use crate::token::Token;

pub(crate) const ILLEGAL_MAGNIFICATION: &str = "Illegal magnification has been changed to 1000";
pub(crate) const MAGNIFICATION_RANGE: &str = "The magnification ratio must be between 1 and 32768.";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Job {
    pub(crate) options: Rc<Options>,
    /// The first line has been acted on.
    pub(crate) has_begun: bool,
    pub(crate) interaction: Interaction,
    pub(crate) verdict: Verdict,
    /// Since the last paragraph ended.
    pub(crate) error_count: i32,
    pub(crate) name: Option<Vec<u8>>,
    pub(crate) log_name: Option<FileName>,
    pub(crate) pages_file: Option<FileName>,
    /// How many have been shipped.
    pub(crate) pages: u32,
    /// As the log's first line has it.
    pub(crate) format: Vec<u8>,
    pub(crate) started: DateTime,
    /// Once it has been used, `\mag` cannot change.
    pub(crate) magnification: Option<i32>,
    /// What the last page or diagnostic carried, for the next to share.
    page_fonts: Arc<[PageFont]>,
    /// Where the last `\pdfsavepos` was shipped, from the lower left corner of the paper.
    pub(crate) last_position: (quoin_boxes::Scaled, quoin_boxes::Scaled),
    pub(crate) open_parentheses: u32,
    pub(crate) after_assignment: Option<Token>,
    pub(crate) has_explained_errmessage: bool,
    pub(crate) ending: Ending,
}

impl Job {
    pub(crate) fn new(options: Options, started: DateTime) -> Self {
        Self {
            interaction: options.interaction.unwrap_or(Interaction::ErrorStop).min(options.most_interaction),
            options: Rc::new(options),
            has_begun: false,
            verdict: Verdict::Spotless,
            error_count: 0,
            name: None,
            log_name: None,
            pages_file: None,
            pages: 0,
            format: b" (INITEX)".into(),
            started,
            magnification: None,
            page_fonts: Arc::default(),
            last_position: Default::default(),
            open_parentheses: 0,
            after_assignment: None,
            has_explained_errmessage: false,
            ending: Ending::default(),
        }
    }
}

pub(crate) fn banner(dialect: Dialect) -> String {
    let program =
        if dialect.is_pdftex() { "pdfTeX, Version 3.141592653-2.6-1.40.24" } else { "TeX, Version 3.141592653" };
    format!("This is {program} (Quoin {})", env!("CARGO_PKG_VERSION"))
}

pub(crate) fn file_name(tex: &Tex, ending: &str) -> FileName {
    FileName::new([tex.job.name.as_deref().unwrap_or_default(), ending.as_bytes()].concat())
}

pub(crate) fn page_fonts(tex: &mut Tex) -> Arc<[PageFont]> {
    tex.job.page_fonts = tex.env.fonts.for_page(&tex.job.page_fonts);
    tex.job.page_fonts.clone()
}

pub(crate) fn ensure_log(tex: &mut Tex) -> Flow {
    if tex.job.name.is_some() { Ok(()) } else { name_and_open_log(tex, b"texput") }
}

/// `name` is used unless the options give one.
pub(crate) fn name_and_open_log(tex: &mut Tex, name: &[u8]) -> Flow {
    const MONTHS: [&str; 12] = ["JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC"];
    tex.job.name = Some(tex.job.options.job_name.as_deref().unwrap_or(name).to_vec());
    tex.job.log_name = Some(files::create(tex, Output::Log, file_name(tex, ".log"), "transcript file name", ".log")?);
    tex.out.set_log(true);
    let DateTime { year, month, day, minutes } = tex.job.started;
    let month = usize::try_from(month - 1).ok().and_then(|index| MONTHS.get(index)).unwrap_or(&"???");
    let first_line = tex.input.readers()[0].text(tex.env.int(Int::EndLineChar)).to_vec();
    tex.log_only(|tex| {
        tex.out.print_uncounted(banner(tex.env.dialect).as_bytes());
        say!(tex, tex.job.format, format!("  {day} {month} {year} {:02}:{:02}", minutes / 60, minutes % 60));
        if tex.env.dialect.is_extended() {
            tex.out.print_uncounted(b"\nentering extended mode");
        }
        if tex.job.options.file_line_errors {
            tex.out.print_uncounted(b"\n file:line:error style messages enabled.");
        }
        say_line!(tex, "**", first_line);
        tex.out.end_line();
    });
    Ok(())
}

/// `\mag`, which from now on has to stay as it is (TeX §288).
pub(crate) fn checked_magnification(tex: &mut Tex) -> Flow<i32> {
    let wanted = tex.env.int(Int::Mag);
    if let Some(settled) = tex.job.magnification.filter(|&settled| settled != wanted) {
        let help = "I can handle only one magnification ratio per job. So I've\n\
                    reverted to the magnification you used earlier on this run.";
        let message = text!(&tex.env, "Incompatible magnification (", wanted, ");");
        errors::error_then(tex, message, help, |tex| {
            say_line!(tex, " the previous value will be retained (", settled, ")")
        })?;
        tex.set_int(Int::Mag, settled, true);
    } else if !(1..=32768).contains(&wanted) {
        int_error(tex, ILLEGAL_MAGNIFICATION, MAGNIFICATION_RANGE, wanted)?;
        tex.set_int(Int::Mag, 1000, true);
    }
    Ok(*tex.job.magnification.insert(tex.env.int(Int::Mag)))
}

/// What `\end` and `\dump` do once the last page has gone.
pub(crate) fn wind_up(tex: &mut Tex, dump: bool) -> Flow {
    if !dump {
        tex.env.assign(crate::state::Binding::Int(Int::NewLineChar.into(), -1), true);
    }
    ensure_log(tex)?;
    tex.note_open_files();
    while tex.input.level_count() > 1 {
        tex.input.pop();
    }
    say!(tex, " )".repeat(std::mem::take(&mut tex.job.open_parentheses) as usize));
    if !tex.env.groups().is_empty() {
        say_line!(tex, "(", Esc("end occurred "), "inside a group at level ", tex.env.groups().len() as i32, ")");
        if tex.env.dialect.is_extended() {
            crate::control::show_groups::list_groups(tex);
        }
    }
    while let Some(condition) = tex.conditions.pop() {
        say_line!(tex, "(", Esc("end occurred "), "when ", condition);
        let line = on_line(tex, " on line ", condition.line);
        say!(tex, line, " was incomplete)");
    }
    let has_more = match tex.verdict() {
        Verdict::Spotless => false,
        Verdict::Warnings => true,
        _ => tex.job.interaction < Interaction::ErrorStop,
    };
    if has_more && tex.out.has_terminal() {
        tex.out.set_log(false);
        say_line!(tex, "(see the transcript file for additional information)");
        tex.out.set_log(true);
    }
    match (dump, tex.job.options.initial) {
        (true, true) => write_format(tex)?,
        (true, false) => say_line!(tex, "(\\dump is performed only by INITEX)"),
        (false, _) => {}
    }
    Ok(())
}

fn write_format(tex: &mut Tex) -> Flow {
    if !tex.env.groups().is_empty() {
        return errors::succumb_with(tex, "You can't dump inside a group", "`{...\\dump}' is a no-no.");
    }
    let [year, month, day] = [Int::Year, Int::Month, Int::Day].map(|part| tex.env.int(part));
    let name = tex.job.name.clone().unwrap_or_default();
    let identifier = text!(&tex.env, " (preloaded format=", name, " ", year, ".", month, ".", day, ")");
    let file = files::create(tex, Output::Format, file_name(tex, ".fmt"), "format file name", ".fmt")?;
    say_line!(tex, "Beginning to dump on file ", file);
    say_line!(tex, identifier);
    tex.out.end_line();
    say!(tex, tex.env.names.count() as i32, " multiletter control sequences");
    for font in (0..=tex.env.fonts.last().0).map(quoin_boxes::FontId) {
        say_line!(tex, "\\font", font, "=", FontName(font));
    }
    let count = tex.env.hyphenation.exception_count() as i32;
    say_line!(tex, count, " hyphenation exception", if count == 1 { "" } else { "s" });
    tex.env.hyphenation.freeze();
    tex.env.assign(crate::state::Binding::Int(Int::TeXXeTState.into(), 0), true);
    tex.host.write(Output::Format, &dump::write(&tex.env, &identifier, tex.job.interaction));
    tex.host.close(Output::Format);
    tex.set_int(Int::TracingStats, 0, true);
    Ok(())
}

/// Closes every file, however the run has ended.
pub(crate) fn close(tex: &mut Tex) -> Verdict {
    tex.note_open_files();
    streams::close_all(tex);
    tex.env.assign(crate::state::Binding::Int(Int::NewLineChar.into(), -1), true);
    if tex.env.int(Int::TracingStats) > 0 && tex.out.has_log() {
        let (names, fonts) = (tex.env.defined_word_count(), tex.env.fonts.last().0);
        let report = format!(
            " \nHere is how much of TeX's memory you used:\n {names} multiletter control sequences, and {fonts} fonts\n"
        );
        tex.log_only(|tex| tex.out.print_uncounted(report.as_bytes()));
    }
    match tex.job.pages_file.clone().filter(|_| tex.job.pages > 0) {
        None => say_line!(tex, "No pages of output."),
        Some(file) => {
            let magnification = checked_magnification(tex).unwrap_or(1000);
            let (pages, bytes) = (tex.job.pages as i32, tex.host.finish_pages(magnification).to_string());
            say_line!(tex, "Output written on ", file, " (", pages, if pages == 1 { " page, " } else { " pages, " });
            if !tex.out.leave_open(Figure::DviBytes) {
                say!(tex, bytes);
            }
            say!(tex, " bytes).");
        }
    }
    if let Some(file) = tex.job.log_name.clone() {
        tex.log_only(|tex| tex.out.print_uncounted(b"\n"));
        tex.out.set_log(false);
        tex.flush();
        tex.host.close(Output::Log);
        say_line!(tex, "Transcript written on ", file, ".");
    }
    tex.out.end_line();
    tex.flush();
    tex.job.verdict
}
