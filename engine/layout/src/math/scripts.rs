//! Superscripts and subscripts (TeX §756-759).

use quoin_boxes::{BoxNode, Node, Scaled, Span};

use super::boxes::{kern, stack};
use super::style::{Extension, Setting, Symbol};
use super::{Atom, Field, Layout};

impl Layout<'_> {
    /// The box that follows `nucleus`. Over a subscript, a superscript stands further right by `slant`.
    pub(super) fn scripts(&mut self, atom: Atom, nucleus: &[Node], slant: Scaled, setting: Setting) -> BoxNode {
        let (rise, drop) = self.shifts_to_clear(nucleus, setting);
        let upper = self.script(atom.superscript, setting.superscript(), atom.span);
        let lower = self.script(atom.subscript, setting.subscript(), atom.span);
        let Some(mut upper) = upper else {
            let mut lower = lower.unwrap_or_default();
            let usual = self.symbol(Symbol::LoneSubscriptDrop, setting);
            lower.shift = drop.max(usual).max(lower.height - self.subscript_ceiling(setting));
            return lower;
        };
        let rise = rise.max(self.least_rise(&upper, setting));
        let Some(lower) = lower else {
            upper.shift = -rise;
            return upper;
        };

        let mut drop = drop.max(self.symbol(Symbol::PairedSubscriptDrop, setting));
        let mut gap = (rise - upper.depth) - (lower.height - drop);
        let lack = self.extension(Extension::RuleThickness, setting) * 4 - gap;
        if lack > Scaled::ZERO {
            // The subscript gives way, and then both go up if the superscript hangs too low.
            let lift = (self.subscript_ceiling(setting) - (rise - upper.depth)).max(Scaled::ZERO);
            (gap, drop) = (gap + lack, drop + lack - lift);
        }
        upper.shift = slant;
        let mut both = stack(vec![upper.into(), kern(gap, atom.span), lower.into()], atom.span);
        both.shift = drop;
        both
    }

    fn script(&mut self, field: Field, setting: Setting, span: Span) -> Option<BoxNode> {
        if field.is_empty() {
            return None;
        }
        let mut script = self.field_box(field, setting, span);
        script.width += self.parameters.script_space;
        Some(script)
    }

    /// Scripts hang from the top and bottom of a box, but take no notice of a character's size.
    fn shifts_to_clear(&self, nucleus: &[Node], setting: Setting) -> (Scaled, Scaled) {
        if let [Node::Char(_), ..] = nucleus {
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
        self.symbol(usual, setting).max(superscript.depth + self.symbol(Symbol::XHeight, setting).abs() / 4)
    }

    fn subscript_ceiling(&self, setting: Setting) -> Scaled {
        (self.symbol(Symbol::XHeight, setting) * 4).abs() / 5
    }
}
