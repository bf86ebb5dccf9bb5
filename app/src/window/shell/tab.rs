//! One document's model, with the workers that carry out its effects.

use std::sync::Arc;

use crossbeam_channel::Receiver;
use eframe::egui::Context;
use quoin_live::Document;

use super::{
    model::{Action, Model, TabEffect},
    session::Session,
};
use crate::{
    editor_link::LinkedEditor,
    window::{
        desktop::Desktop,
        features::{exporting, measuring, printing, problems, sync},
        mailbox::Mailbox,
    },
};

pub struct Tab {
    pub model: Model,
    pub session: Option<Session>,
    pub mailbox: Mailbox<Action>,
    inbox: Receiver<Action>,
    pub sync: sync::Worker,
    problems: problems::Worker,
    export: exporting::Worker,
    printing: printing::Worker,
    measuring: measuring::Worker,
}

impl Tab {
    pub fn new(model: Model, ctx: &Context, desktop: &Arc<dyn Desktop>) -> Tab {
        let (mailbox, inbox): (Mailbox<Action>, Receiver<Action>) = Mailbox::new(ctx.clone());
        Tab {
            problems: problems::Worker::new(mailbox.for_feature(Action::Problems)),
            sync: sync::Worker::new(mailbox.for_feature(Action::Sync)),
            export: exporting::Worker::new(desktop.clone(), mailbox.for_feature(Action::Export)),
            printing: printing::Worker::new(desktop.clone(), mailbox.for_feature(Action::Printing)),
            measuring: measuring::Worker::new(desktop.clone(), mailbox.for_feature(Action::Measuring)),
            model,
            session: None,
            mailbox,
            inbox,
        }
    }

    pub fn link(&mut self, editor: &Arc<dyn LinkedEditor>) {
        self.problems.link(editor.clone());
        self.sync.link(editor.clone());
    }

    /// What its threads have sent so far.
    pub fn arrivals(&self) -> Vec<Action> {
        let queues = self.session.iter().flat_map(|it: &Session| [&it.run_events, &it.answers]).chain([&self.inbox]);
        queues.flat_map(|queue: &Receiver<Action>| queue.try_iter().take(queue.len())).collect()
    }

    /// A frame with no pages, after which none is drawn for it.
    pub fn leave_view(&mut self) {
        if let Some(Session { tiles, .. }) = &mut self.session {
            tiles.begin_frame();
            tiles.end_frame();
        }
    }

    pub fn perform(&mut self, effect: TabEffect) {
        match (effect, &mut self.session) {
            (TabEffect::Problems(effect), _) => self.problems.run(effect),
            (TabEffect::Sync(effect), _) => self.sync.run(effect),
            (TabEffect::Export(effect), _) => self.export.run(effect),
            (TabEffect::Printing(effect), _) => self.printing.run(effect),
            (TabEffect::Measuring(effect), _) => self.measuring.run(effect),
            (_, None) => {}
            (TabEffect::Stop, Some(session)) => session.tell(Document::stop),
            (TabEffect::AllowCommands(is_allowed), Some(session)) => {
                session.tell(|it: &Document| it.allow_commands(is_allowed))
            }
            (TabEffect::Rebuild, Some(session)) => session.tell(Document::rebuild),
            (TabEffect::Ask(snapshot, question), Some(session)) => {
                session.tell(|it: &Document| it.ask(&snapshot, question))
            }
            (TabEffect::Reading(effect), Some(session)) => session.reading.run(effect),
            (TabEffect::Navigation(effect), Some(session)) => session.navigation.run(effect),
            (TabEffect::Changes(effect), Some(session)) => session.changes.run(effect),
            (TabEffect::Cropping(effect), Some(session)) => session.cropping.run(effect),
            (TabEffect::Popups(effect), Some(session)) => session.popups.run(effect),
        }
    }
}
