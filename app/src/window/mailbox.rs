//! How other threads hand actions to the window's thread.

use std::{
    sync::Arc,
    thread::{self, JoinHandle},
};

use crossbeam_channel::Receiver;
use eframe::egui::Context;

/// Queues actions of type `A`, and wakes the window for each.
pub struct Mailbox<A>(Arc<dyn Fn(A) + Send + Sync>);

impl<A: Send + 'static> Mailbox<A> {
    /// With the end from which the window's thread takes the actions.
    pub fn new(ctx: Context) -> (Mailbox<A>, Receiver<A>) {
        let (sender, receiver) = crossbeam_channel::unbounded();
        let post = move |action: A| {
            sender.send(action).ok();
            ctx.request_repaint();
        };
        (Mailbox(Arc::new(post)), receiver)
    }

    pub fn post(&self, action: A) {
        (self.0)(action);
    }

    /// Does `work` on a new thread, and posts the action that it returns.
    pub fn spawn(&self, work: impl FnOnce() -> Option<A> + Send + 'static) -> JoinHandle<()> {
        let mailbox: Mailbox<A> = self.clone();
        thread::spawn(move || work().into_iter().for_each(|action: A| mailbox.post(action)))
    }

    /// The same queue, for a sender that may post only its own actions.
    pub fn for_feature<B: 'static>(&self, wrap: fn(B) -> A) -> Mailbox<B> {
        let mailbox: Mailbox<A> = self.clone();
        Mailbox(Arc::new(move |action: B| mailbox.post(wrap(action))))
    }
}

impl<A> Clone for Mailbox<A> {
    fn clone(&self) -> Mailbox<A> {
        Mailbox(self.0.clone())
    }
}
