//! The options after the colon of a font's name.

use read_fonts::types::Tag;

/// What the options ask for. Numbers have single precision, as in XeTeX.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Features {
    pub script: Option<Tag>,
    pub language: Option<Tag>,
    /// OpenType features, each with its value. A later one overrides an earlier one.
    pub settings: Vec<(Tag, u32)>,
    /// Red, green, blue and opacity.
    pub colour: Option<u32>,
    pub is_vertical: bool,
    pub extend: f32,
    pub slant: f32,
    /// In hundredths of the font's size.
    pub embolden: f32,
    /// In hundredths of the font's size.
    pub letter_space: f32,
    pub unknown: Vec<String>,
}

const BLANKS: [char; 2] = [' ', '\t'];

/// Two separators in a row have an empty option between them, of which XeTeX warns.
pub(super) fn options(text: &str) -> impl Iterator<Item = &str> {
    const SEPARATORS: [char; 3] = [':', ';', ','];
    let text: &str = text.strip_prefix(SEPARATORS).unwrap_or(text).trim_start_matches(BLANKS);
    let is_closed: bool = text.trim_end_matches(BLANKS).ends_with(SEPARATORS);
    let text: &str = if is_closed { text.trim_end_matches(BLANKS) } else { text };
    text.split_terminator(SEPARATORS).map(|option: &str| option.trim_start_matches(BLANKS))
}

impl Features {
    pub fn parse(text: &str) -> Features {
        let mut features: Features = Features {
            script: None,
            language: None,
            settings: Vec::new(),
            colour: None,
            is_vertical: false,
            extend: 1.0,
            slant: 0.0,
            embolden: 0.0,
            letter_space: 0.0,
            unknown: Vec::new(),
        };
        for option in options(text) {
            if features.take(option).is_none() {
                features.unknown.push(option.into());
            }
        }
        features
    }

    fn take(&mut self, option: &str) -> Option<()> {
        if let Some(feature) = option.strip_prefix('+') {
            let (name, choice): (&str, &str) = super::split_at_first(feature, '=');
            self.settings.extend(tag(name).map(|tag: Tag| (tag, feature_value(choice))));
        } else if let Some(name) = option.strip_prefix('-') {
            self.settings.extend(tag(name).map(|tag: Tag| (tag, 0)));
        } else if option.trim_end_matches(BLANKS) == "vertical" {
            self.is_vertical = true;
        } else {
            match option.split_once('=')? {
                ("script", name) => self.script = tag(name),
                ("language", name) => self.language = tag(name),
                ("extend", number) => self.extend = signed_decimal(number),
                ("slant", number) => self.slant = signed_decimal(number),
                ("embolden", number) => self.embolden = signed_decimal(number),
                ("letterspace", number) => self.letter_space = signed_decimal(number),
                ("color", digits) => self.colour = Some(colour(digits)?),
                ("mapping" | "shaper", _) => {}
                _ => return None,
            }
        }
        Some(())
    }
}

/// The first four bytes, filled up with spaces.
fn tag(name: &str) -> Option<Tag> {
    let byte = |index: usize| name.as_bytes().get(index).copied().unwrap_or(b' ');
    (!name.is_empty()).then(|| Tag::new(&std::array::from_fn(byte)))
}

/// XeTeX counts alternates from 0, and OpenType from 1.
fn feature_value(choice: &str) -> u32 {
    match choice.strip_prefix('-').map(leading_integer) {
        None => leading_integer(choice).wrapping_add(1),
        Some(0) => 1,
        Some(magnitude) => magnitude.wrapping_neg(),
    }
}

fn colour(text: &str) -> Option<u32> {
    match text.bytes().take(8).take_while(u8::is_ascii_hexdigit).count() {
        6 => Some(u32::from_str_radix(&text[..6], 16).ok()? << 8 | 0xFF),
        8 => u32::from_str_radix(&text[..8], 16).ok(),
        _ => None,
    }
}

fn leading_digits(text: &str) -> impl Iterator<Item = u8> {
    text.bytes().take_while(u8::is_ascii_digit).map(|digit: u8| digit - b'0')
}

pub(super) fn leading_integer(text: &str) -> u32 {
    leading_digits(text).fold(0, |sum: u32, digit: u8| sum.wrapping_mul(10).wrapping_add(digit.into()))
}

/// Whatever follows the number is ignored, and no number is 0.
pub(super) fn leading_decimal(text: &str) -> f64 {
    let whole: usize = leading_digits(text).count();
    let fraction: usize = text[whole..].strip_prefix('.').map_or(0, |rest: &str| 1 + leading_digits(rest).count());
    text[..whole + fraction].parse().unwrap_or(0.0)
}

fn signed_decimal(text: &str) -> f32 {
    let text: &str = text.trim_start_matches(BLANKS);
    let magnitude: f32 = leading_decimal(text.strip_prefix(['-', '+']).unwrap_or(text)) as f32;
    if text.starts_with('-') { -magnitude } else { magnitude }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_option_is_read() {
        let features = Features::parse(";script=lao, +salt=2;-liga:+ss01;slant= -.25x;color=10203040;vertical ; ");
        assert_eq!((features.script, features.slant), (Some(Tag::new(b"lao ")), -0.25));
        assert_eq!(features.settings, [(Tag::new(b"salt"), 3), (Tag::new(b"liga"), 0), (Tag::new(b"ss01"), 1)]);
        assert_eq!((features.colour, features.is_vertical, features.unknown.len()), (Some(0x10203040), true, 0));
        assert_eq!(Features::parse("color=ff0000").colour, Some(0xFF0000FF));
    }

    #[test]
    fn what_is_not_understood_is_listed() {
        let unknown = Features::parse("smcp;;color=12345;slant;mode=node;mapping=x;").unknown;
        assert_eq!(unknown, ["smcp", "", "color=12345", "slant", "mode=node"]);
    }
}
