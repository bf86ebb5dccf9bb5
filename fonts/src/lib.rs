//! Readers for TeX's font files, and the fonts that Quoin bundles.
//!
//! The `outlines` feature adds Type 1, TrueType, OpenType and PK fonts, maps and encodings, which typesetting does not need.

mod bundle;
#[cfg(feature = "outlines")]
mod encoding;
#[cfg(feature = "outlines")]
mod map;
#[cfg(feature = "outlines")]
mod opentype;
#[cfg(feature = "outlines")]
mod pen;
#[cfg(feature = "outlines")]
mod pk;
#[cfg(feature = "outlines")]
mod subfonts;
#[cfg(feature = "outlines")]
mod subset;
mod tfm;
#[cfg(feature = "outlines")]
mod type1;

pub use bundle::{bundled, bundled_names, bundled_outline_file};
#[cfg(feature = "outlines")]
pub use encoding::{Encoding, EncodingError};
#[cfg(feature = "outlines")]
pub use map::MapEntry;
#[cfg(feature = "outlines")]
pub use opentype::{OpenType, OpenTypeError, OpenTypeSubset, VerticalMetrics};
#[cfg(feature = "outlines")]
pub use pk::{Pk, PkError};
#[cfg(feature = "outlines")]
pub use subfonts::subfont_characters;
#[cfg(feature = "outlines")]
pub use subset::{CompactSubset, Subset};
pub use tfm::{CharTag, FixWord, LigKernStep, Recipe, Tfm, TfmChar, TfmError};
#[cfg(feature = "outlines")]
pub use type1::{Type1, Type1Error};
