//! Reads the words, lengths and PDF objects of a special, and the objects that a document spells out in PDF mode.

use quoin_scene::{
    Dictionary, Object, Paper,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH},
};

const MAX_NESTING: usize = 32;
const BIG_POINTS_PER_POINT: f64 = BIG_POINTS_PER_INCH / POINTS_PER_INCH;

/// Why a special is left out.
pub type Reason = String;

#[derive(Debug, PartialEq)]
pub enum PdfToken<'a> {
    Object(Object),
    /// An operator or a keyword.
    Word(&'a str),
}

#[derive(Clone)]
pub struct SpecialParser<'a> {
    rest: &'a [u8],
    /// PostScript has operators inside its arrays and dictionaries, and they are passed over.
    is_postscript: bool,
    /// A document in PDF mode refers to objects by their numbers, and what makes no sense in it is passed over.
    is_document: bool,
}

impl<'a> SpecialParser<'a> {
    pub fn new(text: &'a [u8]) -> SpecialParser<'a> {
        SpecialParser { rest: text, is_postscript: false, is_document: false }
    }

    pub fn postscript(text: &'a [u8]) -> SpecialParser<'a> {
        SpecialParser { is_postscript: true, ..SpecialParser::new(text) }
    }

    pub fn of_document(text: &'a [u8]) -> SpecialParser<'a> {
        SpecialParser { is_document: true, ..SpecialParser::new(text) }
    }

    /// Those up to the end, or to the first fault.
    pub fn all_objects(&mut self) -> Vec<Object> {
        let mut items: Vec<Object> = Vec::new();
        while let Ok(Some(token)) = self.token() {
            push_token(&mut items, token);
        }
        items
    }

    /// What is left, after white space and comments.
    pub fn rest(&mut self) -> &'a [u8] {
        loop {
            self.take_while(|byte| byte.is_ascii_whitespace() || byte == 0);
            if !self.rest.starts_with(b"%") {
                return self.rest;
            }
            self.take_while(|byte| !b"\r\n".contains(&byte));
        }
    }

    pub fn is_at(&mut self, text: &str) -> bool {
        self.rest().starts_with(text.as_bytes())
    }

    pub fn skip(&mut self, text: &str) -> bool {
        self.rest().strip_prefix(text.as_bytes()).map(|rest| self.rest = rest).is_some()
    }

    pub fn take_while(&mut self, belongs: impl Fn(u8) -> bool) -> &'a [u8] {
        let (taken, rest) = self.rest.split_at(self.rest.iter().take_while(|&&byte| belongs(byte)).count());
        self.rest = rest;
        taken
    }

    /// What stands between `stream` and `endstream`, if they are all that is left.
    pub fn stream_data(&mut self) -> Option<&'a [u8]> {
        let data = self.rest().strip_prefix(b"stream")?.trim_ascii_end().strip_suffix(b"endstream")?;
        Some([&b"\r\n"[..], b"\n"].iter().find_map(|line_end| data.strip_prefix(*line_end)).unwrap_or(data))
    }

