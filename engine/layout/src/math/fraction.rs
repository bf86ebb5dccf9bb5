//! Fractions, with or without a rule and delimiters (TeX §743-748).

use quoin_boxes::{BoxNode, Scaled};
use quoin_shaping::MathConstant;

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
            let least_gap: Scaled = self.least_gap_without_rule(setting);
            let lack = (least_gap - (ceiling - floor)).half().max(Scaled::ZERO);
            (ceiling, floor) = (ceiling + lack, floor - lack);
            vec![upper.into(), kern(ceiling - floor, span), lower.into()]
        } else {
            let [least_above, least_below]: [Scaled; 2] = self.least_gaps_at_rule(thickness, setting);
            let axis = self.symbol(Symbol::AxisHeight, setting);
            let (rule_top, rule_bottom) = (axis + thickness.half(), axis - thickness.half());
            let (above, below) = (least_above.max(ceiling - rule_top), least_below.max(rule_bottom - floor));
            (ceiling, floor) = (rule_top + above, rule_bottom - below);
            vec![upper.into(), kern(above, span), bar(thickness, span), kern(below, span), lower.into()]
        };
        let body = stack_as(list, width, ceiling + upper_size, lower_size - floor, span);

        let size = if setting.is_display() { Symbol::DisplayFractionDelimiter } else { Symbol::FractionDelimiter };
        let [left, right] = [left, right].map(|side| self.delimiter(side, self.symbol(size, setting), setting, span));
        self.row(vec![left.into(), body.into(), right.into()], span)
    }

    fn least_gap_without_rule(&self, setting: Setting) -> Scaled {
        match (self.math_font(self.last_font), setting.is_display()) {
            (Some(table), true) => table.get(MathConstant::StackDisplayStyleGapMin),
            (Some(table), false) => table.get(MathConstant::StackGapMin),
            (None, is_display) => self.extension(Extension::RuleThickness, setting) * if is_display { 7 } else { 3 },
        }
    }

    /// Above the rule and below it.
    fn least_gaps_at_rule(&self, thickness: Scaled, setting: Setting) -> [Scaled; 2] {
        let constants: [MathConstant; 2] = match setting.is_display() {
            true => [MathConstant::FractionNumDisplayStyleGapMin, MathConstant::FractionDenomDisplayStyleGapMin],
            false => [MathConstant::FractionNumeratorGapMin, MathConstant::FractionDenominatorGapMin],
        };
        match self.math_font(self.last_font) {
            Some(table) => constants.map(|constant: MathConstant| table.get(constant)),
            None => [thickness * if setting.is_display() { 3 } else { 1 }; 2],
        }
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
