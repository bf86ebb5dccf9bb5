//! Characters that TeX builds from several glyphs, for files whose readers look at one glyph at a time.

use std::sync::Arc;

use vello_cpu::kurbo::Point;

use super::{
    names::combining,
    pieces::{Piece, Ruler, join},
};
use crate::{RealFont, scene::Glyph};

/// Positions become whole numbers of this fraction of a point.
const STEPS: f64 = 4096.0;
/// A letter with two accents.
const MAX_GLYPHS: usize = 3;

/// A [`Glyph`] that only borrows its font.
#[derive(Clone, Copy)]
pub(crate) struct Letter<'a> {
    pub font: &'a Arc<RealFont>,
    pub code: u8,
    pub size: f64,
    pub position: Point,
}

impl<'a> From<&'a Glyph> for Letter<'a> {
    fn from(glyph: &'a Glyph) -> Self {
        Letter { font: &glyph.font, code: glyph.code, size: glyph.size, position: glyph.position }
    }
}

/// A number of glyphs, and what they say together.
type Span = (usize, String);

/// If `first` and some of `next` make one character, such as `é` or `≠`, what they are to say. An accent says nothing
/// and its letter all, since the letter's place tells a reader which word and line the character is in.
pub(crate) fn overprinted<'a>(first: Letter<'a>, next: impl Iterator<Item = Letter<'a>>) -> Option<Vec<Span>> {
    let glyphs = [first].into_iter().chain(next).take(MAX_GLYPHS);
    let pieces: Vec<Piece> = glyphs.map_while(piece).collect();
    let (whole, count) = match &pieces[..] {
        [first, second, rest @ ..] => {
            let pair = join(first, second);
            let three = rest.first().and_then(|third| match &pair {
                Some(pair) => join(pair, third),
                None => join(first, &join(second, third)?),
            });
            three.map(|whole| (whole, 3)).or(pair.map(|whole| (whole, 2)))?
        }
        _ => return None,
    };
    let is_accent = |piece: &Piece| piece.text == "." || combining(&piece.text).is_some();
    if !pieces[..count].iter().any(is_accent) {
        return Some(vec![(count, whole.text.into())]);
    }
    let letter = pieces[..count].iter().position(|piece| !is_accent(piece)).unwrap_or(0);
    Some((0..count).map(|index| (1, if index == letter { whole.text.to_string() } else { String::new() })).collect())
}

fn piece(glyph: Letter<'_>) -> Option<Piece<'_>> {
    let [h, v, size] = [glyph.position.x, -glyph.position.y, glyph.size].map(|length| (length * STEPS) as i32);
    let ruler = Ruler { points_per_unit: 1.0 / STEPS };
    Some(ruler.glyph(glyph.font.text(glyph.code)?.into(), glyph.font.metrics(), glyph.code, [h, v], size))
}
