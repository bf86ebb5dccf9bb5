//! Fractions, with or without a rule and delimiters (TeX §743-748).

use quoin_boxes::{BoxNode, Scaled};

use super::boxes::{bar, kern, stack_as};
use super::style::{Extension, Setting, Symbol};
use super::{Field, Fraction, Layout};

impl Layout<'_> {
    pub(super) fn fraction(&mut self, fraction: Fraction, setting: Setting) -> BoxNode {
        let Fraction { numerator, denominator, thickness, left, right, span } = fraction;
        let thickness = thickness.unwrap_or_else(|| self.extension(Extension::RuleThickness, setting));
        let upper = self.field_box(Field::List(numerator), setting.numerator(), span);
        let lower = self.field_box(Field::List(denominator.unwrap_or_default()), setting.denominator(), span);
        let width = upper.width.max(lower.width);
        let (upper, lower) = (self.widen(upper, width, span), self.widen(lower, width, span));

        let (rise, drop) = self.usual_shifts(thickness, setting);
        // The edges that face each other, as heights above the baseline.
        let (mut ceiling, mut floor) = (rise - upper.depth, lower.height - drop);
        let (upper_size, lower_size) = (upper.height + upper.depth, lower.height + lower.depth);
        let list = if thickness.is_zero() {
            let least_gap =
                self.extension(Extension::RuleThickness, setting) * if setting.is_display() { 7 } else { 3 };
            let lack = (least_gap - (ceiling - floor)).half().max(Scaled::ZERO);
            (ceiling, floor) = (ceiling + lack, floor - lack);
            vec![upper.into(), kern(ceiling - floor, span), lower.into()]
        } else {
            let least_gap = thickness * if setting.is_display() { 3 } else { 1 };
            let axis = self.symbol(Symbol::AxisHeight, setting);
            let (rule_top, rule_bottom) = (axis + thickness.half(), axis - thickness.half());
            let (above, below) = (least_gap.max(ceiling - rule_top), least_gap.max(rule_bottom - floor));
            (ceiling, floor) = (rule_top + above, rule_bottom - below);
            vec![upper.into(), kern(above, span), bar(thickness, span), kern(below, span), lower.into()]
        };
        let body = stack_as(list, width, ceiling + upper_size, lower_size - floor, span);

        let size = if setting.is_display() { Symbol::DisplayFractionDelimiter } else { Symbol::FractionDelimiter };
        let [left, right] = [left, right].map(|side| self.delimiter(side, self.symbol(size, setting), setting, span));
        self.row(vec![left.into(), body.into(), right.into()], span)
    }

    /// How far the numerator is raised and the denominator lowered, where that leaves enough room.
    fn usual_shifts(&self, thickness: Scaled, setting: Setting) -> (Scaled, Scaled) {
        let (rise, drop) = match (setting.is_display(), thickness.is_zero()) {
            (true, _) => (Symbol::DisplayNumeratorRise, Symbol::DisplayDenominatorDrop),
            (false, false) => (Symbol::NumeratorRise, Symbol::DenominatorDrop),
            (false, true) => (Symbol::UnruledNumeratorRise, Symbol::DenominatorDrop),
        };
        (self.symbol(rise, setting), self.symbol(drop, setting))
    }
}
