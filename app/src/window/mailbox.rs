//! How other threads hand actions to the window's thread.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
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

    /// For `work` that exports pages. If it fails in any way, `on_failure` is told why.
    pub fn spawn_export(&self, work: impl FnOnce() -> anyhow::Result<A> + Send + 'static, on_failure: fn(String) -> A) {
        /// As much as a main thread has. An export walks no boxes, but it follows the nested parts of a figure by recursion.
        const STACK_BYTES: usize = 8 << 20;
        let mailbox: Mailbox<A> = self.clone();
        let run = move || {
            let result = catch_unwind(AssertUnwindSafe(work))
                .unwrap_or_else(|_| Err(anyhow::anyhow!("it met a fault in Quoin")));
            mailbox.post(result.unwrap_or_else(|error: anyhow::Error| on_failure(format!("{error:#}"))));
        };
        if let Err(error) = thread::Builder::new().stack_size(STACK_BYTES).spawn(run) {
            self.post(on_failure(error.to_string()));
        }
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
