//! Writes box trees as DVI, and reads DVI and XDV into positioned glyphs, rules and uninterpreted specials.
//!
//! Both directions meet in [`Page`], a value that needs nothing else from its file.

mod command;
mod error;
mod font_def;
mod marks;
mod native;
mod opcode;
mod page;
mod reader;
mod released;
mod units;
mod virtual_font;
mod write;

pub use error::{Fault, ReadError};
pub use font_def::FontDef;
pub use marks::{Glyph, Mark, Rule, Special, XdvMark};
pub use native::{NativeStyle, NativeWord};
pub use page::{CarriedFigure, Inherited, Page};
pub use reader::Document;
pub use released::{Paper, SpecialWords};
pub use units::Units;
pub use virtual_font::{VirtualFont, VirtualFontError};
pub use write::{PageTooLarge, PreparedPage, Writer};
