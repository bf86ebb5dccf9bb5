//! One level of input, as the context lines of an error show it.

use quoin_persist::Persist;

use crate::language::{Token, TokenList, Toks};

/// Why a stored list is being read.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Purpose {
    BackedUp,
    /// A character that has had its `\XeTeXinterchartoks`.
    BackedUpChar,
    InterChar,
    Inserted,
    /// The part of an alignment's template before the `#`.
    CellStart,
    CellEnd,
    Parameter(Toks),
    Mark,
    Write,
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(super) enum Source {
    /// The next of the readers.
    Text,
    /// The body ends in an empty argument, so that to TeX its last token is not its end.
    LingeringMacro,
    /// The two parts of an alignment's template.
    CellEnd,
    CellStart,
    Macro,
    List,
    Token,
    Shielded,
}

/// This has no enum with fields, because one is put together on the stack and then copied, which stalls the processor.
#[derive(Clone, Debug, Persist)]
pub(super) struct Level {
    pub(super) source: Source,
    pub(super) purpose: Purpose,
    /// A list, or a macro's definition.
    pub(super) tokens: Option<TokenList>,
    /// A single token, or a macro's name.
    pub(super) token: Token,
    pub(super) floor: u32,
    /// How much of the argument store is in use up to this level.
    pub(super) arguments_end: u32,
    /// How many tokens waited when finished levels were last dropped. An argument that ended there is gone.
    pub(super) settled: u32,
}

impl Level {
    /// Whether a push at this height drops it first.
    #[inline]
    pub(super) fn is_finished_at(&self, height: u32) -> bool {
        self.floor + u32::from(!matches!(self.source, Source::Text | Source::LingeringMacro | Source::CellEnd)) > height
    }

    pub(super) fn list_purpose(&self) -> Option<Purpose> {
        Some(self.purpose).filter(|_| !matches!(self.source, Source::Text | Source::Macro | Source::LingeringMacro))
    }
}
