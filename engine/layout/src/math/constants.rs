//! The parameters of a formula where a font has a MATH table. Which constant stands for which is XeTeX's choice.

use quoin_boxes::Scaled;
use quoin_shaping::{MathConstant, NativeFont};

use super::style::{Extension, Symbol};

/// A font that has a MATH table.
#[derive(Clone, Copy)]
pub(super) struct MathFont<'a>(pub(super) &'a NativeFont);

impl MathFont<'_> {
    pub(super) fn get(self, constant: MathConstant) -> Scaled {
        Scaled(self.0.math_constant(constant))
    }

    pub(super) fn symbol(self, parameter: Symbol) -> Scaled {
        let quad: Scaled = Scaled(self.0.size());
        self.get(match parameter {
            Symbol::Quad => return quad,
            Symbol::FractionDelimiter => return self.symbol(Symbol::DisplayFractionDelimiter).min(quad + quad / 2),
            Symbol::XHeight => MathConstant::AccentBaseHeight,
            Symbol::DisplayNumeratorRise => MathConstant::FractionNumeratorDisplayStyleShiftUp,
            Symbol::NumeratorRise => MathConstant::FractionNumeratorShiftUp,
            Symbol::UnruledNumeratorRise => MathConstant::StackTopShiftUp,
            Symbol::DisplayDenominatorDrop => MathConstant::FractionDenominatorDisplayStyleShiftDown,
            Symbol::DenominatorDrop => MathConstant::FractionDenominatorShiftDown,
            Symbol::DisplaySuperscriptRise | Symbol::SuperscriptRise => MathConstant::SuperscriptShiftUp,
            Symbol::CrampedSuperscriptRise => MathConstant::SuperscriptShiftUpCramped,
            Symbol::LoneSubscriptDrop | Symbol::PairedSubscriptDrop => MathConstant::SubscriptShiftDown,
            Symbol::SuperscriptBelowTop => MathConstant::SuperscriptBaselineDropMax,
            Symbol::SubscriptBelowBottom => MathConstant::SubscriptBaselineDropMin,
            Symbol::DisplayFractionDelimiter => MathConstant::DelimitedSubFormulaMinHeight,
            Symbol::AxisHeight => MathConstant::AxisHeight,
        })
    }

    pub(super) fn extension(self, parameter: Extension) -> Scaled {
        self.get(match parameter {
            Extension::RuleThickness => MathConstant::FractionRuleThickness,
            Extension::UpperLimitGap => MathConstant::UpperLimitGapMin,
            Extension::LowerLimitGap => MathConstant::LowerLimitGapMin,
            Extension::UpperLimitRise => MathConstant::UpperLimitBaselineRiseMin,
            Extension::LowerLimitDrop => MathConstant::LowerLimitBaselineDropMin,
            Extension::LimitPadding => MathConstant::StackGapMin,
        })
    }
}
