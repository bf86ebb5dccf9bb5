//! All that is known of the command or the environment at a place.

use std::{ops::Range, path::Path, sync::Arc};

use memchr::memmem;
use quoin_boxes::FileId;
use quoin_project::{read_file, text};
use quoin_tex::{Arrival, Engine, Meaning, MeaningKind};

use super::{definition, place::State, signature::Signature};
use crate::{
    Snapshot, characters,
    language::{location::Location, text::command_start},
    passes::LastPass,
};

/// How much of the text after a command may be its arguments.
const CALL_BYTES: usize = 1500;
/// From the backslash of `\begin` to the end of the longest likely name.
const ENVIRONMENT_BYTES: usize = 80;

/// What a command means where it stands.
#[derive(Debug)]
#[non_exhaustive]
pub struct CommandFacts {
    /// The command with its backslash, or the name of the environment.
    pub bytes: Range<usize>,
    /// Without a backslash.
    pub name: String,
    /// For an environment, the meaning of the macro that ends it.
    pub ending: Option<Meaning>,
    /// The command's own meaning, or that of the inner macro to which LaTeX has given the body that was written.
    pub meaning: Meaning,
    /// It was declared with `\DeclareRobustCommand` or the like.
    pub is_robust: bool,
    /// That of the first argument, if it is optional.
    pub default: Option<String>,
    /// The arguments as `\NewDocumentCommand` was given them.
    pub specification: Option<String>,
    /// What the call becomes with the arguments that follow it, step by step.
    pub expansion: Vec<String>,
    /// `None` for a primitive, and for what is undefined.
    pub definition: Option<Location>,
    /// The command that carried the definition out, if it was a macro or a hook. Where no text is found that defines
    /// the name, this is the `definition` too.
    pub made_at: Option<Location>,
    /// The place is not obeyed, and the meaning is that at the end of the document.
    pub is_from_end: bool,
}

/// What stands at a position, before the category codes there are known.
struct Subject<'a> {
    text: &'a [u8],
    /// That of the backslash.
    start: usize,
    /// The name in a `\begin` or `\end`, if the position is on that.
    environment: Option<Range<usize>>,
}

/// `None` if there is no command at the position, or the work was cancelled.
pub(crate) fn describe_command(
    snapshot: &Snapshot,
    path: &Path,
    position: usize,
    pass: &mut LastPass,
) -> Option<CommandFacts> {
    let file: Option<FileId> = snapshot.sources.id_of(path);
    let text: Arc<[u8]> = match file {
        Some(file) => snapshot.sources.get(file)?.bytes.clone(),
        None => text::decoded(read_file(path).ok()?),
    };
    let subject: Subject = Subject::at(&text, position)?;
    let state: State = subject.state(file, pass)?;
    let (bytes, name): (Range<usize>, String) = subject.name(&state);
    let own: Meaning = state.engine.meaning(&name);
    let Signature { worker, is_robust, default, specification } = Signature::of(&own, &state.engine);
    let (definition, made_at) = definition::find(&name, &own, &worker, &state, &snapshot.sources, pass);
    (position <= bytes.end).then(|| CommandFacts {
        expansion: subject
            .call(&state, &name)
            .map_or(Vec::new(), |it: Vec<u8>| state.engine.expansion(&it, &worker.name)),
        ending: subject.environment.as_ref().map(|_| ending_of(&name, &state.engine)),
        is_from_end: state.place.is_none(),
        meaning: worker,
        bytes,
        name,
        is_robust,
        default,
        specification,
        definition,
        made_at,
    })
}

fn ending_of(environment: &str, engine: &Engine) -> Meaning {
    let inner: Meaning = engine.meaning(&format!("environment {environment} end aux "));
    let own = || Signature::of(&engine.meaning(&format!("end{environment}")), engine).worker;
    if inner.kind == MeaningKind::Macro { inner } else { own() }
}

