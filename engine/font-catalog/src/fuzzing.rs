//! The private readers, for the fuzz targets.

use std::io::Cursor;
use std::path::Path;

use quoin_shaping::{FontSize, Variant};

use crate::face::Face;
use crate::folders::{self, Folder};
use crate::{choice, nearest};

/// What the cache would hold for the fonts in this folder.
pub fn cache_of(folder: &Path) -> Vec<u8> {
    folders::encode(&vec![Folder::read(folder.into(), None)])
}

/// Takes `bytes` for the cache's content and for a font, and looks for each face in them by each of its names.
/// Tells how many faces there were.
pub fn read_and_search(bytes: &[u8]) -> usize {
    let cached = folders::decode(bytes.into()).into_iter().flatten().flat_map(|folder: Folder| folder.faces);
    let faces: Vec<Face> = cached.chain(folders::faces_in(&mut Cursor::new(bytes))).take(32).collect();
    for name in faces.iter().flat_map(|face: &Face| face.families.iter().chain(&face.full_names)).take(32) {
        for (is_bold, is_italic) in [(false, false), (true, false), (true, true)] {
            let mut variant: Variant = Variant::default();
            (variant.is_bold, variant.is_italic) = (is_bold, is_italic);
            choice::choose(&faces, name, &variant, FontSize::At(12 << 16));
        }
    }
    nearest::names_like("Sample Serif", faces.iter());
    faces.len()
}
