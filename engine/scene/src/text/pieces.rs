//! A page's glyphs as pieces of text, with those that TeX printed over each other made into one.

use std::borrow::Cow;

use kurbo::Affine;
use unicode_normalization::UnicodeNormalization;

use super::{TextRect, direction::TextDirection};
use crate::{
    Grid, Rule, TextLayer,
    font::combining,
    text_layer::{CharacterBox, TextItem},
    units::{ORIGIN_PT, POINTS_PER_INCH},
};

/// In ems: how far a line's highlight reaches at least, and the height of the axis that delimiters are centred on.
const ASCENT: f32 = 0.78;
const DESCENT: f32 = 0.25;
const AXIS: f32 = 0.25;

/// A character or a ligature, and its place. Lengths are TeX points, from the paper's top left corner.
pub struct TextPiece<'a> {
    pub text: Cow<'a, str>,
    pub rect: TextRect,
    pub baseline: f32,
    pub em: f32,
}

/// Pieces that run in one direction, placed as if the paper were turned to make them upright.
pub struct TextStretch<'a> {
    pub direction: TextDirection,
    pub pieces: Vec<TextPiece<'a>>,
}

pub fn read(layer: &TextLayer, grid: Grid) -> Vec<TextStretch<'_>> {
    let scale: TextScale = TextScale { points_per_unit: grid.inches_per_unit * POINTS_PER_INCH };
    let to_paper: Affine = Affine::scale(scale.points_per_unit).then_translate((ORIGIN_PT, ORIGIN_PT).into());
    let mut stretches: Vec<TextStretch> = Vec::new();
    let mut open: TextStretch = TextStretch { direction: TextDirection::default(), pieces: Vec::new() };
    // What is left of the transform once its direction is taken out. It only scales and moves.
    let mut upright: Option<Affine> = None;
    for item in &layer.items {
        let piece: Option<TextPiece> = match item {
            TextItem::Character(text, place) => {
                Some(scale.character(&layer.spelling[text.clone()], *place).moved(upright))
            }
            TextItem::Rule(rule) => open.pieces.last().and_then(|last| scale.underscore(*rule, last, upright)),
            TextItem::Transform(transform) => {
                let on_paper: Affine = to_paper * transform.matrix * to_paper.inverse();
                let direction: TextDirection = TextDirection::of(on_paper);
                if !direction.is_like(open.direction) {
                    stretches.push(std::mem::replace(&mut open, TextStretch { direction, pieces: Vec::new() }));
                }
                upright = transform.moves().then(|| open.direction.upright(on_paper));
                None
            }
        };
        piece.into_iter().for_each(|piece| add(&mut open.pieces, piece));
    }
    stretches.push(open);
    stretches
}

impl<'a> TextPiece<'a> {
    fn moved(self, upright: Option<Affine>) -> TextPiece<'a> {
        let Some(matrix) = upright else { return self };
        let [.., scale, _, shift]: [f32; 6] = matrix.as_coeffs().map(|it: f64| it as f32);
        let (rect, baseline): (TextRect, f32) = (self.rect.transformed(matrix), self.baseline * scale + shift);
        TextPiece { rect, baseline, em: self.em * scale, ..self }
    }
}

pub fn add<'a>(pieces: &mut Vec<TextPiece<'a>>, mut piece: TextPiece<'a>) {
    while let Some(joined) = pieces.last().and_then(|last| join(last, &piece)) {
        pieces.pop();
        piece = joined;
    }
    pieces.push(piece);
}

/// Converts whole units to the points of a [`TextPiece`].
pub struct TextScale {
    pub points_per_unit: f64,
}

impl TextScale {
    fn length(&self, units: i32) -> f32 {
        (f64::from(units) * self.points_per_unit) as f32
    }

    fn position(&self, units: i32) -> f32 {
        ORIGIN_PT as f32 + self.length(units)
    }

