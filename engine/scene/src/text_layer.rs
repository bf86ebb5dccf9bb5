//! What a page says, as against what it shows.
//!
//! The two differ. A virtual font may draw one letter with three glyphs and a rule, or a small letter with a capital.
//! Only the maker of the scene knows that, so it lists the characters here, in the order of reading.

use std::ops::Range;

use crate::{GlyphMetrics, GlyphRun, Rule, Transform};

/// A page's characters and their places, in the units of its [`Grid`](crate::Grid). [`PageText`](crate::PageText) makes
/// words and lines of them.
#[derive(Clone, Debug, Default)]
pub struct TextLayer {
    /// What all the characters say, one after another.
    pub(crate) spelling: String,
    pub(crate) items: Vec<TextItem>,
    /// That of the next item.
    transform: Transform,
    /// That of the last.
    listed_transform: Transform,
}

#[derive(Clone, Debug)]
pub(crate) enum TextItem {
    Character(Range<usize>, CharacterBox),
    Rule(Rule),
    /// It applies to all that follows.
    Transform(Box<Transform>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct CharacterBox {
    pub origin: [i32; 2],
    pub size: i32,
    pub stretch: f32,
    pub metrics: Option<GlyphMetrics>,
}

impl TextLayer {
    /// Adds one character of a font of this `size`. A ligature's `text` has several letters.
    pub fn push_character(&mut self, text: &str, origin: [i32; 2], size: i32, metrics: Option<GlyphMetrics>) {
        self.push(text, CharacterBox { origin, size, stretch: 1.0, metrics });
    }

    /// Adds glyphs that each say what their font has them say.
    pub fn push_run(&mut self, run: &GlyphRun) {
        for glyph in &run.glyphs {
            if let Some(text) = run.font.glyph_text(glyph.id) {
                let metrics: Option<GlyphMetrics> = run.font.glyph_metrics(glyph.id);
                self.push(
                    text,
                    CharacterBox { origin: glyph.origin, size: run.size, stretch: run.stretch as f32, metrics },
                );
            }
        }
    }

    /// Adds a rule, which may turn out to be an underscore.
    pub fn push_rule(&mut self, rule: Rule) {
        self.push_item(TextItem::Rule(rule));
    }

    /// Says where all that is added from now on is drawn. What it hides is left out.
    pub fn set_transform(&mut self, transform: Transform) {
        self.transform = transform;
    }

    fn push_item(&mut self, item: TextItem) {
        if self.transform.hides {
            return;
        }
        if self.listed_transform != self.transform {
            self.listed_transform = self.transform;
            self.items.push(TextItem::Transform(self.transform.into()));
        }
        self.items.push(item);
    }

    fn push(&mut self, text: &str, place: CharacterBox) {
        if !text.is_empty() {
            let start: usize = self.spelling.len();
            self.spelling.push_str(text);
            self.push_item(TextItem::Character(start..self.spelling.len(), place));
        }
    }
}
