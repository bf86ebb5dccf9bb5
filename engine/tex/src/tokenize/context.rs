//! The pairs of lines that show how far each level of input has been read.

use super::tokenizer::Tokenizer;
use crate::input::{Excerpt, Label, View};
use crate::language::{Encoding, Int};
use crate::print::{Print, say, say_line};

impl Tokenizer<'_> {
    pub(crate) fn show_context(&mut self) {
        expose_line(self);
        let allowed = i64::from(self.env.int(Int::ErrorContextLines));
        // `None` stands for the levels left out.
        let mut shown: Vec<Option<(bool, Excerpt)>> = Vec::new();
        let mut count: i64 = -1;
        for (index, view) in self.input.views().enumerate() {
            if index == 0 || view.is_last() || count < allowed {
                if index == 0 || !view.is_spent() {
                    shown.push(Some((matches!(view, View::Tokens(Label::Macro(_), ..)), view.excerpt(self.env))));
                    count += 1;
                }
            } else if count == allowed {
                shown.push(None);
                count += 1;
            }
            if view.is_last() {
                break;
            }
        }
        for level in shown {
            match level {
                Some((is_macro, excerpt)) => print(self, is_macro, &excerpt),
                None => say_line!(self, "..."),
            }
        }
    }
}

pub(super) fn traces_online(tokenizer: &Tokenizer) -> bool {
    tokenizer.env.int(Int::TracingOnline) > 0
}

/// Makes the innermost file's line ready to be shown.
pub(super) fn expose_line(tokenizer: &mut Tokenizer) {
    let Some(index) = tokenizer.input.readers().iter().rposition(|reader| reader.lines().is_some()) else { return };
    let number = tokenizer.line_number(tokenizer.input.readers()[index].current_line());
    tokenizer.input.readers_mut()[index].expose(number);
}

fn print(tokenizer: &mut Tokenizer, is_macro: bool, excerpt: &Excerpt) {
    let (full, half) = (tokenizer.job.options.error_line, tokenizer.job.options.half_error_line);
    let encoding: Encoding = tokenizer.env.encoding();
    let columns = |text: &[u8]| -> Vec<u32> {
        // XeTeX keeps only 16 bits of each character here.
        encoding.characters(&tokenizer.job.out.visible(text, -1)).map(|code: u32| code & 0xFFFF).collect()
    };
    // A character takes at least a column, so this is enough to fill each line and to tell that there is more.
    let read: Vec<u32> = columns(&excerpt.read[excerpt.read.len().saturating_sub(char::MAX_LEN_UTF8 * (half + 2))..]);
    let unread: Vec<u32> = columns(&excerpt.unread[..excerpt.unread.len().min(char::MAX_LEN_UTF8 * (full + 2))]);
    let part = |columns: &[u32]| encoding.text_of(columns.iter().copied());
    // The label is printed at once, so a `\newlinechar` in it ends the line and takes no column. XeTeX counts its
    // bytes.
    let mut label: Vec<u8> = tokenizer.job.out.visible(&excerpt.label, tokenizer.env.int(Int::NewLineChar));
    label.retain(|&code| code != b'\n');
    if is_macro {
        tokenizer.job.out.end_line()
    } else {
        tokenizer.job.out.start_line()
    }
    say!(tokenizer, excerpt.label);
    let indent = (label.len() + read.len()).min(half);
    if label.len() + read.len() > half {
        say!(tokenizer, "...", part(&read[(label.len() + read.len() + 3 - half).min(read.len())..]));
    } else {
        say!(tokenizer, part(&read));
    }
    tokenizer.job.out.end_line();
    say!(tokenizer, " ".repeat(indent));
    if indent + unread.len() > full {
        say!(tokenizer, part(&unread[..full.saturating_sub(indent + 3)]), "...");
    } else {
        say!(tokenizer, part(&unread));
    }
}

/// The token lists above the current line, for a diagnostic.
pub(super) fn trace(tokenizer: &Tokenizer) -> Vec<(String, String)> {
    const LEVELS: usize = 24;
    const BYTES: usize = 160;
    let lists = tokenizer.input.views().take_while(|view| !view.is_last()).filter(|view| !view.is_spent());
    let shorten = |Excerpt { mut label, read, mut unread }: Excerpt| {
        label.extend(if read.len() > BYTES { &b"..."[..] } else { b"" });
        label.extend(&read[read.len().saturating_sub(BYTES)..]);
        if unread.len() > BYTES {
            unread.splice(BYTES.., *b"...");
        }
        (String::from_utf8_lossy(&label).into_owned(), String::from_utf8_lossy(&unread).into_owned())
    };
    lists.take(LEVELS).map(|view| shorten(view.excerpt(tokenizer.env))).collect()
}
