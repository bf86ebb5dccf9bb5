//! The words of the language: tokens, what they can mean, and the names of the primitives. Nothing here has state.

mod characters;
mod command;
mod dialect;
mod file_name;
mod input_encoding;
mod interaction;
pub(crate) mod parameters;
mod pdf_commands;
pub(crate) mod primitives;
mod source_line;
mod subcommands;
mod token;
mod xetex_commands;

pub(crate) use self::characters::{Encoding, LAST_UNICODE, Packed, push_utf16};
pub(crate) use self::command::{Command, assignments, variables};
pub use self::dialect::Dialect;
pub(crate) use self::file_name::FileName;
pub(crate) use self::input_encoding::InputEncoding;
pub use self::interaction::Interaction;
pub(crate) use self::parameters::{CodeTable, Dimen, Int, MuSkip, Skip, Slot, Toks};
pub(crate) use self::pdf_commands::{PdfAction, PdfExpandable, PdfQuery};
pub(crate) use self::source_line::SourceLine;
pub(crate) use self::subcommands::{
    Bar, BoxSource, Branch, Expandable, Extension, Extent, GlyphExtent, Kind, MarkPlace, MathClass, Operation,
    PenaltyList, Prefixes, Query, Removable, ShapePart, Stretch, Subject, Test,
};
pub(crate) use self::token::{Category, Spelling, Symbol, Token, TokenList, bare_list};
pub(crate) use self::xetex_commands::{
    MathCode, Notation, UNICODE_DELIMITER, XetexAction, XetexExpandable, XetexQuery, class,
};
