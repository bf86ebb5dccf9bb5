//! Superscripts and subscripts (TeX §756-759).

use quoin_boxes::{BoxNode, FontId, Node, Scaled, Span};
use quoin_shaping::{MathConstant, ScriptPlace};

use super::boxes::{kern, stack};
use super::constants::MathFont;
use super::native::NativeSymbol;
use super::style::{Extension, Setting, Symbol};
use super::{Atom, Field, Layout};

struct Script<'a> {
    boxed: BoxNode,
    first: Option<NativeSymbol<'a>>,
}

impl<'a> Layout<'a> {
    /// The kern and the box that follow `nucleus`. Over a subscript, a superscript stands further right by `slant`.
    pub(super) fn scripts(
        &mut self,
        atom: Atom,
        nucleus: &[Node],
        slant: Scaled,
        setting: Setting,
    ) -> (Scaled, BoxNode) {
        let (rise, drop) = self.shifts_to_clear(nucleus, setting);
        let upper: Option<Script> = self.script(atom.superscript, setting.superscript(), atom.span);
        let lower: Option<Script> = self.script(atom.subscript, setting.subscript(), atom.span);
        let Some(Script { boxed: mut upper, first }) = upper else {
            let Some(Script { boxed: mut lower, first }) = lower else { return Default::default() };
            let usual = self.symbol(Symbol::LoneSubscriptDrop, setting);
            let ceiling: Scaled = self.table_or(MathConstant::SubscriptTopMax, self.subscript_ceiling(setting));
            lower.shift = drop.max(usual).max(lower.height - ceiling);
            return (self.script_kern(nucleus, first.as_ref(), ScriptPlace::Lowered(lower.shift.0)), lower);
        };
        let rise = rise.max(self.least_rise(&upper, setting));
        let Some(Script { boxed: lower, first }) = lower else {
            upper.shift = -rise;
            return (self.script_kern(nucleus, first.as_ref(), ScriptPlace::Raised(rise.0)), upper);
        };

        let mut drop = drop.max(self.symbol(Symbol::PairedSubscriptDrop, setting));
        let mut gap = (rise - upper.depth) - (lower.height - drop);
        let least_gap: Scaled = self.extension(Extension::RuleThickness, setting) * 4;
        let lack: Scaled = self.table_or(MathConstant::SubSuperscriptGapMin, least_gap) - gap;
        if lack > Scaled::ZERO {
            // The subscript gives way, and then both go up if the superscript hangs too low.
            let floor: Scaled =
                self.table_or(MathConstant::SuperscriptBottomMaxWithSubscript, self.subscript_ceiling(setting));
            let lift = (floor - (rise - upper.depth)).max(Scaled::ZERO);
            (gap, drop) = (gap + lack, drop + lack - lift);
        }
        let cut_in: Scaled = self.script_kern(nucleus, first.as_ref(), ScriptPlace::Lowered(drop.0));
        upper.shift = slant - cut_in;
        let mut both = stack(vec![upper.into(), kern(gap, atom.span), lower.into()], atom.span);
        both.shift = drop;
        (cut_in, both)
    }

    /// Its characters do not count as the last that were looked up.
    fn script(&mut self, mut field: Field, setting: Setting, span: Span) -> Option<Script<'a>> {
        if field.is_empty() {
            return None;
        }
        let own_font: FontId = self.last_font;
        let first: Option<NativeSymbol> = self.first_symbol(&mut field, setting, span);
        let mut boxed: BoxNode = self.field_box(field, setting, span);
        boxed.width += self.parameters.script_space;
        self.last_font = own_font;
        Some(Script { boxed, first })
    }

    fn table_or(&self, constant: MathConstant, otherwise: Scaled) -> Scaled {
        self.math_font(self.last_font).map_or(otherwise, |table: MathFont| table.get(constant))
    }

    /// Scripts hang from the top and bottom of a box, but take no notice of a character's size.
    fn shifts_to_clear(&self, nucleus: &[Node], setting: Setting) -> (Scaled, Scaled) {
        if let [Node::Char(_) | Node::NativeGlyph(_), ..] = nucleus {
            return (Scaled::ZERO, Scaled::ZERO);
        }
        let ((height, depth), smaller) = (self.reach(nucleus), setting.superscript());
        (
            height - self.symbol(Symbol::SuperscriptBelowTop, smaller),
            depth + self.symbol(Symbol::SubscriptBelowBottom, smaller),
        )
    }

    fn least_rise(&self, superscript: &BoxNode, setting: Setting) -> Scaled {
        let usual = match (setting.is_cramped, setting.is_display()) {
            (true, _) => Symbol::CrampedSuperscriptRise,
            (false, true) => Symbol::DisplaySuperscriptRise,
            (false, false) => Symbol::SuperscriptRise,
        };
        let floor: Scaled = self.symbol(Symbol::XHeight, setting).abs() / 4;
        self.symbol(usual, setting).max(superscript.depth + self.table_or(MathConstant::SuperscriptBottomMin, floor))
    }

    fn subscript_ceiling(&self, setting: Setting) -> Scaled {
        (self.symbol(Symbol::XHeight, setting) * 4).abs() / 5
    }
}
