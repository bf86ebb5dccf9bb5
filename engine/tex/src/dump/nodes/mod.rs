//! The content of box registers. Source spans and ties to diagnostics belong to one run, and are dropped.
//!
//! A box that several lists share is stored once: a few `\copy` commands can build a tree too large to walk.

mod pdf;
mod read;
mod write;

use quoin_boxes::pdf::ImageBox;
use quoin_boxes::{Axis, GlueOrigin, GlueSign, KernKind, LeaderKind, MathKind};

pub(super) use self::read::BoxReader;
pub(super) use self::write::BoxWriter;

mod tag {
    pub(super) const CHAR: u8 = 0;
    pub(super) const LIGATURE: u8 = 1;
    pub(super) const BOX: u8 = 2;
    pub(super) const RULE: u8 = 3;
    pub(super) const GLUE: u8 = 4;
    pub(super) const LEADERS: u8 = 5;
    pub(super) const KERN: u8 = 6;
    pub(super) const PENALTY: u8 = 7;
    pub(super) const DISCRETIONARY: u8 = 8;
    pub(super) const MATH: u8 = 9;
    pub(super) const MARK: u8 = 10;
    pub(super) const INSERT: u8 = 11;
    pub(super) const ADJUST: u8 = 12;
    pub(super) const OPEN: u8 = 13;
    pub(super) const WRITE: u8 = 14;
    pub(super) const CLOSE: u8 = 15;
    pub(super) const SPECIAL: u8 = 16;
    pub(super) const LANGUAGE: u8 = 17;
    pub(super) const SAVE_POSITION: u8 = 18;
    pub(super) const PRE_ADJUST: u8 = 19;
    pub(super) const EXPANDED: u8 = 20;
    pub(super) const LATE_SPECIAL: u8 = 21;
    pub(super) const PDF: u8 = 22;
    pub(super) const PICTURE: u8 = 23;
}

/// In place of the number of an earlier box, says that a new one follows.
const NEW_BOX: u32 = 0;

/// A box's axis, whether it is a display, and whether a ratio of font expansion follows. For a vbox, the last
/// says that it was made upwards.
const BOX_KINDS: &[(Axis, bool, bool)] = &[
    (Axis::Horizontal, false, false),
    (Axis::Vertical, false, false),
    (Axis::Horizontal, true, false),
    (Axis::Horizontal, false, true),
    (Axis::Vertical, false, true),
];
const GLUE_SIGNS: &[GlueSign] = &[GlueSign::Natural, GlueSign::Stretching, GlueSign::Shrinking];
const LEADER_KINDS: &[LeaderKind] = &[LeaderKind::Aligned, LeaderKind::Centered, LeaderKind::Expanded];

const PAGE_BOXES: &[Option<ImageBox>] = {
    use ImageBox::*;
    &[None, Some(Media), Some(Crop), Some(Bleed), Some(Trim), Some(Art)]
};

const KERN_KINDS: &[KernKind] = {
    use KernKind::*;
    &[Implicit, Explicit, Accent, Mu, LeftMargin, RightMargin, Automatic, SpaceAdjustment]
};

const MATH_KINDS: &[MathKind] = {
    use MathKind::*;
    &[On, Off, BeginM, EndM, BeginL, EndL, BeginR, EndR]
};

const GLUE_ORIGINS: &[GlueOrigin] = {
    use GlueOrigin::*;
    &[
        Explicit,
        Space,
        Mu,
        NonScript,
        LineSkip,
        BaselineSkip,
        ParSkip,
        AboveDisplaySkip,
        BelowDisplaySkip,
        AboveDisplayShortSkip,
        BelowDisplayShortSkip,
        LeftSkip,
        RightSkip,
        TopSkip,
        SplitTopSkip,
        TabSkip,
        SpaceSkip,
        XSpaceSkip,
        ParFillSkip,
        ThinMuSkip,
        MedMuSkip,
        ThickMuSkip,
        LineBreakSkip,
    ]
};