    /// A run of letters.
    pub fn keyword(&mut self) -> Option<&'a str> {
        self.rest();
        str::from_utf8(self.take_while(|byte| byte.is_ascii_alphabetic())).ok().filter(|word| !word.is_empty())
    }

    pub fn number(&mut self) -> Result<f64, Reason> {
        self.rest();
        let mut ahead = self.clone();
        let digits = ahead.take_while(|byte| byte.is_ascii_digit() || b"+-.".contains(&byte));
        let number = number_of(digits).ok_or("a number is missing")?;
        *self = ahead;
        Ok(number)
    }

    pub fn numbers<const N: usize>(&mut self) -> Result<[f64; N], Reason> {
        let mut numbers = [0.0; N];
        for number in &mut numbers {
            *number = self.number()?;
        }
        Ok(numbers)
    }

    /// In big points, which are also the default unit. A `true` length is divided by the magnification.
    pub fn length(&mut self, magnification: f64) -> Result<f64, Reason> {
        let number = self.number()? / if self.skip("true") { magnification } else { 1.0 };
        let mut ahead = self.clone();
        let Some(points) = ahead.keyword().and_then(Paper::unit_pt) else { return Ok(number) };
        *self = ahead;
        Ok(number * points * BIG_POINTS_PER_POINT)
    }

    /// An `@name`, if one comes next.
    pub fn reference(&mut self) -> Option<String> {
        self.skip("@").then(|| String::from_utf8_lossy(self.take_while(is_regular)).into_owned())
    }

    pub fn object(&mut self) -> Result<Object, Reason> {
        match self.token()? {
            Some(PdfToken::Object(object)) => Ok(object),
            Some(PdfToken::Word(word)) => Err(format!("`{word}` is not a PDF object")),
            None => Err("it ends too early".into()),
        }
    }

    pub fn string(&mut self) -> Result<Vec<u8>, Reason> {
        if let Object::String(bytes) = self.object()? { Ok(bytes) } else { Err("a string is missing".into()) }
    }

    /// Drivers put a figure's name between parentheses as it is, even if it has one of its own that pairs with none.
    pub fn figure_name(&mut self) -> Result<Vec<u8>, Reason> {
        let inner: Option<&[u8]> = self.rest().trim_ascii_end().strip_prefix(b"(");
        let whole: Option<Vec<u8>> = inner.and_then(|inner: &[u8]| inner.strip_suffix(b")")).map(Vec::from);
        let name: Result<Vec<u8>, Reason> = self.string();
        whole.filter(|_| name.is_err() || !self.rest().is_empty()).map_or(name, Ok)
    }

    pub fn dictionary(&mut self) -> Result<Dictionary, Reason> {
        if let Object::Dictionary(entries) = self.object()? {
            Ok(entries)
        } else {
            Err("a dictionary is missing".into())
        }
    }

    pub fn optional_dictionary(&mut self) -> Result<Dictionary, Reason> {
        if self.is_at("<<") { self.dictionary() } else { Ok(Dictionary::new()) }
    }

    pub fn token(&mut self) -> Result<Option<PdfToken<'a>>, Reason> {
        if self.rest().is_empty() { Ok(None) } else { self.nested_token(0).map(Some) }
    }

    fn nested_token(&mut self, depth: usize) -> Result<PdfToken<'a>, Reason> {
        let object = match self.rest() {
            _ if depth > MAX_NESTING => return Err("its objects are nested too deeply".into()),
            [] => return Err("a bracket is not closed".into()),
            [b'<', b'<', ..] if self.is_document => Object::Dictionary(loose_pairs(self.items("<<", ">>", depth)?)),
            [b'<', b'<', ..] => Object::Dictionary(pairs(self.items("<<", ">>", depth)?)?),
            [b'[', ..] => Object::Array(self.items("[", "]", depth)?),
            [b'<', ..] => Object::String(self.hex_string()?),
            [b'(', ..] => Object::String(self.literal_string()?),
            [b'@', ..] => self.reference().map_or(Object::Null, Object::Reference),
            [b'/', rest @ ..] => {
                self.rest = rest;
                Object::Name(unescape_name(self.take_while(is_regular)))
            }
            [b'{' | b'}', rest @ ..] if self.is_postscript => {
                self.rest = rest;
                return Ok(PdfToken::Word(""));
            }
            &[byte, ..] if !is_regular(byte) => return Err(format!("`{}` is out of place", char::from(byte))),
            _ => return Ok(bare_token(self.take_while(is_regular))),
        };
        Ok(PdfToken::Object(object))
    }

    fn items(&mut self, open: &str, close: &str, depth: usize) -> Result<Vec<Object>, Reason> {
        self.skip(open);
        let mut items = Vec::new();
        while !self.skip(close) {
            match self.nested_token(depth + 1)? {
                token if self.is_document => push_token(&mut items, token),
                PdfToken::Object(object) => items.push(object),
                PdfToken::Word(_) if self.is_postscript => {}
                PdfToken::Word(word) => return Err(format!("`{word}` is not a PDF object")),
            }
        }
        Ok(items)
    }

    fn hex_string(&mut self) -> Result<Vec<u8>, Reason> {
        self.skip("<");
        let text = self.take_while(|byte| byte.is_ascii_hexdigit() || byte.is_ascii_whitespace());
        let digits: Vec<u8> = text.iter().filter_map(|&byte| digit(byte, 16)).collect();
        let bytes = digits.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&0)).collect();
        if self.skip(">") { Ok(bytes) } else { Err("a hexadecimal string is not closed".into()) }
    }

    fn literal_string(&mut self) -> Result<Vec<u8>, Reason> {
        self.skip("(");
        let (mut bytes, mut depth) = (Vec::new(), 0usize);
        loop {
            match *self.rest.split_off_first().ok_or("a string is not closed")? {
                b')' if depth == 0 => return Ok(bytes),
                b'\\' => bytes.extend(self.escape()),
                byte => {
                    depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
                    bytes.push(byte);
                }
            }
        }
    }

    fn escape(&mut self) -> Option<u8> {
        let digits = self.rest.iter().take(3).map_while(|&byte| digit(byte, 8));
        if let (count @ 1.., code) = digits.fold((0, 0u8), |(count, code), digit| (count + 1, code << 3 | digit)) {
            self.rest = &self.rest[count..];
            return Some(code);
        }
        match *self.rest.split_off_first()? {
            b'n' => Some(b'\n'),
            b'r' => Some(b'\r'),
            b't' => Some(b'\t'),
            b'b' => Some(8),
            b'f' => Some(12),
            b'\n' | b'\r' => None,
            other => Some(other),
        }
    }
}

