//! Which face a name and a variant lead to.
//!
//! The order of the rules, their weights and the way that ties fall are those of XeTeX's font manager. Any other would
//! give some document another face.

use std::collections::BTreeMap;

use quoin_shaping::{FontSize, OpticalSize, Variant};

use crate::face::{Face, Look};

const USUAL_POINTS: f64 = 10.0;
const PLAIN_STYLES: [&str; 4] = ["Regular", "Plain", "Normal", "Roman"];
/// These are fontconfig's numbers. Among OpenType's they lead to the lightest and widest face.
const PLAIN_LOOK: Look = Look { weight: 80, width: 100, slant: 0 };

/// Where two faces have one name, the earlier has it.
pub(crate) fn choose<'a>(faces: &'a [Face], name: &str, variant: &Variant, size: FontSize) -> Option<&'a Face> {
    let named: Option<&Face> = face_named(faces, name);
    let mut face: &Face = named.or_else(|| Family::named(faces, name).plain())?;
    let Some(family_name) = face.families.first() else { return Some(face) };
    let family: Family = Family::named(faces, family_name);
    if variant.is_italic {
        face = family.other_slant(face);
    }
    if variant.is_bold {
        face = family.bolder(face);
    }
    let points: f64 = variant.optical_size.unwrap_or(match size {
        FontSize::At(size) => f64::from(size) / 65536.0,
        FontSize::Scaled(_) => named.and_then(|it: &Face| it.optical_size).map_or(USUAL_POINTS, |it| it.design),
    });
    Some(family.drawn_for(face, points))
}

/// By its full name, as `Family-Style`, or by its PostScript name.
fn face_named<'a>(faces: &'a [Face], name: &str) -> Option<&'a Face> {
    let by_style = || {
        let (family, style): (&str, &str) = name.split_once('-')?;
        faces.iter().find(|face: &&Face| has(&face.families, family) && has(&face.styles, style))
    };
    let by_full_name: Option<&Face> = faces.iter().find(|face: &&Face| has(&face.full_names, name));
    by_full_name.or_else(by_style).or_else(|| faces.iter().find(|face: &&Face| face.postscript_name == name))
}

fn has(names: &[String], name: &str) -> bool {
    names.iter().any(|it: &String| it == name)
}

struct Family<'a> {
    /// Among equally good faces, the one whose style comes first in the alphabet wins.
    by_style: BTreeMap<&'a str, &'a Face>,
    /// The least and the greatest.
    weights: (u16, u16),
    slants: (i32, i32),
}

impl<'a> Family<'a> {
    fn named(faces: &'a [Face], name: &str) -> Family<'a> {
        let mut family: Family =
            Family { by_style: BTreeMap::new(), weights: (u16::MAX, 0), slants: (i32::MAX, i32::MIN) };
        for face in faces.iter().filter(|face: &&Face| has(&face.families, name)) {
            let Look { weight, slant, .. }: Look = face.look;
            family.weights = (family.weights.0.min(weight), family.weights.1.max(weight));
            family.slants = (family.slants.0.min(slant), family.slants.1.max(slant));
            face.styles.iter().for_each(|style: &String| _ = family.by_style.entry(style).or_insert(face));
        }
        family
    }

    fn members(&self) -> impl Iterator<Item = &'a Face> {
        self.by_style.values().copied()
    }

    fn with_flags(&self, is_bold: bool, is_italic: bool) -> Option<&'a Face> {
        self.members().find(|face: &&Face| (face.is_bold, face.is_italic) == (is_bold, is_italic))
    }

    fn plain(&self) -> Option<&'a Face> {
        let regular: Vec<&Face> = self.members().filter(|face: &&Face| face.is_regular).collect();
        if let [only] = regular[..] {
            return Some(only);
        }
        let by_style: Option<&Face> = PLAIN_STYLES.iter().find_map(|style: &&str| self.by_style.get(style).copied());
        by_style.or(regular.first().copied()).or_else(|| self.closest(PLAIN_LOOK))
    }

    fn closest(&self, wanted: Look) -> Option<&'a Face> {
        self.members().min_by_key(|face: &&Face| {
            let slant: u64 = face.look.slant.unsigned_abs().abs_diff(wanted.slant.unsigned_abs()).into();
            2 * slant + distance(face.look, wanted, 200)
        })
    }

    /// The italic or upright face whose weight and width are most like those of `model`.
    fn most_like(&self, model: &Face, is_italic: bool) -> Option<&'a Face> {
        self.members().filter(|face: &&Face| face.is_italic == is_italic).min_by_key(|face: &&Face| match face.look {
            Look { weight: 0, width: 0, .. } => 10_000 * u64::from(face.is_bold != model.is_bold),
            look => distance(look, model.look, 50),
        })
    }

    /// The italic of an upright face, and the other way round. Flags decide where the numbers do not.
    fn other_slant(&self, face: &'a Face) -> &'a Face {
        let is_other = |other: &&Face| !std::ptr::eq(*other, face);
        let extremes = [self.slants.1, self.slants.0].into_iter().filter(|&slant: &i32| slant != face.look.slant);
        let by_slant: Option<&Face> =
            extremes.filter_map(|slant| self.closest(Look { slant, ..face.look })).find(is_other);
        let other: Option<&Face> = if self.weights.0 == self.weights.1 {
            let as_bold: Option<&Face> = by_slant.filter(|other: &&Face| other.is_bold == face.is_bold);
            as_bold.or_else(|| self.with_flags(face.is_bold, !face.is_italic)).or(by_slant)
        } else {
            by_slant.or_else(|| self.most_like(face, !face.is_italic))
        };
        other.unwrap_or(face)
    }

    /// The face that is heavier by half the family's range.
    fn bolder(&self, face: &'a Face) -> &'a Face {
        let by_weight = || {
            let (lightest, heaviest): (u16, u16) = Some(self.weights).filter(|it| face.look.weight < it.1)?;
            let weight: u16 = face.look.weight.saturating_add((heaviest - lightest) / 2 + 1);
            let closest: &Face = self.closest(Look { weight, ..face.look })?;
            let has_slants: bool = self.slants.0 != self.slants.1;
            self.most_like(closest, face.is_italic).filter(|_| !has_slants).or(Some(closest))
        };
        let by_flag = || self.with_flags(true, face.is_italic).filter(|_| !face.is_bold);
        by_weight().filter(|other: &&Face| !std::ptr::eq(*other, face)).or_else(by_flag).unwrap_or(face)
    }

    /// Among the optical sizes of `face`, the first whose range holds `points`, or else the nearest.
    fn drawn_for(&self, face: &'a Face, points: f64) -> &'a Face {
        let Some(own) = face.optical_size.filter(|size: &OpticalSize| size.group != 0 && points > 0.0) else {
            return face;
        };
        let miss = |face: &'a Face| {
            let size: OpticalSize = face.optical_size.filter(|size: &OpticalSize| size.group == own.group)?;
            Some(((size.least - points).max(points - size.most).max(0.0), face))
        };
        let sizes = std::iter::once(face).chain(self.members()).filter_map(miss);
        sizes.min_by(|one: &(f64, &Face), other: &(f64, &Face)| one.0.total_cmp(&other.0)).map_or(face, |it| it.1)
    }
}

/// Widths that differ by less than 10 are taken for OpenType's classes, of which each counts for `class_cost`.
fn distance(one: Look, other: Look, class_cost: u64) -> u64 {
    let width: u64 = one.width.abs_diff(other.width).into();
    u64::from(one.weight.abs_diff(other.weight)) + if width < 10 { width * class_cost } else { width }
}
