//! The names that someone may have meant.

use std::path::Path;

use crate::face::Face;

const MOST_NAMES: usize = 5;
/// Of Jaro and Winkler's measure, which is 1 for equal names.
const LEAST_LIKENESS: f64 = 0.85;
/// A name that is part of another, as "Pagella" is of "TeX Gyre Pagella", is about so alike.
const LIKENESS_OF_PART: f64 = 0.9;

/// A family is offered by the one of its names that is nearest, so that its styles do not fill the list.
pub(crate) fn names_like<'a>(name: &str, faces: impl Iterator<Item = &'a Face>) -> Vec<String> {
    let wanted: String = folded(name);
    let mut found: Vec<(f64, &String, Option<&String>)> = Vec::new();
    for face in faces {
        let names = face.families.iter().chain(&face.full_names);
        let rated = names.map(|name: &String| (likeness(&wanted, &folded(name)), name, face.families.first()));
        found.extend(rated.filter(|it| it.0 >= LEAST_LIKENESS));
    }
    found.sort_by(|one, other| other.0.total_cmp(&one.0).then_with(|| one.1.cmp(other.1)));
    let (mut names, mut families): (Vec<String>, Vec<Option<&String>>) = (Vec::new(), Vec::new());
    for (_, name, family) in found {
        if names.len() < MOST_NAMES && !families.contains(&family) && !names.contains(name) {
            names.push(name.clone());
            families.push(family);
        }
    }
    names
}

/// The names of files, without their folders. Their endings do not count.
pub(crate) fn files_like<'a>(file: &Path, faces: impl Iterator<Item = &'a Face>) -> Vec<String> {
    let stem = |path: &Path| folded(&path.file_stem().unwrap_or_default().to_string_lossy());
    let wanted: String = stem(file);
    let rated =
        faces.filter_map(|face: &Face| Some((likeness(&wanted, &stem(&face.path)), face.path.file_name()?.to_str()?)));
    let mut found: Vec<(f64, &str)> = rated.filter(|it: &(f64, &str)| it.0 >= LEAST_LIKENESS).collect();
    found.sort_by(|one, other| other.0.total_cmp(&one.0).then_with(|| one.1.cmp(other.1)));
    found.dedup();
    found.into_iter().take(MOST_NAMES).map(|(_, name): (f64, &str)| name.to_owned()).collect()
}

fn folded(name: &str) -> String {
    name.chars().filter(|letter: &char| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn likeness(wanted: &str, name: &str) -> f64 {
    let is_part: bool = wanted.len() >= 4 && name.contains(wanted);
    let as_part: f64 = if is_part { LIKENESS_OF_PART + 0.05 * wanted.len() as f64 / name.len() as f64 } else { 0.0 };
    strsim::jaro_winkler(wanted, name).max(as_part)
}
