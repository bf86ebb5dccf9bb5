//! The thread behind a [`Document`](crate::Document): runs, waits for a change, and runs again.

use std::{
    io,
    path::{Path, PathBuf},
    rc::Rc,
    sync::Arc,
    time::{Duration, Instant},
};

use crossbeam_channel::{Receiver, RecvTimeoutError, Sender};

use crate::{
    Buffers, Diagnostic, DrawingGuard, Event, Kind, Paper, Question, RunPosition, Settings, Snapshot, Sources,
    answers::{AnswerCache, Questions},
    diagnose,
    host::RunHost,
    position::PositionTimer,
    resumption::StoredDocument,
    run::{self, RunMemory, RunRequest},
    timeline::CheckpointPolicy,
    watch::{ChangeHint, Watcher},
};

/// How long a file must lie still to count as saved, when nothing says that its writer has closed it. Linux does say.
const QUIET: Duration = Duration::from_millis(if cfg!(target_os = "linux") { 150 } else { 25 });
/// How long a deleted file is given to come back.
const ABSENCE: Duration = Duration::from_millis(300);
/// A file that is written without end is read as it is.
const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// Enough to draw a page of text.
const LONGEST_DRAWING: Duration = Duration::from_millis(4);

/// Of one run. The rest come with its snapshot.
const MOST_EARLY_ERRORS: usize = 10;

#[derive(Debug)]
pub(crate) enum WorkerRequest {
    Ask(Arc<Snapshot>, Question),
    Consider(ChangeHint),
    SetBuffers(Buffers),
    AllowCommands(bool),
    Stop,
    Rebuild,
    Close,
}

/// What is to happen after the current run, which anything but `Wait` cancels.
#[derive(Clone, Copy, PartialEq)]
enum NextStep {
    Wait,
    Stop,
    Run { since: Instant },
    Close,
}

pub(crate) struct DocumentWorker {
    inbox: Receiver<WorkerRequest>,
    publish: Rc<dyn Fn(Event)>,
    questions: Questions,
    watcher: Watcher,
    next: NextStep,
    starts_afresh: bool,
    has_buffers: bool,
    /// It overrides the settings.
    allows_commands: Option<bool>,
    /// That of the first page, which most runs do not ship.
    paper: Paper,
}

impl DocumentWorker {
    /// `watcher` sends its hints to `inbox`.
    pub fn new(inbox: Receiver<WorkerRequest>, watcher: Watcher, publish: Box<dyn Fn(Event)>) -> DocumentWorker {
        DocumentWorker {
            inbox,
            publish: publish.into(),
            questions: Questions::default(),
            watcher,
            next: NextStep::Run { since: Instant::now() },
            starts_afresh: false,
            has_buffers: false,
            allows_commands: None,
            paper: Paper::default(),
        }
    }

    pub fn serve(mut self, root: &Path, settings: &Settings) {
        let mut memory: RunMemory =
            RunMemory::resuming(settings.resumes.then(|| StoredDocument::of_user(root)).flatten());
        while let Some(started) = self.wait_for_reason(&mut memory, settings) {
            self.questions = Questions::default();
            if std::mem::take(&mut self.starts_afresh) {
                memory.forget();
                self.watcher.keep_only(&|_| false);
            }
            self.next = NextStep::Wait;
            self.watcher.begin_run();
            (self.publish)(Event::Started);
            self.announce_buffers();
            let allows_commands: bool = self.allows_commands.unwrap_or(settings.allows_commands);
            let settings: &Settings = &Settings { allows_commands, ..settings.clone() };
            let event = self
                .run(&RunRequest { root, settings, started, checkpoints: CheckpointPolicy::Everything }, &mut memory);
            (self.publish)(event);
        }
        memory.close();
        // Whoever waits for the events to end need not wait for the timeline to be freed.
        drop(self);
    }

