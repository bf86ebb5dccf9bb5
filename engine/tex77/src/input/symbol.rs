//! The characters of the internal input file, and the names that they spell.

use quoin_boxes::Span;

use crate::primitives::Primitive;

/// The Stanford characters below `'40`.
const LOW_CODES: [char; 32] = [
    '\0', '↓', 'α', 'β', '∧', '¬', 'ε', 'π', 'λ', '\t', '\n', '\x0b', '\x0c', '\r', '∞', '∂', '⊂', '⊃', '∩', '∪', '∀',
    '∃', '⊗', '↔', '_', '→', '~', '≠', '≤', '≥', '≡', '∨',
];

/// The character that has this seven-bit code at Stanford.
pub(crate) fn from_code(code: u8) -> char {
    match code {
        ..32 => LOW_CODES[usize::from(code)],
        0o136 => '↑',
        0o137 => '←',
        0o175 => '◊',
        0o176 => '}',
        _ => char::from(code),
    }
}

/// The five bits that make a character the nickname of a font.
pub(crate) fn low_bits(char: char) -> usize {
    (0..128).position(|code| from_code(code) == char).unwrap_or(char as usize) % 32
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Escape,
    Open,
    Close,
    Math,
    Tab,
    Comment,
    Parameter,
    Superscript,
    Subscript,
    Space,
    Paragraph,
    Other,
    /// A control sequence that has been looked up, and waits to be obeyed.
    Primitive(Primitive),
    /// Ends the document, a cell or the output routine. Only what began that may pass it.
    End,
}

impl Kind {
    /// By the numbers of `\chcode`.
    pub(crate) const NUMBERED: [Self; 10] = {
        use Kind::*;
        [Other, Escape, Open, Close, Math, Tab, Comment, Parameter, Superscript, Subscript]
    };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Symbol {
    pub(crate) kind: Kind,
    pub(crate) char: char,
    /// It is the last of a stretch of a macro's text or of an argument, so a name cannot go on after it.
    pub(crate) ends_name: bool,
    pub(crate) span: Span,
}

impl Symbol {
    pub(crate) fn new(kind: Kind, char: char, span: Span) -> Self {
        Self { kind, char, ends_name: false, span }
    }

    /// Whether it is this character, and no delimiter.
    pub(crate) fn is(self, char: char) -> bool {
        self.kind == Kind::Other && self.char == char
    }

    pub(crate) fn is_letter(self) -> bool {
        self.kind == Kind::Other && self.char.is_ascii_alphabetic()
    }

    /// Delimiters of one kind are the same, however they are typed.
    pub(crate) fn matches(self, other: Self) -> bool {
        self.kind == other.kind && (self.kind != Kind::Other || self.char == other.char)
    }

    pub(crate) fn braces(self) -> i32 {
        i32::from(self.kind == Kind::Open) - i32::from(self.kind == Kind::Close)
    }

    /// For messages.
    pub(crate) fn describe(self) -> String {
        match self.kind {
            Kind::Space => "a space".into(),
            Kind::Paragraph => "the end of a paragraph".into(),
            Kind::End => "the end of the text".into(),
            Kind::Primitive(primitive) => format!("\\{}", primitive.name()),
            _ => self.char.to_string(),
        }
    }
}

pub(crate) fn spell<'a>(symbols: impl IntoIterator<Item = &'a Symbol>) -> String {
    let spelling = |symbol: &Symbol| match symbol.kind {
        Kind::Primitive(primitive) => format!("\\{} ", primitive.name()),
        Kind::Paragraph => "\\par ".into(),
        Kind::End => String::new(),
        _ => symbol.char.into(),
    };
    symbols.into_iter().map(spelling).collect()
}

/// What tells one control sequence from another: seven characters, with case only in the first, and the length mod 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Name([char; 7], usize);

impl Name {
    pub(crate) fn of(spelling: &str) -> Self {
        let mut start = ['\0'; 7];
        for (index, char) in spelling.chars().take(start.len()).enumerate() {
            start[index] = if index == 0 { char } else { char.to_ascii_lowercase() };
        }
        Self(start, spelling.chars().count() % 8)
    }
}
