//! The text of the log: the files read, the diagnostics and the pages.

use std::ops::Range;

use quoin_boxes::{BoxId, Diagnostic, FileId, Span};

use crate::host::File;

pub(crate) struct Log {
    text: String,
    /// With their names, and where their lines start.
    files: Vec<(FileId, String, Vec<u32>)>,
    box_count: u32,
    page_count: usize,
}

impl Log {
    pub(crate) fn new() -> Self {
        let text = "This is Quoin, running the TEX of July 1977\n".into();
        Self { text, files: Vec::new(), box_count: 0, page_count: 0 }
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

    /// Returns where in the log it stands.
    pub(crate) fn note_diagnostic(&mut self, diagnostic: &Diagnostic) -> Range<usize> {
        let start: usize = self.text.len();
        self.text += &format!("{}{}\n", self.place(diagnostic.span).unwrap_or_default(), diagnostic.message);
        for line in diagnostic.help.iter().chain(&diagnostic.explanation) {
            self.text += &format!("  {line}\n");
        }
        start..self.text.len()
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
