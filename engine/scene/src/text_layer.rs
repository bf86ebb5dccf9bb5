//! What a page says, as against what it shows.
//!
//! The two differ. A virtual font may draw one letter with three glyphs and a rule, or a small letter with a capital.
//! Only the maker of the scene knows that, so it lists the characters here, in the order of reading.

use std::ops::Range;

use quoin_fonts::FixWord;

use crate::{
    GlyphMetrics, GlyphRun, Rule, RunGlyph, Transform,
    font::spacing_accent,
    word::{Cluster, clusters},
};

const FIX_WORD_ONE: f64 = (1 << 20) as f64;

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

    /// Adds a word that [has been read](GlyphRun::read_as_word), and begins at `origin`. It is cut into letters with
    /// their marks, which fill its `width` without gaps, so that no kern or letterspacing is taken for a space.
    pub fn push_word(&mut self, word: &GlyphRun, origin: [i32; 2], width: i32) {
        if let ([glyph], None, 0) = (&word.glyphs[..], &word.text, width) {
            return self.push_symbol(word, *glyph);
        }
        let clusters: Vec<Cluster> = match &word.text {
            Some(text) => vec![Cluster { glyphs: 0..word.glyphs.len(), base: 0, text: text.clone() }],
            None => clusters(word),
        };
        let (mut left, end): (i32, i32) = (origin[0], origin[0].saturating_add(width));
        for (index, cluster) in clusters.iter().enumerate() {
            let right: i32 =
                clusters.get(index + 1).map_or(end, |next: &Cluster| word.glyphs[next.base].origin[0]).max(left);
            let boxes =
                word.glyphs[cluster.glyphs.clone()].iter().filter_map(|it: &RunGlyph| word.font.glyph_metrics(it.id));
            let [height, depth]: [i32; 2] = boxes.fold([0; 2], |[height, depth]: [i32; 2], it: GlyphMetrics| {
                [height.max(it.height.0), depth.max(it.depth.0)]
            });
            let width: i32 = ((f64::from(right) - f64::from(left)) / f64::from(word.size) * FIX_WORD_ONE) as i32;
            let [width, height, depth, math_italic]: [FixWord; 4] = [width, height, depth, 0].map(FixWord);
            if !cluster.text.trim().is_empty() {
                self.push_character(
                    &cluster.text,
                    [left, origin[1]],
                    word.size,
                    Some(GlyphMetrics { width, height, depth, math_italic }),
                );
            }
            left = right;
        }
    }

    /// In a formula each glyph is a word without width. An accent has none of its own either, and is where its ink is.
    fn push_symbol(&mut self, word: &GlyphRun, RunGlyph { id, origin: [h, v] }: RunGlyph) {
        let (Some(text), Some(mut metrics), Some(outline)) =
            (word.font.glyph_text(id), word.font.glyph_metrics(id), word.font.glyph(id))
        else {
            return;
        };
        let Some(accent) = spacing_accent(text).filter(|_| metrics.width.0 == 0) else {
            return self.push_character(text, [h, v], word.size, Some(metrics));
        };
        metrics.width = FixWord((outline.bounds.width() * FIX_WORD_ONE) as i32);
        let left: i32 = h.saturating_add((outline.bounds.x0 * f64::from(word.size)) as i32);
        self.push_character(accent, [left, v], word.size, Some(metrics));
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
