//! A stretch of a pass between two checkpoints: what it took from outside, and what it gave.

use std::{mem, ops::Range, path::PathBuf, rc::Rc, sync::Arc};

use quoin_advice::FloatQueue;
use quoin_boxes::{DateTime, Diagnostic, FileId, PageBreak};
use quoin_persist::Persist;
use quoin_project::commands::CommandResult;
use quoin_shaping::{FontSize, FoundFace};
use quoin_tex::{
    Engine, FileKind, Footprint, ImageFile, ImageRequest, Inquiry, LogScript, PdfAnswer, PdfRequest, PictureFile,
    PictureRequest, Timestamp,
};

use super::{checkpoint::Checkpoint, difference::FileEdit, shedding::WrittenPages, shipped_page::ShippedPage};
use crate::{Usage, Verdict, files::StreamOperation};

#[derive(Persist)]
pub(super) struct Segment {
    /// `None` at the beginning of the run.
    pub start: Option<Checkpoint>,
    /// How many pages were shipped before it.
    pub pages_before: usize,
    /// Its start is the first pause after a page.
    pub follows_page: bool,
    /// It has to be run, even if its files would be found the same.
    pub is_stale: bool,
    pub accesses: Vec<FileAccess>,
    /// What it said to the ledger of PDF objects, with the answers.
    pub requests: Vec<(PdfRequest, PdfAnswer)>,
    /// The bytes that it read.
    pub ranges: Vec<(FileId, Range<usize>)>,
    /// The starts of the lines whose numbers it was told.
    pub lines: Vec<(FileId, usize)>,
    /// What it has used of its start. `None` stands for all of it.
    pub footprint: Option<Footprint>,
    /// The verdict on what came before, if it asked.
    pub verdict_before: Option<Verdict>,
    pub inquiries_before: usize,

    pub pages: Vec<Rc<ShippedPage>>,
    #[persist(skip)]
    pub written: Option<Box<WrittenPages>>,
    pub cuts: Vec<Arc<PageBreak>>,
    pub queues: Vec<Arc<FloatQueue>>,
    pub script: LogScript,
    /// Their `log` counts the steps of `script`.
    pub reports: Vec<Diagnostic>,
    /// Those not pursued yet, each with the index of its report.
    #[persist(skip)]
    pub inquiries: Vec<(usize, Inquiry)>,
    pub inquiry_count: usize,
    pub verdict: Verdict,
    pub usage: Usage,
    pub opens_log: bool,
    /// That of the DVI file, if the segment closed it.
    pub magnification: Option<i32>,
    pub is_last: bool,
}

/// Something that was asked about a file or the clock, with its answer, or done to a file.
#[derive(Persist)]
pub(super) enum FileAccess {
    Read(Vec<u8>, FileKind, FileAnswer),
    Modified(Vec<u8>, Option<Timestamp>),
    Image(ImageRequest, Result<ImageFile, String>),
    Picture(PictureRequest, Result<PictureFile, String>),
    Font(String, FontSize, Result<FontAnswer, String>),
    /// It has no result if the run was cancelled. What it did follows as a `Write`.
    Command(Vec<u8>, Option<Arc<CommandResult>>),
    Write(StreamOperation),
    Now(DateTime),
    Started(Timestamp),
}

#[derive(Clone, PartialEq, Persist)]
pub(super) enum FileAnswer {
    Source(FileId),
    Other(PathBuf, Arc<[u8]>),
    Missing(String),
}

/// Stands for one of XeTeX's fonts, whose file may have many megabytes.
#[derive(PartialEq, Persist)]
pub(super) struct FontAnswer {
    path: String,
    index: u32,
    name: String,
    checksum: u32,
}

impl FontAnswer {
    pub fn of(found: &Result<(FoundFace, u32), String>) -> Result<FontAnswer, String> {
        let (FoundFace { path, index, name, .. }, checksum) = found.clone()?;
        Ok(FontAnswer { path, index, name, checksum })
    }
}

impl Segment {
    /// One that has yet to be run.
    pub fn new(start: Option<Engine>, pages_before: usize) -> Segment {
        Segment {
            start: start.map(Checkpoint::new),
            pages_before,
            follows_page: false,
            is_stale: true,
            accesses: Vec::new(),
            requests: Vec::new(),
            ranges: Vec::new(),
            lines: Vec::new(),
            footprint: None,
            verdict_before: None,
            inquiries_before: 0,
            pages: Vec::new(),
            written: None,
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

    pub fn starts_with(&self, engine: &Engine) -> bool {
        self.start
            .as_ref()
            .and_then(|start: &Checkpoint| start.engine_beside(engine))
            .is_some_and(|own| *own == *engine)
    }

    /// The same start, with nothing run from it.
    pub fn emptied(self) -> Segment {
        Segment { start: self.start, follows_page: self.follows_page, ..Segment::new(None, self.pages_before) }
    }

    /// Takes over all that the next segment has done. Both have been run in this pass, and neither is its last.
    pub fn absorb(&mut self, next: &mut Segment) {
        let (steps, reports): (usize, usize) = (self.script.step_count(), self.reports.len());
        for report in next.reports.iter_mut().filter(|report: &&mut Diagnostic| !report.log.is_empty()) {
            report.log = report.log.start + steps..report.log.end + steps;
        }
        self.inquiries.extend(next.inquiries.drain(..).map(|(index, inquiry)| (reports + index, inquiry)));
        next.ranges.drain(..).for_each(|(file, bytes)| self.note_read(file, bytes));
        self.footprint.iter_mut().zip(&next.footprint).for_each(|(own, more)| own.add(more));
        self.accesses.append(&mut next.accesses);
        self.requests.append(&mut next.requests);
        self.lines.append(&mut next.lines);
        self.pages.append(&mut next.pages);
        self.cuts.append(&mut next.cuts);
        self.queues.append(&mut next.queues);
        self.reports.append(&mut next.reports);
        self.script.append(mem::take(&mut next.script));
        self.inquiry_count += next.inquiry_count;
        (self.verdict, self.usage) = (self.verdict.max(next.verdict), self.usage + next.usage);
        self.opens_log |= next.opens_log;
    }

    pub fn note_read(&mut self, file: FileId, bytes: Range<usize>) {
        let is_text = |bytes: &Range<usize>| bytes.end < usize::MAX;
        let meets = |(id, known): &&mut (FileId, Range<usize>)| {
            *id == file && is_text(known) == is_text(&bytes) && known.start <= bytes.end && bytes.start <= known.end
        };
        match self.ranges.iter_mut().rev().take(32).find(meets) {
            Some((_, known)) => *known = known.start.min(bytes.start)..known.end.max(bytes.end),
            None => self.ranges.push((file, bytes)),
        }
    }

    /// Whether it has read any text that the other had not.
    pub fn has_read_beyond(&self, other: &Segment) -> bool {
        let is_known = |(file, bytes): &(FileId, Range<usize>)| {
            other.ranges.iter().any(|(id, known)| id == file && known.start <= bytes.start && bytes.end <= known.end)
        };
        !self.ranges.iter().all(is_known)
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

    pub fn images(&self) -> impl Iterator<Item = (&ImageRequest, &ImageFile)> {
        self.accesses.iter().filter_map(|access: &FileAccess| match access {
            FileAccess::Image(request, Ok(image)) => Some((request, image)),
            _ => None,
        })
    }

    pub fn stream_operations(&self) -> impl Iterator<Item = &StreamOperation> {
        self.accesses
            .iter()
            .filter_map(|access| if let FileAccess::Write(operation) = access { Some(operation) } else { None })
    }
}
