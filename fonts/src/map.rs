//! Map files, which say what PostScript font draws each of TeX's fonts.

use memchr::memmem;

const STANDARD_FONTS: [(&str, &str); 14] = [
    ("Courier", "ucrr8a.pfb"),
    ("Courier-Bold", "ucrb8a.pfb"),
    ("Courier-Oblique", "ucrro8a.pfb"),
    ("Courier-BoldOblique", "ucrbo8a.pfb"),
    ("Helvetica", "uhvr8a.pfb"),
    ("Helvetica-Bold", "uhvb8a.pfb"),
    ("Helvetica-Oblique", "uhvro8a.pfb"),
    ("Helvetica-BoldOblique", "uhvbo8a.pfb"),
    ("Times-Roman", "utmr8a.pfb"),
    ("Times-Bold", "utmb8a.pfb"),
    ("Times-Italic", "utmri8a.pfb"),
    ("Times-BoldItalic", "utmbi8a.pfb"),
    ("Symbol", "usyr.pfb"),
    ("ZapfDingbats", "uzdr.pfb"),
];

/// One line of a map file, in the syntax of dvips and pdfTeX.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MapEntry {
    /// The font's name in PostScript, if the line gives it.
    pub postscript_name: Option<String>,
    /// For a line such as `name@Unicode@`, which stands for many fonts: the `.sfd` file, and this font's name in it.
    pub subfont: Option<(String, String)>,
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
        if font_name.is_empty() || font_name.starts_with(['%', '#', '*', ';']) {
            return None;
        }
        let own = |rest: &[u8]| rest.first().is_none_or(u8::is_ascii_whitespace);
        let fields: Option<&[u8]> = lines_after(map, font_name).find(|rest: &&[u8]| own(rest));
        fields.map(|it: &[u8]| MapEntry::parse(&String::from_utf8_lossy(it))).or_else(|| Self::subfont(map, font_name))
    }

    /// The file of the free font that has the metrics of this one, if it is one of PDF's 14 standard fonts.
    pub fn standard_font_file(&self) -> Option<&'static str> {
        let name: &str = self.postscript_name.as_deref()?;
        STANDARD_FONTS.iter().find(|(standard, _)| *standard == name).map(|(_, file)| *file)
    }

    fn subfont(map: &[u8], font_name: &str) -> Option<MapEntry> {
        memchr::memchr_iter(b'@', map).find_map(|at: usize| {
            // Looking back no further than the name is long keeps a file of many `@` from taking for ever.
            let before: &[u8] = &map[at.saturating_sub(font_name.len())..at];
            let prefix: &[u8] = before.rsplit(u8::is_ascii_whitespace).next()?;
            let infix: &str = font_name.strip_prefix(str::from_utf8(prefix).ok()?).filter(|it| !it.is_empty())?;
            (!prefix.is_empty() && starts_line(map, at - prefix.len())).then_some(())?;
            let rest: String = String::from_utf8_lossy(to_line_end(&map[at + 1..])).into_owned();
            let (file, fields): (&str, &str) = rest.split_once('@')?;
            let subfont: Option<(String, String)> = Some((format!("{file}.sfd"), infix.into()));
            Some(MapEntry { subfont, ..MapEntry::parse(fields) })
        })
    }

    fn parse(fields: &str) -> MapEntry {
        let first: Option<&str> = fields.split(['"', '<']).next().and_then(|it: &str| it.split_whitespace().next());
        let postscript_name: Option<String> = first.filter(|word: &&str| word.parse::<u32>().is_err()).map(Into::into);
        let mut entry: MapEntry =
            MapEntry { postscript_name, subfont: None, font_file: None, encoding_file: None, slant: 0.0, extend: 1.0 };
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

/// The rest of each line that starts with `start`.
fn lines_after<'a>(map: &'a [u8], start: &'a str) -> impl Iterator<Item = &'a [u8]> {
    let places = memmem::find_iter(map, start).filter(|&at: &usize| starts_line(map, at));
    places.map(|at: usize| to_line_end(&map[at + start.len()..]))
}

fn starts_line(map: &[u8], at: usize) -> bool {
    matches!(map[..at].iter().rfind(|byte: &&u8| !matches!(byte, b' ' | b'\t')), None | Some(b'\n' | b'\r'))
}

fn to_line_end(text: &[u8]) -> &[u8] {
    &text[..memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len())]
}
