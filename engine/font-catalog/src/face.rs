//! What the catalogue knows of a face.

use std::path::PathBuf;

use quoin_persist::Persist;
use quoin_shaping::OpticalSize;

/// Each list of names has one for each language, and the first is the usual one.
#[derive(Clone, Debug, Default, PartialEq, Persist)]
pub(crate) struct Face {
    pub path: PathBuf,
    pub index: u32,
    pub is_type1: bool,
    pub postscript_name: String,
    pub full_names: Vec<String>,
    pub families: Vec<String>,
    pub styles: Vec<String>,
    pub look: Look,
    pub is_regular: bool,
    pub is_bold: bool,
    pub is_italic: bool,
    pub optical_size: Option<OpticalSize>,
}

/// Weight and width are OpenType's classes, and slant is in thousandths. A Type 1 font has fontconfig's numbers instead.
#[derive(Clone, Copy, Debug, Default, PartialEq, Persist)]
pub(crate) struct Look {
    pub weight: u16,
    pub width: u16,
    pub slant: i32,
}

impl Face {
    pub fn full_name(&self) -> &str {
        self.full_names.first().unwrap_or(&self.postscript_name)
    }
}
