//! A word's glyphs and their places. Which sums have single precision and which have double is XeTeX's choice.

use std::sync::Arc;

use harfrust::{Buffer, GlyphInfo, GlyphPosition};
use quoin_persist::Persist;

use super::bidi::{self, Run};
use super::scale::{to_fixed, to_points};
use super::{NativeFont, face::Bounds, lock, shaper};

/// A word, as XeTeX measures it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Persist)]
pub struct ShapedText {
    /// How far it moves the pen.
    pub width: i32,
    /// From left to right.
    pub glyphs: Box<[ShapedGlyph]>,
    /// Its height under `\XeTeXuseglyphmetrics`.
    pub ink_height: i32,
    /// Its depth under `\XeTeXuseglyphmetrics`.
    pub ink_depth: i32,
}

/// A glyph, at its place in a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub struct ShapedGlyph {
    /// Its number in the face.
    pub id: u16,
    /// Right of the word's start.
    pub x: i32,
    /// Below the baseline.
    pub y: i32,
    /// Where the characters that it stands for start in the text.
    pub cluster: u32,
}

/// A word while its runs are added.
#[derive(Default)]
struct Row {
    glyphs: Vec<ShapedGlyph>,
    /// For each glyph, whether it moves the pen.
    advances: Vec<bool>,
    /// In points.
    pen: (f64, f64),
}

impl NativeFont {
    /// Chooses and places the glyphs of a word, or finds them in the face's cache.
    pub fn shape(&self, text: &[u16]) -> Arc<ShapedText> {
        let mut words = lock(&self.face.words);
        let style: u32 = *self.style.get_or_init(|| words.style(&self.request.features, self.size));
        words.get_or_insert(style, text, || self.shape_anew(text))
    }

    /// What `\/` adds after a word.
    pub fn italic_correction(&self, word: &ShapedText) -> i32 {
        word.glyphs
            .last()
            .map_or(0, |last: &ShapedGlyph| self.glyph_italic(last.id).saturating_add(self.letter_space()))
    }

    fn shape_anew(&self, text: &[u16]) -> ShapedText {
        let runs: Vec<Run> = bidi::visual_runs(text, self.features.script.is_some_and(shaper::is_right_to_left));
        let mut row: Row = Row::default();
        for run in &runs {
            self.add_run(&self.face.shape_run(text, run, &self.features), &mut row);
        }
        let width: i32 = to_fixed(row.pen.0).saturating_add(row.space_out(self.letter_space()));
        let (ink_height, ink_depth): (i32, i32) = self.ink(&row.glyphs);
        ShapedText { width, glyphs: row.glyphs.into(), ink_height, ink_depth }
    }

    fn add_run(&self, shaped: &Buffer, row: &mut Row) {
        let (mut along, mut across): (f32, f32) = (0.0, 0.0);
        for (&GlyphInfo { glyph_id, cluster, .. }, position) in
            shaped.glyph_infos().iter().zip(shaped.glyph_positions())
        {
            let &GlyphPosition { x_advance, y_advance, x_offset, y_offset, .. }: &GlyphPosition = position;
            let [x_advance, y_advance, x_offset, y_offset]: [f32; 4] =
                [x_advance, y_advance, x_offset, y_offset].map(|units: i32| units as f32);
            let (advance, offset): ([f32; 2], [f32; 2]) = match self.features.is_vertical {
                true => ([-y_advance, x_advance], [-y_offset, -x_offset]),
                false => ([x_advance, -y_advance], [x_offset, -y_offset]),
            };
            let (x, y): (f64, f64) = self.place(along + offset[0], across + offset[1], row.pen);
            row.glyphs.push(ShapedGlyph { id: glyph_id as u16, x: to_fixed(x), y: to_fixed(y), cluster });
            row.advances.push(to_fixed(self.scale.points(advance[0])) != 0);
            (along, across) = (along + advance[0], across + advance[1]);
        }
        row.pen = self.place(along, across, row.pen);
    }

    /// In points, the place that is so many units right of and below `origin`.
    fn place(&self, right: f32, down: f32, origin: (f64, f64)) -> (f64, f64) {
        let y: f32 = self.scale.points(down);
        let x: f32 = self.scale.points(right) * self.features.extend - y * self.features.slant;
        (f64::from(x) + origin.0, f64::from(y) + origin.1)
    }

    fn ink(&self, glyphs: &[ShapedGlyph]) -> (i32, i32) {
        let edges = |glyph: &ShapedGlyph| {
            let Bounds { top, bottom, .. }: Bounds = self.face.bounds(glyph.id);
            let raise: f32 = -to_points(glyph.y) as f32;
            (raise + self.scale.points(top as f32), raise + self.scale.points(bottom as f32))
        };
        match glyphs.iter().map(edges).reduce(|all: (f32, f32), one: (f32, f32)| (all.0.max(one.0), all.1.min(one.1))) {
            Some((top, bottom)) => (to_fixed(top), to_fixed(bottom).saturating_neg()),
            None => (self.ascent(), self.descent()),
        }
    }
}

impl Row {
    /// Puts `space` before each glyph but the first and the marks. Returns how much that adds.
    fn space_out(&mut self, space: i32) -> i32 {
        let mut added: i32 = 0;
        for (glyph, &advances) in self.glyphs.iter_mut().zip(&self.advances).skip(1) {
            added = added.saturating_add(if advances { space } else { 0 });
            glyph.x = glyph.x.saturating_add(added);
        }
        added
    }
}
