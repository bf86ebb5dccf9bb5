//! The commands and environments that can be typed at a place.

use std::path::Path;

use quoin_boxes::FileId;
use quoin_tex::{Engine, Meaning, MeaningKind};
use rustc_hash::{FxHashMap, FxHashSet};

use super::place::State;
use crate::{Snapshot, passes::LastPass};

/// What LaTeX lets the commands of the preamble mean in the document.
const ONLY_IN_PREAMBLE: &str = "@notprerr";
const PACKAGE_ENDINGS: [&str; 4] = ["sty", "cls", "def", "ltx"];

/// What is defined at one place, in the order of the alphabet.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Vocabulary {
    /// Without their backslashes. Each has only characters that are letters there.
    pub commands: Vec<(String, MeaningKind)>,
    pub environments: Vec<String>,
    /// Those of `@`, `_` and `:` that are letters there.
    pub other_letters: Vec<u8>,
}

/// `None` if the pass has left no checkpoint.
pub(crate) fn vocabulary(snapshot: &Snapshot, path: &Path, position: usize, pass: &mut LastPass) -> Option<Vocabulary> {
    let near = |file: FileId| State::obeying(file, position, pass).or_else(|| State::past(file, position, pass));
    let state: State = snapshot.sources.id_of(path).and_then(near).or_else(|| State::last(pass))?;
    let engine: &Engine = &state.engine;
    let is_package: bool = path.extension().is_some_and(|ending| PACKAGE_ENDINGS.iter().any(|it: &&str| ending == *it));
    let is_special =
        |code: &u8| if state.place.is_some() { engine.is_letter(*code) } else { is_package && *code == b'@' };
    let other_letters: Vec<u8> = b"@_:".iter().copied().filter(is_special).collect();
    let is_letter = |it: char| match it.is_ascii() {
        true => it.is_ascii_alphabetic() || other_letters.contains(&(it as u8)),
        false => engine.is_unicode_letter(it),
    };
    let is_part = |it: char| is_letter(it) || "*-0123456789".contains(it);
    let is_wanted = |name: &[u8]| str::from_utf8(name).is_ok_and(|name: &str| name.chars().all(is_part));

    let mut names: Vec<(String, MeaningKind)> = engine.defined_names(&is_wanted);
    names.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
    let environments: Vec<String> = environments(&names, engine);
    let error: Meaning = engine.meaning(ONLY_IN_PREAMBLE);
    let is_hidden: bool = error.kind == MeaningKind::Macro && state.place.is_some();
    let hidden: FxHashSet<String> = is_hidden.then(|| engine.synonyms(&error)).into_iter().flatten().collect();
    names.retain(|(name, _)| name.chars().all(is_letter) && !hidden.contains(name));
    Some(Vocabulary { commands: names, environments, other_letters })
}

/// The macros that have a partner to end them. Plain TeX has no environments.
fn environments(names: &[(String, MeaningKind)], engine: &Engine) -> Vec<String> {
    if engine.meaning("@currenvir").kind != MeaningKind::Macro {
        return Vec::new();
    }
    let endings: FxHashMap<&str, MeaningKind> =
        names.iter().filter_map(|(name, kind)| Some((name.strip_prefix("end")?, *kind))).collect();
    let has_ending = |name: &str| match endings.get(name) {
        Some(kind) => *kind == MeaningKind::Macro,
        // `\csname` leaves such a meaning behind as well, so `\begin{small}` is offered once it has been used.
        None => engine.meaning(&format!("end{name}")).description == "\\relax",
    };
    names.iter().filter(|(name, kind)| *kind == MeaningKind::Macro && has_ending(name)).map(|it| it.0.clone()).collect()
}
