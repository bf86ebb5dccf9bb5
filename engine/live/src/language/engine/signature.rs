//! Sees through the macros that LaTeX puts before the one whose body the author wrote.
//!
//! A robust `\foo` only calls `\foo␣`, one with an optional argument looks for that and calls `\\foo`, and one made by
//! `\NewDocumentCommand` gathers its arguments for `\foo␣code`.

use quoin_advice::syntax::{Piece, Syntax};
use quoin_tex::{Engine, Meaning, MeaningKind};

use crate::language::text::groups;

/// `\x@protect\foo\protect\foo␣` is the longest body of a robust command.
const MOST_NAMES_IF_ROBUST: usize = 4;

/// A command as it was declared.
pub(super) struct Signature {
    /// The meaning of the macro that has its body. For most commands it is their own.
    pub worker: Meaning,
    pub is_robust: bool,
    /// That of the first argument, if it is optional.
    pub default: Option<String>,
    /// The arguments as `\NewDocumentCommand` was given them.
    pub specification: Option<String>,
}

impl Signature {
    pub fn of(meaning: &Meaning, engine: &Engine) -> Signature {
        let mut signature: Signature =
            Signature { worker: meaning.clone(), is_robust: false, default: None, specification: None };
        // A copy made by `\let` still calls the original's inner macro, so the name is not looked at.
        let inner = |outer: &Meaning, is_inner: &dyn Fn(&str) -> bool| {
            let name: &String = outer.names_in_body.iter().find(|name: &&String| is_inner(name))?;
            Some(engine.meaning(name)).filter(|it: &Meaning| it.kind == MeaningKind::Macro)
        };
        let calls = |outer: &Meaning, start: &str| outer.names_in_body.iter().take(3).any(|it| it.starts_with(start));
        if calls(meaning, "protect")
            && meaning.names_in_body.len() <= MOST_NAMES_IF_ROBUST
            && meaning.body.ends_with('␣')
            && let Some(worker) = inner(meaning, &|name: &str| name.ends_with(' '))
        {
            (signature.worker, signature.is_robust) = (worker, true);
        }
        let outer: Meaning = signature.worker.clone();
        let groups: Vec<String> = groups(&outer.body);
        if (outer.body.starts_with("\\@protected@testopt") || outer.body.starts_with("\\@testopt"))
            && let Some(worker) = inner(&outer, &|name: &str| name.starts_with('\\'))
        {
            (signature.worker, signature.default) = (worker, groups.last().cloned());
        } else if calls(&outer, "__cmd_start") {
            let of_environment = || Some(engine.meaning(&format!("environment {} code", groups.get(1)?)));
            let worker: Option<Meaning> = inner(&outer, &|name: &str| name.ends_with(" code")).or_else(of_environment);
            if let Some(worker) = worker.filter(|it: &Meaning| it.kind == MeaningKind::Macro) {
                (signature.worker, signature.specification) = (worker, groups.first().cloned());
            }
        }
        signature
    }

    /// Which pair of braces after the command holds the argument with this number. Both count from 0.
    pub fn braces_of(&self, argument: usize) -> Option<usize> {
        let is_mandatory: Vec<bool> = match &self.specification {
            Some(specification) => {
                let syntax: Syntax = Syntax::of(specification.as_bytes());
                let letter = |piece: Piece| match piece {
                    Piece::Byte(_, code) if code.is_ascii_alphabetic() => Some(code == b'm'),
                    _ => None,
                };
                syntax.pieces(0..specification.len()).filter_map(letter).collect()
            }
            None => self.worker.parameters.split('#').skip(1).map(|after: &str| after.len() == 1).collect(),
        };
        is_mandatory.get(argument)?.then(|| is_mandatory[..argument].iter().filter(|it: &&bool| **it).count())
    }
}
