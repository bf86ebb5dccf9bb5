//! The letters that say where a float may go.

use crate::{
    Cure,
    site::{Construct, Site},
};

/// Gives a float these letters in its brackets.
pub(crate) fn placement_cure(site: &Site, float: &Construct, letters: &str, advice: &str) -> Cure {
    let edit = match float.options() {
        Some(options) => site.replace(options, letters),
        None => site.insert(float.name_end, format!("[{letters}]")),
    };
    Cure::new(advice, format!("\\begin{{{}}}[{letters}]", float.name), vec![edit])
}
