//! What a paused engine can tell of its control sequences, and how to pause it at a place.

use quoin_boxes::{FileId, Variables as _};

use super::Engine;
use crate::inquiry::{Meaning, MeaningKind, Observer, Probe};
use crate::language::{Category, Command, Prefixes, Symbol, Token};
use crate::state::{Binding, Environment};

impl Engine {
    /// From now on it runs only until the probe [arrives](Probe::arrival) at this position in a file. The probe also
    /// notes where the name of `watched` gets that meaning. Its pages are then of no use.
    pub fn probe(&mut self, file: FileId, position: usize, watched: Option<&Meaning>) -> Probe {
        let probe: Probe = Probe::new((file, position), watched, &self.0.env);
        // It calls itself, so that the next step comes before anything else is read.
        let (marker, kind): (Symbol, Command) = (probe.marker(), Command::Macro(Prefixes::default()));
        self.0.env.assign(Binding::Meaning(marker, kind, Some([Token::ARROW, marker.token()].into())), true);
        self.0.job.observer = Some(Observer::with_probe(probe.clone()));
        probe
    }

    /// That of the control sequence with this name, which has no escape character.
    pub fn meaning(&self, name: &str) -> Meaning {
        Meaning::of(&self.0.env, name)
    }

    /// Whether a name means here what it meant in another copy of the engine.
    pub fn has_meaning(&self, meaning: &Meaning) -> bool {
        meaning.holds_in(&self.0.env)
    }

    /// Whether a character can be part of a name that is typed now.
    pub fn is_letter(&self, code: u8) -> bool {
        self.0.env.categories()[usize::from(code)] == Category::Letter
    }

    /// The same for any character. Beyond ASCII only XeTeX has letters, since the other programs read bytes.
    pub fn is_unicode_letter(&self, character: char) -> bool {
        let env: &Environment = &self.0.env;
        (character.is_ascii() || env.dialect.is_xetex()) && env.category(character.into()) == Category::Letter
    }

    /// The words that are defined, and are not `\relax` under another name, as far as they pass a test.
    pub fn defined_names(&self, is_wanted: &dyn Fn(&[u8]) -> bool) -> Vec<(String, MeaningKind)> {
        let mut names: Vec<(String, MeaningKind)> = Vec::new();
        self.visit_words(is_wanted, &mut |name: &str, symbol: Symbol| {
            names.push((name.to_owned(), MeaningKind::of(self.0.env.command(symbol))));
        });
        names
    }

    /// The other words that have a meaning.
    pub fn synonyms(&self, meaning: &Meaning) -> Vec<String> {
        let mut names: Vec<String> = Vec::new();
        self.visit_words(&|name: &[u8]| name != meaning.name.as_bytes(), &mut |name: &str, symbol: Symbol| {
            names.extend(meaning.is_that_of(symbol, &self.0.env).then(|| name.to_owned()));
        });
        names
    }

    fn visit_words(&self, is_wanted: &dyn Fn(&[u8]) -> bool, visit: &mut dyn FnMut(&str, Symbol)) {
        let env: &Environment = &self.0.env;
        let mut offer = |name: &[u8]| {
            if is_wanted(name)
                && let (Ok(text), Some(symbol)) = (str::from_utf8(name), env.names.known(name))
                && text != Probe::MARKER
                && env.command(symbol) != Command::Undefined
            {
                visit(text, symbol);
            }
        };
        (b'A'..=b'Z').chain(b'a'..=b'z').for_each(|letter: u8| offer(&[letter]));
        offer(b"relax");
        env.visit_names(&mut offer);
    }
}
