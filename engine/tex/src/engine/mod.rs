//! The engine as its users see it: a value that runs in stretches.

mod difference;
mod expansion;
mod finish;
mod inspect;
mod pause;
mod start;

use quoin_boxes::Span;
use quoin_persist::Persist;

pub use self::difference::{Difference, Footprint};
use self::pause::Paused;
use crate::control::{Halt, Machine, main_loop};
use crate::flow::Flow;
use crate::host::{Host, Journal, Verdict};
use crate::input::{Input, Origin, Reader};
use crate::inquiry::{Observer, Probe};
use crate::job::Job;
use crate::lists::Lists;
use crate::options::Options;
use crate::print::Print;
use crate::state::{Environment, Names};

/// The stack that a thread should have to run the engine. What is nested too deeply for it gets more from the heap.
pub const STACK_BYTES: usize = 8 << 20;

/// A run of TeX, stopped between two commands. Copying it is cheap, and each copy can go on by itself.
#[derive(Clone, Debug, PartialEq, Persist)]
pub struct Engine(Box<Paused>);

/// How a stretch of running has ended.
#[derive(Debug)]
pub enum Progress {
    /// After start-up, and after an output routine or a command that has shipped a page. With a [`Journal`], also every
    /// millisecond or so of a preamble or a slow page.
    Paused(Engine),
    /// All files have been closed.
    Finished(Verdict),
    Cancelled,
}

impl Engine {
    /// Reads the first line and loads the format.
    pub fn start(options: Options, host: &mut dyn Host) -> Progress {
        let mut tex: Machine = Machine {
            input: Input::new(Reader::new(Origin::Terminal)),
            env: Environment::blank(Names::with_capacity(0)),
            lists: Lists::new(),
            job: Job::new(options, host.journal().is_some()),
            host,
        };
        if !start::prepare(&mut tex) {
            tex.flush();
            return Progress::Finished(Verdict::Fatal);
        }
        // No source has been read yet, so whatever is edited, a run can go on from here and share the format's names.
        conclude(tex, Ok(Halt::Pause))
    }

    /// Goes over to the open files as they are now. That is sound if the bytes that the journal was told of have not
    /// changed. `None` if the place in one of them is gone.
    pub fn catch_up(mut self, journal: &mut dyn Journal) -> Option<Self> {
        self.0.catch_up(journal).map(|()| self)
    }

    /// For keeping: otherwise each copy would hold on to the whole text as it was at the time. It has to
    /// [catch up](Self::catch_up) before it runs.
    pub fn without_texts(mut self) -> Self {
        self.0.drop_texts();
        self
    }

    /// Whether its copies have made so many names between them that a fresh start is due.
    pub fn is_worn(&self) -> bool {
        self.0.env.names.is_half_full()
    }

    /// How far it has read. Two runs can only meet where this is the same.
    pub fn position(&self) -> Span {
        self.0.input.position()
    }

    /// From now on it tells the observer all that it does. Its pages are then only of use with that observer.
    pub fn observe(&mut self) -> Observer {
        self.0.job.observer.insert(Observer::new(&self.0.env)).clone()
    }

    /// Runs to the next pause, or to the end.
    pub fn run(self, host: &mut dyn Host) -> Progress {
        let mut tex = self.0.resume(host);
        if tex.job.probe().is_some() {
            tex.job.work.make_poll_due();
        }
        if tex.job.out.is_recording() {
            tex.env.take_uses();
        }
        let begun = if std::mem::replace(&mut tex.job.has_begun, true) { Ok(()) } else { start::begin(&mut tex) };
        let outcome = begun.and_then(|()| main_loop::run(&mut tex));
        conclude(tex, outcome)
    }
}

fn conclude(mut tex: Machine, outcome: Flow<Halt>) -> Progress {
    match outcome {
        Ok(Halt::Pause) => return Progress::Paused(Engine(Box::new(Paused::new(tex)))),
        // A failure here has been reported, and the files are closed either way.
        Ok(Halt::End { dump }) => drop(finish::wind_up(&mut tex, dump)),
        Err(_) if tex.job.probe().is_some_and(|probe: Probe| probe.arrival().is_some()) => {
            return Progress::Paused(Engine(Box::new(Paused::new(tex))));
        }
        Err(_) => {}
    }
    if tex.job.work.is_cancelled { Progress::Cancelled } else { Progress::Finished(finish::close(&mut tex)) }
}
