//! Brackets and root signs that grow.

use quoin_boxes::{BoxNode, Char, FontId, Node, Scaled, Span};
use quoin_fonts::{CharTag, Recipe};

use crate::fonts::Fonts;
use crate::layout::justify::{hbox, vbox};

pub(super) const ROOT: char = '√';
/// Enough for five metres.
const MOST_PIECES: usize = 6000;

/// Each with its smallest form in the extension font.
const LARGE: [(char, u8); 17] = [
    ('(', 0),
    (')', 1),
    ('[', 2),
    (']', 3),
    ('⌊', 4),
    ('⌋', 5),
    ('⌈', 6),
    ('⌉', 7),
    ('{', 8),
    ('}', 9),
    ('⟨', 10),
    ('⟩', 11),
    ('|', 12),
    ('‖', 13),
    ('/', 14),
    ('\\', 15),
    (ROOT, 0o160),
];

/// A period stands for none.
pub(crate) fn is_delimiter(char: char) -> bool {
    char == '.' || LARGE.iter().any(|(known, _)| *known == char)
}

/// The first form whose height and depth make `wanted`, or else the largest.
pub(super) fn at_least(wanted: Scaled, char: char, small: Char, large: FontId, fonts: &Fonts, span: Span) -> BoxNode {
    let piece = |font: FontId, code: u8| hbox(vec![Node::Char(Char { font, code, span })], fonts, span);
    let metrics = &fonts.face(large).metrics;
    let mut best = piece(small.font, small.code);
    let mut next = LARGE.iter().find(|(known, _)| *known == char).map(|&(_, code)| code);
    while best.height + best.depth < wanted
        && let Some((code, glyph)) = next.and_then(|code| Some((code, metrics.glyph(code)?)))
    {
        if let CharTag::Extensible(index) = glyph.tag
            && let Some(recipe) = metrics.recipe(index)
        {
            return assemble(wanted, recipe, |code| piece(large, code), span);
        }
        (best, next) = (piece(large, code), if let CharTag::Larger(larger) = glyph.tag { Some(larger) } else { None });
    }
    best
}

fn assemble(wanted: Scaled, recipe: Recipe, piece: impl Fn(u8) -> BoxNode, span: Span) -> BoxNode {
    let part = |code: u8| Vec::from_iter((code != 0).then(|| Node::from(piece(code))));
    let (top, middle, bottom, repeated) =
        (part(recipe.top), part(recipe.middle), part(recipe.bottom), piece(recipe.repeat));
    let runs = 1 + middle.len();
    let fixed = vbox([&top[..], &middle, &bottom].concat(), span);
    let step = ((repeated.height + repeated.depth).0.max(1) as usize) * runs;
    let count = ((wanted - fixed.height - fixed.depth).0.max(0) as usize).div_ceil(step).min(MOST_PIECES);
    let run = vec![Node::from(repeated); count];
    vbox([&top[..], &run, &middle, &run[..count * (runs - 1)], &bottom].concat(), span)
}
