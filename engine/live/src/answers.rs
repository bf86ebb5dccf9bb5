//! The questions that wait for a document's thread to be idle, and what earlier answers have left to reuse.

use std::sync::{Arc, Weak};

use crate::{
    Answer, Event, Question, Snapshot, TriedCure,
    cures::{self, WholeTrials},
    host::RunHost,
    language,
    passes::LastPass,
    run::RunMemory,
    why::ObservedPage,
};

/// Older ones are dropped. Whoever asked has moved on.
const MOST_WAITING: usize = 8;

/// Questions about one snapshot, which is that of the timeline's last pass.
#[derive(Default)]
pub(crate) struct Questions {
    snapshot: Weak<Snapshot>,
    /// The newest is last.
    waiting: Vec<(Arc<Snapshot>, Question)>,
}

/// Good until the next run.
#[derive(Default)]
pub(crate) struct AnswerCache {
    trials: WholeTrials,
    observed: Option<ObservedPage>,
}

impl Questions {
    pub fn about(snapshot: &Arc<Snapshot>) -> Questions {
        Questions { snapshot: Arc::downgrade(snapshot), waiting: Vec::new() }
    }

    pub fn add(&mut self, snapshot: Arc<Snapshot>, question: Question) {
        if Arc::as_ptr(&snapshot) == self.snapshot.as_ptr() {
            self.remove(&question);
            self.waiting.push((snapshot, question));
            self.waiting.drain(..self.waiting.len().saturating_sub(MOST_WAITING));
        }
    }

    pub fn remove(&mut self, question: &Question) {
        self.waiting.retain(|(_, waiting)| waiting != question);
    }

    pub fn clear(&mut self) {
        self.waiting.clear();
    }

    pub fn newest(&self) -> Option<&(Arc<Snapshot>, Question)> {
        self.waiting.last()
    }
}

impl AnswerCache {
    /// Publishes the answer, and says whether it came to that. Where nothing can be found out, the answer is empty.
    pub fn answer(
        &mut self,
        (snapshot, question): &(Arc<Snapshot>, Question),
        memory: &mut RunMemory,
        host: &mut dyn RunHost,
        publish: &dyn Fn(Event),
    ) -> bool {
        let send = |answer: Answer| publish(Event::Answered(Arc::downgrade(snapshot), answer));
        let answer: Answer = match question.clone() {
            Question::Cures(problem) => {
                let progress =
                    |cures: &[TriedCure]| send(Answer::Cures { problem, cures: cures.into(), is_final: false });
                let search = |pass: LastPass| {
                    snapshot.diagnostics.get(problem)?;
                    cures::try_for_one(snapshot, problem, pass, &mut self.trials, &progress)
                };
                Answer::Cures {
                    problem,
                    cures: memory.with_last_pass(host, search).flatten().unwrap_or_default(),
                    is_final: true,
                }
            }
            Question::Why(page, path) => {
                let explain = |mut pass: LastPass| {
                    self.observed = self
                        .observed
                        .take()
                        .filter(|it| it.index == page)
                        .or_else(|| ObservedPage::new(page, &mut pass));
                    Some(self.observed.as_ref()?.reasons(snapshot, &path, &mut pass))
                };
                let reasons = Arc::new(memory.with_last_pass(host, explain).flatten().unwrap_or_default());
                Answer::Why { page, path, reasons }
            }
            Question::Command(path, position) => {
                let describe = |mut pass: LastPass| language::describe_command(snapshot, &path, position, &mut pass);
                Answer::Command { facts: memory.with_last_pass(host, describe).flatten().map(Arc::new), path, position }
            }
            Question::Vocabulary(path, position) => {
                let list = |mut pass: LastPass| language::vocabulary(snapshot, &path, position, &mut pass);
                let vocabulary = Arc::new(memory.with_last_pass(host, list).flatten().unwrap_or_default());
                Answer::Vocabulary { path, position, vocabulary }
            }
            Question::Index => {
                let gather = |mut pass: LastPass| language::index(snapshot, &mut pass);
                Answer::Index(memory.with_last_pass(host, gather).map(Arc::new))
            }
        };
        let is_complete: bool = !host.is_cancelled();
        is_complete.then(|| send(answer));
        is_complete
    }
}
