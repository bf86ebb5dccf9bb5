//! Reading `\patterns` and `\hyphenation` (TeX §934-938, §960-965).

use quoin_layout::hyphenation::UnicodeLetters;

use crate::flow::Flow;
use crate::language::{Category, Command, Int, Symbol};
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::tokenize::{Raise, Tokenize};

/// Longer words are cut off.
const MOST_LETTERS: usize = 63;
const HYPHEN: u32 = b'-' as u32;
const EDGE: u32 = b'.' as u32;
const SEE_THE_BOOK: &str = "(See Appendix H.)";

pub(super) fn exceptions(scanner: &mut Scanner) -> Flow {
    scanner.left_brace()?;
    let language = scanner.env.language().number;
    let (mut word, mut hyphens): (Vec<u32>, Vec<u8>) = (Vec::new(), Vec::new());
    loop {
        let command = scanner.next_expanded()?.command;
        let code =
            if command == Command::CharNumber { Some(scanner.short_char_code()?.into()) } else { command.as_glyph() };
        match code {
            Some(HYPHEN) if word.len() < MOST_LETTERS => hyphens.push(word.len() as u8),
            Some(HYPHEN) => {}
            Some(code) => {
                let saved: Option<&u8> =
                    scanner.env.hyphenation.saved_codes(language).and_then(|it| it.get(code as usize));
                match saved.map_or_else(|| scanner.env.lowercase_of(code), |&saved: &u8| saved.into()) {
                    0 => {
                        let help = "Letters in \\hyphenation words must have \\lccode>0.\n\
                                Proceed; I'll ignore the character I just read.";
                        scanner.error("Not a letter", help)?;
                    }
                    letter => word.extend(Some(letter).filter(|_| word.len() < MOST_LETTERS)),
                }
            }
            None if command.is_space() || command.has(Category::EndGroup) => {
                scanner.env.hyphenation.add_exception_of(language, &word, &hyphens);
                if !command.is_space() {
                    return Ok(());
                }
                word.clear();
                hyphens.clear();
            }
            None => {
                let help = "Hyphenation exceptions must contain only letters\n\
                            and hyphens. But continue; I'll forgive and forget.";
                scanner.error(text!(scanner.env, "Improper ", Esc("hyphenation"), " will be flushed"), help)?;
            }
        }
    }
}

pub(super) fn patterns(scanner: &mut Scanner, owner: Symbol) -> Flow {
    if !scanner.job.options.initial {
        scanner.error("Patterns can be loaded only by INITEX", "")?;
        while !scanner.next_unexpanded()?.command.has(Category::EndGroup) {}
        return Ok(());
    }
    if scanner.env.hyphenation.is_frozen() {
        let help = "All patterns must be given before typesetting begins.";
        scanner.error(text!(scanner.env, "Too late for ", Esc("patterns")), help)?;
        return scanner.text(owner, false).map(drop);
    }
    let language = scanner.env.language().number;
    scanner.left_brace()?;
    let mut pattern = Pattern::default();
    loop {
        match scanner.next_expanded()?.command {
            command if let Some((Category::Letter | Category::Other, code)) = command.as_character() => {
                pattern.extend(scanner, code)?
            }
            Command::Character(end @ (Category::Space | Category::EndGroup), _) => {
                let Pattern { letters, mut digits, .. } = std::mem::take(&mut pattern);
                digits.resize(letters.len() + 1, 0);
                if !letters.is_empty() && scanner.env.hyphenation.add_pattern_of(language, &letters, &digits).is_err() {
                    scanner.error("Duplicate pattern", SEE_THE_BOOK)?;
                }
                if end == Category::EndGroup {
                    if scanner.env.int(Int::SavingHyphCodes) > 0 {
                        let codes = *scanner.env.lowercase();
                        scanner.env.hyphenation.save_codes(language, &codes);
                    }
                    return Ok(());
                }
            }
            _ => scanner.error(text!(scanner.env, "Bad ", Esc("patterns")), SEE_THE_BOOK)?,
        }
    }
}

#[derive(Default)]
struct Pattern {
    letters: Vec<u32>,
    /// The digit before each letter, and after the last if one has been read.
    digits: Vec<u8>,
}

impl Pattern {
    /// A digit right after another counts as a letter.
    fn extend(&mut self, scanner: &mut Scanner, code: u32) -> Flow {
        let has_room = self.letters.len() < MOST_LETTERS;
        if let Ok(digit @ b'0'..=b'9') = u8::try_from(code)
            && self.digits.len() == self.letters.len()
        {
            self.digits.extend(has_room.then_some(digit - b'0'));
            return Ok(());
        }
        let letter = if code == EDGE { 0 } else { scanner.env.lowercase_of(code) };
        if letter == 0 && code != EDGE {
            scanner.error("Nonletter", SEE_THE_BOOK)?;
        }
        if has_room {
            self.letters.push(letter);
            self.digits.resize(self.letters.len(), 0);
        }
        Ok(())
    }
}
