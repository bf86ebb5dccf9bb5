//! The specials that choose the paper.

use quoin_boxes::Paper;

use crate::SpecialWords;

/// The paper that a page's specials ask for. The last size counts. `landscape` lays it, or else `default`, on its long
/// side. `magnification` enlarges a size that is given by keywords.
pub fn paper_of<'a>(specials: impl Iterator<Item = &'a [u8]>, default: Paper, magnification: f64) -> Option<Paper> {
    let (mut paper, mut is_landscape): (Option<Paper>, bool) = (None, false);
    for SpecialWords { family, command, rest } in specials.map(SpecialWords::of) {
        let text = || str::from_utf8(rest).unwrap_or_default().trim();
        match (family, command) {
            ("", "papersize") => paper = text().strip_prefix('=').and_then(Paper::parse).or(paper),
            ("pdf", "pagesize") | ("x", "papersize") => paper = from_keywords(text(), magnification).or(paper),
            ("", "landscape") => is_landscape = true,
            _ => {}
        }
    }
    if !is_landscape {
        return paper;
    }
    let Paper { width_pt, height_pt } = paper.unwrap_or(default);
    Some(Paper { width_pt: width_pt.max(height_pt), height_pt: width_pt.min(height_pt) })
}

/// As in `width 6in height 9in`.
fn from_keywords(text: &str, magnification: f64) -> Option<Paper> {
    let length = |keyword: &str, other: &str| text.split_once(keyword)?.1.split(other).next();
    let Paper { width_pt, height_pt } = Paper::from_lengths(length("width", "height")?, length("height", "width")?)?;
    let factor: f64 = if text.contains("true") { 1.0 } else { magnification };
    Some(Paper { width_pt: width_pt * factor, height_pt: height_pt * factor })
}
