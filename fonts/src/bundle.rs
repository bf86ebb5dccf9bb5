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

/// The file with the outlines of a bundled font. Some sizes share one: `eufm8` is drawn from `eufm7.pfb`.
pub fn bundled_outline_file(font_name: &str) -> Option<&'static str> {
    include_str!("../data/map/quoin.map").lines().find_map(|line| {
        let entry = line.strip_prefix(font_name)?.strip_prefix(' ')?;
        Some(entry.split_once('<')?.1)
    })
}
