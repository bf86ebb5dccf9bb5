//! Ends a run that would go on for ever, which TeX leaves to its user.
//!
//! Work is counted in steps, not seconds, so that a document meets these limits on every machine or on none. A step is
//! a macro call or a command, and one that moves a long list counts as many.

use crate::control::align::Alignment;
use crate::errors;
use crate::expand::conditionals::Condition;
use crate::host::Excess;
use crate::input::Input;
use crate::lists::Lists;
use crate::machine::{Flow, Tex};
use crate::page::PageBuilder;
use crate::state::Environment;

/// Without a new line from a file or a new page.
const MAX_IDLE_STEPS: u64 = 400_000_000;
/// The polls between two looks for a state that has been seen before. It takes longer than any walk over one box, during
/// which the state stands still although the run does not.
const POLLS_PER_LOOK: u32 = 1 << 14;
/// A look lasts this long, since polls fall at different places in a loop.
const LOOK_POLLS: u32 = 1 << 10;
const MAX_PAGES: u32 = 100_000;
/// As in the DVI writer. Copies of copies let a few lines of input ask for billions.
pub(crate) const MAX_PAGE_ITEMS: usize = 1 << 25;

/// What things cost, in steps.
pub(crate) const TOKENS_PER_STEP: usize = 32;
pub(crate) const NODES_PER_STEP: usize = 2;
pub(crate) const MESSAGE_STEPS: usize = 64;
pub(crate) const FILE_STEPS: usize = 128;

const LOOP_HELP: &str = "A macro probably calls itself without end, or a loop's test never fails.";

/// The work done since the run last got anywhere.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Idling {
    steps: u64,
    polls: u32,
    earlier: Option<Box<Likeness>>,
}

impl Idling {
    #[inline]
    pub(crate) fn end(&mut self) {
        (self.steps, self.polls) = (0, 0);
    }
}

/// What decides how a run goes on, for as long as it reads no line.
#[derive(Clone, Debug, PartialEq)]
struct Likeness {
    input: Input,
    env: Environment,
    conditions: Vec<Condition>,
    lists: Lists,
    alignments: Vec<Alignment>,
    page: PageBuilder,
    streams: crate::control::streams::Streams,
    pdf: crate::pdftex::State,
    collected: usize,
}

impl Likeness {
    fn of(tex: &Tex) -> Self {
        Self {
            input: tex.input.clone(),
            env: tex.env.clone(),
            conditions: tex.conditions.clone(),
            lists: tex.lists.clone(),
            alignments: tex.alignments.clone(),
            page: tex.page.clone(),
            streams: tex.streams.clone(),
            pdf: tex.pdf.clone(),
            collected: tex.collected.len(),
        }
    }

    fn is_of(&self, tex: &Tex) -> bool {
        self.collected == tex.collected.len()
            && self.input == tex.input
            && self.env == tex.env
            && (&self.conditions, &self.lists, &self.alignments) == (&tex.conditions, &tex.lists, &tex.alignments)
            && (&self.page, &self.streams, &self.pdf) == (&tex.page, &tex.streams, &tex.pdf)
    }
}

/// At each poll, with the steps since the one before.
pub(crate) fn check_progress(tex: &mut Tex, steps: u32) -> Flow {
    let idling = &mut tex.pace.idling;
    (idling.steps, idling.polls) = (idling.steps + u64::from(steps), idling.polls + 1);
    let (looks, phase) = (idling.polls / POLLS_PER_LOOK, idling.polls % POLLS_PER_LOOK);
    if idling.steps > MAX_IDLE_STEPS {
        return exceed(tex, Excess::new("steps without a new line or page", MAX_IDLE_STEPS, LOOP_HELP));
    }
    if looks >= 1 && phase == LOOK_POLLS {
        tex.pace.idling.earlier = Some(Box::new(Likeness::of(tex)));
    } else if looks >= 2 && phase < LOOK_POLLS && tex.pace.idling.earlier.as_ref().is_some_and(|it| it.is_of(tex)) {
        return stop(tex, "Endless loop: TeX keeps coming back to the same state", LOOP_HELP);
    }
    ask_host(tex)
}

/// Before a page is shipped.
pub(crate) fn check_pages(tex: &mut Tex) -> Flow {
    tex.pace.idling.end();
    if tex.job.pages >= MAX_PAGES {
        let help = "A loop, or an output routine, probably ships pages without end.";
        return exceed(tex, Excess::new("pages", MAX_PAGES.into(), help));
    }
    ask_host(tex)
}

fn ask_host(tex: &mut Tex) -> Flow {
    tex.host.excess().map_or(Ok(()), |excess| exceed(tex, excess))
}

#[cold]
pub(crate) fn exceed<T>(tex: &mut Tex, Excess { what, limit, help }: Excess) -> Flow<T> {
    stop(tex, &format!("TeX capacity exceeded, sorry [{what}={limit}]"), help)
}

fn stop<T>(tex: &mut Tex, message: &str, help: &str) -> Flow<T> {
    // Telling of it must not lead to another poll.
    tex.pace.steps = 0;
    errors::succumb_with(tex, message, help)
}