impl Subject<'_> {
    fn at(text: &[u8], position: usize) -> Option<Subject<'_>> {
        let before: &[u8] = text.get(position.saturating_sub(ENVIRONMENT_BYTES)..position)?;
        let environment = |opening: &&str| {
            let start: usize = position - before.len() + memmem::rfind(before, opening.as_bytes())?;
            let name: usize = start + opening.len();
            let end: usize = name + text[name..].iter().position(|byte: &u8| b"{}\\#\n".contains(byte))?;
            (position <= end && name < end && text[end] == b'}').then_some(Subject {
                text,
                start,
                environment: Some(name..end),
            })
        };
        let has_name = |start: &usize| text.get(start + 1).is_some_and(|it: &u8| !it.is_ascii_control());
        let command =
            || Some(Subject { text, start: command_start(text, position).filter(has_name)?, environment: None });
        ["\\begin{", "\\end{"].iter().find_map(environment).or_else(command)
    }

    /// The first of these in which it has a meaning: as it is obeyed, once it has been passed, and at the end. The last
    /// is for the body of a macro that names a later one, and so not for what is obeyed and undefined.
    fn state(&self, file: Option<FileId>, pass: &mut LastPass) -> Option<State> {
        let is_defined = |state: &State| state.engine.meaning(&self.name(state).1).kind != MeaningKind::Undefined;
        let mut obeying: Option<State> = None;
        if let Some(file) = file {
            obeying = if self.is_being_defined() { None } else { State::obeying(file, self.start, pass) };
            if obeying.as_ref().is_some_and(is_defined) {
                return obeying;
            }
            if let Some(past) = State::past(file, self.start, pass).filter(is_defined) {
                return Some(past);
            }
        }
        obeying.or_else(|| State::last(pass))
    }

    fn is_being_defined(&self) -> bool {
        let from: usize = self.start.saturating_sub(ENVIRONMENT_BYTES);
        let end: usize = self.name_end(|it: char| it.is_alphabetic() || "@_:".contains(it));
        let name: &str = str::from_utf8(&self.text[self.start + 1..end]).unwrap_or_default();
        !name.is_empty() && quoin_advice::definitions(&self.text[from..end], name).any(|at| from + at == self.start + 1)
    }

    fn name_end(&self, is_letter: impl Fn(char) -> bool) -> usize {
        let (first, mut end): (usize, usize) = (self.start + 1, self.start + 1);
        while let Some(letter) = characters::at(self.text, end).filter(|it: &char| is_letter(*it)) {
            end += letter.len_utf8();
        }
        end.max(first + characters::length_of(&self.text[first..], 1))
    }

    /// Away from the moment of reading the category codes say little, so a longer name counts if it is defined.
    fn name(&self, state: &State) -> (Range<usize>, String) {
        let spelled = |bytes: Range<usize>| String::from_utf8_lossy(&self.text[bytes]).into_owned();
        if let Some(bytes) = &self.environment {
            return (bytes.clone(), spelled(bytes.clone()));
        }
        let is_letter = |it: char| state.engine.is_unicode_letter(it);
        let with = |letters: &str| {
            self.name_end(|it: char| {
                it.is_ascii_alphabetic() || letters.contains(it) || !it.is_ascii() && is_letter(it)
            })
        };
        let is_defined =
            |end: &usize| state.engine.meaning(&spelled(self.start + 1..*end)).kind != MeaningKind::Undefined;
        let longer = || [with("@_:"), with("@")].into_iter().filter(|end: &usize| *end > with("")).find(is_defined);
        let end: usize = match state.place {
            Some((.., Arrival::AtMarker)) => self.name_end(is_letter),
            Some(_) => longer().unwrap_or_else(|| self.name_end(is_letter)),
            None => longer().unwrap_or_else(|| with("")),
        };
        (self.start..end, spelled(self.start + 1..end))
    }

    /// The text from the command on. An environment has none, and neither has a command that is being defined.
    fn call(&self, state: &State, name: &str) -> Option<Vec<u8>> {
        let is_typable: bool =
            name.chars().count() == 1 || name.chars().all(|it: char| state.engine.is_unicode_letter(it));
        (self.environment.is_none() && is_typable && !self.is_being_defined())
            .then(|| self.text[self.start..self.text.len().min(self.start + CALL_BYTES)].to_vec())
    }
}
