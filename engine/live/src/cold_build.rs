//! Builds a document once, from nothing.

use std::{
    path::Path,
    thread,
    time::{Duration, Instant},
};

use crate::{
    Error, Event, RunPosition, STACK_BYTES, Settings, Snapshot, cures,
    host::RunHost,
    position::PositionTimer,
    run::{RunMemory, RunRequest, describe_panic},
    timeline::CheckpointPolicy,
};

/// After a timeout, how long the engine has to stop by itself, with its place and its pages.
const GRACE: Duration = Duration::from_secs(2);

/// Typesets a TeX file until its references settle, or reads a DVI file. Any thread may call it.
pub fn build(path: &Path, settings: &Settings) -> Result<Snapshot, Error> {
    build_with_progress(path, settings, &|_| {})
}

/// Like [`build`]. `notify` is called from another thread, with [`Event::MakingFormat`] if there is to be a wait,
/// and with [`Event::Reached`] during a long run.
pub fn build_with_progress(
    path: &Path,
    settings: &Settings,
    notify: &(dyn Fn(Event) + Sync),
) -> Result<Snapshot, Error> {
    let root = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let checkpoints: CheckpointPolicy = match settings {
        Settings { tries_cures: true, .. } => CheckpointPolicy::Everything,
        Settings { sheds_box_trees: true, reports_findings: false, .. } => CheckpointPolicy::PreambleWithoutBoxes,
        _ => CheckpointPolicy::Preamble,
    };
    let run = RunRequest { root: &root, settings, started: Instant::now(), checkpoints };
    let work = || {
        let (mut memory, mut host) = (
            RunMemory::default(),
            BuildHost { notify, started: run.started, timeout: settings.timeout, timer: PositionTimer::start() },
        );
        let mut snapshot: Option<Snapshot> = run.perform(&mut memory, &mut host)?;
        if let Some(snapshot) = snapshot.as_mut().filter(|_| settings.tries_cures) {
            memory.with_last_pass(&mut host, |pass| cures::try_for_all(snapshot, pass));
        }
        Ok(snapshot)
    };
    let outcome = thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        thread.map_err(|error| Error::Thread(error.to_string()))?.join().map_err(describe_panic)?
    });
    match (outcome, settings.timeout.filter(|&timeout| run.started.elapsed() > timeout)) {
        (Ok(Some(snapshot)), _) => Ok(snapshot),
        (Ok(None) | Err(Error::Format(_)), Some(timeout)) => Err(Error::TimedOut(timeout)),
        (Ok(None), None) => Err(Error::Panic("the engine cancelled a run of its own accord".into())),
        (Err(error), _) => Err(error),
    }
}

struct BuildHost<'a> {
    notify: &'a (dyn Fn(Event) + Sync),
    started: Instant,
    timeout: Option<Duration>,
    timer: PositionTimer,
}

impl RunHost for BuildHost<'_> {
    fn making_format(&mut self, name: &str) {
        (self.notify)(Event::MakingFormat(name.into()));
    }

    fn wants_position(&mut self) -> bool {
        self.timer.take_turn()
    }

    fn reached(&mut self, position: RunPosition) {
        (self.notify)(Event::Reached(position));
    }

    fn elapsed_timeout(&self) -> Option<Duration> {
        self.timeout.filter(|&timeout| self.started.elapsed() > timeout)
    }

    fn is_cancelled(&mut self) -> bool {
        self.timeout.is_some_and(|timeout| self.started.elapsed().saturating_sub(GRACE) > timeout)
    }
}
