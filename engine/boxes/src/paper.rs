//! Paper sizes.

use quoin_persist::Persist;

use crate::units::{BIG_POINTS_PER_INCH, POINTS_PER_INCH};

const POINTS_PER_MM: f64 = POINTS_PER_INCH / 25.4;

/// Each unit's length in TeX points (TeX §458).
const UNITS: [(&str, f64); 9] = [
    ("pt", 1.0),
    ("in", POINTS_PER_INCH),
    ("mm", POINTS_PER_MM),
    ("cm", 10.0 * POINTS_PER_MM),
    ("bp", POINTS_PER_INCH / BIG_POINTS_PER_INCH),
    ("pc", 12.0),
    ("dd", 1238.0 / 1157.0),
    ("cc", 14856.0 / 1157.0),
    ("sp", 1.0 / 65536.0),
];

const NAMED: [(&str, Paper); 10] = [
    ("letter", Paper::LETTER),
    ("legal", Paper::inches(8.5, 14.0)),
    ("executive", Paper::inches(7.25, 10.5)),
    ("tabloid", Paper::inches(11.0, 17.0)),
    ("a3", Paper::millimetres(297.0, 420.0)),
    ("a4", Paper::A4),
    ("a5", Paper::millimetres(148.0, 210.0)),
    ("a6", Paper::millimetres(105.0, 148.0)),
    ("b4", Paper::millimetres(250.0, 353.0)),
    ("b5", Paper::millimetres(176.0, 250.0)),
];

/// A sheet's size in TeX's points.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub struct Paper {
    pub width_pt: f64,
    pub height_pt: f64,
}

impl Paper {
    pub const LETTER: Paper = Paper::inches(8.5, 11.0);
    pub const A4: Paper = Paper::millimetres(210.0, 297.0);

    const fn inches(width: f64, height: f64) -> Paper {
        Paper { width_pt: width * POINTS_PER_INCH, height_pt: height * POINTS_PER_INCH }
    }

    const fn millimetres(width: f64, height: f64) -> Paper {
        Paper { width_pt: width * POINTS_PER_MM, height_pt: height * POINTS_PER_MM }
    }

    /// One of [`Paper::names`], or a width and a height such as `6in,9in`.
    pub fn parse(text: &str) -> Option<Paper> {
        let text = text.trim().to_ascii_lowercase();
        if let Some(&(_, paper)) = NAMED.iter().find(|(name, _)| *name == text) {
            return Some(paper);
        }
        let (width, height) = text.split_once(',')?;
        Paper::from_lengths(width, height)
    }

    /// From two positive lengths with their units, such as `6in` and `200 true pt`.
    pub fn from_lengths(width: &str, height: &str) -> Option<Paper> {
        Some(Paper { width_pt: points(width)?, height_pt: points(height)? })
    }

    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMED.iter().map(|&(name, _)| name)
    }

    /// The length of one of TeX's units, such as `mm`, in TeX points.
    pub fn unit_pt(name: &str) -> Option<f64> {
        UNITS.iter().find(|(unit, _)| *unit == name).map(|&(_, points)| points)
    }
}

/// As in dvips, paper is never magnified, so `true` changes nothing.
fn points(length: &str) -> Option<f64> {
    let (number, unit) = UNITS.iter().find_map(|&(name, unit)| Some((length.trim().strip_suffix(name)?, unit)))?;
    let number: f64 = number.trim_end().trim_end_matches("true").trim_end().parse().ok()?;
    Some(number * unit).filter(|points| points.is_finite() && *points > 0.0)
}

impl Default for Paper {
    fn default() -> Paper {
        Paper::LETTER
    }
}