/// Keys and values in turn.
pub fn pairs(items: Vec<Object>) -> Result<Dictionary, Reason> {
    let mut items = items.into_iter();
    let mut entries = Dictionary::new();
    while let Some(key) = items.next() {
        let (Object::Name(key), Some(value)) = (key, items.next()) else {
            return Err("a dictionary's keys and values do not pair up".into());
        };
        entries.insert(key, value);
    }
    Ok(entries)
}

/// Like [`pairs`], but passes over what stands where a key should.
pub fn loose_pairs(items: Vec<Object>) -> Dictionary {
    let (mut items, mut entries) = (items.into_iter(), Dictionary::new());
    while let Some(key) = items.next() {
        if let Object::Name(key) = key {
            entries.extend(items.next().map(|value: Object| (key, value)));
        }
    }
    entries
}

/// An `R` makes a reference of the two numbers before it. Other words are passed over.
fn push_token(items: &mut Vec<Object>, token: PdfToken) {
    match (token, &items[..]) {
        (PdfToken::Object(object), _) => items.push(object),
        (PdfToken::Word("R"), &[.., Object::Number(number), Object::Number(_)]) => {
            items.truncate(items.len() - 2);
            items.push(Object::Reference((number as i32).to_string()));
        }
        _ => {}
    }
}

pub fn is_regular(byte: u8) -> bool {
    !byte.is_ascii_whitespace() && !b"\0()<>[]{}/%".contains(&byte)
}

fn digit(byte: u8, radix: u32) -> Option<u8> {
    char::from(byte).to_digit(radix).map(|digit| digit as u8)
}

/// Macros that put a minus before a negative number write two.
pub fn number_of(text: &[u8]) -> Option<f64> {
    let text = text.strip_prefix(b"--").unwrap_or(text);
    let is_plain = text.iter().all(|byte| byte.is_ascii_digit() || b"+-.".contains(byte));
    Some(str::from_utf8(text).ok().filter(|_| is_plain)?.parse::<f64>().ok()?.clamp(-2e9, 2e9))
}

fn bare_token(text: &[u8]) -> PdfToken<'_> {
    match (number_of(text), text) {
        (Some(number), _) => PdfToken::Object(Object::Number(number)),
        (_, b"true" | b"false") => PdfToken::Object(Object::Boolean(text == b"true")),
        (_, b"null") => PdfToken::Object(Object::Null),
        _ => PdfToken::Word(str::from_utf8(text).unwrap_or("?")),
    }
}

fn unescape_name(mut text: &[u8]) -> String {
    let mut bytes = Vec::with_capacity(text.len());
    while let Some(&byte) = text.split_off_first() {
        let escaped = text.first_chunk().filter(|_| byte == b'#');
        let escaped = escaped.and_then(|&[high, low]| Some(digit(high, 16)? << 4 | digit(low, 16)?));
        text = &text[if escaped.is_some() { 2 } else { 0 }..];
        bytes.push(escaped.unwrap_or(byte));
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// A text string, in UTF-16, UTF-8 or PDFDocEncoding.
pub fn decode_text(bytes: &[u8]) -> String {
    const FROM_128: &str = "•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\u{fffd}€";
    if let Some(units) = bytes.strip_prefix(b"\xfe\xff") {
        let units: Vec<u16> = units.chunks_exact(2).map(|pair| u16::from_be_bytes([pair[0], pair[1]])).collect();
        return String::from_utf16_lossy(&units);
    }
    let special = |byte: u8| FROM_128.chars().nth(byte.checked_sub(128)?.into());
    match str::from_utf8(bytes) {
        Ok(text) => text.trim_start_matches('\u{feff}').into(),
        Err(_) => bytes.iter().map(|&byte| special(byte).unwrap_or(byte.into())).collect(),
    }
}
