//! What the inspector remembers.

use quoin_boxes::{
    Scaled,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH},
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub open: bool,
    pub width: f32,
    pub unit: Unit,
    pub overlays: Vec<Overlay>,
    /// The tree lists colours, links, marks and other nodes that take no room.
    pub bookkeeping: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { open: false, width: 368.0, unit: Unit::Pt, overlays: Vec::new(), bookkeeping: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Overlay {
    Boxes,
    Baselines,
    Glue,
    Kerns,
    Penalties,
    Badness,
}

impl Overlay {
    pub const ALL: [Overlay; 6] =
        [Self::Boxes, Self::Baselines, Self::Glue, Self::Kerns, Self::Penalties, Self::Badness];

    pub fn label(self) -> &'static str {
        ["Boxes", "Baselines", "Glue", "Kerns", "Penalties", "Badness"][self as usize]
    }

    pub fn legend(self) -> &'static str {
        match self {
            Self::Boxes => "Outline hboxes in blue and vboxes in purple",
            Self::Baselines => "Draw the baseline of each hbox",
            Self::Glue => "Green glue is stretched, orange is shrunk, and grey is at its natural size",
            Self::Kerns => "Purple kerns add room, and red ones take it away",
            Self::Penalties => "Red penalties discourage a break, and green ones invite it",
            Self::Badness => "Tint lines green where loose, orange where tight, and red where overfull",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Unit {
    Pt,
    Bp,
    Pc,
    Mm,
    Cm,
    In,
    Sp,
}

impl Unit {
    pub const ALL: [Unit; 7] = [Self::Pt, Self::Bp, Self::Pc, Self::Mm, Self::Cm, Self::In, Self::Sp];

    pub fn name(self) -> &'static str {
        ["pt", "bp", "pc", "mm", "cm", "in", "sp"][self as usize]
    }

    /// In points it has TeX's digits, which read back as the same length.
    pub fn exact(self, length: Scaled) -> String {
        if self == Self::Pt { format!("{length}pt") } else { self.rounded(length.to_points(), 4) }
    }

    pub fn brief(self, length: Scaled) -> String {
        self.rounded(length.to_points(), 2)
    }

    pub fn rounded(self, points: f64, decimals: usize) -> String {
        let unit_pt: f64 = match self {
            Self::Pt => 1.0,
            Self::Bp => POINTS_PER_INCH / BIG_POINTS_PER_INCH,
            Self::Pc => 12.0,
            Self::Mm => POINTS_PER_INCH / 25.4,
            Self::Cm => POINTS_PER_INCH / 2.54,
            Self::In => POINTS_PER_INCH,
            Self::Sp => 1.0 / 65536.0,
        };
        let digits =
            format!("{:.*}", decimals, if self == Self::Sp { (points / unit_pt).round() } else { points / unit_pt });
        let digits = digits.trim_end_matches('0').trim_end_matches('.');
        format!("{}{}", if digits == "-0" { "0" } else { digits }, self.name())
    }
}
