//! The outside world of one pass. It answers the engine, and checks whether an old segment would get the same answers.
//!
//! What stays true: whatever the engine learns here that is not in its own state is noted in the current segment, and
//! [`SegmentRecorder::reuse`] asks it again. An answer that is not noted would make a stale page look sound.

use std::{
    mem,
    ops::Range,
    path::PathBuf,
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

use quoin_advice::{FloatQueue, SimilarNames};
use quoin_boxes::{DateTime, Diagnostic, DiagnosticKind, FileId, PageBreak, Span, Variables, pdf::PdfDocument};
use quoin_compose::PdfModePage;
use quoin_project::{commands::Commands, name_key};
use quoin_shaping::FoundFace;
use quoin_tex::{
    Excess, FileError, FileKind, FontQuery, Footprint, Host, ImageFile, ImageRequest, InputFile, Inquiry, Journal,
    Ledger, LedgerMark, LogScript, Numbering, Output, PdfAnswer, PdfLedger, PdfRequest, PictureFile, PictureRequest,
    Timestamp,
};
use quoin_texmf::{check_output_name, name_to_path};

use super::{
    segment::{FileAccess, FileAnswer, FontAnswer, Segment},
    shipped_page::{PageContent, ShippedPage},
    source_table::SourceTable,
    storage::PAGE_WORK,
};
use crate::{
    MemoryGauge, PageSource, Usage, Verdict,
    figures::{FigureCache, FigureReader, ShownPage},
    files::{DiskFiles, PassFiles, StreamOperation},
    host::RunHost,
    job::JobSetup,
};

/// Remedies take a millisecond or so to find, so only about this many bad lines get them.
const MAX_INQUIRIES: usize = 500;

/// In one segment. An output routine that never ships would otherwise fill the memory with them.
const MAX_CUTS: usize = 100_000;

pub(super) struct SegmentRecorder<'a, 'm> {
    pub job: &'a JobSetup,
    pub disk: &'a mut DiskFiles,
    pub figures: &'a mut FigureCache,
    pub commands: &'a mut Commands,
    /// That of the pipe that was read last.
    pub pipe_failure: Option<String>,
    pub host: &'a mut dyn RunHost,
    pub source_table: &'a mut SourceTable,
    /// The page last shipped under each number.
    pub latest_pages: &'a mut Vec<Rc<ShippedPage>>,
    pub files: PassFiles<'m>,
    pub ledger: PdfLedger,
    /// That of the pass before, for the objects that this one has yet to define.
    pub earlier_document: Option<Arc<PdfDocument>>,
    pub announces_pages: bool,
    pub sheds_boxes: bool,
    /// In a trial, the texts that stand in for the files with these paths.
    pub edited_texts: Vec<(PathBuf, Arc<[u8]>)>,
    /// When a trial is given up.
    pub deadline: Option<Instant>,
    /// The line with this byte gets a checkpoint.
    pub cursor: Option<(FileId, usize)>,
    pub similar_names: SimilarNames,
    /// The one being recorded.
    pub segment: Segment,
    pub totals: PassTotals,
    pub gauge: MemoryGauge,
}

#[derive(Default)]
pub(super) struct PassTotals {
    /// These three are of the segments before the current one.
    verdict: Option<Verdict>,
    usage: Usage,
    inquiries: usize,
    /// How long the segment's script was at the last pause.
    steps_at_pause: usize,
    pub pages_typeset: usize,
    /// Of the segments that were run.
    pub work: u32,
    /// The pass has been ended for a reason that is in no segment's start or file accesses.
    pub has_met_limit: bool,
}

impl SegmentRecorder<'_, '_> {
    pub fn page_count(&self) -> usize {
        self.segment.pages_before + self.segment.pages.len()
    }

    /// Ends the current segment, and goes on with `next`.
    pub fn cut(&mut self, next: Segment) -> Segment {
        let mut segment = mem::replace(&mut self.segment, next);
        (segment.is_stale, segment.inquiries_before) = (false, self.totals.inquiries);
        self.totals.steps_at_pause = 0;
        let work: u32 = segment.footprint.as_ref().map_or(0, Footprint::work);
        self.totals.work = self.totals.work.saturating_add(work).saturating_add(PAGE_WORK * segment.pages.len() as u32);
        self.totals.add(&segment);
        segment
    }

    /// Does to the files what a segment did, without asking whether it still would.
    pub fn trust(&mut self, segment: &Segment) {
        segment.stream_operations().for_each(|operation| self.files.output.perform(operation));
        segment.requests.iter().for_each(|(request, _)| _ = self.ledger.answer(request));
        self.totals.add(segment);
    }

    /// If the segment would do the same again, does that. Otherwise the files stay as they were.
    pub fn reuse(&mut self, segment: &Segment) -> bool {
        let [was, is] = [segment.inquiries_before, self.totals.inquiries].map(|count| count.min(MAX_INQUIRIES));
        let has_same_room =
            was == is || was.max(is) + segment.inquiry_count < MAX_INQUIRIES || segment.reports.is_empty();
        if segment.is_stale || !has_same_room || segment.verdict_before.is_some_and(|was| was != self.totals.verdict())
        {
            return false;
        }
        if (self.totals.usage + segment.usage).excess(&Usage::MOST_IN_MEMORY).is_some() {
            return false;
        }
        let mark: LedgerMark = self.ledger.mark();
        let is_same: bool = segment.requests.iter().all(|(request, answer)| self.ledger.answer(request) == *answer)
            && self.repeat_accesses(segment);
        if is_same {
            self.totals.add(segment)
        } else {
            self.ledger.roll_back(mark)
        }
        is_same
    }

    /// Says whether the files are as the segment found them. Only then does it write what the segment wrote.
    fn repeat_accesses(&mut self, segment: &Segment) -> bool {
        let is_write = |access: &&FileAccess| matches!(access, FileAccess::Write(_));
        let reads_after_writing = segment.accesses.iter().skip_while(|it| !is_write(it)).any(|it| !is_write(&it));
        let before = reads_after_writing.then(|| self.files.output.clone());
        let is_same = segment.accesses.iter().all(|access| match access {
            FileAccess::Read(name, kind, answer) => self.find(name, *kind).0 == *answer,
            FileAccess::Modified(name, answer) => self.time_of(name) == *answer,
            FileAccess::Image(request, answer) => self.image(request) == *answer,
            FileAccess::Picture(request, answer) => self.picture(request) == *answer,
            FileAccess::Font(name, size, answer) => {
                FontAnswer::of(&self.disk.native_font(name, *size, self.host)) == *answer
            }
            FileAccess::Command(command, answer) => answer.is_some() && self.result_of(command) == *answer,
            FileAccess::Now(answer) => self.job.now == *answer,
            FileAccess::Started(answer) => self.job.clock.started() == *answer,
            FileAccess::Write(operation) => {
                self.files.output.perform(operation);
                true
            }
        });
        if let Some(output) = before.filter(|_| !is_same) {
            self.files.output = output;
        }
        is_same
    }

    /// Ahead of the pass's end, what the page before leaves to it is taken on trust, and so are later objects.
    pub fn source_of(&mut self, index: usize, page: &ShippedPage) -> PageSource {
        match &page.content {
            PageContent::Dvi(_, shown) | PageContent::Written { shown, .. } => {
                let previous = index.checked_sub(1).and_then(|index| self.latest_pages.get(index)?.shown());
                let mut reader = FigureReader { figures: self.figures, disk: self.disk, host: self.host };
                shown.show(previous.map(ShownPage::latest).as_ref(), &mut reader).into()
            }
            PageContent::Pdf(content) => {
                let earlier = |number| PdfModePage::object_of(self.earlier_document.as_ref()?, number);
                let lookup = |number| self.ledger.object(number).cloned().or_else(|| earlier(number));
                PageSource::Pdf(content.show(&lookup, self.ledger.map_lines()))
            }
        }
    }

    pub fn perform(&mut self, operation: StreamOperation) {
        self.files.output.perform(&operation);
        match (self.segment.accesses.last_mut(), operation) {
            (Some(FileAccess::Write(StreamOperation::Append(last, text))), StreamOperation::Append(stream, more))
                if *last == stream =>
            {
                text.extend(more);
            }
            (_, operation) => self.segment.accesses.push(FileAccess::Write(operation)),
        }
    }

    /// A page that has come out the same is kept only once. Its size comes with it.
    fn prepare(&mut self, boxes: &quoin_boxes::Page) -> Result<(Rc<ShippedPage>, usize), quoin_dvi::PageTooLarge> {
        if self.sheds_boxes && boxes.pdf.is_none() {
            return self.segment.write_and_shed(boxes).map(|(page, size)| (Rc::new(page), size));
        }
        let index = self.page_count();
        if let Some(same) = self.latest_pages.get(index).filter(|latest| latest.boxes() == boxes) {
            return Ok((same.clone(), same.byte_count()));
        }
        let page = Rc::new(ShippedPage::new(boxes)?);
        self.latest_pages.resize(self.latest_pages.len().max(index + 1), page.clone());
        self.latest_pages[index] = page.clone();
        Ok((page.clone(), page.byte_count()))
    }
}

impl PassTotals {
    fn add(&mut self, segment: &Segment) {
        self.verdict = self.verdict.max(Some(segment.verdict));
        self.inquiries += segment.inquiry_count;
        self.usage = self.usage + segment.usage;
    }

    pub fn verdict(&self) -> Verdict {
        self.verdict.unwrap_or(Verdict::Spotless)
    }
}

impl Host for SegmentRecorder<'_, '_> {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        #[cfg(test)]
        assert_ne!(name, super::tests::PANIC_FILE.as_bytes(), "a test asked for a panic");
        self.segment.usage.files_sought += 1;
        self.pipe_failure = None;
        let (answer, found) = self.find(name, kind);
        if let Some(failure) = self.pipe_failure.take() {
            self.report(Diagnostic::new(DiagnosticKind::ShellEscape, failure, Span::NONE));
        }
        self.segment.accesses.push(FileAccess::Read(name.into(), kind, answer.clone()));
        let Some(file) = found else {
            return Err(FileError(if let FileAnswer::Missing(cause) = answer { cause } else { String::new() }));
        };
        let id = if let FileAnswer::Source(id) = answer { id } else { FileId(u16::MAX) };
        Ok(InputFile { id, name: file.name.into_os_string().into_encoded_bytes(), bytes: file.bytes })
    }

    fn open(&mut self, output: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        match output {
            Output::Log => self.segment.opens_log = true,
            Output::Stream(stream) => {
                let path = name_to_path(name);
                // Nothing reaches the disk, but a document should fail here as it does under `tex`. A hidden root
                // file may still write beside itself.
                if path.file_stem() != self.job.root.name.file_stem() || path.components().count() > 1 {
                    check_output_name(&path).map_err(FileError)?;
                }
                self.segment.usage.files_created += 1;
                self.perform(StreamOperation::Open(stream, name_key(&path)));
            }
            _ => {}
        }
        Ok(name.into())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        if let Output::Stream(stream) = output {
            self.segment.usage.written_bytes += bytes.len() as u64;
            self.perform(StreamOperation::Append(stream, bytes.into()));
        }
    }

    fn close(&mut self, output: Output) {
        if let Output::Stream(stream) = output {
            self.perform(StreamOperation::Close(stream));
        }
    }

    fn write_terminal(&mut self, _bytes: &[u8]) {}

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }

    fn now(&mut self) -> DateTime {
        self.segment.accesses.push(FileAccess::Now(self.job.now));
        self.job.now
    }

    fn started(&mut self) -> Option<Timestamp> {
        self.segment.accesses.push(FileAccess::Started(self.job.clock.started()));
        Some(self.job.clock.started())
    }

    fn modified(&mut self, name: &[u8]) -> Option<Timestamp> {
        self.segment.usage.files_sought += 1;
        let answer = self.time_of(name);
        self.segment.accesses.push(FileAccess::Modified(name.into(), answer));
        answer
    }

    fn elapsed(&mut self) -> Duration {
        self.job.clock.elapsed()
    }

    fn spell(&mut self, text: &str, is_math: bool) -> Option<quoin_tex::Spelled> {
        crate::spelling::spell(text, is_math)
    }

    fn join(&mut self, text: &str) -> Option<quoin_tex::Spelled> {
        crate::spelling::join(text)
    }

    fn run_command(&mut self, command: &[u8]) -> Option<Result<(), String>> {
        self.run_and_record(command)
    }

    fn pdf_ledger(&mut self) -> Option<&mut dyn Ledger> {
        if self.job.mode.writes_pdf { Some(self) } else { None }
    }

    fn read_image(&mut self, request: &ImageRequest) -> Result<ImageFile, FileError> {
        self.segment.usage.files_sought += 1;
        let answer: Result<ImageFile, String> = self.image(request);
        self.segment.accesses.push(FileAccess::Image(request.clone(), answer.clone()));
        answer.map_err(FileError)
    }

    fn find_font(&mut self, query: &FontQuery) -> Result<FoundFace, FileError> {
        self.segment.usage.files_sought += 1;
        let found: Result<(FoundFace, u32), String> = self.disk.native_font(query.name, query.size, self.host);
        self.segment.accesses.push(FileAccess::Font(query.name.into(), query.size, FontAnswer::of(&found)));
        found.map(|(face, _): (FoundFace, u32)| face).map_err(FileError)
    }

    fn measure_picture(&mut self, request: &PictureRequest) -> Result<PictureFile, FileError> {
        self.segment.usage.files_sought += 1;
        let answer: Result<PictureFile, String> = self.picture(request);
        self.segment.accesses.push(FileAccess::Picture(request.clone(), answer.clone()));
        answer.map_err(FileError)
    }

    fn ship(&mut self, boxes: quoin_boxes::Page) {
        match self.prepare(&boxes) {
            Ok((page, size)) => {
                if self.announces_pages {
                    let source: PageSource = self.source_of(self.page_count(), &page);
                    self.host.shipped(self.page_count() + 1, &source);
                }
                self.segment.usage.dvi_bytes += size as u64;
                self.segment.pages.push(page);
                self.totals.pages_typeset += 1;
            }
            Err(error) => {
                self.segment.usage.dvi_bytes += Usage::REFUSED_PAGE_BYTES;
                self.report(Diagnostic::new(DiagnosticKind::Error, error.to_string(), boxes.root.span));
            }
        }
    }

    fn finish_pages(&mut self, magnification: i32) -> u64 {
        self.segment.magnification = Some(magnification);
        0
    }

    fn report(&mut self, mut report: Diagnostic) {
        if !report.log.is_empty() {
            report.log = report.log.start + self.totals.steps_at_pause..report.log.end + self.totals.steps_at_pause;
        }
        if report.kind == DiagnosticKind::Error {
            self.segment.verdict = self.segment.verdict.max(Verdict::Errors);
            if self.announces_pages && self.host.wants_errors() {
                self.host.erred(&report, self.source_table.all());
            }
        }
        self.segment.usage.diagnostics += 1;
        self.segment.reports.push(report);
    }

    fn remark(&mut self, message: Diagnostic) {
        if quoin_advice::is_notable(&message.message) {
            self.report(message);
        }
    }

    fn examine_error(&mut self, undefined: Option<&str>, variables: &dyn Variables) {
        if let Some(report) = self.segment.reports.last_mut().filter(|it| it.kind == DiagnosticKind::Error) {
            self.similar_names.note(report, undefined, variables);
        }
    }

    fn note_page_break(&mut self, cut: PageBreak) {
        if self.segment.cuts.len() < MAX_CUTS {
            self.segment.cuts.push(Arc::new(cut));
        }
    }

    fn examine_output(&mut self, variables: &dyn Variables) {
        if self.segment.queues.len() < MAX_CUTS {
            self.segment.queues.extend(FloatQueue::of(variables, self.page_count()).map(Arc::new));
        }
    }

    fn wants_inquiries(&self) -> bool {
        self.totals.inquiries + self.segment.inquiry_count < MAX_INQUIRIES
    }

    fn inquire(&mut self, inquiry: Inquiry) {
        self.segment.inquiries.push((self.segment.reports.len().saturating_sub(1), inquiry));
        self.segment.inquiry_count += 1;
    }

    fn journal(&mut self) -> Option<&mut dyn Journal> {
        Some(self)
    }

    fn note_position(&mut self, open_files: &dyn Fn() -> Vec<Span>) {
        if self.host.wants_position()
            && let Some(position) = crate::RunPosition::among(&open_files(), &self.source_table.all())
        {
            self.host.reached(position);
        }
    }

    fn excess(&mut self) -> Option<Excess> {
        let help = "That is the time that --timeout allows.";
        let late = |timeout: Duration| Excess::new("seconds", timeout.as_secs_f64().ceil() as u64, help);
        let excess = (self.totals.usage + self.segment.usage).excess(&Usage::MOST_IN_MEMORY);
        let excess = excess.or_else(|| self.gauge.excess()).or_else(|| self.host.elapsed_timeout().map(late));
        self.totals.has_met_limit |= excess.is_some();
        excess
    }

    fn is_cancelled(&mut self) -> bool {
        self.host.is_cancelled() || self.deadline.is_some_and(|deadline: Instant| Instant::now() > deadline)
    }
}

