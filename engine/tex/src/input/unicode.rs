//! The tokens in a line of UTF-8, as XeTeX finds them.
//!
//! [`Reader::lex`] does all that is plain ASCII. It comes here for any other character, and for `^^` notation, which
//! in XeTeX may have up to six hats and as many digits.

use unicode_normalization::UnicodeNormalization;

use super::lines::Lines;
use super::reader::{Lexed, Reader, Spacing};
use crate::language::{Category, Encoding, InputEncoding, Int, LAST_UNICODE, Symbol, Token};
use crate::state::Environment;

impl Reader {
    /// Turns the line that has just been begun into UTF-8, and normalises it if that is asked for. `encoding` is that
    /// of its file. Returns how many sequences were meant to be UTF-8, and were not.
    pub(crate) fn decode_line(&mut self, encoding: Option<&InputEncoding>, env: &Environment) -> usize {
        let own: Option<&InputEncoding> = self.lines().map(|lines: &Lines| &lines.encoding);
        let (encoding, form): (Option<&InputEncoding>, i32) = (encoding.or(own), env.int(Int::InputNormalization));
        let is_kept: bool =
            encoding.is_none_or(|it: &InputEncoding| *it == InputEncoding::Utf8 && !matches!(form, 1 | 2));
        let end_of_line: Option<u8> =
            u8::try_from(env.int(Int::EndLineChar)).ok().filter(|end: &u8| self.line.last() == Some(end));
        if is_kept && str::from_utf8(&self.line).is_ok() {
            return 0;
        }
        let typed: &[u8] = &self.line[..self.line.len() - usize::from(end_of_line.is_some())];
        let decoded: Option<(String, usize)> = encoding.map(|it: &InputEncoding| it.decode(typed));
        let fault_count: usize = decoded.as_ref().map_or(0, |(_, count): &(String, usize)| *count);
        self.line = match (decoded.map(|(text, _): (String, usize)| text), form) {
            (None, _) => typed.to_vec(),
            (Some(text), 1) => text.nfc().collect::<String>().into(),
            (Some(text), 2) => text.nfd().collect::<String>().into(),
            (Some(text), _) => text.into(),
        };
        end_of_line.into_iter().for_each(|end: u8| Encoding::Utf8.push(end.into(), &mut self.line));
        self.is_seen_whole = true;
        fault_count
    }

    /// Lexes again from where the last token began.
    #[inline(never)]
    pub(super) fn lex_unicode(&mut self, env: &Environment, par: Token) -> Lexed {
        self.at = self.token_start;
        while let Some((code, category)) = self.next_character(env) {
            let token: Token = match (category, self.spacing) {
                (Category::Escape, _) => return Lexed::Token(self.unicode_control_sequence(env).token()),
                (Category::Invalid, _) => return Lexed::Invalid,
                (Category::Ignored, _) | (Category::Space, Spacing::LineStart | Spacing::SkippingBlanks) => continue,
                (Category::Comment, _) | (Category::EndOfLine, Spacing::SkippingBlanks) => break,
                (Category::EndOfLine, Spacing::LineStart) => par,
                (Category::Space | Category::EndOfLine, _) => Token::SPACE,
                (Category::Active, _) => env.active_symbol(code).token(),
                _ => Token::unicode(category, code),
            };
            match category {
                Category::EndOfLine => self.at = self.line.len(),
                Category::Space => self.spacing = Spacing::SkippingBlanks,
                _ => self.spacing = Spacing::MidLine,
            }
            let is_symbol: bool = token.symbol().is_some();
            return Lexed::Token(if is_symbol { token } else { token.stamped_as_fits(self.token_span().offset()) });
        }
        self.at = self.line.len();
        Lexed::EndOfLine
    }

    /// Begins a token with the next character, which may be in `^^` notation.
    fn next_character(&mut self, env: &Environment) -> Option<(u32, Category)> {
        let (mut code, length): (u32, usize) = Encoding::Utf8.first(self.line.get(self.at..)?)?;
        (self.token_start, self.at) = (self.at, self.at + length);
        loop {
            let category: Category = env.category(code);
            match (category == Category::Superscript).then(|| self.hats_at(code, self.at)).flatten() {
                Some((decoded, length)) => (code, self.at) = (decoded, self.at + length),
                None => return Some((code, category)),
            }
        }
    }

    /// `^^` notation in or right after a name is replaced in the line itself.
    #[inline(never)]
    pub(super) fn unicode_control_sequence(&mut self, env: &Environment) -> Symbol {
        let mut end: usize = self.at;
        self.spacing = Spacing::SkippingBlanks;
        while let Some((code, length)) = Encoding::Utf8.first(&self.line[end..]) {
            match env.category(code) {
                Category::Letter => end += length,
                Category::Superscript if let Some((decoded, more)) = self.hats_at(code, end + length) => {
                    self.line.splice(end..end + length + more, Encoding::Utf8.text_of([decoded]));
                }
                _ if end > self.at => break,
                category => {
                    self.spacing = if category == Category::Space { self.spacing } else { Spacing::MidLine };
                    end += length;
                    break;
                }
            }
        }
        let start: usize = std::mem::replace(&mut self.at, end);
        env.names.symbol(&self.line[start..end])
    }

    /// The character that `^^` notation stands for, and how many bytes it takes from `at`, which is after its first hat.
    fn hats_at(&mut self, hat: u32, at: usize) -> Option<(u32, usize)> {
        const MOST_HATS: usize = 6;
        self.is_seen_whole = true;
        let rest: smallvec::SmallVec<[u32; 2 * MOST_HATS]> =
            Encoding::Utf8.characters(&self.line[at..]).take(2 * MOST_HATS - 1).collect();
        let (&second, &third): (&u32, &u32) = rest.first().zip(rest.get(1)).filter(|&(&second, _)| second == hat)?;
        let hat_bytes: usize = Encoding::Utf8.text_of([second]).len();
        // Each further hat only counts if the line has room for its digit.
        let is_further_hat = |&count: &usize| rest.len() >= 2 * count - 1 && rest[count - 1] == hat;
        let hats: usize = 2 + (2..MOST_HATS).take_while(is_further_hat).count();
        let digit = |code: u32| char::from_u32(code).filter(|it: &char| !it.is_uppercase())?.to_digit(16);
        let digits: Option<&[u32]> = rest.get(hats - 1..2 * hats - 1);
        match digits
            .and_then(|all: &[u32]| all.iter().try_fold(0, |sum: u32, &code: &u32| Some(16 * sum + digit(code)?)))
        {
            Some(code) => (code <= LAST_UNICODE).then_some((code, (hats - 1) * hat_bytes + hats)),
            None => (third < 128).then_some((third ^ 64, hat_bytes + 1)),
        }
    }
}
