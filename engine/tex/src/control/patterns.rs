//! Reading `\patterns` and `\hyphenation` (TeX §934-938, §960-965).

use super::paragraph;
use crate::command::Command;
use crate::errors::error;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, text};
use crate::state::parameters::Int;
use crate::token::{Category, Symbol};
use crate::{expand, input, scan};

/// Longer words are cut off.
const MOST_LETTERS: usize = 63;
const SEE_THE_BOOK: &str = "(See Appendix H.)";

pub(super) fn exceptions(tex: &mut Tex) -> Flow {
    scan::left_brace(tex)?;
    let language = paragraph::language(tex).number;
    let (mut word, mut hyphens): (Vec<u8>, Vec<u8>) = (Vec::new(), Vec::new());
    loop {
        let command = expand::next(tex)?.command;
        let code = if command == Command::CharNumber { Some(scan::char_code(tex)?) } else { command.as_glyph() };
        match code {
            Some(b'-') if word.len() < MOST_LETTERS => hyphens.push(word.len() as u8),
            Some(b'-') => {}
            Some(code) => {
                match tex.env.hyphenation.saved_codes(language).unwrap_or(tex.env.lowercase())[usize::from(code)] {
                    0 => {
                        let help = "Letters in \\hyphenation words must have \\lccode>0.\n\
                                Proceed; I'll ignore the character I just read.";
                        error(tex, "Not a letter", help)?;
                    }
                    letter => word.extend(Some(letter).filter(|_| word.len() < MOST_LETTERS)),
                }
            }
            None if command.is_space() || command.has(Category::EndGroup) => {
                tex.env.hyphenation.add_exception(language, &word, &hyphens);
                if !command.is_space() {
                    return Ok(());
                }
                word.clear();
                hyphens.clear();
            }
            None => {
                let help = "Hyphenation exceptions must contain only letters\n\
                            and hyphens. But continue; I'll forgive and forget.";
                error(tex, text!(&tex.env, "Improper ", Esc("hyphenation"), " will be flushed"), help)?;
            }
        }
    }
}

pub(super) fn patterns(tex: &mut Tex, owner: Symbol) -> Flow {
    if !tex.job.options.initial {
        error(tex, "Patterns can be loaded only by INITEX", "")?;
        while !input::next(tex)?.command.has(Category::EndGroup) {}
        return Ok(());
    }
    if tex.env.hyphenation.is_frozen() {
        let help = "All patterns must be given before typesetting begins.";
        error(tex, text!(&tex.env, "Too late for ", Esc("patterns")), help)?;
        return scan::text(tex, owner, false).map(drop);
    }
    let language = paragraph::language(tex).number;
    scan::left_brace(tex)?;
    let mut pattern = Pattern::default();
    loop {
        match expand::next(tex)?.command {
            Command::Character(Category::Letter | Category::Other, code) => pattern.extend(tex, code)?,
            Command::Character(end @ (Category::Space | Category::EndGroup), _) => {
                let Pattern { letters, mut digits, .. } = std::mem::take(&mut pattern);
                digits.resize(letters.len() + 1, 0);
                if !letters.is_empty() && tex.env.hyphenation.add_pattern(language, &letters, &digits).is_err() {
                    error(tex, "Duplicate pattern", SEE_THE_BOOK)?;
                }
                if end == Category::EndGroup {
                    if tex.env.int(Int::SavingHyphCodes) > 0 {
                        let codes = *tex.env.lowercase();
                        tex.env.hyphenation.save_codes(language, &codes);
                    }
                    return Ok(());
                }
            }
            _ => error(tex, text!(&tex.env, "Bad ", Esc("patterns")), SEE_THE_BOOK)?,
        }
    }
}

#[derive(Default)]
struct Pattern {
    letters: Vec<u8>,
    /// The digit before each letter, and after the last if one has been read.
    digits: Vec<u8>,
}

impl Pattern {
    /// A digit right after another counts as a letter.
    fn extend(&mut self, tex: &mut Tex, code: u8) -> Flow {
        let has_room = self.letters.len() < MOST_LETTERS;
        if code.is_ascii_digit() && self.digits.len() == self.letters.len() {
            self.digits.extend(has_room.then_some(code - b'0'));
            return Ok(());
        }
        let letter = if code == b'.' { 0 } else { tex.env.lowercase()[usize::from(code)] };
        if letter == 0 && code != b'.' {
            error(tex, "Nonletter", SEE_THE_BOOK)?;
        }
        if has_room {
            self.letters.push(letter);
            self.digits.resize(self.letters.len(), 0);
        }
        Ok(())
    }
}
