//! A stretch of a pass between two checkpoints: what it took from outside, and what it gave.

use std::{ops::Range, path::PathBuf, rc::Rc, sync::Arc};

use quoin_advice::FloatQueue;
use quoin_boxes::{Diagnostic, FileId, PageBreak};
use quoin_tex::{Engine, FileKind, ImageFile, ImageRequest, Inquiry, LogScript, PdfAnswer, PdfRequest, Timestamp};

use super::{difference::FileEdit, shipped_page::ShippedPage};
use crate::{Usage, Verdict, files::StreamOperation};

pub(super) struct Segment {
    /// `None` at the beginning of the run.
    pub start: Option<Engine>,
    /// How many pages were shipped before it.
    pub pages_before: usize,
    /// It has to be run, even if its files would be found the same.
    pub is_stale: bool,
    pub accesses: Vec<FileAccess>,
    /// What it said to the ledger of PDF objects, with the answers.
    pub requests: Vec<(PdfRequest, PdfAnswer)>,
    /// The bytes that it read.
    pub ranges: Vec<(FileId, Range<usize>)>,
    /// The starts of the lines whose numbers it was told.
    pub lines: Vec<(FileId, usize)>,
    /// How many names of control sequences were known when it ended. It has met none beyond those.
    pub name_count: Option<usize>,
    /// The verdict on what came before, if it asked.
    pub verdict_before: Option<Verdict>,
    pub inquiries_before: usize,

    pub pages: Vec<Rc<ShippedPage>>,
    pub cuts: Vec<Arc<PageBreak>>,
    pub queues: Vec<Arc<FloatQueue>>,
    pub script: LogScript,
    /// Their `log` counts the steps of `script`.
    pub reports: Vec<Diagnostic>,
    /// Those not pursued yet, each with the index of its report.
    pub inquiries: Vec<(usize, Inquiry)>,
    pub inquiry_count: usize,
    pub verdict: Verdict,
    pub usage: Usage,
    pub opens_log: bool,
    /// That of the DVI file, if the segment closed it.
    pub magnification: Option<i32>,
    pub is_last: bool,
}

/// Something that was asked about a file, with its answer, or done to one.
pub(super) enum FileAccess {
    Read(Vec<u8>, FileKind, FileAnswer),
    Modified(Vec<u8>, Option<Timestamp>),
    Image(ImageRequest, Result<ImageFile, String>),
    Write(StreamOperation),
}

#[derive(Clone, PartialEq)]
pub(super) enum FileAnswer {
    Source(FileId),
    Other(PathBuf, Arc<[u8]>),
    Missing(String),
}

impl Segment {
    /// One that has yet to be run.
    pub fn new(start: Option<Engine>, pages_before: usize) -> Segment {
        Segment {
            start: start.map(Engine::without_texts),
            pages_before,
            is_stale: true,
            accesses: Vec::new(),
            requests: Vec::new(),
            ranges: Vec::new(),
            lines: Vec::new(),
            name_count: None,
            verdict_before: None,
            inquiries_before: 0,
            pages: Vec::new(),
            cuts: Vec::new(),
            queues: Vec::new(),
            script: LogScript::default(),
            reports: Vec::new(),
            inquiries: Vec::new(),
            inquiry_count: 0,
            verdict: Verdict::Spotless,
            usage: Usage::default(),
            opens_log: false,
            magnification: None,
            is_last: false,
        }
    }

    /// Moves its positions along. Says whether text that it read has changed, as against a size or a line's number.
    pub fn apply_edit(&mut self, file: FileId, edit: &FileEdit) -> bool {
        let mut has_read_it = false;
        for (_, bytes) in self.ranges.iter_mut().filter(|(id, _)| *id == file) {
            let (is_touched, is_text) = (edit.touches(bytes), bytes.end < usize::MAX);
            self.is_stale |= is_touched;
            has_read_it |= is_touched && is_text;
            if is_text {
                *bytes = edit.moved(bytes.start)..edit.moved(bytes.end.saturating_sub(1)) + 1;
            }
        }
        for (_, start) in self.lines.iter_mut().filter(|(id, _)| *id == file) {
            self.is_stale |= edit.renumbers_line_at(*start);
            *start = edit.moved(*start);
        }
        has_read_it
    }

    /// Whether an edit would change text that it has read.
    pub fn has_read(&self, file: FileId, edit: &FileEdit) -> bool {
        self.ranges.iter().any(|(id, bytes)| *id == file && bytes.end < usize::MAX && edit.touches(bytes))
    }

    pub fn opened(&self) -> impl Iterator<Item = FileId> {
        self.accesses.iter().filter_map(|access| match access {
            FileAccess::Read(_, _, FileAnswer::Source(id)) => Some(*id),
            _ => None,
        })
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.opened().chain(self.ranges.iter().map(|(id, _)| *id)).chain(self.lines.iter().map(|(id, _)| *id))
    }

    pub fn stream_operations(&self) -> impl Iterator<Item = &StreamOperation> {
        self.accesses
            .iter()
            .filter_map(|access| if let FileAccess::Write(operation) = access { Some(operation) } else { None })
    }
}
