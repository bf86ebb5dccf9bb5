//! Map files, which say what PostScript font draws each of TeX's fonts.

use memchr::memmem;

/// One line of a map file, in the syntax of dvips and pdfTeX.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapEntry {
    /// The font program. `None` for a font that the printer is expected to have.
    pub font_file: Option<String>,
    /// `None` to use the program's own encoding.
    pub encoding_file: Option<String>,
    /// A point (x, y) of a glyph is drawn at (`extend` x + `slant` y, y).
    pub slant: f64,
    pub extend: f64,
}

impl MapEntry {
    /// The first line of `map` for the font. An installed map has megabytes, so no other line is parsed.
    pub fn find(map: &[u8], font_name: &str) -> Option<MapEntry> {
        let is_blank = |byte: &u8| matches!(byte, b' ' | b'\t');
        if font_name.is_empty() || font_name.starts_with(['%', '#', '*', ';']) {
            return None;
        }
        memmem::find_iter(map, font_name).find_map(|start| {
            let (before, rest) = (&map[..start], &map[start + font_name.len()..]);
            let starts_line = matches!(before.iter().rfind(|byte| !is_blank(byte)), None | Some(b'\n' | b'\r'));
            (starts_line && rest.first().is_none_or(u8::is_ascii_whitespace)).then(|| {
                let end = memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len());
                MapEntry::parse(&String::from_utf8_lossy(&rest[..end]))
            })
        })
    }

    fn parse(fields: &str) -> MapEntry {
        let mut entry = MapEntry { font_file: None, encoding_file: None, slant: 0.0, extend: 1.0 };
        for (index, part) in fields.split('"').enumerate() {
            if index % 2 == 0 { entry.read_files(part) } else { entry.read_postscript(part) }
        }
        entry
    }

    /// A file's name follows `<`, `<<` or `<[`, perhaps after a space.
    fn read_files(&mut self, text: &str) {
        for field in text.split('<').skip(1) {
            let Some(file) = field.trim_start_matches('[').split_whitespace().next() else { continue };
            if field.starts_with('[') || file.ends_with(".enc") {
                self.encoding_file = Some(file.into());
            } else if !file.ends_with(".pro") && !file.ends_with(".ps") {
                self.font_file = Some(file.into());
            }
        }
    }

    fn read_postscript(&mut self, code: &str) {
        let words: Vec<&str> = code.split_whitespace().collect();
        for pair in words.windows(2) {
            match (pair[0].parse::<f64>(), pair[1]) {
                (Ok(slant), "SlantFont") if slant.is_finite() => self.slant = slant,
                (Ok(extend), "ExtendFont") if extend.is_normal() => self.extend = extend,
                _ => {}
            }
        }
    }
}
