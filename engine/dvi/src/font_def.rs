//! How a DVI file names a font.

/// A font at one size, as a DVI file defines it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FontDef {
    /// The folder that the document named, usually empty.
    pub area: String,
    pub name: String,
    pub checksum: u32,
    /// In DVI units, like `design_size`.
    pub size: i32,
    pub design_size: i32,
}