impl Ledger for SegmentRecorder<'_, '_> {
    fn ask(&mut self, request: PdfRequest) -> PdfAnswer {
        let answer: PdfAnswer = self.ledger.answer(&request);
        self.segment.requests.push((request, answer.clone()));
        answer
    }
}

impl Journal for SegmentRecorder<'_, '_> {
    fn text(&mut self, file: FileId) -> Option<(Arc<[u8]>, Numbering)> {
        self.source_table.get(file).map(|source| (source.bytes.clone(), source.numbering.clone()))
    }

    fn note_read(&mut self, file: FileId, bytes: Range<usize>) {
        self.segment.note_read(file, bytes);
    }

    fn line_number(&mut self, start: Span) -> Option<i32> {
        let (file, source) = (start.file()?, self.source_table.get(start.file()?)?);
        let position = source.numbering.position(start.offset())?;
        if self.segment.lines.last() != Some(&(file, position)) {
            self.segment.lines.push((file, position));
        }
        Some(source.line_starting_at(position) as i32)
    }

    fn wants_pause_in(&mut self, file: FileId, line: Range<usize>) -> bool {
        self.cursor.is_some_and(|(edited, position)| edited == file && line.contains(&position))
    }

    fn note_verdict(&mut self, verdict: Verdict) {
        self.segment.verdict = self.segment.verdict.max(verdict);
        self.totals.steps_at_pause = self.segment.script.step_count();
    }

    fn verdict(&mut self) -> Verdict {
        self.segment.verdict.max(*self.segment.verdict_before.insert(self.totals.verdict()))
    }

    fn record(&mut self, script: LogScript) {
        self.segment.usage.log_bytes += script.size() as u64;
        self.segment.script.append(script);
    }
}
