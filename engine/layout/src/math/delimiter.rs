//! Delimiters that grow (TeX §706-714, §762).

use std::iter::repeat_n;

use quoin_boxes::{Axis, BoxNode, Char, FontId, Node, Scaled, Span, pack};
use quoin_fonts::{CharTag, Recipe};

use super::boxes::stack_as;
use super::style::{Setting, Symbol};
use super::{Delimiter, Layout, MathChar};

/// Enough for `\maxdimen` in pieces of half a point. A delimiter that needs more keeps its size but ends early.
const MOST_REPEATS: i64 = 1 << 15;

enum Variant {
    Whole(FontId, u8),
    Pieces(FontId, Recipe),
}

impl Layout<'_> {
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

    fn variant(&self, delimiter: Delimiter, wanted: Scaled, setting: Setting) -> Option<Variant> {
        let starts = [delimiter.small, delimiter.large].into_iter().filter(|&start| start != MathChar::default());
        let in_fonts =
            |start: MathChar| (0..=setting.size()).rev().map(move |size| (self.family(start.family, size), start.code));
        let (mut best, mut tallest) = (None, Scaled::ZERO);
        for (font, code) in starts.flat_map(in_fonts) {
            let Ok(mut code) = u8::try_from(code) else { continue };
            let metrics = self.fonts.metrics(font);
            // A font whose variants form a cycle is refused when it is loaded.
            while let Some(glyph) = metrics.glyph(code) {
                if let CharTag::Extensible(index) = glyph.tag {
                    return metrics.recipe(index).map(|recipe| Variant::Pieces(font, recipe)).or(best);
                }
                if glyph.height + glyph.depth > tallest {
                    (best, tallest) = (Some(Variant::Whole(font, code)), glyph.height + glyph.depth);
                    if tallest >= wanted {
                        return best;
                    }
                }
                let CharTag::Larger(next) = glyph.tag else { break };
                code = next;
            }
        }
        best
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
