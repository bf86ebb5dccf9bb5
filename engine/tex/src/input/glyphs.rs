//! Reading plain text in one go, rather than a token at a time.

use quoin_boxes::Span;

use super::read::Task;
use super::reader::Spacing;
use super::stack::Input;
use super::utf8::MARK_LEAD;
use crate::language::{Category, Token};

impl Input {
    /// If the next token comes from a line, moves the letters, other characters and spaces that are next there to
    /// the store that `task` fills.
    #[inline]
    pub(crate) fn take_text(&mut self, categories: &[Category; 256], task: Task) {
        if self.is_reading_text()
            && let Some(reader) = self.readers.last_mut()
        {
            let store: &mut Vec<Token> =
                if matches!(task, Task::Argument(_)) { &mut self.arguments } else { &mut self.collected };
            self.origin = reader.lex_text(categories, store).or(self.origin);
        }
    }

    /// Reads letters and other characters for as long as `accept` takes them.
    #[inline]
    pub(crate) fn take_glyphs(&mut self, categories: &[Category; 256], mut accept: impl FnMut(u8, Span) -> Option<()>) {
        let (reads_utf8, mut origin, mut count) = (self.reads_utf8, self.origin, 0);
        // What follows a character in UTF-8 may be a mark that goes with it.
        let stands_alone = |code: u8, next: Option<u8>| {
            if reads_utf8 {
                code.is_ascii() && next.is_some_and(|next| next.is_ascii() && next != b'^')
            } else {
                next != Some(MARK_LEAD)
            }
        };
        if let Some(reader) = self.direct_reader() {
            let rest = reader.line.get(reader.at..).unwrap_or_default();
            while let Some(&code) = rest.get(count)
                && matches!(categories[usize::from(code)], Category::Letter | Category::Other)
                && stands_alone(code, rest.get(count + 1).copied())
                && let span = reader.span_at(reader.at + count).or(origin)
                && accept(code, span).is_some()
            {
                (origin, count) = (span, count + 1);
            }
            if count > 0 {
                reader.at += count;
                (reader.token_start, reader.spacing) = (reader.at - 1, Spacing::MidLine);
            }
        } else if let Some(reader) = self.readers.last() {
            let rest = self.waiting();
            while let Some(&token) = rest.get(count)
                && (token.has(Category::Letter) || token.has(Category::Other))
                && !token.is_wide()
                && stands_alone(token.byte(), rest.get(count + 1).map(|next| next.byte()))
                && let span = if token.stamp() == 0 { origin } else { reader.resolve(token.stamp()).or(origin) }
                && accept(token.byte(), span).is_some()
            {
                (origin, count) = (span, count + 1);
            }
            self.skip(count);
        }
        self.origin = origin;
    }
}
