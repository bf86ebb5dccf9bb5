//! What has been printed, on its way to the log and the terminal.

mod channels;
mod script;
mod writer;

pub(crate) use self::channels::Transcript;
pub use self::script::{LogScript, OpenNumber};
pub use self::writer::LogWriter;
