//! The page's words, unpainted, with each character over its glyph.

use kurbo::{Affine, Point, Vec2};
use quoin_scene::{GlyphId, GlyphMetrics, PageText, RealFont, TextPiece, TextRect, units::ems};

use super::xml::{Escaped, put};
use crate::{
    artwork::{ArtItem, ArtKind},
    number::{Matrix, Number},
};

/// In ems.
const ASCENT: f32 = 0.75;
const DESCENT: f32 = 0.25;

struct Character<'a> {
    text: &'a str,
    /// In ems, which `transform` is from.
    width: f64,
    transform: Affine,
}

pub fn write(layers: &[Vec<ArtItem>], file: &mut String) {
    let mut characters = Vec::new();
    layers.iter().for_each(|layer| collect(layer, &mut characters));
    characters.retain(|character| !character.text.trim().is_empty() && character.transform.inverse().is_finite());
    for run in characters.chunk_by(|one, next| (one.direction() - next.direction()).hypot() < 1e-3) {
        let along = run[0].direction();
        let frame = Affine::new([along.x, along.y, along.y, -along.x, 0.0, 0.0]);
        let text = PageText::of_pieces(run.iter().map(|character| character.piece(frame.inverse())));
        put!(file, r#"<g transform="matrix({})" font-family="serif" fill-opacity="0">"#, Matrix(frame));
        text.lines().for_each(|(chars, rects)| write_line(chars, rects, file));
        put!(file, "</g>");
    }
}

fn collect<'a>(items: &'a [ArtItem], characters: &mut Vec<Character<'a>>) {
    for item in items {
        match &item.kind {
            ArtKind::Glyph { font, id, transform, .. } => {
                characters.extend(font.glyph_text(*id).map(|text| Character {
                    text,
                    width: width(font, *id),
                    transform: *transform,
                }));
            }
            ArtKind::Text { text, width, transform } => {
                characters.push(Character { text, width: *width, transform: *transform })
            }
            ArtKind::Group(group) => collect(&group.items, characters),
            _ => {}
        }
    }
}

/// In a font for formulas, which has no space, the italic correction follows each character and is no gap.
fn width(font: &RealFont, id: GlyphId) -> f64 {
    font.glyph_metrics(id).map_or(0.5, |metrics: GlyphMetrics| ems(metrics.width) + ems(metrics.math_italic))
}

impl<'a> Character<'a> {
    fn baseline(&self) -> Vec2 {
        self.transform * Point::new(1.0, 0.0) - self.transform * Point::ZERO
    }

    fn direction(&self) -> Vec2 {
        self.baseline().normalize()
    }

    /// `to_frame` makes the baseline level, with y downwards.
    fn piece(&self, to_frame: Affine) -> TextPiece<'a> {
        let (origin, em) = (to_frame * self.transform * Point::ZERO, self.baseline().hypot() as f32);
        let (left, baseline) = (origin.x as f32, origin.y as f32);
        let right = left + self.width.max(0.0) as f32 * em;
        let rect = TextRect { left, top: baseline - ASCENT * em, right, bottom: baseline + DESCENT * em };
        TextPiece { text: self.text.into(), rect, baseline, em }
    }
}

fn write_line(chars: &[char], rects: &[TextRect], file: &mut String) {
    let middle = rects[rects.len() / 2];
    let em = middle.bottom - middle.top;
    let (y, size) = (Number((middle.bottom - DESCENT * em).into()), Number(em.into()));
    let x = rects.iter().map(|rect| format!("{:.1}", Number(rect.left.into()))).collect::<Vec<_>>().join(" ");
    put!(file, r#"<text x="{x}" y="{y:.1}" font-size="{size:.1}">{}</text>"#, Escaped(&String::from_iter(chars)));
}
