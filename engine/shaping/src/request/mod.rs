//! The name that `\font` is given: `Name/B/I/S=10:+smcp;color=FF0000`, or `[file:index]/OT:+smcp`.

mod features;

use quoin_persist::{Damaged, Decoder, Encoder, Persist};

pub(crate) use features::Features;

/// How a face is to be found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum FontLocator {
    /// In brackets: a file, which may lack its extension, and the face's number in a collection.
    File { name: String, index: u32 },
    /// The name of a family or of a face.
    Name(String),
}

/// What stands between the slashes after a font's name.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Variant {
    /// `/B`.
    pub is_bold: bool,
    /// `/I`.
    pub is_italic: bool,
    /// `/S=10`: the points for which to choose among optical sizes, whatever the font's size. 0 makes no choice.
    pub optical_size: Option<f64>,
    /// `/OT`, `/AAT` or `/GR`, with the slash. It is all of the variant that stays in the font's name.
    pub renderers: String,
}

/// A native font's name, taken apart.
#[derive(Clone, Debug, PartialEq)]
pub struct FontRequest {
    /// Which face it asks for.
    pub locator: FontLocator,
    /// Which member of that face's family.
    pub variant: Variant,
    /// All that follows the colon.
    pub features: String,
    whole: String,
}

impl FontRequest {
    /// `name` has no quotes. Any text is a request.
    pub fn parse(name: &str) -> FontRequest {
        let (locator, variant, features): (FontLocator, &str, &str) = match name.strip_prefix('[') {
            Some(rest) => {
                let (inside, after): (&str, &str) = split_at_first(rest, ']');
                (file_locator(inside), "", split_at_first(after, ':').1)
            }
            None => {
                let (before, features): (&str, &str) = split_at_first(name, ':');
                let (face, variant): (&str, &str) = split_at_first(before, '/');
                (FontLocator::Name(face.into()), variant, features)
            }
        };
        FontRequest { locator, variant: Variant::parse(variant), features: features.into(), whole: name.into() }
    }

    /// The TECkit mapping that it asks for, without `.tec`.
    pub fn mapping_name(&self) -> Option<&str> {
        features::options(&self.features).filter_map(|option: &str| option.strip_prefix("mapping=")).last()
    }

    /// What `\fontname` shows once a face of this name is found. A request for a file stays as it was written.
    pub(crate) fn canonical_name(&self, face_name: &str) -> String {
        match self.locator {
            FontLocator::File { .. } => self.whole.clone(),
            FontLocator::Name(_) if self.features.is_empty() => face_name.into(),
            FontLocator::Name(_) => format!("{face_name}:{}", self.features),
        }
    }
}

impl Persist for FontRequest {
    fn write(&self, out: &mut Encoder) {
        out.put(&self.whole);
    }

    fn read(input: &mut Decoder) -> Result<FontRequest, Damaged> {
        Ok(FontRequest::parse(&input.get::<String>()?))
    }
}

fn split_at_first(text: &str, separator: char) -> (&str, &str) {
    text.split_once(separator).unwrap_or((text, ""))
}

fn file_locator(inside: &str) -> FontLocator {
    let has_drive: bool = cfg!(windows) && matches!(inside.as_bytes(), [b'A'..=b'Z' | b'a'..=b'z', b':', ..]);
    let (drive, rest): (&str, &str) = inside.split_at(if has_drive { 2 } else { 0 });
    let (name, index): (&str, &str) = split_at_first(rest, ':');
    FontLocator::File { name: format!("{drive}{name}"), index: features::leading_integer(index) }
}

impl Variant {
    fn parse(text: &str) -> Variant {
        let mut variant: Variant = Variant::default();
        for part in text.split('/') {
            let renderers: [(&str, &str); 4] = [("AAT", "/AAT"), ("ICU", "/OT"), ("OT", "/OT"), ("GR", "/GR")];
            if let Some((_, shown)) = renderers.iter().find(|it: &&(&str, &str)| part.starts_with(it.0)) {
                variant.renderers.push_str(shown);
            } else if let Some(size) = part.strip_prefix('S') {
                variant.optical_size = Some(features::leading_decimal(size.strip_prefix('=').unwrap_or(size)));
            } else {
                let styles: &str = &part[..part.len() - part.trim_start_matches(['B', 'I']).len()];
                variant.is_bold |= styles.contains('B');
                variant.is_italic |= styles.contains('I');
            }
        }
        variant
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_has_a_variant_and_features() {
        let request = FontRequest::parse("Minion Pro/IB/ICU/S=8.5:mapping=a;+smcp:mapping=b/c");
        assert_eq!(request.locator, FontLocator::Name("Minion Pro".into()));
        let variant = Variant { is_bold: true, is_italic: true, optical_size: Some(8.5), renderers: "/OT".into() };
        assert_eq!((&request.variant, request.mapping_name()), (&variant, Some("b/c")));
        assert_eq!(request.canonical_name("Full/OT"), "Full/OT:mapping=a;+smcp:mapping=b/c");
        assert_eq!(FontRequest::parse("Minion:").canonical_name("Full"), "Full");
    }

    #[test]
    fn a_file_has_an_index_and_keeps_its_spelling() {
        let request = FontRequest::parse("[fonts/a b.ttc:12]/OT:-liga");
        assert_eq!(request.locator, FontLocator::File { name: "fonts/a b.ttc".into(), index: 12 });
        assert_eq!((request.features.as_str(), request.mapping_name()), ("-liga", None));
        assert_eq!(request.canonical_name("other"), "[fonts/a b.ttc:12]/OT:-liga");
        assert_eq!(FontRequest::parse("[open").locator, FontLocator::File { name: "open".into(), index: 0 });
    }
}
