//! Opening and closing the files of `\read` and `\write` (TeX §1275, §1374).

use crate::assign::read;
use crate::flow::Flow;
use crate::host::{FileKind, Output};
use crate::input::Lines;
use crate::job::{FILE_COUNT, FILE_STEPS};
use crate::language::{FileName, Int};
use crate::scan::Scanner;
use crate::tokenize::Tokenize;

pub(crate) fn open_in(scanner: &mut Scanner) -> Flow {
    let stream = usize::from(scanner.four_bits()?);
    read::stop_reading(scanner, stream);
    scanner.equals()?;
    let name = scanner.file_name()?;
    let file = scanner.host.read(name.as_bytes(), FileKind::Source).ok();
    if let (None, Some(command)) = (&file, name.as_bytes().strip_prefix(b"|")) {
        let log_start: usize = scanner.job.out.log_position();
        scanner.tokenizer().report_shell_escape(command, log_start);
    }
    scanner.job.streams.reading[stream] = file.map(|file| Lines::new(file, scanner.env, scanner.host));
    scanner.spend(FILE_STEPS)
}

pub(crate) fn close_in(scanner: &mut Scanner) -> Flow {
    let stream = usize::from(scanner.four_bits()?);
    read::stop_reading(scanner, stream);
    Ok(())
}

pub(super) fn open_out(scanner: &mut Scanner, stream: u8, name: &[u8]) -> Flow {
    close_out(scanner, stream);
    let name = FileName::new(name.to_vec()).with_default_ending(".tex");
    let name = scanner.tokenizer().create_file(Output::Stream(stream), name, "output file name", ".tex")?;
    if scanner.env.dialect.is_modern() && scanner.job.out.has_log() {
        let was_on_terminal = scanner.job.out.set_terminal(scanner.env.int(Int::TracingOnline) > 0);
        crate::print::say_line!(scanner, "\\openout", i32::from(stream), " = `", name, "'.");
        scanner.job.out.start_line();
        scanner.job.out.end_line();
        scanner.job.out.set_terminal(was_on_terminal);
    }
    if let Some(is_writing) = scanner.job.streams.writing.get_mut(usize::from(stream)) {
        *is_writing = true;
    }
    scanner.spend(FILE_STEPS)
}

pub(super) fn close_out(scanner: &mut Scanner, stream: u8) {
    if scanner.job.streams.writing.get_mut(usize::from(stream)).is_some_and(std::mem::take) {
        scanner.host.close(Output::Stream(stream));
    }
}

pub(crate) fn close_all(scanner: &mut Scanner) {
    (0..FILE_COUNT).for_each(|stream| close_out(scanner, stream));
}
