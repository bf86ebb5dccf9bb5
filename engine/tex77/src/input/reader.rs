//! From an external file to the internal one: the net effect of the memo's eight rules, a character at a time.
//!
//! It cannot be done for the whole file at once, since `\chcode` changes the delimiters on the way.

use quoin_boxes::{FileId, Span};

use crate::characters::from_code;
use crate::host::File;
use crate::tokens::primitives::Primitive;
use crate::tokens::{Name, Token, TokenKind};

/// The delimiters other than a file's own escape character. A later entry overrides an earlier one.
pub(crate) type Codes = [(char, TokenKind)];

const FORM_FEED: u8 = 0x0c;
pub(crate) const USUAL_CODES: [(char, TokenKind); 8] = [
    ('{', TokenKind::Open),
    ('}', TokenKind::Close),
    ('$', TokenKind::Math),
    ('⊗', TokenKind::Tab),
    ('%', TokenKind::Comment),
    ('#', TokenKind::Parameter),
    ('↑', TokenKind::Superscript),
    ('↓', TokenKind::Subscript),
];

#[derive(Clone, Copy)]
pub(super) struct Cursor {
    at: usize,
    follows_blank: bool,
}

pub(super) struct Reader {
    id: FileId,
    bytes: std::sync::Arc<[u8]>,
    escape: char,
    pub(super) cursor: Cursor,
}

impl Reader {
    pub(super) fn new(file: &File) -> Self {
        let cursor = Cursor { at: 0, follows_blank: true };
        let mut reader = Self { id: file.id, bytes: file.bytes.clone(), escape: '\\', cursor };
        reader.cursor.at = reader.after_heading();
        reader.escape = reader.chosen_escape().unwrap_or(reader.escape);
        reader
    }

    /// Past a `%&` line, and the editor's directory page with the line that the SAIL archive puts before it.
    fn after_heading(&self) -> usize {
        let line_after = |at: usize, start: &str| match self.bytes[at..].starts_with(start.as_bytes()) {
            true => (self.line_end(at) + 1).min(self.bytes.len()),
            false => at,
        };
        let start = line_after(0, "%&");
        let page = self.bytes[line_after(start, "perm filename ")..].trim_ascii_start();
        let find = |text: &str| page.windows(text.len()).position(|it| it == text.as_bytes()).map(|at| at + text.len());
        let is_directory = ["COMMENT ⊗", "COMMENT \x16"].iter().any(|first| page.starts_with(first.as_bytes()));
        let end = is_directory.then(|| find("\x0c").into_iter().chain(find("C⊗;")).min()).flatten();
        end.map_or(start, |end| self.bytes.len() - page.len() + end)
    }

    /// The first character that is not blank, if it is used as an escape character would be.
    fn chosen_escape(&self) -> Option<char> {
        let mut cursor = self.cursor;
        let mut tokens = std::iter::from_fn(|| {
            let token;
            (token, cursor) = self.read(cursor, &USUAL_CODES)?;
            Some(token)
        });
        let first = tokens.find(|token| token.kind != TokenKind::Paragraph)?;
        let name: String = tokens.take_while(|token| token.is_letter()).map(|token| token.char).collect();
        let is_sign = first.kind == TokenKind::Other && !first.char.is_alphanumeric();
        (is_sign && Primitive::named(Name::of(&name)).is_some_and(Primitive::may_come_first)).then_some(first.char)
    }

    fn line_end(&self, from: usize) -> usize {
        let ends = self.bytes[from..].iter().position(|byte| matches!(*byte, b'\r' | b'\n' | FORM_FEED));
        ends.map_or(self.bytes.len(), |length| from + length)
    }

    /// With its length. A byte that is not UTF-8 is taken for Latin-1, and a control character for Stanford's.
    fn decode(&self, at: usize) -> Option<(char, usize)> {
        let start = &self.bytes[at..self.bytes.len().min(at + 4)];
        Some(match start.utf8_chunks().next()?.valid().chars().next() {
            _ if start.starts_with(b"\r\n") => ('\r', 2),
            Some(char) if char < ' ' => (from_code(char as u8), 1),
            Some(char) => (char, char.len_utf8()),
            None => (char::from(start[0]), 1),
        })
    }

    pub(super) fn position(&self) -> Span {
        Span::new(self.id, self.cursor.at as u32)
    }

    /// The token at a cursor, and the cursor after it.
    pub(super) fn read(&self, Cursor { mut at, follows_blank }: Cursor, codes: &Codes) -> Option<(Token, Cursor)> {
        let (mut line_ends, mut first_end): (usize, usize) = (0, at);
        let blank = |kind: TokenKind, from: usize, to: usize| {
            Some((Token::new(kind, ' ', Span::new(self.id, from as u32)), Cursor { at: to, follows_blank: true }))
        };
        loop {
            let next = self.decode(at);
            let given = next.and_then(|(char, _)| codes.iter().rfind(|(known, _)| *known == char));
            at = match (next, given.map(|(_, kind)| *kind)) {
                (Some((_, length)), Some(TokenKind::Comment)) => self.line_end(at + length),
                (Some(('\r' | '\n' | '\x0c', length)), _) => {
                    (first_end, line_ends) = (if line_ends == 0 { at } else { first_end }, line_ends + 1);
                    at + length
                }
                (Some(('\0' | '\x0b' | '\x7f', length)), None | Some(TokenKind::Other)) => at + length,
                (Some((' ' | '\t', length)), _) if line_ends > 0 || follows_blank => at + length,
                (Some((' ' | '\t', length)), _) => return blank(TokenKind::Space, at, at + length),
                _ if line_ends > 1 => return blank(TokenKind::Paragraph, first_end, at),
                _ if line_ends == 1 && !follows_blank => return blank(TokenKind::Space, first_end, at),
                (next, kind) => {
                    let (char, length) = next?;
                    let kind = kind.unwrap_or(if char == self.escape { TokenKind::Escape } else { TokenKind::Other });
                    let token = Token::new(kind, char, Span::new(self.id, at as u32));
                    return Some((token, Cursor { at: at + length, follows_blank: false }));
                }
            };
        }
    }
}
