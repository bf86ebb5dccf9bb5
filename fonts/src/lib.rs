//! Readers for TeX's font files, and the fonts that Quoin bundles.
//!
//! The `outlines` feature adds Type 1 fonts, which typesetting does not need.

mod bundle;
mod tfm;
#[cfg(feature = "outlines")]
mod type1;

pub use bundle::{bundled, bundled_names, bundled_outline_file};
pub use tfm::{CharTag, FixWord, LigKernStep, Recipe, Tfm, TfmChar, TfmError};
#[cfg(feature = "outlines")]
pub use type1::{Type1, Type1Error};