    pub fn character<'a>(&self, text: &'a str, place: CharacterBox) -> TextPiece<'a> {
        let CharacterBox { origin: [right, down], size, stretch, metrics } = place;
        let (left, y, em) = (self.position(right), self.position(down), self.length(size));
        let metrics: Option<[f32; 3]> = metrics.map(|it| {
            let [width, italic, height, depth] =
                [it.width, it.math_italic, it.height, it.depth].map(|length| self.length(length.scale(size)));
            [(width + italic) * stretch, height, depth]
        });
        let [width, height, depth] = metrics.unwrap_or([em / 2.0, 0.0, 0.0]);
        let hangs = depth > height.max(em / 2.0);
        let baseline = if hangs { y + (depth - height) / 2.0 + AXIS * em } else { y };
        let (top, bottom) = ((y - height).min(baseline - ASCENT * em), (y + depth).max(baseline + DESCENT * em));
        TextPiece {
            text: text.into(),
            rect: TextRect { left, top, right: left + width.max(0.0), bottom },
            baseline,
            em,
        }
    }

    /// `\_` is a short rule on the baseline.
    fn underscore(&self, rule: Rule, last: &TextPiece, upright: Option<Affine>) -> Option<TextPiece<'static>> {
        let ([left, bottom], em): ([f32; 2], f32) = (rule.corner.map(|it: i32| self.position(it)), last.em);
        let own: TextRect =
            TextRect { left, top: bottom - self.length(rule.height), right: left + self.length(rule.width), bottom };
        let own: TextRect = upright.map_or(own, |matrix: Affine| own.transformed(matrix));
        let is_on_baseline = (own.bottom - last.baseline).abs() < 0.01 * em;
        let has_shape = (0.25 * em..0.4 * em).contains(&own.width()) && own.bottom - own.top < 0.1 * em;
        let rect = TextRect { left: own.left, right: own.right, ..last.rect };
        (is_on_baseline && has_shape).then_some(TextPiece { text: "_".into(), rect, baseline: last.baseline, em })
    }
}

pub fn join<'a>(first: &TextPiece<'a>, second: &TextPiece<'a>) -> Option<TextPiece<'a>> {
    let (em, drop) = (first.em.max(second.em), second.baseline - first.baseline);
    // `\not` and the bar of `\mapsto` have no width, and lie over what follows.
    let first_right = first.rect.right.max(first.rect.left + 0.2 * em);
    let overlap = first_right.min(second.rect.right) - first.rect.left.max(second.rect.left);
    if overlap < 0.14 * em || drop.abs() > 0.9 * em {
        return None;
    }
    if let Some(symbol) = compound(&first.text, &second.text).filter(|_| drop.abs() < 0.1 * em) {
        return Some(TextPiece { text: symbol.into(), rect: first.rect.union(second.rect), ..*second });
    }
    let (base, mark) = match (combining(&first.text), &*second.text, combining(&second.text)) {
        (Some(mark), _, None) => (second, mark),
        (None, ".", _) if drop > 0.1 * em => (first, '\u{323}'),
        (None, "¯", _) if drop > 0.1 * em => (first, '\u{331}'),
        (None, _, Some(mark)) if overlap > 0.9 * (second.rect.width()).min(first.rect.width()) => (first, mark),
        _ => return None,
    };
    Some(TextPiece { text: with_mark(&base.text, mark).into(), ..*base })
}

/// Symbols that the macros build from two glyphs.
fn compound(first: &str, second: &str) -> Option<&'static str> {
    Some(match (first, second) {
        ("−", "→") => "⟶",
        ("←", "−") => "⟵",
        ("←", "→") => "⟷",
        ("=", "⇒") => "⟹",
        ("⇐", "=") => "⟸",
        ("⇐", "⇒") => "⟺",
        ("↦", "→" | "−") => "↦",
        ("↪", "→") => "↪",
        ("←", "↩") => "↩",
        ("|", "=") => "⊨",
        ("/", "∈") => "∉",
        ("c", "◯") | ("◯", "c") => "©",
        ("|", "|") => "|",
        ("‖", "‖") => "‖",
        _ => return None,
    })
}

fn with_mark(base: &str, mark: char) -> String {
    match (base, mark) {
        ("l", '\u{337}') => "ł".to_owned(),
        ("L", '\u{337}') => "Ł".to_owned(),
        _ => base.replace('ı', "i").replace('ȷ', "j").chars().chain([mark]).nfc().collect(),
    }
}
