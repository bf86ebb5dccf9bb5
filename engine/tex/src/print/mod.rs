//! Printing to the log and the terminal.

mod blanks;
mod boxes;
mod printer;
mod tracing;

pub(crate) use self::blanks::BLANK;
pub(crate) use self::printer::{Print, Printer};

/// `say!(printer, a, b, ...)`: prints the parts where the current line has come to. Anything that implements
/// [`Print`] will do for the printer.
macro_rules! say {
    ($printer:expr, $($part:expr),+ $(,)?) => {{
        let bytes: Vec<u8> = $crate::show::text!(&$printer.env, $($part),+);
        $printer.job.out.print(&bytes, $printer.env.int($crate::language::Int::NewLineChar));
    }};
}
pub(crate) use say;

/// Like [`say`], at the start of a line.
macro_rules! say_line {
    ($printer:expr, $($part:expr),+ $(,)?) => {{
        $printer.job.out.start_line();
        $crate::print::say!($printer, $($part),+);
    }};
}
pub(crate) use say_line;
