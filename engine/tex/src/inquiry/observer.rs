//! Watching a few pages being typeset again, to learn what an ordinary run does not keep.
//!
//! A node has room for a span and nothing more. So in an observed run a node's span is no place in a file, but the
//! number of the macro call that made it, and a line's span is the number of that line. The pages have the same shape
//! as ever, so the node at a path on a real page is explained by the one at that path on the observed page.

use std::cell::RefCell;
use std::rc::Rc;

use quoin_boxes::{BoxNode, FileId, Scaled, Span};

use super::{Inquiry, Probe, UnbrokenParagraph};
use crate::language::Symbol;
use crate::state::Environment;

const CALLS: FileId = FileId(u16::MAX - 1);
const LINES: FileId = FileId(u16::MAX - 2);
/// Stands for text that is read straight from a file.
const TYPED: u32 = u32::MAX;
/// Later calls count as part of the macro that makes them.
const MOST_CALLS: usize = 20_000_000;
/// A loop makes a chain as long as it runs.
const MOST_STEPS_UP: usize = 100_000;

/// Enough to tell one definition of a macro from another.
const BODY_NAMES: usize = 16;

/// Is told of each macro call, paragraph and place to end a page. Its clones share what they learn.
#[derive(Clone, Debug, Default)]
pub struct Observer(Rc<RefCell<Observations>>);

/// It has no effect on what is typeset.
impl PartialEq for Observer {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

/// A macro that was called on the way to a node.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ObservedMacro {
    /// Without the escape character.
    pub name: String,
    /// The first control sequences of its body, as that was when the last page ended.
    pub body: Vec<String>,
}

/// A place where the page builder could have ended a page.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PageCandidate {
    /// The natural height up to there.
    pub height: Scaled,
    pub goal: Scaled,
    /// `None` if the page would be too full.
    pub badness: Option<i32>,
    pub penalty: i32,
    /// `None` if the page would be too full.
    pub cost: Option<i32>,
    /// The box that would end the page.
    pub last_box: Option<std::sync::Arc<BoxNode>>,
    /// The page ended here.
    pub is_chosen: bool,
}

#[derive(Debug, Default)]
struct Observations {
    calls: Vec<Call>,
    /// The calls whose tokens may still be waiting, outermost first.
    open: Vec<OpenCall>,
    /// The call that the command being obeyed came from.
    current: Option<u32>,
    lines: Vec<Inquiry>,
    candidates: Vec<PageCandidate>,
    /// For each cut, how many pages had been shipped, and the places that were weighed.
    cuts: Vec<(usize, Vec<PageCandidate>)>,
    /// For the names of the macros.
    env: Option<Environment>,
    probe: Option<Probe>,
}

#[derive(Clone, Copy, Debug)]
struct Call {
    name: Symbol,
    caller: u32,
}

#[derive(Clone, Copy, Debug)]
struct OpenCall {
    number: u32,
    /// How many tokens waited beneath its body.
    floor: u32,
    /// The last token that had been read from a file.
    read: Span,
}

/// How far the input has come, just after a token has been taken from it.
#[derive(Clone, Copy)]
pub(crate) struct InputMark {
    /// How many tokens still wait.
    pub(crate) height: u32,
    /// How many of those lie beneath the innermost file.
    pub(crate) text_floor: u32,
    /// The last token that has been read from a file.
    pub(crate) read: Span,
}

impl Observations {
    /// The call whose body held the token just taken. A macro that ends by calling another still counts as its caller.
    fn caller(&mut self, mark: InputMark) -> u32 {
        // A file has been read since the body ended, so this is a token that the macro only looked at.
        let is_over = |call: &mut OpenCall| {
            call.floor > mark.height
                || call.floor == mark.height && mark.height == mark.text_floor && call.read != mark.read
        };
        while self.open.pop_if(is_over).is_some() {}
        // The macro that opened a file has no part in what is typed there.
        self.open
            .last()
            .filter(|call: &&OpenCall| call.floor >= mark.text_floor)
            .map_or(TYPED, |call: &OpenCall| call.number)
    }
}

impl Observer {
    pub(crate) fn new(env: &Environment) -> Observer {
        Observer(Rc::new(RefCell::new(Observations { env: Some(env.clone()), ..Observations::default() })))
    }

    pub(crate) fn with_probe(probe: Probe) -> Observer {
        Observer(Rc::new(RefCell::new(Observations { probe: Some(probe), ..Observations::default() })))
    }

    pub(crate) fn probe(&self) -> Option<Probe> {
        self.0.borrow().probe.clone()
    }

