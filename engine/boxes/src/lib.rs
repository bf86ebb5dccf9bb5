//! What typesetting yields: dimensions, glue, box trees, source spans and diagnostics.
//!
//! Everything here is a plain value. A finished box is immutable and shared, so copying one costs a pointer.

mod arrangement;
mod diagnostic;
pub mod directions;
pub mod explain;
mod font;
mod glue;
pub mod layout;
mod node;
pub mod outline;
pub mod pack;
mod page;
mod page_break;
mod paper;
pub mod pdf;
mod scaled;
mod span;
pub mod stack;
pub mod units;
mod variables;

pub use diagnostic::{Diagnostic, DiagnosticKind, Remedy, Severity};
pub use font::{Font, FontChanges, FontId, Glyph, LigKern, LigatureRule};
pub use glue::{Glue, GlueOrder, GlueOrigin, GlueRounder, GlueSet, GlueSign, GlueSpec};
pub use node::native::{NativeGlyph, NativeWord, WordStyle, characters_of};
pub use node::{
    Axis, BoxId, BoxNode, Char, Discretionary, Insert, Kern, KernKind, LeaderKind, Leaders, Ligature, Mark, MathKind,
    MathSwitch, Node, Penalty, Picture, Rule, TokenText, Unset, Whatsit, WhatsitKind,
};
pub use page::{DateTime, Page, PageFont, XdvPage};
pub use page_break::PageBreak;
pub use paper::Paper;
pub use scaled::Scaled;
pub use span::{FileId, Span};
pub use variables::Variables;
