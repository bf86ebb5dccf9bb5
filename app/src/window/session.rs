//! The threads behind an open document: one typesets it, one draws it, and one digests the results for the model.

use std::{path::Path, sync::Arc, thread, time::Duration};

use crossbeam_channel::{Receiver, Sender};
use eframe::egui::Context;
use quoin_live::{Diagnostic, Document, Event, Kind, Settings, Severity, Snapshot, Verdict};
use quoin_render::Renderer;

use super::{
    model::{Log, News, Notice, Report},
    problems::{Catalogue, sentence},
    tiles::{Herald, Tiles},
};

/// For news that changes no page in view. A frame drawn for it at once would hold up the one that does.
const COUNTER_INTERVAL: Duration = Duration::from_millis(100);
const MAX_EXCERPT_CHARS: usize = 200;

pub struct Session {
    pub document: Document,
    pub news: Receiver<News>,
    pub tiles: Tiles,
}

impl Session {
    pub fn open(path: &Path, settings: Settings, ctx: &Context) -> Session {
        let document = Document::open(path, settings, || {});
        let tiles = Tiles::new(Renderer::new(document.fonts()), ctx.clone());
        let (outbox, news) = crossbeam_channel::unbounded();
        let (events, herald, ctx) = (document.events().clone(), tiles.herald(), ctx.clone());
        thread::spawn(move || relay(&events, &outbox, &herald, &ctx));
        Session { document, news, tiles }
    }
}

fn relay(events: &Receiver<Event>, outbox: &Sender<News>, herald: &Herald, ctx: &Context) {
    for news in events.iter().filter_map(digest) {
        let shipped = if let News::Shipped { index, page, .. } = &news { Some((*index, page.clone())) } else { None };
        let pages = if let News::Done { pages, .. } = &news { pages.clone() } else { Vec::new() };
        let is_end = matches!(news, News::Done { .. } | News::Failed(_));
        if outbox.send(news).is_err() {
            return;
        }
        match shipped {
            Some((index, page)) => herald.announce(index, &page),
            None if is_end => herald.wake(),
            None => {}
        }
        ctx.request_repaint_after(COUNTER_INTERVAL);
        // A page keeps its hash, which the window's thread would otherwise work out as the page scrolls into view.
        pages.iter().take_while(|_| events.is_empty()).for_each(|page| _ = page.content_hash());
    }
}

fn digest(event: Event) -> Option<News> {
    Some(match event {
        Event::Started => News::Started,
        Event::MakingFormat(_) => News::MakingFormat,
        Event::Shipped { number, page, paper, .. } => News::Shipped { index: number.checked_sub(1)?, page, paper },
        Event::Done(snapshot) => {
            let pages = snapshot.pages.iter().map(|page| page.dvi.clone()).collect();
            News::Done { pages, paper: snapshot.paper, report: report(&snapshot) }
        }
        Event::Failed(error) => News::Failed(sentence(&error.to_string())),
        Event::Cancelled => News::Cancelled,
        _ => return None,
    })
}

fn report(snapshot: &Arc<Snapshot>) -> Report {
    let diagnostics = || snapshot.diagnostics.iter();
    let errors = || diagnostics().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let is_damaged = diagnostics().any(|diagnostic| diagnostic.kind == Kind::DamagedDvi);
    let yields_nothing = snapshot.pages.is_empty() && errors().next().is_some();
    let unlogged = diagnostics().filter(|diagnostic| matches!(diagnostic.kind, Kind::Unsettled | Kind::Unwatched));
    let timings = snapshot.timings;
    Report {
        died_early: snapshot.verdict == Verdict::Fatal || is_damaged || yields_nothing,
        errors: errors().count(),
        warnings: diagnostics().count() - errors().count(),
        notices: unlogged.take(2).chain(errors().take(1)).map(|diagnostic| notice(diagnostic, snapshot)).collect(),
        log: Log::new(&snapshot.log),
        catalogue: Box::new(Catalogue::new(snapshot)),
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
    let help = diagnostic.report.as_ref().map(|report| report.help.join(" ")).filter(|help| !help.is_empty());
    let detail = source_line.into_iter().chain(help).collect();
    Notice { detail, ..Notice::new(diagnostic.severity(), sentence(&diagnostic.message)) }
}
