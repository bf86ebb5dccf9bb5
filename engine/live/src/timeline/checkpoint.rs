//! The engine's state at the start of a segment.
//!
//! An edit may leave a [`Difference`] that holds for a thousand later checkpoints, and a reopened document has as many
//! in its cache. Only a few of either are ever run from or compared. So a checkpoint is read, and brought up to date,
//! when it is first looked at.

use std::{
    cell::{Ref, RefCell},
    rc::Rc,
};

use quoin_boxes::Span;
use quoin_persist::{Damaged, Decoder, Deferred, Encoder, Persist};
use quoin_tex::{Difference, Engine};

pub(super) struct Checkpoint {
    position: Span,
    state: RefCell<State>,
}

struct State {
    engine: Result<Engine, Deferred<Engine>>,
    /// What it has yet to adopt. Neighbouring checkpoints share it.
    pending: Option<Rc<Difference>>,
}

impl Checkpoint {
    pub fn new(engine: Engine) -> Checkpoint {
        Checkpoint::at(engine.position(), Ok(engine.without_texts()))
    }

    fn at(position: Span, engine: Result<Engine, Deferred<Engine>>) -> Checkpoint {
        Checkpoint { position, state: RefCell::new(State { engine, pending: None }) }
    }

    /// It has to [catch up](Engine::catch_up) before it runs.
    pub fn engine(&self) -> Ref<'_, Engine> {
        // A borrow that is still alive has left nothing to do.
        if let Ok(mut state) = self.state.try_borrow_mut() {
            let State { engine, pending } = &mut *state;
            if let Err(stored) = engine {
                *engine = Ok(stored.read().expect("the cache has passed its checksum, and is of this build"));
            }
            engine.iter_mut().zip(pending.take()).for_each(|(engine, difference)| engine.adopt(&difference));
        }
        Ref::map(self.state.borrow(), |state: &State| state.engine.as_ref().ok().expect("it has just been read"))
    }

    /// The same, unless it has read to another place than `other`, which is known without any work.
    pub fn engine_beside(&self, other: &Engine) -> Option<Ref<'_, Engine>> {
        (self.position == other.position()).then(|| self.engine())
    }
}

/// Gives one difference to a row of checkpoints.
pub(super) struct Amendment {
    difference: Rc<Difference>,
    /// What the last checkpoint had pending, and what has become of that.
    last: Option<[Rc<Difference>; 2]>,
}

impl Amendment {
    pub fn new(difference: Difference) -> Amendment {
        Amendment { difference: Rc::new(difference), last: None }
    }

    pub fn difference(&self) -> &Difference {
        &self.difference
    }

    pub fn apply(&mut self, checkpoint: &mut Checkpoint) {
        let pending: &mut Option<Rc<Difference>> = &mut checkpoint.state.get_mut().pending;
        let Some(earlier) = pending.replace(self.difference.clone()) else { return };
        self.last.take_if(|[known, _]| !Rc::ptr_eq(known, &earlier));
        let [_, both] = self.last.get_or_insert_with(|| {
            let mut both: Difference = Difference::clone(&earlier);
            both.add(&self.difference);
            [earlier, Rc::new(both)]
        });
        *pending = Some(both.clone());
    }
}

impl Persist for Checkpoint {
    fn write(&self, out: &mut Encoder) {
        out.put(&self.position);
        out.defer(|out: &mut Encoder| out.put(&*self.engine()));
    }

    fn read(input: &mut Decoder) -> Result<Checkpoint, Damaged> {
        Ok(Checkpoint::at(input.get()?, Err(input.deferred()?)))
    }
}
