//! The units in which lengths are shown.

use eframe::egui::{Button, Ui};
use quoin_boxes::{
    Scaled,
    units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH},
};
use serde::{Deserialize, Serialize};

use super::menu::drop_down;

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

    /// A button with a menu of all units. Returns the one that has just been chosen.
    pub fn menu(self, ui: &mut Ui) -> Option<Unit> {
        let mut chosen: Option<Unit> = None;
        drop_down(ui, Button::new(format!("Unit: {}", self.name())), |ui: &mut Ui| {
            for unit in Unit::ALL {
                chosen = chosen.or(ui.add(Button::selectable(unit == self, unit.name())).clicked().then_some(unit));
            }
        });
        chosen
    }
}
