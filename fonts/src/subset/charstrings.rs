//! The glyphs and subroutines in a font's private part, and which of them need which.

use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};

use read_fonts::ps::PredefinedEncoding;

use super::{
    Replacement, cipher,
    words::{FontToken, word_at},
};

/// Interpreters call the first subroutines unasked, for flex and for replacing hints.
const RESERVED_SUBROUTINES: i32 = 5;
pub const MAX_DEPTH: usize = 10;
/// No glyph makes this many calls, and nested ones could otherwise take for ever.
pub const MAX_CALLS: usize = 10_000;

const CALL: u8 = 10;
const RETURN: u8 = 11;
const ESCAPE: u8 = 12;
const END: u8 = 14;
const ACCENTED: u8 = 6;
const DIVIDE: u8 = 12;
const CALL_OTHER: u8 = 16;
const POP: u8 = 17;

/// `dup 5 23 RD <23 bytes> NP`, or `/A 23 RD <23 bytes> ND`.
struct Charstring<'a> {
    whole: Range<usize>,
    /// From the length to the last of the bytes.
    value: Range<usize>,
    reader: &'a [u8],
    code: &'a [u8],
}

pub struct Private<'a> {
    text: &'a [u8],
    /// How many bytes of a charstring precede its code. `None` if it is not encrypted.
    padding: Option<usize>,
    subroutines: BTreeMap<i32, Charstring<'a>>,
    glyphs: Vec<(&'a str, Charstring<'a>)>,
    subroutine_count: Option<FontToken<'a>>,
    glyph_count: Option<FontToken<'a>>,
}

#[derive(Default)]
pub struct KeptCharstrings<'a> {
    pub glyphs: BTreeSet<&'a str>,
    subroutines: BTreeSet<i32>,
}

impl<'a> Private<'a> {
    /// `None` for a font that has two sets of subroutines and chooses between them as it runs.
    pub fn read(text: &'a [u8]) -> Option<Private<'a>> {
        let (subroutines, glyphs) = (BTreeMap::new(), Vec::new());
        let mut private =
            Private { text, padding: Some(4), subroutines, glyphs, subroutine_count: None, glyph_count: None };
        let (mut recent, mut position) = ([FontToken { start: 0, text: b"" }; 3], 0);
        while let Some(word) = word_at(text, position) {
            position = word.end();
            match recent[2].text {
                b"/lenIV" if let Some(padding) = word.number() => private.padding = padding.try_into().ok(),
                b"/Subrs" if word.number().is_some() => private.subroutine_count = Some(word),
                b"/CharStrings" if word.number().is_some() => private.glyph_count = Some(word),
                _ if matches!(word.text, b"RD" | b"-|") && recent[2].number().is_some() => {
                    position = private.add_entry(recent, word)?;
                }
                _ => {}
            }
            recent = [recent[1], recent[2], word];
        }
        Some(private)
    }

    /// Returns where the entry ends.
    fn add_entry(&mut self, [dup, key, length]: [FontToken<'a>; 3], reader: FontToken<'a>) -> Option<usize> {
        let code = self.text.get(reader.end() + 1..)?.get(..usize::try_from(length.number()?).ok()?)?;
        let value = length.start..reader.end() + 1 + code.len();
        let mut last = word_at(self.text, value.end)?;
        if matches!(last.text, b"noaccess" | b"readonly" | b"executeonly") {
            last = word_at(self.text, last.end())?;
        }
        let end = word_at(self.text, last.end())?.start;
        let entry = |start| Charstring { whole: start..end, value, reader: reader.text, code };
        match key.name() {
            Some(name) => self.glyphs.push((name, entry(key.start))),
            None => self.subroutines.insert(key.number()?, entry(dup.start)).is_none().then_some(())?,
        }
        Some(end)
    }

    /// What precedes the first binary data.
    pub fn preamble(&self) -> &'a [u8] {
        &self.text[..self.subroutine_count.or(self.glyph_count).map_or(0, |count| count.start)]
    }

    pub fn glyph_names(&self) -> impl Iterator<Item = &'a str> {
        self.glyphs.iter().map(|(name, _)| *name)
    }

    /// If a glyph is defined twice, the first counts, as it does on the screen.
    pub fn glyph_code(&self, name: &str) -> Option<Vec<u8>> {
        self.glyphs.iter().find(|(other, _)| *other == name).map(|(_, entry)| self.decrypted(entry))
    }

