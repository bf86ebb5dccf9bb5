//! What kind of list is being built.

use quoin_persist::Persist;

#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum Mode {
    Vertical,
    InternalVertical,
    Horizontal,
    RestrictedHorizontal,
    DisplayMath,
    Math,
    /// While the text of a `\write` is expanded.
    None,
}

impl Mode {
    #[inline]
    pub(crate) fn is_vertical(self) -> bool {
        matches!(self, Self::Vertical | Self::InternalVertical)
    }

    #[inline]
    pub(crate) fn is_horizontal(self) -> bool {
        matches!(self, Self::Horizontal | Self::RestrictedHorizontal)
    }

    #[inline]
    pub(crate) fn is_math(self) -> bool {
        matches!(self, Self::DisplayMath | Self::Math)
    }

    pub(crate) fn is_inner(self) -> bool {
        matches!(self, Self::InternalVertical | Self::RestrictedHorizontal | Self::Math)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Vertical => "vertical mode",
            Self::InternalVertical => "internal vertical mode",
            Self::Horizontal => "horizontal mode",
            Self::RestrictedHorizontal => "restricted horizontal mode",
            Self::DisplayMath => "display math mode",
            Self::Math => "math mode",
            Self::None => "no mode",
        }
    }
}
