//! Lines of text, and the tokens in them (TeX §343-356).

use std::ops::Range;

use quoin_boxes::{FileId, Span};
use quoin_persist::Persist;

use super::lines::{Consecutive, Lines};
use crate::host::Journal;
use crate::language::{Category, SourceLine, Symbol, Token};
use crate::state::Environment;

/// The text of `\scantokens`.
#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) struct Rescan {
    /// Last first.
    pub(crate) lines: Vec<Vec<u8>>,
    pub(crate) is_traced: bool,
}

#[derive(Clone, Debug, PartialEq, Persist)]
pub(crate) enum Origin {
    File(Lines),
    Tokens(Rescan),
    Terminal,
    /// Typed in answer to an error.
    Insertion,
    /// One line for `\read`, from this stream or, for 16, the terminal.
    Stream(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Spacing {
    LineStart,
    MidLine,
    SkippingBlanks,
}

pub(crate) enum Lexed {
    Token(Token),
    EndOfLine,
    Invalid,
}

#[derive(Clone, Debug, Persist)]
pub(crate) struct Reader {
    pub(crate) origin: Origin,
    /// Without trailing spaces, and with `\endlinechar`.
    pub(crate) line: Vec<u8>,
    pub(super) at: usize,
    pub(super) spacing: Spacing,
    /// The place of the line's first byte.
    start: Span,
    consecutive: Consecutive,
    /// The `\endlinechar` that the line was given.
    end_of_line: i32,
    /// More of the line has been looked at than has been read, so all of it counts as read.
    pub(super) is_seen_whole: bool,
    /// Where the last token began in the line.
    pub(super) token_start: usize,
    pub(crate) number: i32,
    /// How many of the open groups and conditionals began before this text.
    pub(crate) groups: usize,
    pub(crate) conditions: usize,
    /// `\everyeof` has been inserted.
    pub(crate) has_ended: bool,
}

impl PartialEq for Reader {
    fn eq(&self, other: &Self) -> bool {
        let place = |reader: &Self| (reader.current_line(), reader.at, reader.token_start, reader.spacing);
        let rest = |reader: &Self| {
            (reader.end_of_line, reader.is_seen_whole, reader.groups, reader.conditions, reader.has_ended)
        };
        place(self) == place(other)
            && rest(self) == rest(other)
            && self.origin == other.origin
            && self.line == other.line
    }
}

impl Reader {
    pub(crate) fn new(origin: Origin) -> Self {
        Self {
            origin,
            line: Vec::new(),
            at: 0,
            spacing: Spacing::MidLine,
            start: Span::NONE,
            consecutive: Consecutive { before: 0, after: u32::MAX },
            end_of_line: -1,
            is_seen_whole: false,
            token_start: 0,
            number: 0,
            groups: 0,
            conditions: 0,
            has_ended: false,
        }
    }

    /// Begins a line that does not come from the reader's own file.
    pub(crate) fn set_line(&mut self, text: &[u8], end_of_line: i32) {
        fill(&mut self.line, text, end_of_line);
        self.is_seen_whole = true;
        (self.at, self.token_start, self.spacing) = (0, 0, Spacing::LineStart);
    }

    /// Moves to the next line, if there is one.
    pub(crate) fn advance(&mut self, end_of_line: i32) -> bool {
        match &mut self.origin {
            Origin::File(lines) => {
                let Some(text) = lines.next() else {
                    self.is_seen_whole = true;
                    return false;
                };
                fill(&mut self.line, text, end_of_line);
                (self.start, self.consecutive) = (lines.start, lines.consecutive);
                (self.end_of_line, self.is_seen_whole) = (end_of_line, false);
            }
            Origin::Tokens(rescan) => {
                let Some(text) = rescan.lines.pop() else { return false };
                fill(&mut self.line, &text, end_of_line);
            }
            _ => return false,
        }
        (self.at, self.token_start, self.spacing) = (0, 0, Spacing::LineStart);
        true
    }

    pub(crate) fn current_line(&self) -> SourceLine {
        SourceLine { start: self.lines().map_or(Span::NONE, |lines| lines.start), number: self.number }
    }

    #[inline]
    pub(crate) fn lines(&self) -> Option<&Lines> {
        if let Origin::File(lines) = &self.origin { Some(lines) } else { None }
    }

    pub(crate) fn lines_mut(&mut self) -> Option<&mut Lines> {
        if let Origin::File(lines) = &mut self.origin { Some(lines) } else { None }
    }

    /// The line is about to be shown, under this number.
    pub(crate) fn expose(&mut self, number: i32) {
        (self.number, self.is_seen_whole) = (number, true);
    }

    /// The bytes looked at since the last pause. They end with the next that is no space, since that tells where a
    /// name ends, and that the spaces before it are not trailing ones.
    pub(crate) fn read(&self) -> Option<(FileId, Range<usize>)> {
        let (lines, unread) = (self.lines()?, self.unread(self.end_of_line));
        let end = match unread.iter().position(|&code| code != b' ').filter(|_| !self.is_seen_whole) {
            Some(spaces) if unread[spaces].is_ascii() => lines.position + self.at + spaces + 1,
            Some(spaces) => lines.position + unread.len().min(spaces + char::MAX_LEN_UTF8) + self.at,
            None => lines.read().end,
        };
        Some((lines.id, lines.read().start..end))
    }

    /// Goes over to the file as it is now, which may have another rest of the line.
    pub(crate) fn catch_up(&mut self, journal: &mut dyn Journal) -> Option<()> {
        let Origin::File(lines) = &mut self.origin else { return Some(()) };
        let text = lines.catch_up(journal)?;
        if !self.is_seen_whole {
            fill(&mut self.line, text, self.end_of_line);
        }
        if self.start == lines.start {
            self.consecutive = lines.consecutive;
        }
        Some(())
    }

    /// The line as it was typed.
    pub(crate) fn text(&self, end_of_line: i32) -> &[u8] {
        match self.line.split_last() {
            Some((&last, text)) if i32::from(last) == end_of_line => text,
            _ => &self.line,
        }
    }

    pub(crate) fn unread(&self, end_of_line: i32) -> &[u8] {
        self.text(end_of_line).get(self.at..).unwrap_or_default()
    }

    pub(crate) fn is_at_line_end(&self) -> bool {
        self.at >= self.line.len()
    }

    pub(crate) fn has_more_lines(&self) -> bool {
        self.lines().is_some_and(Lines::has_more)
    }

    pub(crate) fn skip_to(&mut self, at: usize) {
        self.at = at;
    }

    pub(crate) fn continue_mid_line(&mut self) {
        self.spacing = Spacing::MidLine;
    }

    #[inline]
    pub(super) fn span_at(&self, column: usize) -> Span {
        if column as u32 >= self.consecutive.after {
            return self.lines().map_or(Span::NONE, |lines| lines.span_at(column));
        }
        self.start.file().map_or(Span::NONE, |file| Span::new(file, self.start.offset().wrapping_add(column as u32)))
    }

    #[inline]
    pub(crate) fn token_span(&self) -> Span {
        self.span_at(self.token_start)
    }

    /// How far the reader has come, within the line's own text.
    pub(crate) fn position(&self) -> Span {
        self.span_at(self.at.min(self.line.len().saturating_sub(1)))
    }

    /// The place, at or before the reader's own, that has this stamp.
    #[inline]
    pub(crate) fn resolve(&self, stamp: u32) -> Span {
        let (at, Some(file)) = (self.at as u32, self.start.file()) else { return Span::NONE };
        let here = self.start.offset().wrapping_add(at);
        let back = here.wrapping_sub(stamp) % Token::STAMP_RANGE;
        if at < self.consecutive.after && back <= self.consecutive.before + at {
            return Span::new(file, here - back);
        }
        self.lines().map_or(Span::NONE, |lines| lines.trace(self.at, stamp))
    }

    /// The same for a wide character's short stamp.
    pub(super) fn resolve_wide(&self, token: Token) -> Span {
        self.lines().map_or(Span::NONE, |lines: &Lines| lines.trace_wide(self.at, token))
    }

    /// The letters and other characters that come next, with the place of the first, if a space or the line's end
    /// follows them.
    #[inline]
    pub(crate) fn word_before_space(&self, categories: &[Category; 256]) -> Option<(&[u8], Span)> {
        let category = |code: u8| categories[usize::from(code)];
        let rest = self.line.get(self.at..)?;
        let length = rest.iter().position(|&code| !matches!(category(code), Category::Letter | Category::Other))?;
        let is_spaced = length > 0 && matches!(category(rest[length]), Category::Space | Category::EndOfLine);
        (is_spaced && ((self.at + length) as u32) < self.consecutive.after)
            .then(|| (&rest[..length], self.span_at(self.at)))
    }

    /// Reads such a word and its space, and returns the place of that.
    #[inline]
    pub(crate) fn pass_word(&mut self, length: usize, categories: &[Category; 256]) -> Span {
        self.token_start = self.at + length;
        (self.at, self.spacing) = match categories[usize::from(self.line[self.token_start])] {
            Category::Space => (self.token_start + 1, Spacing::SkippingBlanks),
            _ => (self.line.len(), Spacing::MidLine),
        };
        self.token_span()
    }

    /// The unread characters, with `^^` notation resolved.
    pub(super) fn peek(&mut self, categories: &[Category; 256]) -> impl Iterator<Item = u8> {
        self.is_seen_whole = true;
        let mut rest = self.line.get(self.at..).unwrap_or_default();
        std::iter::from_fn(move || {
            let (&code, after) = rest.split_first()?;
            let is_hat = categories[usize::from(code)] == Category::Superscript;
            let (code, length) = decode_hats(code, after).filter(|_| is_hat).unwrap_or((code, 0));
            rest = &after[length..];
            Some(code)
        })
    }

    /// The next character, if it is simply a letter or other character.
    #[inline]
    pub(crate) fn take_glyph(&mut self, categories: &[Category; 256]) -> Option<(u8, Span)> {
        let code = *self.line.get(self.at)?;
        if !matches!(categories[usize::from(code)], Category::Letter | Category::Other) {
            return None;
        }
        (self.token_start, self.spacing) = (self.at, Spacing::MidLine);
        self.at += 1;
        Some((code, self.token_span()))
    }

    #[inline(always)]
    pub(crate) fn lex(&mut self, env: &Environment, par: Token) -> Lexed {
        let categories = env.categories();
        while let Some(&first) = self.line.get(self.at) {
            self.token_start = self.at;
            self.at += 1;
            let mut code = first;
            while categories[usize::from(code)] == Category::Superscript {
                if env.dialect.is_xetex() {
                    return self.lex_unicode(env, par);
                }
                self.is_seen_whole = true;
                let Some((decoded, length)) = decode_hats(code, &self.line[self.at..]) else { break };
                (code, self.at) = (decoded, self.at + length);
            }
            let token = match (categories[usize::from(code)], self.spacing) {
                (Category::Escape, _) => return Lexed::Token(self.control_sequence(env).token()),
                (Category::Active, _) => {
                    self.spacing = Spacing::MidLine;
                    return Lexed::Token(Symbol::active(code).token());
                }
                (Category::Space, Spacing::MidLine) => {
                    self.spacing = Spacing::SkippingBlanks;
                    Token::SPACE
                }
                (Category::Space | Category::Ignored, _) => continue,
                (Category::Comment, _) | (Category::EndOfLine, Spacing::SkippingBlanks) => break,
                (Category::EndOfLine, Spacing::LineStart) => {
                    self.at = self.line.len();
                    return Lexed::Token(par);
                }
                (Category::EndOfLine, Spacing::MidLine) => {
                    self.at = self.line.len();
                    Token::SPACE
                }
                (Category::Invalid, _) if env.dialect.is_xetex() => return self.lex_unicode(env, par),
                (Category::Invalid, _) => return Lexed::Invalid,
                (category, _) => {
                    self.spacing = Spacing::MidLine;
                    Token::character(category, code)
                }
            };
            let span = self.token_span();
            return Lexed::Token(token.stamped(span.offset()));
        }
        self.at = self.line.len();
        Lexed::EndOfLine
    }

    /// Lexes letters, other characters and single spaces. Returns the place of the last.
    #[inline(never)]
    pub(super) fn lex_text(&mut self, categories: &[Category; 256], tokens: &mut Vec<Token>) -> Span {
        let (mut last, mut at, mut spacing) = (Span::NONE, self.at, self.spacing);
        while let Some(&code) = self.line.get(at) {
            let category = categories[usize::from(code)];
            let is_space = (category == Category::Space) & (spacing == Spacing::MidLine);
            if !(is_space | matches!(category, Category::Letter | Category::Other)) {
                break;
            }
            (last, spacing) = (self.span_at(at), if is_space { Spacing::SkippingBlanks } else { Spacing::MidLine });
            tokens.push(Token::character(category, if is_space { b' ' } else { code }).stamped(last.offset()));
            at += 1;
        }
        if at > self.at {
            (self.token_start, self.at, self.spacing) = (at - 1, at, spacing);
        }
        last
    }

    /// `^^` notation in or right after a name is replaced in the line itself, as error messages then show.
    fn control_sequence(&mut self, env: &Environment) -> Symbol {
        let category = |code: u8| env.categories()[usize::from(code)];
        loop {
            let rest = &self.line[self.at..];
            let Some(&first) = rest.first() else { return Symbol::EMPTY };
            let letters = rest.iter().position(|&code| category(code) != Category::Letter).unwrap_or(rest.len());
            let stop: Option<Category> = rest.get(letters).copied().map(category);
            if matches!(stop, Some(Category::Superscript | Category::Invalid)) && env.dialect.is_xetex() {
                return self.unicode_control_sequence(env);
            }
            let hat = rest.get(letters).copied().filter(|&next| category(next) == Category::Superscript);
            self.is_seen_whole |= hat.is_some();
            if let Some(next) = hat
                && let Some((decoded, length)) = decode_hats(next, &rest[letters + 1..])
            {
                self.line.splice(self.at + letters..=self.at + letters + length, [decoded]);
                continue;
            }
            let skips_blanks = letters > 0 || category(first) == Category::Space;
            self.spacing = if skips_blanks { Spacing::SkippingBlanks } else { Spacing::MidLine };
            self.at += letters.max(1);
            return env.names.symbol(&rest[..letters.max(1)]);
        }
    }
}

fn fill(line: &mut Vec<u8>, text: &[u8], end_of_line: i32) {
    line.clear();
    line.extend_from_slice(&text[..text.iter().rposition(|&code| code != b' ').map_or(0, |last| last + 1)]);
    line.extend(u8::try_from(end_of_line));
}

/// The character that `^^` notation stands for, and how much of the text after the first `hat` it takes.
fn decode_hats(hat: u8, rest: &[u8]) -> Option<(u8, usize)> {
    let digit =
        |code: u8| char::from(code).to_digit(16).filter(|_| !code.is_ascii_uppercase()).map(|value| value as u8);
    let &[second, code @ ..128, ref more @ ..] = rest else { return None };
    if second != hat {
        return None;
    }
    match (digit(code), more.first().and_then(|&low| digit(low))) {
        (Some(high), Some(low)) => Some((16 * high + low, 3)),
        _ => Some((code ^ 64, 2)),
    }
}
