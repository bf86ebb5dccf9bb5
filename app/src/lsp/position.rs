//! Positions as the protocol has them: lines and columns from 0, and columns in the units that were agreed on.

use quoin_live::{Place, Source};
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Position {
    pub line: u32,
    pub character: u32,
}

/// The end is not included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(super) struct Location {
    pub uri: String,
    pub range: Range,
}

/// What a column counts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    /// The first that the client offers.
    pub fn agreed_with(capabilities: &Value) -> Encoding {
        let offers = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let named = |name: &Value| [Self::Utf8, Self::Utf16, Self::Utf32].into_iter().find(|it| name == it.name());
        offers.filter_map(named).next().unwrap_or_default()
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    /// How many columns a character takes.
    pub fn width(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }

    /// Of a place in a text that the engine has read.
    pub fn position_of(self, place: Place, source: &Source) -> Position {
        let before = characters(source.line(place.line).unwrap_or_default()).take(place.column - 1);
        Position { line: place.line as u32 - 1, character: before.map(|it: char| self.width(it)).sum() }
    }
}

/// A byte that is not UTF-8 is taken for a character of Latin-1, as editors do.
pub(super) fn characters(bytes: &[u8]) -> impl Iterator<Item = char> {
    bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from)))
}
