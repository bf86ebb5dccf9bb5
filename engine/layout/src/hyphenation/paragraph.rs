//! Putting discretionaries into all the words of a paragraph.
//!
//! TeX hyphenates each word as its search for breaks reaches it. The last pass reaches them all, and no pass looks
//! into a word before then, so doing them all at once gives the same breaks and spares the search a changing list.

use std::sync::Arc;

use quoin_boxes::{Discretionary, FontId, Node, Whatsit, WhatsitKind};

use super::native::{Divider, UnicodeLetters};
use super::rebuild::{Opening, Rebuilder};
use super::word::{Word, ends_freely, is_font_kern, typed};
use super::{Hyphenation, Hyphens, Language, MAX_LETTERS};
use crate::fonts::{FontTable, MissingChar};
use crate::vectors::move_next;

#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    /// The language at the start of the paragraph.
    pub language: Language,
    /// Whether a word that starts with a capital may be divided.
    pub uppercase: bool,
    pub lc_codes: &'a [u8; 256],
    pub unicode: Option<&'a dyn UnicodeLetters>,
}

/// A hyphen character that its font lacks.
#[derive(Clone, Copy, Debug)]
pub(crate) struct MissingHyphen {
    /// Where the glue before the word is in the hyphenated list.
    pub glue: usize,
    pub char: MissingChar,
}

impl Hyphenation {
    /// Adds a discretionary wherever a word may be divided. This freezes the patterns.
    pub(crate) fn hyphenate(
        &mut self,
        list: &mut Vec<Node>,
        settings: Settings,
        fonts: &FontTable,
    ) -> Vec<MissingHyphen> {
        self.freeze();
        let mut finder = Finder::new(self, settings, fonts);
        let mut rest = std::mem::replace(list, Vec::with_capacity(list.len() + list.len() / 4)).into_iter();
        let (mut missing, mut in_formula, mut shared) = (Vec::new(), false, None);
        // So many nodes at the start of `rest` have been looked at, and will be moved in one go.
        let mut passed = 0;
        while let Some(node) = rest.as_slice().get(passed) {
            passed += 1;
            match node {
                Node::Math(switch) if !switch.kind.is_direction() => in_formula = !switch.kind.is_end(),
                Node::Whatsit(whatsit) => finder.pass(whatsit),
                _ => {}
            }
            let starts_word = !in_formula && node.as_glue().is_some();
            let after: &[Node] = &rest.as_slice()[passed..];
            let Some((start, font)) = starts_word.then(|| finder.first_letter(after)).flatten() else { continue };
            if let Node::NativeWord(_) = after[start] {
                let (glue, mut lacking): (usize, Vec<MissingChar>) = (list.len() + passed - 1, Vec::new());
                if let Some(pieces) = finder.divide_native(&after[start..], &mut lacking) {
                    move_next(&mut rest, std::mem::take(&mut passed) + start, list);
                    rest.next();
                    list.extend(pieces);
                    missing.extend(lacking.into_iter().map(|char: MissingChar| MissingHyphen { glue, char }));
                }
            } else if let Some((hyphens, hyphen)) = finder.read_word(after, start, font) {
                let (word, glue) = (&mut finder.word, list.len() + passed - 1);
                move_next(&mut rest, std::mem::take(&mut passed) + word.nodes.start, list);
                let opening = Opening::take(list, &rest.as_slice()[0], word.font);
                rest.by_ref().take(word.nodes.len()).for_each(drop);
                let (start, expansion): (usize, i16) = (list.len(), word.expansion);
                let lacking = Rebuilder::new(fonts.metrics(word.font), word, opening, hyphens, hyphen)
                    .append_to(list, &mut shared);
                if expansion != 0 {
                    expand(&mut list[start..], expansion);
                }
                missing.extend(lacking.into_iter().map(|char| MissingHyphen { glue, char: char.into() }));
            }
        }
        list.extend(rest);
        missing
    }
}

/// Makes a word that was set at its natural width into what an expanded font would have given.
#[cold]
fn expand(word: &mut [Node], expansion: i16) {
    for node in word {
        match node {
            Node::Kern(kern) => kern.width = kern.width.expanded(expansion),
            Node::Discretionary(found, _) => {
                let found: &mut Discretionary = Arc::make_mut(found);
                expand(&mut found.pre_break, expansion);
                expand(&mut found.post_break, expansion);
            }
            _ => node.expand(expansion),
        }
    }
}

