//! Large operators and their limits (TeX §749-751).

use std::mem::take;

use quoin_boxes::{BoxNode, FontId, Scaled};
use quoin_fonts::CharTag;

use super::boxes::{kern, stack_as};
use super::style::{Extension, Setting};
use super::{Atom, Field, Layout, Limits, MathChar};

impl Layout<'_> {
    /// Sets the nucleus, with the scripts if they are limits. Gives how far a superscript stands right of a subscript.
    pub(super) fn operator(&mut self, limits: Limits, atom: &mut Atom, setting: Setting) -> Scaled {
        let has_limits = limits == Limits::Always || (limits == Limits::Display && setting.is_display());
        let mut slant = Scaled::ZERO;
        if let Field::Char(char) = atom.nucleus {
            let mut symbol: BoxNode;
            if self.math_font(self.family(char.family, setting.size())).is_some()
                && let Some(native) = self.look_up_native(char, setting, atom.span)
            {
                (symbol, slant) = native.operator(setting.is_display());
            } else {
                slant = self.choose_symbol(char, atom, setting);
                symbol = self.field_box(take(&mut atom.nucleus), setting, atom.span);
            }
            if !has_limits && !atom.subscript.is_empty() {
                symbol.width -= slant;
            }
            self.center_on_axis(&mut symbol, setting);
            atom.nucleus = Field::Box(symbol.into());
        }
        if has_limits {
            let own_font: FontId = self.last_font;
            atom.nucleus = Field::Box(self.with_limits(atom, slant, setting).into());
            self.last_font = own_font;
        }
        slant
    }

    /// Takes the next larger variant in a display. Gives the symbol's italic correction.
    fn choose_symbol(&mut self, char: MathChar, atom: &mut Atom, setting: Setting) -> Scaled {
        let Some((found, glyph)) = self.look_up_nucleus(atom, setting) else { return Scaled::ZERO };
        if setting.is_display()
            && let CharTag::Larger(code) = glyph.tag
            && let Some(larger) = self.fonts.metrics(found.font).glyph(code)
        {
            atom.nucleus = Field::Char(MathChar { code: code.into(), ..char });
            return larger.italic;
        }
        glyph.italic
    }

    fn with_limits(&mut self, atom: &mut Atom, slant: Scaled, setting: Setting) -> BoxNode {
        let span = atom.span;
        let (has_upper, has_lower) = (!atom.superscript.is_empty(), !atom.subscript.is_empty());
        let upper = self.field_box(take(&mut atom.superscript), setting.superscript(), span);
        let symbol = self.field_box(take(&mut atom.nucleus), setting, span);
        let lower = self.field_box(take(&mut atom.subscript), setting.subscript(), span);
        let width = symbol.width.max(upper.width).max(lower.width);
        let [mut upper, symbol, mut lower] = [upper, symbol, lower].map(|part| self.widen(part, width, span));
        (upper.shift, lower.shift) = (slant.half(), -slant.half());

        let parameter = |which| self.extension(which, setting);
        let padding = parameter(Extension::LimitPadding);
        let (mut height, mut depth) = (symbol.height, symbol.depth);
        let mut list = Vec::new();
        if has_upper {
            let gap = parameter(Extension::UpperLimitGap).max(parameter(Extension::UpperLimitRise) - upper.depth);
            height += padding + upper.height + upper.depth + gap;
            list.extend([kern(padding, span), upper.into(), kern(gap, span)]);
        }
        list.push(symbol.into());
        if has_lower {
            let gap = parameter(Extension::LowerLimitGap).max(parameter(Extension::LowerLimitDrop) - lower.height);
            depth += gap + lower.height + lower.depth + padding;
            list.extend([kern(gap, span), lower.into(), kern(padding, span)]);
        }
        stack_as(list, width, height, depth, span)
    }
}