    fn run(&mut self, run: &RunRequest, memory: &mut RunMemory) -> Event {
        let (guards, drawing_done) = crossbeam_channel::bounded(0);
        let errors_left: usize = if run.settings.announces_errors { MOST_EARLY_ERRORS } else { 0 };
        let mut host = WatchingHost {
            guards: Some(guards),
            drawing_done,
            worker: self,
            settings: run.settings,
            errors_left,
            question: None,
            timer: Some(PositionTimer::start()),
        };
        match run.perform(memory, &mut host) {
            // A run that a save overtook may have read half a file.
            _ if host.is_cancelled() => Event::Cancelled,
            Ok(None) => Event::Cancelled,
            Ok(Some(mut snapshot)) => {
                self.paper = snapshot.paper;
                let failure = self.watcher.failure();
                snapshot.diagnostics.extend(failure.map(|message| Diagnostic::new(Kind::Unwatched, message)));
                let snapshot: Arc<Snapshot> = Arc::new(snapshot);
                self.questions = Questions::about(&snapshot);
                Event::Done(snapshot)
            }
            Err(error) => Event::Failed(error),
        }
    }

    fn announce_buffers(&self) {
        if self.has_buffers {
            (self.publish)(Event::HasBuffers(self.watcher.buffers().clone()));
        }
    }

    /// Works on the newest question until it is answered, or something else is more urgent.
    fn answer(&mut self, cache: &mut AnswerCache, memory: &mut RunMemory, settings: &Settings) {
        let Some(asked) = self.questions.newest().cloned() else { return };
        let (publish, question): (Rc<dyn Fn(Event)>, Option<&Question>) = (self.publish.clone(), Some(&asked.1));
        let drawing_done: Receiver<()> = crossbeam_channel::never();
        self.next = NextStep::Wait;
        let mut host =
            WatchingHost { guards: None, drawing_done, worker: self, settings, errors_left: 0, question, timer: None };
        if cache.answer(&asked, memory, &mut host, &*publish) {
            self.questions.remove(&asked.1);
        }
    }

    /// Returns when the reason for the next run arose, or `None` once the document is closed.
    fn wait_for_reason(&mut self, memory: &mut RunMemory, settings: &Settings) -> Option<Instant> {
        let (mut last_activity, mut cache): (Instant, AnswerCache) = (Instant::now(), AnswerCache::default());
        loop {
            let request = match self.next {
                NextStep::Close => return None,
                NextStep::Wait | NextStep::Stop if self.questions.newest().is_some() => {
                    self.answer(&mut cache, memory, settings);
                    last_activity = Instant::now();
                    continue;
                }
                NextStep::Wait if memory.is_worth_storing() => {
                    match self.inbox.recv_timeout(memory.rest_before_storing()) {
                        Err(RecvTimeoutError::Timeout) => {
                            memory.store(&mut || !self.inbox.is_empty());
                            continue;
                        }
                        request => request.ok()?,
                    }
                }
                NextStep::Wait | NextStep::Stop => self.inbox.recv().ok()?,
                NextStep::Run { since } => {
                    let deadline = (last_activity + self.patience()).min(since + LONGEST_WAIT);
                    let Ok(request) = self.inbox.recv_deadline(deadline) else { return Some(since) };
                    request
                }
            };
            if self.handle(request) {
                last_activity = Instant::now();
            }
        }
    }

    fn patience(&self) -> Duration {
        match (self.watcher.is_save_unfinished(), self.watcher.is_saved_file_missing()) {
            (_, true) => ABSENCE,
            (true, false) => QUIET,
            (false, false) => Duration::ZERO,
        }
    }

