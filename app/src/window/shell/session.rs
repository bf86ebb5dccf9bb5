//! The threads behind an open document. All end when its [`Session`] is dropped.
//!
//! One typesets it, one draws it, one turns the typesetter's events into actions, and the features that read its pages
//! have their own. Whatever grows with the document is done on one of these, and never in a frame.

use std::{
    path::Path,
    sync::{Arc, Weak},
    thread,
    time::Duration,
};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::Context;
use quoin_live::{Diagnostic, Document, Event, Fonts, Kind, Settings, Severity, Snapshot, Verdict};
use quoin_render::PageRenderer;

use super::model::Action;
use crate::editor_link::SharedDocument;
use crate::window::{
    document::{Notice, RunEvent, RunLog, RunReport},
    features::{changes, cropping, navigation, popups, problems, reading},
    mailbox::Mailbox,
    tiles::{Prefetcher, Tiles},
    widgets::wording::{for_window, headline, sentence},
};

/// For an event that changes no page in view. A frame drawn for it at once would hold up the one that does.
const COUNTER_INTERVAL: Duration = Duration::from_millis(100);
const MAX_EXCERPT_CHARS: usize = 200;

pub struct Session {
    document: Weak<Document>,
    /// Keeps it open, unless it is the language server's.
    own: Option<Arc<Document>>,
    /// They have a queue of their own, so that none is applied to the next document.
    pub run_events: Receiver<Action>,
    /// Likewise for the answers that do not name their document.
    pub answers: Receiver<Action>,
    pub tiles: Tiles,
    pub reading: reading::Worker,
    pub navigation: navigation::Worker,
    pub changes: changes::Worker,
    pub cropping: cropping::Worker,
    pub popups: popups::Worker,
}

impl Session {
    pub fn open(path: &Path, settings: Settings, ctx: &Context, mailbox: &Mailbox<Action>) -> Session {
        let document: Arc<Document> = Arc::new(Document::open(path, settings, || {}));
        let session: Session = Session::start(path, Arc::downgrade(&document), document.events().clone(), ctx, mailbox);
        Session { own: Some(document), ..session }
    }

    pub fn share(path: &Path, shared: &SharedDocument, ctx: &Context, mailbox: &Mailbox<Action>) -> Session {
        Session::start(path, shared.document.clone(), shared.subscribe(), ctx, mailbox)
    }

    /// Waits until the document has stored what it will reopen from, since the process is about to end.
    pub fn close(self) {
        const PATIENCE: Duration = Duration::from_secs(10);
        let events: Option<Receiver<Event>> = self.own.as_ref().map(|document| document.events().clone());
        drop(self);
        events.iter().for_each(|events: &Receiver<Event>| while events.recv_timeout(PATIENCE).is_ok() {});
    }

    /// Does nothing once the server has closed the document.
    pub fn tell(&self, request: impl FnOnce(&Document)) {
        if let Some(document) = self.document.upgrade() {
            request(&document);
        }
    }

    fn start(
        path: &Path,
        document: Weak<Document>,
        events: Receiver<Event>,
        ctx: &Context,
        mailbox: &Mailbox<Action>,
    ) -> Session {
        let tiles = Tiles::new(PageRenderer::new(Fonts::new(path)), ctx.clone());
        let (outbox, run_events) = crossbeam_channel::unbounded();
        let (own, answers): (Mailbox<Action>, Receiver<Action>) = Mailbox::new(ctx.clone());
        let (prefetcher, ctx) = (tiles.prefetcher(), ctx.clone());
        thread::spawn(move || relay(&events, &outbox, &prefetcher, &ctx));
        Session {
            document,
            own: None,
            run_events,
            answers,
            tiles,
            reading: reading::Worker::new(
                path.to_owned(),
                own.for_feature(Action::Reading),
                mailbox.for_feature(Action::Copy),
            ),
            navigation: navigation::Worker::new(path.to_owned(), mailbox.for_feature(Action::Navigation)),
            changes: changes::Worker::new(path.to_owned(), own.for_feature(Action::Changes)),
            cropping: cropping::Worker::new(path.to_owned(), own.for_feature(Action::Cropped)),
            popups: popups::Worker::new(path.to_owned(), own.for_feature(Action::Popups)),
        }
    }
}

