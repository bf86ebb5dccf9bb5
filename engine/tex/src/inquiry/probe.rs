//! Stopping a run at a place in a file, and learning where a control sequence got its meaning.
//!
//! The moment at which a place is *read* is often not that at which it is *obeyed*: a caption or a beamer frame is taken
//! in whole first, and a control sequence does not remember where it was typed. So whoever asks may put
//! [`Probe::MARKER`] into the text, which travels with the tokens around it and stops the run when it is expanded.
//! Otherwise the run stops before the first command that comes straight from the file at or after the place.
//!
//! A probe sees every step, by keeping a poll due. An ordinary run therefore has no test for it between polls.

use std::cell::RefCell;
use std::ops::Range;
use std::rc::Rc;

use quoin_boxes::FileId;
use rustc_hash::FxHashMap;

use super::Meaning;
use crate::language::{Symbol, TokenList};
use crate::state::Environment;

/// A scratch macro may take the same meaning a million times.
const MOST_ASSIGNMENTS: usize = 256;

/// Ends a run with a pause from which it cannot go on, but which can be looked at. Its clones share what they learn.
#[derive(Clone, Debug)]
pub struct Probe(Rc<RefCell<Search>>);

/// Why a probe has stopped its run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arrival {
    /// The marker has just been expanded.
    AtMarker,
    /// All that the file has before the place has been obeyed.
    PastPlace,
}

/// How far the innermost file has been read.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) file: FileId,
    /// The position of the last token.
    pub(crate) token: usize,
    pub(crate) end: usize,
    /// That token is the one being obeyed.
    pub(crate) is_typed: bool,
    /// Nothing is left of the file, and nothing waits before its end.
    pub(crate) is_finished: bool,
}

#[derive(Debug)]
struct Search {
    place: (FileId, usize),
    marker: Symbol,
    has_opened_file: bool,
    arrival: Option<Arrival>,
    steps: u32,
    watch: Option<Watch>,
}

/// Follows one control sequence, for the moments at which it takes a certain meaning.
#[derive(Debug)]
struct Watch {
    wanted: Meaning,
    /// In each file, where the last command began that came straight from it.
    typed: FxHashMap<FileId, usize>,
    /// These three are of the step before.
    reading: Option<Reading>,
    depth: usize,
    held: bool,
    /// Those that gave the wanted meaning in groups that are still open, the most recent last.
    assignments: Vec<Assignment>,
    /// The text of the most recent, even if its group has ended.
    latest: Option<(FileId, Range<usize>)>,
}

#[derive(Clone, Debug)]
struct Assignment {
    /// A body that comes back is the same object, and so can be told from an equal one that is defined anew.
    body: Option<TokenList>,
    depth: usize,
    /// `None` if it was made before the probe came.
    text: Option<(FileId, Range<usize>)>,
}

impl Probe {
    /// The name of a control sequence that no document uses.
    pub const MARKER: &str = "QuoinProbeMarker";

    pub(crate) fn new(place: (FileId, usize), watched: Option<&Meaning>, env: &Environment) -> Probe {
        let watch = |wanted: &Meaning| Watch {
            wanted: wanted.clone(),
            typed: FxHashMap::default(),
            reading: None,
            depth: env.groups().len(),
            held: false,
            assignments: Vec::new(),
            latest: None,
        };
        let (marker, mut watch): (Symbol, Option<Watch>) =
            (env.names.symbol(Self::MARKER.as_bytes()), watched.map(watch));
        watch.iter_mut().for_each(|watch: &mut Watch| watch.look(None, env));
        Probe(Rc::new(RefCell::new(Search { place, marker, has_opened_file: false, arrival: None, steps: 0, watch })))
    }

    /// `None` for as long as the run can go on.
    pub fn arrival(&self) -> Option<Arrival> {
        self.0.borrow().arrival
    }

    /// The text that was being obeyed when the watched control sequence last got the watched meaning: from the start
    /// of a command to the end of what that had read. `None` if it has not, or has only got an older meaning back.
    pub fn assignment(&self) -> Option<(FileId, Range<usize>)> {
        self.0.borrow().watch.as_ref()?.latest.clone()
    }

    pub(crate) fn marker(&self) -> Symbol {
        self.0.borrow().marker
    }

    pub(super) fn note_call(&self, name: Symbol) {
        let search: &mut Search = &mut self.0.borrow_mut();
        if name == search.marker {
            search.arrival = Some(Arrival::AtMarker);
        }
    }

    /// To be called before each macro call, command and line. Returns how many steps there have been.
    pub(crate) fn step(&self, reading: Option<Reading>, is_open: impl Fn(FileId) -> bool, env: &Environment) -> u32 {
        let search: &mut Search = &mut self.0.borrow_mut();
        search.watch.iter_mut().for_each(|watch: &mut Watch| watch.look(reading, env));
        let ((file, position), is_open): ((FileId, usize), bool) = (search.place, is_open(search.place.0));
        search.has_opened_file |= is_open;
        let is_past = |now: Reading| match now.file == file {
            true => now.is_finished || now.is_typed && now.token >= position,
            false => now.is_typed && search.has_opened_file && !is_open,
        };
        search.arrival = search.arrival.or(reading.is_some_and(is_past).then_some(Arrival::PastPlace));
        search.steps = search.steps.wrapping_add(1);
        search.steps
    }
}

impl Watch {
    fn look(&mut self, reading: Option<Reading>, env: &Environment) {
        let body: Option<&TokenList> = self.wanted.symbol.and_then(|symbol: Symbol| env.body(symbol));
        let is_same = |it: &Assignment| it.body.as_ref().map(Rc::as_ptr) == body.map(Rc::as_ptr);
        let is_unchanged: bool = self.held && self.assignments.last().is_some_and(is_same);
        let (holds, depth): (bool, usize) =
            (is_unchanged && body.is_some() || self.wanted.holds_in(env), env.groups().len());
        if holds && !is_unchanged {
            let is_restored: bool = depth < self.depth;
            let is_it = |it: &&Assignment| is_same(it) && (body.is_some() || is_restored && it.depth <= depth);
            let text = || self.text_until(reading).filter(|_| !is_restored);
            let anew = || Assignment { body: body.cloned(), depth, text: text() };
            let assignment: Assignment = self.assignments.iter().rfind(is_it).map_or_else(anew, Assignment::clone);
            self.assignments.drain(..self.assignments.len().saturating_sub(MOST_ASSIGNMENTS));
            self.latest.clone_from(&assignment.text);
            self.assignments.push(assignment);
        }
        if depth < self.depth {
            // What has outlasted its group was global, and the rest cannot come back.
            self.assignments.last_mut().filter(|_| holds).into_iter().for_each(|it| it.depth = it.depth.min(depth));
            self.assignments.retain(|it: &Assignment| it.depth <= depth);
        }
        self.typed.extend(reading.filter(|it: &Reading| it.is_typed).map(|it: Reading| (it.file, it.token)));
        (self.reading, self.depth, self.held) = (reading, depth, holds);
    }

    /// What the step before has obeyed. By now the next command has been read, perhaps in another file.
    fn text_until(&self, now: Option<Reading>) -> Option<(FileId, Range<usize>)> {
        let before: Reading = self.reading?;
        let end: usize = match now.filter(|now: &Reading| now.file == before.file) {
            Some(now) if now.is_typed => now.token,
            now => now.unwrap_or(before).end,
        };
        let start: usize = self.typed.get(&before.file).copied().unwrap_or(before.token);
        Some((before.file, start..end.max(start)))
    }
}