struct Finder<'a> {
    hyphenation: &'a Hyphenation,
    settings: Settings<'a>,
    fonts: &'a FontTable,
    language: Language,
    lc_codes: &'a [u8; 256],
    word: Word,
}

impl<'a> Finder<'a> {
    fn new(hyphenation: &'a Hyphenation, settings: Settings<'a>, fonts: &'a FontTable) -> Self {
        let Settings { language, lc_codes, .. } = settings;
        let mut finder = Self {
            hyphenation,
            settings,
            fonts,
            language,
            lc_codes,
            word: Word::new(settings.unicode.map_or(MAX_LETTERS, UnicodeLetters::longest_word)),
        };
        finder.select(language);
        finder
    }

    fn select(&mut self, language: Language) {
        self.language = language;
        self.lc_codes = self.hyphenation.saved_codes(language.number).unwrap_or(self.settings.lc_codes);
    }

    fn pass(&mut self, whatsit: &Whatsit) {
        if let WhatsitKind::Language { number, left_min, right_min } = whatsit.kind {
            self.select(Language { number, left_min, right_min });
        }
    }

    /// The pieces of the native word that `list` starts with.
    fn divide_native(&self, list: &[Node], missing: &mut Vec<MissingChar>) -> Option<Vec<Node>> {
        let [Node::NativeWord(word), after @ ..] = list else { return None };
        let Self { hyphenation, language, fonts, .. } = *self;
        ends_freely(after).then_some(())?;
        Divider { hyphenation, language, letters: self.settings.unicode?, fonts }.divide(word, missing)
    }

    /// Reads the word whose first letter is at `start`. If it may be divided, gives the places and the hyphen character.
    fn read_word(&mut self, list: &[Node], start: usize, font: FontId) -> Option<(Hyphens, u8)> {
        // XeTeX takes a native word before it for the one to divide, and finds no letter in that.
        if let Some(Node::NativeWord(_)) = list[..start].last() {
            return None;
        }
        let loaded = self.fonts.get(font);
        let hyphen = u8::try_from(loaded.hyphen_char).ok()?;
        self.word.read(list, start, font, &loaded.metrics, self.lc_codes);
        let [left, right] = [self.language.left_min, self.language.right_min].map(|min| usize::from(min.max(1)));
        let length = self.word.length;
        if length < left + right || !ends_freely(&list[self.word.nodes.end..]) {
            return None;
        }
        let mut key = [self.language.number; MAX_LETTERS + 1];
        for (lowercase, &code) in key[1..].iter_mut().zip(&self.word.codes[1..=length]) {
            *lowercase = self.lc_codes[usize::from(code)];
        }
        let hyphens = self.hyphenation.hyphens_in_bytes(&key[..=length]).within(left, length - right);
        (hyphens != Hyphens::default()).then_some((hyphens, hyphen))
    }

    /// Looks past punctuation, kerns from the font, whatsits and changes of direction.
    fn first_letter(&mut self, list: &[Node]) -> Option<(usize, FontId)> {
        for (index, node) in list.iter().enumerate() {
            match (typed(node), node) {
                (Some((found, &[code, ..])), _) => match self.lc_codes[usize::from(code)] {
                    0 => {}
                    lowercase => return (lowercase == code || self.settings.uppercase).then_some((index, found.font)),
                },
                (Some(_), _) => {}
                (None, Node::NativeWord(word)) => {
                    let letters: &dyn UnicodeLetters = self.settings.unicode?;
                    let mut codes = word.characters().map(|(_, code): (usize, u32)| (code, letters.lowercase_of(code)));
                    if let Some((code, lowercase)) = codes.find(|&(_, lowercase): &(u32, u32)| lowercase != 0) {
                        return (lowercase == code || self.settings.uppercase).then_some((index, word.font));
                    }
                }
                (None, Node::NativeGlyph(_)) => {}
                (None, Node::Whatsit(whatsit)) => self.pass(whatsit),
                (None, Node::Math(switch)) if switch.kind.is_direction() => {}
                (None, _) if is_font_kern(node) => {}
                (None, _) => return None,
            }
        }
        None
    }
}