    /// Returns whether the request concerned the document.
    fn handle(&mut self, request: WorkerRequest) -> bool {
        let run =
            if matches!(self.next, NextStep::Run { .. }) { self.next } else { NextStep::Run { since: Instant::now() } };
        self.next = match request {
            _ if self.next == NextStep::Close => NextStep::Close,
            WorkerRequest::Consider(hint) => match self.watcher.consider(&hint) {
                Some(true) => run,
                Some(false) => self.next,
                None => return false,
            },
            WorkerRequest::SetBuffers(buffers) => {
                self.has_buffers = true;
                if !self.watcher.set_buffers(buffers) && self.next != run {
                    self.announce_buffers();
                    return false;
                }
                run
            }
            WorkerRequest::AllowCommands(is_allowed) => {
                self.allows_commands = Some(is_allowed);
                run
            }
            WorkerRequest::Rebuild => {
                self.starts_afresh = true;
                run
            }
            WorkerRequest::Ask(snapshot, question) => {
                self.questions.add(snapshot, question);
                return false;
            }
            WorkerRequest::Stop => {
                self.questions.clear();
                NextStep::Stop
            }
            WorkerRequest::Close => NextStep::Close,
        };
        true
    }
}

/// A worker, as its run sees it.
struct WatchingHost<'a> {
    worker: &'a mut DocumentWorker,
    settings: &'a Settings,
    /// What each [`DrawingGuard`] holds a copy of, until the pages of the edit are out.
    guards: Option<Sender<()>>,
    /// Disconnects once every [`DrawingGuard`] is dropped.
    drawing_done: Receiver<()>,
    /// How many more errors are to be announced.
    errors_left: usize,
    /// The one that is being answered, if this is no run.
    question: Option<&'a Question>,
    /// Only a run tells where it is.
    timer: Option<PositionTimer>,
}

impl RunHost for WatchingHost<'_> {
    fn read(&mut self, path: &Path) -> io::Result<Arc<[u8]>> {
        self.worker.watcher.read(path)
    }

    fn will_look_for(&mut self, path: &Path) {
        self.worker.watcher.watch_if_missing(path);
    }

    fn buffers(&self) -> Option<&Buffers> {
        Some(self.worker.watcher.buffers())
    }

    fn take_changes(&mut self) -> Vec<PathBuf> {
        self.worker.watcher.take_changes()
    }

    fn keep_only(&mut self, is_needed: &dyn Fn(&Path) -> bool) {
        self.worker.watcher.keep_only(is_needed);
    }

    fn making_format(&mut self, name: &str) {
        (self.worker.publish)(Event::MakingFormat(name.into()));
    }

    fn shipped(&mut self, number: usize, page: &crate::PageSource) {
        if number == 1 {
            self.worker.paper = run::paper(Some(page), self.settings);
        }
        (self.worker.publish)(Event::Shipped {
            number,
            source: page.clone(),
            page: crate::snapshot::dvi_of(page),
            paper: self.worker.paper,
            turn: DrawingGuard { _held: self.guards.clone() },
        });
        // The thread that draws it is often woken on this core, and would wait there for milliseconds.
        std::thread::yield_now();
    }

    fn recalled(&mut self, pages: Vec<crate::PageSource>) {
        let paper: Paper = run::paper(pages.first(), self.settings);
        (self.worker.publish)(Event::Recalled(pages, paper));
    }

    fn wants_errors(&self) -> bool {
        self.errors_left > 0
    }

    fn erred(&mut self, report: &quoin_boxes::Diagnostic, sources: Sources) {
        self.errors_left -= 1;
        if let Some(diagnostic) = diagnose::early_error(report, &sources) {
            (self.worker.publish)(Event::Erred(Box::new(diagnostic), sources));
        }
    }

    fn wants_position(&mut self) -> bool {
        self.timer.as_mut().is_some_and(PositionTimer::take_turn)
    }

    fn reached(&mut self, position: RunPosition) {
        (self.worker.publish)(Event::Reached(position));
    }

    fn previewed(&mut self) {
        self.guards = None;
        _ = self.drawing_done.recv_timeout(LONGEST_DRAWING);
    }

    fn is_cancelled(&mut self) -> bool {
        let worker = &mut *self.worker;
        while worker.next == NextStep::Wait
            && let Ok(request) = worker.inbox.try_recv()
        {
            worker.handle(request);
        }
        let newest: Option<&Question> = worker.questions.newest().map(|(_, question)| question);
        worker.next != NextStep::Wait || self.question.is_some_and(|own: &Question| Some(own) != newest)
    }
}