fn relay(events: &Receiver<Event>, outbox: &Sender<Action>, prefetcher: &Prefetcher, ctx: &Context) {
    for event in events {
        if let Some(action) = aside(&event) {
            outbox.send(action).ok();
            ctx.request_repaint();
        }
        let problems: Option<Box<problems::ProblemIndex>> = match &event {
            Event::Done(snapshot) => Some(Box::new(problems::ProblemIndex::new(snapshot))),
            _ => None,
        };
        let Some(event) = translate(event) else { continue };
        let shipped =
            if let RunEvent::Shipped { index, page, .. } = &event { Some((*index, page.clone())) } else { None };
        let pages = if let RunEvent::Done { pages, .. } = &event { pages.clone() } else { Vec::new() };
        let is_end = matches!(event, RunEvent::Done { .. } | RunEvent::Failed(_));
        if outbox.send(Action::Run(event, problems)).is_err() {
            return;
        }
        match shipped {
            Some((index, page)) => prefetcher.prefetch(index, &page),
            None if is_end => prefetcher.wake(),
            None => {}
        }
        ctx.request_repaint_after(COUNTER_INTERVAL);
        // A page keeps its hash, which the window's thread would otherwise work out as the page scrolls into view.
        pages.iter().take_while(|_| events.is_empty()).for_each(|page| _ = page.content_hash());
    }
}

/// What is not about the pages.
fn aside(event: &Event) -> Option<Action> {
    match event {
        Event::Answered(snapshot, answer) => Some(Action::Answered(snapshot.clone(), answer.clone())),
        Event::Erred(error, sources) => {
            let place = error.place.and_then(|place| Some(format!("{}:{}", sources.get(place.file)?.name, place.line)));
            Some(Action::Problems(problems::Action::Erred([error.message.clone(), place?])))
        }
        _ => None,
    }
}

fn translate(event: Event) -> Option<RunEvent> {
    Some(match event {
        Event::Started => RunEvent::Started,
        Event::MakingFormat(_) => RunEvent::MakingFormat,
        Event::Reached(position) => RunEvent::Reached(position),
        Event::Shipped { number, source, paper, .. } => {
            RunEvent::Shipped { index: number.checked_sub(1)?, page: source, paper }
        }
        Event::Done(snapshot) => {
            let pages = snapshot.pages.iter().map(|page| page.source.clone()).collect();
            RunEvent::Done { pages, paper: snapshot.paper, report: report(&snapshot) }
        }
        Event::Failed(error) => RunEvent::Failed(sentence(&error.to_string())),
        Event::Cancelled => RunEvent::Cancelled,
        _ => return None,
    })
}

fn report(snapshot: &Arc<Snapshot>) -> RunReport {
    let diagnostics = || snapshot.diagnostics.iter();
    let errors = || diagnostics().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let is_damaged = diagnostics().any(|diagnostic| diagnostic.kind == Kind::DamagedDvi);
    let yields_nothing = snapshot.pages.is_empty() && errors().next().is_some();
    let unlogged = diagnostics().filter(|diagnostic| matches!(diagnostic.kind, Kind::Unsettled | Kind::Unwatched));
    let findings: usize = diagnostics().filter(|diagnostic| diagnostic.kind.is_finding()).count();
    let timings = snapshot.timings;
    RunReport {
        died_early: snapshot.verdict == Verdict::Fatal || is_damaged || yields_nothing,
        errors: errors().count(),
        warnings: diagnostics().count() - errors().count() - findings,
        findings,
        notices: unlogged.take(2).chain(errors().take(1)).map(|diagnostic| notice(diagnostic, snapshot)).collect(),
        log: RunLog::new(&snapshot.log),
        snapshot: Some(snapshot.clone()),
        time: (timings.passes > 0).then(|| timings.started..timings.started + timings.total),
    }
}

fn notice(diagnostic: &Diagnostic, snapshot: &Snapshot) -> Notice {
    let source_line = diagnostic.place.as_ref().and_then(|place| {
        let source = snapshot.sources.get(place.file)?;
        let line = String::from_utf8_lossy(source.line(place.line).unwrap_or_default());
        let excerpt: String = line.trim().chars().take(MAX_EXCERPT_CHARS).collect();
        Some(format!("{}:{}  {excerpt}", source.name, place.line))
    });
    let help =
        diagnostic.report.as_ref().map(|report| for_window(&report.help.join(" "))).filter(|help| !help.is_empty());
    let detail = source_line.into_iter().chain(help).collect();
    Notice { detail, ..Notice::new(diagnostic.severity(), headline(&diagnostic.message)) }
}