    /// The macros that led to the node with this span, outermost first and without repeats. `None` if the node was made
    /// before the observer came, or is a character.
    pub fn macros_of(&self, span: Span) -> Option<Vec<ObservedMacro>> {
        let observations: &Observations = &self.0.borrow();
        let first: u32 = (span.file() == Some(CALLS)).then_some(span.offset())?;
        let call = |number: u32| observations.calls.get(number as usize);
        let mut chain: Vec<Symbol> =
            std::iter::successors(call(first), |it| call(it.caller)).take(MOST_STEPS_UP).map(|it| it.name).collect();
        chain.reverse();
        let mut seen: rustc_hash::FxHashSet<u32> = Default::default();
        chain.retain(|name: &Symbol| seen.insert(name.0));
        let env: &Environment = observations.env.as_ref()?;
        let body = |name: Symbol| {
            env.body(name).into_iter().flat_map(|all| all.iter()).filter_map(|token| token.symbol()).take(BODY_NAMES)
        };
        let observed = |name: Symbol| ObservedMacro {
            name: env.name_of(name),
            body: body(name).map(|it| env.name_of(it)).collect(),
        };
        Some(chain.into_iter().map(observed).collect())
    }

    /// The line of a paragraph whose box has this span.
    pub fn line(&self, span: Span) -> Option<Inquiry> {
        self.0.borrow().lines.get(span.offset() as usize).filter(|_| span.file() == Some(LINES)).cloned()
    }

    /// The places that were weighed for each column of a page, which is counted from 0.
    pub fn page_candidates(&self, page: usize) -> Vec<Vec<PageCandidate>> {
        self.0.borrow().cuts.iter().filter(|(before, _)| *before == page).map(|(_, all)| all.clone()).collect()
    }

    /// To be called once a macro's name has been read. The result is for [`Self::begin_call`].
    pub(crate) fn caller(&self, mark: InputMark) -> u32 {
        self.0.borrow_mut().caller(mark)
    }

    /// `mark` is from beneath the body. The output routine has no caller.
    pub(crate) fn begin_call(&self, name: Symbol, caller: Option<u32>, mark: InputMark) {
        let observations: &mut Observations = &mut self.0.borrow_mut();
        if let Some(probe) = &observations.probe {
            return probe.note_call(name);
        }
        let caller: u32 = caller.unwrap_or(TYPED);
        let has_room: bool = observations.calls.len() < MOST_CALLS;
        let number: u32 = if has_room { observations.calls.len() as u32 } else { caller };
        observations.calls.extend(has_room.then_some(Call { name, caller }));
        while observations.open.pop_if(|call: &mut OpenCall| call.floor >= mark.height).is_some() {}
        observations.open.push(OpenCall { number, floor: mark.height, read: mark.read });
    }

    /// To be called once a command that changes a list has been read.
    pub(crate) fn begin_command(&self, mark: InputMark) {
        let observations: &mut Observations = &mut self.0.borrow_mut();
        observations.current = Some(observations.caller(mark));
    }

    /// What a node that is made now has for a span.
    #[cold]
    pub(crate) fn span(&self) -> Span {
        self.0.borrow().current.map_or(Span::NONE, |call: u32| Span::new(CALLS, call))
    }

    /// Returns the span for the line's box.
    pub(crate) fn note_line(&self, paragraph: Rc<UnbrokenParagraph>, line: usize) -> Span {
        let lines: &mut Vec<Inquiry> = &mut self.0.borrow_mut().lines;
        lines.push(Inquiry { paragraph, line });
        Span::new(LINES, lines.len() as u32 - 1)
    }

    /// `candidate.is_chosen` says that it is the best so far.
    pub(crate) fn note_candidate(&self, candidate: PageCandidate) {
        let candidates: &mut Vec<PageCandidate> = &mut self.0.borrow_mut().candidates;
        candidates.iter_mut().filter(|_| candidate.is_chosen).for_each(|earlier| earlier.is_chosen = false);
        candidates.push(candidate);
    }

    /// A penalty just below -10000 is a signal to LaTeX's output routine, which puts the page back. Plain TeX's
    /// `\supereject` has -20000, and does end a page.
    pub(crate) fn note_cut(&self, pages_before: usize, penalty: i32, env: &Environment) {
        let observations: &mut Observations = &mut self.0.borrow_mut();
        observations.env = Some(env.clone());
        let candidates: Vec<PageCandidate> = std::mem::take(&mut observations.candidates);
        observations.cuts.extend((!(-19_999..-10_000).contains(&penalty)).then_some((pages_before, candidates)));
    }
}
