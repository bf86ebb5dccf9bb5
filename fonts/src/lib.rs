//! Readers for TeX's font files, and the fonts that Quoin bundles.

mod bundle;
mod tfm;

pub use bundle::{bundled, bundled_names};
pub use tfm::{CharTag, FixWord, LigKernStep, Recipe, Tfm, TfmChar, TfmError};
