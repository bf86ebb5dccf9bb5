//! The page's words, unpainted, with each character over its glyph.

use vello_cpu::kurbo::{Affine, Point, Vec2};

use super::xml::{Escaped, put};
use crate::{
    RealFont, TextRect,
    text::{PageText, Piece},
    vector::{Item, Mark, Matrix, Number},
};

/// In ems.
const ASCENT: f32 = 0.75;
const DESCENT: f32 = 0.25;

struct Letter<'a> {
    text: &'a str,
    /// In ems, which `transform` is from.
    width: f64,
    transform: Affine,
}

pub fn write(layers: &[Vec<Item>], file: &mut String) {
    let mut letters = Vec::new();
    layers.iter().for_each(|layer| collect(layer, &mut letters));
    letters.retain(|letter| !letter.text.trim().is_empty() && letter.transform.inverse().is_finite());
    for run in letters.chunk_by(|one, next| (one.direction() - next.direction()).hypot() < 1e-3) {
        let along = run[0].direction();
        let frame = Affine::new([along.x, along.y, along.y, -along.x, 0.0, 0.0]);
        let text = PageText::of_pieces(run.iter().map(|letter| letter.piece(frame.inverse())));
        put!(file, r#"<g transform="matrix({})" font-family="serif" fill-opacity="0">"#, Matrix(frame));
        text.lines().for_each(|(chars, rects)| write_line(chars, rects, file));
        put!(file, "</g>");
    }
}

fn collect<'a>(items: &'a [Item], letters: &mut Vec<Letter<'a>>) {
    for item in items {
        match &item.mark {
            Mark::Glyph { font, code, transform, .. } => {
                letters.extend(font.text(*code).map(|text| Letter {
                    text,
                    width: width(font, *code),
                    transform: *transform,
                }));
            }
            Mark::Letter { text, width, transform } => {
                letters.push(Letter { text, width: *width, transform: *transform })
            }
            Mark::Group(group) => collect(&group.items, letters),
            _ => {}
        }
    }
}

/// In a font for formulas, which has no space, the italic correction follows each letter and is no gap.
fn width(font: &RealFont, code: u8) -> f64 {
    let measure = || {
        let (tfm, char) = (font.metrics()?, font.metrics()?.char(code)?);
        let is_math = tfm.parameters().get(1).is_none_or(|space| space.0 == 0);
        Some((f64::from(char.width.0) + if is_math { f64::from(char.italic.0) } else { 0.0 }) / 1_048_576.0)
    };
    measure().unwrap_or(0.5)
}

impl<'a> Letter<'a> {
    fn baseline(&self) -> Vec2 {
        self.transform * Point::new(1.0, 0.0) - self.transform * Point::ZERO
    }

    fn direction(&self) -> Vec2 {
        self.baseline().normalize()
    }

    /// `to_frame` makes the baseline level, with y downwards.
    fn piece(&self, to_frame: Affine) -> Piece<'a> {
        let (origin, em) = (to_frame * self.transform * Point::ZERO, self.baseline().hypot() as f32);
        let (left, baseline) = (origin.x as f32, origin.y as f32);
        let right = left + self.width.max(0.0) as f32 * em;
        let rect = TextRect { left, top: baseline - ASCENT * em, right, bottom: baseline + DESCENT * em };
        Piece { text: self.text.into(), rect, baseline, em }
    }
}

fn write_line(chars: &[char], rects: &[TextRect], file: &mut String) {
    let middle = rects[rects.len() / 2];
    let em = middle.bottom - middle.top;
    let (y, size) = (Number((middle.bottom - DESCENT * em).into()), Number(em.into()));
    let x = rects.iter().map(|rect| format!("{:.1}", Number(rect.left.into()))).collect::<Vec<_>>().join(" ");
    put!(file, r#"<text x="{x}" y="{y:.1}" font-size="{size:.1}">{}</text>"#, Escaped(&String::from_iter(chars)));
}
