//! Characters that TeX builds from several glyphs, for files whose readers look at one glyph at a time.

use super::pieces::{TextPiece, TextScale, join};
use crate::{GlyphMetrics, PlacedGlyph, font::combining, text_layer::CharacterBox};

/// Positions become whole numbers of this fraction of a point.
const STEPS: f64 = 4096.0;
/// A letter with two accents.
const MAX_GLYPHS: usize = 3;

/// A number of glyphs, and what they say together.
type GlyphMeaning = (usize, String);

/// If the first few `glyphs` make one character, such as `é` or `≠`, how many at a time are to say what. An accent says
/// nothing and its letter all, since the letter's place tells a reader which word and line it is in.
pub fn overprinted(glyphs: &[PlacedGlyph<'_>]) -> Option<Vec<GlyphMeaning>> {
    let pieces: Vec<TextPiece> = glyphs.iter().copied().take(MAX_GLYPHS).map_while(piece).collect();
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
    let is_accent = |piece: &TextPiece| piece.text == "." || combining(&piece.text).is_some();
    if !pieces[..count].iter().any(is_accent) {
        return Some(vec![(count, whole.text.into())]);
    }
    let letter = pieces[..count].iter().position(|piece| !is_accent(piece)).unwrap_or(0);
    Some((0..count).map(|index| (1, if index == letter { whole.text.to_string() } else { String::new() })).collect())
}

fn piece(glyph: PlacedGlyph<'_>) -> Option<TextPiece<'_>> {
    glyph.run_text.is_none().then_some(())?;
    let [h, v, size] = [glyph.position.x, -glyph.position.y, glyph.size].map(|length| (length * STEPS) as i32);
    let metrics: Option<GlyphMetrics> = glyph.font.glyph_metrics(glyph.id);
    let place: CharacterBox = CharacterBox { origin: [h, v], size, stretch: glyph.stretch as f32, metrics };
    Some(TextScale { points_per_unit: 1.0 / STEPS }.character(glyph.font.glyph_text(glyph.id)?, place))
}
