//! The thread that takes a document's events. It draws the first page that a run changes, and hands on the rest.

use std::sync::{
    Arc,
    atomic::{AtomicU64, Ordering},
};

use crossbeam_channel::{Receiver, Sender};
use quoin_live::{Buffers, Event, Fonts, PageSource, Paper, Snapshot};
use quoin_render::{Image, PageRenderer};
use serde_json::json;

use super::{
    client::{Client, MessageLevel},
    finisher::{FinishedRun, RunOutcome},
};
use crate::{editor_link::SharedDocument, shown_pages::ShownPages};

const DPI: f64 = 144.0;
/// While the first run goes on, so many of its pages are drawn only to load their fonts and figures. The first key would
/// otherwise wait 30 ms for those.
const REHEARSED_PAGES: usize = 100;

/// What the server's state has to learn.
pub(super) enum DocumentNews<'a> {
    /// A run has ended, or its outcome holds for newer buffers too.
    Outcome(&'a RunOutcome, &'a Buffers),
    Answered(&'a std::sync::Weak<Snapshot>, &'a quoin_live::Answer),
}

/// Tells the server, which says whether a buffer of this document has been opened, changed or closed.
pub(super) type Informant = Box<dyn Fn(DocumentNews) -> bool + Send>;

pub(super) struct Follower {
    pub client: Client,
    pub root_uri: String,
    pub inform: Informant,
    /// The window gets each event first.
    pub shared: Option<Arc<SharedDocument>>,
    pub finisher: Sender<FinishedRun>,
    /// How many runs have begun.
    pub runs: Arc<AtomicU64>,
}

/// What the follower remembers between events.
struct RunState {
    renderer: PageRenderer,
    shown: ShownPages,
    buffers: Buffers,
    has_changed_a_page: bool,
    /// The pixels of that page, which are wiped for the next once there is time.
    image: Option<Image>,
    /// `None` while a run is in progress.
    outcome: Option<RunOutcome>,
}

impl RunState {
    fn rehearse(&mut self, page: &PageSource, paper: Paper) {
        self.renderer.draw(page, paper, DPI).into_iter().for_each(|it| self.renderer.recycle(it.image));
    }
}

impl Follower {
    /// Returns when the document has been closed.
    pub fn follow(self, events: &Receiver<Event>, fonts: Fonts) {
        let (shown, buffers, has_changed_a_page, image, outcome) = Default::default();
        let mut state: RunState =
            RunState { renderer: PageRenderer::new(fonts), shown, buffers, has_changed_a_page, image, outcome };
        let mut rehearsals_left: usize = REHEARSED_PAGES;
        for event in events {
            self.shared.iter().for_each(|shared: &Arc<SharedDocument>| shared.pass_on(&event));
            self.take(&event, &mut state);
            match &event {
                Event::Shipped { source, paper, .. } if rehearsals_left > 0 && events.is_empty() => {
                    rehearsals_left -= 1;
                    state.rehearse(source, *paper);
                }
                Event::Recalled(pages, paper) => {
                    // The fonts come first, since the export of OUT shares them.
                    let is_idle = |_: &&PageSource| events.is_empty();
                    pages.iter().take_while(is_idle).for_each(|page: &PageSource| _ = state.renderer.problems(page));
                    pages.iter().take_while(is_idle).for_each(|page: &PageSource| state.rehearse(page, *paper));
                }
                Event::Done(_) => rehearsals_left = 0,
                _ => {}
            }
        }
    }

    fn take(&self, event: &Event, state: &mut RunState) {
        match event {
            Event::Started => {
                self.runs.fetch_add(1, Ordering::Relaxed);
                (state.has_changed_a_page, state.outcome) = (false, None);
            }
            Event::HasBuffers(buffers) => {
                state.buffers = buffers.clone();
                self.hand_on(state, false, None);
            }
            Event::MakingFormat(name) => {
                self.client.show(MessageLevel::Info, &format!("making the {name} format (first use only)"));
            }
            Event::Shipped { number, source, paper, .. } => self.show_if_first_change(*number, source, *paper, state),
            Event::Done(snapshot) => {
                // OUT is written while a page is drawn that has changed without being shipped, as on reopening.
                let (drawing, drawn): (Sender<()>, Receiver<()>) = crossbeam_channel::bounded(0);
                state.outcome = Some(Ok(snapshot.clone()));
                self.hand_on(state, true, Some(drawn));
                for (number, page) in (1..).zip(&snapshot.pages) {
                    self.show_if_first_change(number, &page.source, snapshot.paper, state);
                }
                drop(drawing);
                state.shown = ShownPages::of(snapshot);
                state.image.take().into_iter().for_each(|image: Image| state.renderer.recycle(image));
            }
            Event::Failed(error) => {
                state.outcome = Some(Err(error.to_string()));
                self.hand_on(state, true, None);
            }
            Event::Answered(snapshot, answer) => _ = (self.inform)(DocumentNews::Answered(snapshot, answer)),
            _ => {}
        }
    }

    fn show_if_first_change(&self, number: usize, page: &PageSource, paper: Paper, state: &mut RunState) {
        if state.has_changed_a_page || !state.shown.replace_if_changed(number, page, paper) {
            return;
        }
        state.has_changed_a_page = true;
        match state.renderer.draw(page, paper, DPI) {
            Ok(drawing) => {
                self.client.event(json!({ "event": "page", "page": number }), &self.root_uri, &state.buffers);
                state.image = Some(drawing.image);
            }
            Err(error) => {
                let message: String = format!("cannot draw page {number}: {error}");
                self.client.notify("window/logMessage", json!({ "type": 2, "message": message }));
            }
        }
    }

    fn hand_on(&self, state: &RunState, is_new: bool, drawn: Option<Receiver<()>>) {
        let Some(outcome) = &state.outcome else { return };
        if (self.inform)(DocumentNews::Outcome(outcome, &state.buffers)) || is_new {
            let (number, buffers): (u64, Buffers) = (self.runs.load(Ordering::Relaxed), state.buffers.clone());
            _ = self.finisher.send(FinishedRun { number, outcome: outcome.clone(), buffers, drawn });
        }
    }
}
