//! Writes box trees as DVI, and reads DVI into positioned glyphs, rules and specials.
//!
//! Both directions meet in [`Page`], a value that needs nothing else from its file.

mod command;
mod error;
mod inherit;
mod marks;
mod opcode;
mod page;
mod paper;
mod reader;
mod special;
mod summary;
mod virtual_font;
mod write;

pub use error::{Fault, ReadError};
pub use inherit::Inherited;
pub use marks::{Glyph, Mark, Rule, Special};
pub use page::{FontDef, Page, Units};
pub use paper::Paper;
pub use reader::Document;
pub use special::SpecialWords;
pub use virtual_font::{VirtualFont, VirtualFontError};
pub use write::{PageTooLarge, PreparedPage, Writer};
