//! Errors and warnings: each goes to the host as a value, and into the log as text.

use quoin_boxes::{BoxId, Diagnostic, DiagnosticKind, FileId, Span};

use crate::host::File;
use crate::machine::{Flow, Stop, Tex};

const MAX_ERRORS: usize = 1000;

pub(crate) struct Log {
    text: String,
    /// With their names, and where their lines start.
    files: Vec<(FileId, String, Vec<u32>)>,
    error_count: usize,
    box_count: u32,
    page_count: usize,
}

impl Log {
    pub(crate) fn new() -> Self {
        let text = "This is Quoin, running the TEX of July 1977\n".into();
        Self { text, files: Vec::new(), error_count: 0, box_count: 0, page_count: 0 }
    }

    pub(crate) fn note_file(&mut self, file: &File) {
        self.text += &format!("Reading {}\n", file.name);
        if self.files.iter().all(|(id, ..)| *id != file.id) {
            let ends_line =
                |&at: &usize| matches!(file.bytes[at], b'\n' | b'\r') && !file.bytes[at..].starts_with(b"\r\n");
            let starts = (0..file.bytes.len()).filter(ends_line).map(|end| end as u32 + 1);
            self.files.push((file.id, file.name.clone(), starts.collect()));
        }
    }

    pub(crate) fn note_page(&mut self, number: i32) {
        self.text += &format!("[{number}]\n");
        self.page_count += 1;
    }

    pub(crate) fn next_box(&mut self, span: Span) -> BoxId {
        self.box_count += 1;
        BoxId { span, serial: self.box_count }
    }

    fn place(&self, span: Span) -> Option<String> {
        let (_, name, starts) = self.files.iter().find(|(id, ..)| Some(*id) == span.file())?;
        Some(format!("{name}:{}: ", 1 + starts.partition_point(|&start| start <= span.offset())))
    }

    pub(crate) fn finish(self) -> String {
        match self.page_count {
            0 => self.text + "No pages of output.\n",
            1 => self.text + "1 page of output.\n",
            count => self.text + &format!("{count} pages of output.\n"),
        }
    }
}

pub(crate) fn tell(tex: &mut Tex, mut diagnostic: Diagnostic) {
    diagnostic.span = diagnostic.span.or(tex.input.position);
    diagnostic.end = diagnostic.end.or(diagnostic.span);
    let log = &mut tex.log;
    let start = log.text.len();
    log.text += &format!("{}{}\n", log.place(diagnostic.span).unwrap_or_default(), diagnostic.message);
    for line in diagnostic.help.iter().chain(&diagnostic.explanation) {
        log.text += &format!("  {line}\n");
    }
    (diagnostic.log, diagnostic.open_files) = (start..log.text.len(), tex.input.open_files());
    tex.host.report(diagnostic);
}

fn tell_error(tex: &mut Tex, span: Span, message: &str, help: &str) {
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Error, message.into(), span);
    (diagnostic.help, diagnostic.trace) = (help.lines().map(String::from).collect(), tex.input.trace());
    tell(tex, diagnostic);
}

/// `help` says how the run goes on.
pub(crate) fn error(tex: &mut Tex, span: Span, message: &str, help: &str) -> Flow {
    tell_error(tex, span, message, help);
    tex.log.error_count += 1;
    if !tex.log.error_count.is_multiple_of(MAX_ERRORS) {
        return Ok(());
    }
    fatal(tex, span, &format!("That makes {MAX_ERRORS} errors"), "This may be a document for another TeX.")
}

pub(crate) fn fatal<T>(tex: &mut Tex, span: Span, message: &str, help: &str) -> Flow<T> {
    tell_error(tex, span, message, format!("{help}\nThe rest of the document is not read.").trim_start());
    Err(Stop)
}
