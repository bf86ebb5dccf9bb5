//! The styles of a formula, and the font parameters that go with them (TeX §700-703).

use quoin_persist::Persist;

/// `\displaystyle` and its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Persist)]
pub enum Style {
    Display,
    Text,
    Script,
    ScriptScript,
}

/// A style, and whether it is cramped: under a line or an accent, superscripts are raised less.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Setting {
    pub(super) style: Style,
    pub(super) is_cramped: bool,
}

impl From<Style> for Setting {
    fn from(style: Style) -> Self {
        Self { style, is_cramped: false }
    }
}

impl Setting {
    /// 0 for text size, 1 for script size and 2 for scriptscript size.
    pub(super) fn size(self) -> usize {
        (self.style as usize).saturating_sub(1)
    }

    pub(super) fn is_display(self) -> bool {
        self.style == Style::Display
    }

    pub(super) fn is_script(self) -> bool {
        self.style >= Style::Script
    }

    pub(super) fn cramped(self) -> Self {
        Self { is_cramped: true, ..self }
    }

    pub(super) fn superscript(self) -> Self {
        Self { style: if self.is_script() { Style::ScriptScript } else { Style::Script }, ..self }
    }

    pub(super) fn subscript(self) -> Self {
        self.superscript().cramped()
    }

    pub(super) fn numerator(self) -> Self {
        if self.is_display() { Self { style: Style::Text, ..self } } else { self.superscript() }
    }

    pub(super) fn denominator(self) -> Self {
        self.numerator().cramped()
    }
}

/// The `\fontdimen` numbers of family 2.
#[derive(Clone, Copy)]
pub(super) enum Symbol {
    XHeight = 5,
    Quad = 6,
    DisplayNumeratorRise = 8,
    NumeratorRise = 9,
    UnruledNumeratorRise = 10,
    DisplayDenominatorDrop = 11,
    DenominatorDrop = 12,
    DisplaySuperscriptRise = 13,
    SuperscriptRise = 14,
    CrampedSuperscriptRise = 15,
    LoneSubscriptDrop = 16,
    PairedSubscriptDrop = 17,
    SuperscriptBelowTop = 18,
    SubscriptBelowBottom = 19,
    DisplayFractionDelimiter = 20,
    FractionDelimiter = 21,
    AxisHeight = 22,
}

/// The `\fontdimen` numbers of family 3.
#[derive(Clone, Copy)]
pub(super) enum Extension {
    RuleThickness = 8,
    UpperLimitGap = 9,
    LowerLimitGap = 10,
    UpperLimitRise = 11,
    LowerLimitDrop = 12,
    LimitPadding = 13,
}
