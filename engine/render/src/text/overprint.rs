//! Characters that TeX builds from several glyphs, for files whose readers look at one glyph at a time.

use super::{
    names::combining,
    pieces::{Piece, Ruler, join},
};
use crate::scene::Glyph;

/// Positions become whole numbers of this fraction of a point.
const STEPS: f64 = 4096.0;
/// A letter with two accents.
const MAX_GLYPHS: usize = 3;

/// If `first` and some of `next` make one character, such as `é` or `≠`, what each of them is to say. The letter says
/// it all, since its place tells a reader which word and line the character is in.
#[inline]
pub(crate) fn overprinted<'a>(first: &'a Glyph, next: impl Iterator<Item = &'a Glyph> + Clone) -> Option<Vec<String>> {
    let second = next.clone().next()?;
    let width = first.font.metrics()?.char(first.code)?.width;
    // No kern is this tight, so nearly every pair is ruled out here.
    let reach = (f64::from(width.0) / 1_048_576.0 - 0.13).max(0.1) * first.size;
    if second.position.x - first.position.x < reach { meanings(first, next) } else { None }
}

fn meanings<'a>(first: &'a Glyph, next: impl Iterator<Item = &'a Glyph> + Clone) -> Option<Vec<String>> {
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
    let letter = pieces[..count].iter().position(|piece| combining(&piece.text).is_none()).unwrap_or(0);
    Some((0..count).map(|index| if index == letter { whole.text.to_string() } else { String::new() }).collect())
}

fn piece(glyph: &Glyph) -> Option<Piece<'_>> {
    let [h, v, size] = [glyph.position.x, -glyph.position.y, glyph.size].map(|length| (length * STEPS) as i32);
    let ruler = Ruler { points_per_unit: 1.0 / STEPS };
    Some(ruler.glyph(glyph.font.text(glyph.code)?.into(), glyph.font.metrics(), glyph.code, [h, v], size))
}
