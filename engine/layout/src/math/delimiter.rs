//! Delimiters that grow (TeX §706-714, §762).

use std::iter::repeat_n;

use quoin_boxes::{Axis, BoxNode, Char, Font, FontId, Node, Scaled, Span, pack};
use quoin_fonts::{CharTag, Recipe};
use quoin_shaping::{MathVariant, NativeFont, StretchAxis};

use super::assembly::Assembly;
use super::boxes::stack_as;
use super::native::NativeSymbol;
use super::style::{Setting, Symbol};
use super::{Delimiter, Layout, MathChar};

/// Enough for `\maxdimen` in pieces of half a point. A delimiter that needs more keeps its size but ends early.
const MOST_REPEATS: i64 = 1 << 15;

enum Variant<'a> {
    Whole(FontId, u8),
    Pieces(FontId, Recipe),
    Glyph(FontId, &'a NativeFont, u16),
    Assembled(Assembly<'a>),
}

/// The best variant so far. Each way to try a font tells whether the search is over.
struct Search<'a> {
    wanted: Scaled,
    best: Option<Variant<'a>>,
    tallest: Scaled,
}

impl<'a> Search<'a> {
    fn offer(&mut self, variant: Variant<'a>, size: Scaled) -> bool {
        let is_taller: bool = size > self.tallest;
        if is_taller {
            (self.best, self.tallest) = (Some(variant), size);
        }
        is_taller && size >= self.wanted
    }

    fn try_tfm(&mut self, font: FontId, metrics: &Font, mut code: u8) -> bool {
        // A font whose variants form a cycle is refused when it is loaded.
        while let Some(glyph) = metrics.glyph(code) {
            if let CharTag::Extensible(index) = glyph.tag {
                self.best =
                    metrics.recipe(index).map(|recipe: Recipe| Variant::Pieces(font, recipe)).or(self.best.take());
                return true;
            }
            if self.offer(Variant::Whole(font, code), glyph.height + glyph.depth) {
                return true;
            }
            let CharTag::Larger(next) = glyph.tag else { break };
            code = next;
        }
        false
    }

    /// What earlier fonts offered is forgotten, even if this one lacks the character.
    fn try_native(&mut self, id: FontId, font: &'a NativeFont, glyph: u16) -> bool {
        (self.best, self.tallest) = (Some(Variant::Glyph(id, font, glyph)), Scaled::ZERO);
        let offer = |size: MathVariant| self.offer(Variant::Glyph(id, font, size.glyph), Scaled(size.length));
        if font.math_variants(glyph, StretchAxis::Vertical).any(offer) {
            return true;
        }
        let Some(assembly) = Assembly::of(id, font, glyph, StretchAxis::Vertical) else { return false };
        self.best = Some(Variant::Assembled(assembly));
        true
    }
}

impl<'a> Layout<'a> {
    /// A `\left` or `\right` delimiter for a formula of this height and depth.
    pub(super) fn fence(&self, delimiter: Delimiter, reach: (Scaled, Scaled), setting: Setting, span: Span) -> BoxNode {
        let axis = self.symbol(Symbol::AxisHeight, setting);
        let from_axis = (reach.0 - axis).max(reach.1 + axis);
        let by_factor = from_axis / 500 * self.parameters.delimiter_factor;
        self.delimiter(delimiter, by_factor.max(from_axis * 2 - self.parameters.delimiter_shortfall), setting, span)
    }

    /// The first variant whose height plus depth is `wanted` or more, or else the tallest, centred on the axis.
    pub(super) fn delimiter(&self, delimiter: Delimiter, wanted: Scaled, setting: Setting, span: Span) -> BoxNode {
        let mut boxed = match self.variant(delimiter, wanted, setting) {
            Some(Variant::Whole(font, code)) => self.char_box(Char { font, code, span }),
            Some(Variant::Pieces(font, recipe)) => self.assemble(font, recipe, wanted, span),
            Some(Variant::Glyph(id, font, glyph)) => NativeSymbol::new(id, font, glyph, span).boxed(Axis::Vertical),
            Some(Variant::Assembled(assembly)) => assembly.build(wanted, span),
            None => {
                let mut blank = BoxNode::empty(Axis::Horizontal, span);
                blank.width = self.parameters.null_delimiter_space;
                blank
            }
        };
        self.center_on_axis(&mut boxed, setting);
        boxed
    }

    pub(super) fn center_on_axis(&self, boxed: &mut BoxNode, setting: Setting) {
        boxed.shift = (boxed.height - boxed.depth).half() - self.symbol(Symbol::AxisHeight, setting);
    }

    fn variant(&self, delimiter: Delimiter, wanted: Scaled, setting: Setting) -> Option<Variant<'a>> {
        let mut search: Search = Search { wanted, best: None, tallest: Scaled::ZERO };
        for MathChar { family, code } in [delimiter.small, delimiter.large] {
            // XeTeX keeps 16 bits of the code. After a native font, it takes the glyph's number for the code.
            let mut code: u16 = code as u16;
            if (family, code) == (0, 0) {
                continue;
            }
            for font in (0..=setting.size()).rev().map(|size: usize| self.family(family, size)) {
                let metrics: &Font = self.fonts.metrics(font);
                let is_done: bool = match metrics.native() {
                    Some(native) => {
                        code = native.glyph_of(code.into());
                        search.try_native(font, native, code)
                    }
                    None => u8::try_from(code).is_ok_and(|code: u8| search.try_tfm(font, metrics, code)),
                };
                if is_done {
                    return search.best;
                }
            }
        }
        search.best
    }

    /// Stacks as few pieces as reach `wanted`, with equally many above and below a middle one.
    fn assemble(&self, font: FontId, recipe: Recipe, wanted: Scaled, span: Span) -> BoxNode {
        let piece = |code| Node::from(self.char_box(Char { font, code, span }));
        let length = |node: &Node| {
            let (_, height, depth) = pack::extent(node);
            i64::from((height + depth).0)
        };
        let [top, middle, bottom] =
            [recipe.top, recipe.middle, recipe.bottom].map(|code| (code != 0).then(|| piece(code)));
        let repeated = piece(recipe.repeat);
        let fixed: i64 = [&top, &middle, &bottom].into_iter().flatten().map(length).sum();
        let step = length(&repeated) * if middle.is_some() { 2 } else { 1 };
        let repeats = if step > 0 { ((i64::from(wanted.0) - fixed).max(0) + step - 1) / step } else { 0 };

        let width = pack::extent(&repeated).0;
        let run = repeat_n(repeated, repeats.min(MOST_REPEATS) as usize);
        let mut list: Vec<Node> = top.into_iter().collect();
        if let Some(middle) = middle {
            list.extend(run.clone().chain([middle]));
        }
        list.extend(run.chain(bottom));
        let height = list.first().map_or(Scaled::ZERO, |first| pack::extent(first).1);
        stack_as(list, width, height, Scaled((fixed + repeats * step) as i32) - height, span)
    }
}
