//! The font files compiled into the program.

/// Names and contents, sorted by name. `build.rs` lists them from `data/`.
static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/bundle.rs"));

/// A bundled file, by a name such as `cmr10.tfm` or `cmr10.pfb`.
pub fn bundled(file_name: &str) -> Option<&'static [u8]> {
    FILES.binary_search_by_key(&file_name, |&(name, _)| name).ok().map(|index| FILES[index].1)
}

/// The names of all bundled files, sorted.
pub fn bundled_names() -> impl Iterator<Item = &'static str> {
    FILES.iter().map(|&(name, _)| name)
}
