//! Which map line holds for a font: an installed one, or one that the document gives.

use std::{borrow::Cow, sync::Arc};

use quoin_fonts::MapEntry;
use quoin_scene::FontFiles;
use rustc_hash::FxHashMap;

const PDFTEX_MAP: &str = "pdftex.map";
const DVIPS_MAP: &str = "psfonts.map";

/// Whose way of finding fonts a page wants.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FontMapChoice<'a> {
    /// `pdftex.map` and then `psfonts.map`. A map line comes before a virtual font.
    Dvi,
    /// `pdftex.map`, changed by the operands of `\pdfmapfile` (with `true`) and `\pdfmapline`, in order. A virtual font
    /// comes before a map line.
    PdfTex(&'a [(bool, &'a [u8])]),
    /// The same changes, made by specials. A map line comes before a virtual font.
    Xdv(&'a [(bool, &'a [u8])]),
}

#[derive(Default)]
pub struct FontMaps {
    /// `None` for [`FontMapChoice::Dvi`].
    changes: Option<Vec<(bool, Box<[u8]>)>>,
    is_pdftex: bool,
    /// By name, and empty if they are missing. None is parsed but for the lines that are wanted.
    files: FxHashMap<String, Arc<Cow<'static, [u8]>>>,
}

impl FontMaps {
    /// Returns whether that is a change.
    pub fn choose(&mut self, choice: FontMapChoice<'_>) -> bool {
        let wanted: Option<&[(bool, &[u8])]> =
            if let FontMapChoice::PdfTex(all) | FontMapChoice::Xdv(all) = choice { Some(all) } else { None };
        let was_pdftex: bool = std::mem::replace(&mut self.is_pdftex, matches!(choice, FontMapChoice::PdfTex(_)));
        let is_same: bool = match (&self.changes, wanted) {
            (Some(old), Some(new)) => old.iter().map(|(is_file, text)| (*is_file, &**text)).eq(new.iter().copied()),
            (old, new) => old.is_none() && new.is_none(),
        };
        if !is_same {
            self.changes = wanted.map(|new| new.iter().map(|&(is_file, text)| (is_file, text.into())).collect());
        }
        !is_same || was_pdftex != self.is_pdftex
    }

    pub fn is_pdftex(&self) -> bool {
        self.is_pdftex
    }

    pub fn forget_files(&mut self) {
        self.files.clear();
    }

    pub fn entry(&mut self, font_name: &str, disk: &dyn FontFiles) -> Option<MapEntry> {
        let mut in_file = |file: &str| {
            let read = || disk.read(file).or_else(|_| disk.read(&format!("{file}.map"))).unwrap_or_default().into();
            MapEntry::find(self.files.entry(file.into()).or_insert_with(read), font_name)
        };
        let Some(changes) = &self.changes else {
            let first: Option<MapEntry> = in_file(PDFTEX_MAP);
            let has_file = |entry: &MapEntry| entry.font_file.is_some();
            return first.clone().filter(has_file).or_else(|| in_file(DVIPS_MAP).filter(has_file)).or(first);
        };
        // A first change without a sign takes the place of the installed map.
        let keeps_installed: bool = changes.first().is_none_or(|(_, text)| split_sign(text).0.is_some());
        let mut entry: Option<MapEntry> = keeps_installed.then(|| in_file(PDFTEX_MAP)).flatten();
        for (is_file, text) in changes {
            let (sign, operand): (Option<u8>, &[u8]) = split_sign(text);
            let found: Option<MapEntry> = if *is_file {
                String::from_utf8_lossy(operand).split_whitespace().next().and_then(&mut in_file)
            } else {
                MapEntry::find(operand, font_name)
            };
            entry = match sign {
                Some(b'-') => entry.filter(|_| found.is_none()),
                Some(b'=') => found.or(entry),
                _ => entry.or(found),
            };
        }
        entry
    }
}

fn split_sign(text: &[u8]) -> (Option<u8>, &[u8]) {
    match text.trim_ascii_start() {
        [sign @ (b'+' | b'=' | b'-'), rest @ ..] => (Some(*sign), rest),
        whole => (None, whole),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The font files of `a`, `b` and `c`. A change that ends in `map` is a file.
    fn files(changes: &[&str]) -> String {
        let disk = |name: &str| match name {
            "pdftex.map" => Ok(&b"a A <installed\nb B <installed"[..]),
            "own.map" | "bare-map.map" => Ok(&b"b B <own\nc C <own"[..]),
            _ => Err("there is none".to_owned()),
        };
        let changes: Vec<_> = changes.iter().map(|text| (text.ends_with("map"), text.as_bytes())).collect();
        let mut maps = FontMaps::default();
        assert!(maps.choose(FontMapChoice::PdfTex(&changes)) && !maps.choose(FontMapChoice::PdfTex(&changes)));
        ["a", "b", "c"].map(|font| maps.entry(font, &disk).and_then(|it| it.font_file).unwrap_or("-".into())).join(" ")
    }

    #[test]
    fn changes_add_replace_and_remove_in_order() {
        assert_eq!(files(&[]), "installed installed -");
        assert_eq!(files(&["+own.map", "+missing.map"]), "installed installed own");
        assert_eq!(files(&[" = bare-map"]), "installed own own");
        assert_eq!(files(&["-own.map", "+b B <line"]), "installed line -");
        assert_eq!(files(&["=a A <line", "own.map", "-b"]), "line - own");
        assert_eq!(files(&["own.map", "c C <line"]), "- own own");
        assert_eq!(files(&[""]), "- - -");
    }
}
