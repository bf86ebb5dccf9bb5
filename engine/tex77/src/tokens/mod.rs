//! Tokens, and the names that they spell.
//!
//! A token is one character with its role. Unlike in TeX82, a control sequence stays an escape character and letters,
//! also in a macro's text, until it is expanded. Only then does a primitive become a single token.

pub(crate) mod primitives;

use quoin_boxes::Span;

use self::primitives::Primitive;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TokenKind {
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

impl TokenKind {
    /// By the numbers of `\chcode`.
    pub(crate) const NUMBERED: [Self; 10] = {
        use TokenKind::*;
        [Other, Escape, Open, Close, Math, Tab, Comment, Parameter, Superscript, Subscript]
    };
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) char: char,
    /// It is the last of a stretch of a macro's text or of an argument, so a name cannot go on after it.
    pub(crate) ends_name: bool,
    pub(crate) span: Span,
}

impl Token {
    pub(crate) fn new(kind: TokenKind, char: char, span: Span) -> Self {
        Self { kind, char, ends_name: false, span }
    }

    /// Whether it is this character, and no delimiter.
    pub(crate) fn is(self, char: char) -> bool {
        self.kind == TokenKind::Other && self.char == char
    }

    pub(crate) fn is_letter(self) -> bool {
        self.kind == TokenKind::Other && self.char.is_ascii_alphabetic()
    }

    /// Delimiters of one kind are the same, however they are typed.
    pub(crate) fn matches(self, other: Self) -> bool {
        self.kind == other.kind && (self.kind != TokenKind::Other || self.char == other.char)
    }

    pub(crate) fn braces(self) -> i32 {
        i32::from(self.kind == TokenKind::Open) - i32::from(self.kind == TokenKind::Close)
    }

    /// For messages.
    pub(crate) fn describe(self) -> String {
        match self.kind {
            TokenKind::Space => "a space".into(),
            TokenKind::Paragraph => "the end of a paragraph".into(),
            TokenKind::End => "the end of the text".into(),
            TokenKind::Primitive(primitive) => format!("\\{}", primitive.name()),
            _ => self.char.to_string(),
        }
    }
}

pub(crate) fn spell<'a>(tokens: impl IntoIterator<Item = &'a Token>) -> String {
    let spelling = |token: &Token| match token.kind {
        TokenKind::Primitive(primitive) => format!("\\{} ", primitive.name()),
        TokenKind::Paragraph => "\\par ".into(),
        TokenKind::End => String::new(),
        _ => token.char.into(),
    };
    tokens.into_iter().map(spelling).collect()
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
