//! Cures for a line of text that change how its whole paragraph is spaced.

use quoin_boxes::{Remedy, Scaled};

use super::BadLine;
use crate::{Cure, Diagnosis, Edit, Tier, add_package, has_package, locate, paragraph::Paragraph};

const STRETCH: &str = "Let this paragraph's spaces stretch further.";
/// Letters that are 2% narrower or wider gain about this share of a line, with the breaks that they open up.
const MICROTYPE_SHARE: f64 = 0.05;

/// That of the line's text, or else of the command that read it from a file such as the bibliography.
pub(super) fn paragraph_of<'a>(line: &BadLine<'a, '_>) -> Option<Paragraph<'a>> {
    let site = || {
        locate::text(line.adviser, &line.subject.children)
            .map(|(site, _)| site)
            .or_else(|| line.adviser.site(line.report.span))
    };
    line.adviser.proposes.then(site).flatten().map(Paragraph::at)
}

/// The `\-` that breaking the paragraph again has found, then microtype.
pub(super) fn offer_finer_breaks(line: &BadLine, diagnosis: &mut Diagnosis) {
    let (adviser, hyphens) = (line.adviser, line.report.remedies.iter().filter(|it: &&Remedy| it.text.contains("\\-")));
    let without_price = |remedy: &Remedy| {
        let cure: Cure = Cure::of_remedy(remedy, adviser.sources);
        Cure::new(cure.advice.split(" TeX will then").next().unwrap_or_default(), cure.text, cure.edits)
    };
    // A hyphen would look like a part of an address or a name, and one that is only guessed may be wrong.
    for remedy in hyphens.filter(|it: &&Remedy| !it.text.contains(['/', '_'])) {
        let tier: Tier = if remedy.advice.contains("if the word may") { Tier::LastResort } else { Tier::Cause };
        adviser.offer(diagnosis, tier, || [without_price(remedy)]);
    }
    adviser.offer(diagnosis, Tier::Cause, || {
        let is_slight: bool = line.excess.to_points() < MICROTYPE_SHARE * line.subject.width.to_points()
            && line.subject.badness != 10_000;
        let edit: Edit = (is_slight && !has_package(adviser.sources, "microtype"))
            .then(|| add_package(adviser.sources, "microtype", ""))??;
        let advice: &str = "Load microtype, which lets letters give a little. It may change line breaks everywhere.";
        Some(Cure::new(advice, "\\usepackage{microtype}", vec![edit]))
    });
}

/// The least `\emergencystretch` if that is known, and then more.
pub(super) fn offer_stretch(line: &BadLine, paragraph: &Paragraph, diagnosis: &mut Diagnosis) {
    line.adviser.offer(diagnosis, Tier::Spacing, || {
        let settings =
            line.report.remedies.iter().map(|it: &Remedy| it.text.trim_start_matches('{').trim_end_matches("\\par}"));
        let least: Option<&str> = { settings }.find(|setting: &&str| setting.starts_with("\\emergencystretch"));
        let guess: &str =
            if line.excess < Scaled::POINT * 20 { "\\emergencystretch=2em" } else { "\\emergencystretch=5em" };
        paragraph.with(STRETCH, least.unwrap_or(guess))
    });
}

pub(super) fn offer_ragged(line: &BadLine, paragraph: &Paragraph, diagnosis: &mut Diagnosis) {
    // In a table's last column, `\raggedright` would take over the `\\` that ends the row.
    let setting: &str =
        if paragraph.is_enclosed() { "\\setlength{\\rightskip}{0pt plus 1fil}" } else { "\\raggedright" };
    let tier: Tier = if paragraph.is_enclosed() && line.excess.is_zero() { Tier::Spacing } else { Tier::LastResort };
    line.adviser.offer(diagnosis, tier, || paragraph.with("Set this paragraph with a ragged right edge.", setting));
}