    pub fn subroutine_code(&self, number: i32) -> Option<Vec<u8>> {
        self.subroutines.get(&number).map(|entry: &Charstring<'_>| self.decrypted(entry))
    }

    fn decrypted(&self, entry: &Charstring<'_>) -> Vec<u8> {
        match self.padding {
            Some(padding) => cipher::decrypt(entry.code, cipher::CHARSTRING, padding),
            None => entry.code.to_vec(),
        }
    }

    pub fn needed_by<'n>(&self, names: &BTreeSet<&'n str>) -> Option<KeptCharstrings<'n>> {
        let mut kept = KeptCharstrings { glyphs: [".notdef"].into(), subroutines: (0..RESERVED_SUBROUTINES).collect() };
        let mut waiting: Vec<&str> = names.iter().copied().collect();
        waiting.extend(self.glyphs.iter().any(|(name, _)| *name == ".notdef").then_some(".notdef"));
        let mut done = BTreeSet::new();
        while let Some(name) = waiting.pop() {
            if !done.insert(name) {
                continue;
            }
            let mut entries = self.glyphs.iter().filter(|(other, _)| *other == name).peekable();
            entries.peek()?;
            for (_, entry) in entries {
                let mut run = CallTracer::default();
                run.follow(self, entry, 0)?;
                kept.subroutines.extend(run.calls);
                waiting.extend(run.parts);
            }
        }
        kept.glyphs.extend(done);
        Some(kept)
    }

    /// Subroutines keep their numbers, so an unused one before the last used is emptied rather than dropped.
    pub fn edits(&self, kept: &KeptCharstrings) -> Vec<Replacement> {
        let last = kept.subroutines.iter().copied().rfind(|number| self.subroutines.contains_key(number));
        let last = last.unwrap_or(-1);
        let empty =
            self.padding.map_or(vec![RETURN], |padding| cipher::encrypt(&[RETURN], cipher::CHARSTRING, padding));
        let mut edits = Vec::new();
        for (&number, entry) in self.subroutines.iter().filter(|(number, _)| !kept.subroutines.contains(number)) {
            edits.push(if number > last {
                (entry.whole.clone(), Vec::new())
            } else {
                (entry.value.clone(), [format!("{} ", empty.len()).as_bytes(), entry.reader, b" ", &empty].concat())
            });
        }
        let (staying, going): (Vec<_>, Vec<_>) = self.glyphs.iter().partition(|(name, _)| kept.glyphs.contains(name));
        edits.extend(going.iter().map(|(_, entry)| (entry.whole.clone(), Vec::new())));
        for (word, count) in [(self.subroutine_count, i64::from(last) + 1), (self.glyph_count, staying.len() as i64)] {
            edits.extend(word.map(|word| (word.start..word.end(), count.to_string().into_bytes())));
        }
        edits
    }
}

/// Follows a glyph's code for what it calls. A subroutine's number may come by way of the PostScript stack.
#[derive(Default)]
struct CallTracer {
    stack: Vec<i32>,
    other_stack: Vec<i32>,
    calls: Vec<i32>,
    /// The letter and the accent that the glyph is made of.
    parts: Vec<&'static str>,
}

impl CallTracer {
    fn follow(&mut self, font: &Private, entry: &Charstring, depth: usize) -> Option<()> {
        let mut bytes = font.decrypted(entry).into_iter();
        while let Some(byte) = bytes.next() {
            match byte {
                32.. => self.stack.push(number(byte, &mut bytes)?),
                CALL if depth < MAX_DEPTH && self.calls.len() < MAX_CALLS => {
                    let number = self.stack.pop()?;
                    self.calls.push(number);
                    self.follow(font, font.subroutines.get(&number)?, depth + 1)?;
                }
                CALL => return None,
                RETURN | END => break,
                ESCAPE => self.escape(bytes.next()?)?,
                _ => self.stack.clear(),
            }
        }
        Some(())
    }

    fn escape(&mut self, operator: u8) -> Option<()> {
        match operator {
            ACCENTED => {
                for code in *self.stack.last_chunk::<2>()? {
                    self.parts.push(PredefinedEncoding::Standard.name(code.try_into().ok()?));
                }
            }
            // The quotient is a length, whose value does not matter here.
            DIVIDE => drop(self.stack.pop()),
            CALL_OTHER => {
                let (_procedure, count) = (self.stack.pop()?, usize::try_from(self.stack.pop()?).ok()?);
                self.other_stack = self.stack.split_off(self.stack.len().checked_sub(count)?);
            }
            POP => self.stack.push(self.other_stack.pop().unwrap_or(0)),
            _ => self.stack.clear(),
        }
        Some(())
    }
}

/// `first` is at least 32.
pub fn number(first: u8, rest: &mut impl Iterator<Item = u8>) -> Option<i32> {
    let first = i32::from(first);
    Some(match first {
        ..=246 => first - 139,
        247..=250 => (first - 247) * 256 + i32::from(rest.next()?) + 108,
        251..=254 => (251 - first) * 256 - i32::from(rest.next()?) - 108,
        _ => i32::from_be_bytes([rest.next()?, rest.next()?, rest.next()?, rest.next()?]),
    })
}
