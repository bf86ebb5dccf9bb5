//! A line of code that is too long.

use std::ops::Range;

use super::BadLine;
use crate::{
    Cure, Diagnosis, Edit, Tier, locate, nodes,
    site::{Construct, Site},
    syntax::{is_verbatim, line_start},
};

const FROM_FILES: [&str; 4] = ["lstinputlisting", "verbatiminput", "VerbatimInput", "inputminted"];
/// People name their own environments for code after these.
const SIGNS: [&str; 6] = ["verbatim", "code", "listing", "lst", "alltt", "ltxexample"];
/// Each with its share of the usual size.
const SIZES: [(&str, f64); 3] = [("small", 0.88), ("footnotesize", 0.78), ("scriptsize", 0.68)];

pub(super) fn diagnose<'a>(line: &BadLine<'a, '_>) -> Option<Diagnosis> {
    nodes::is_last_line(line.subject).filter(|is_last: &bool| *is_last)?;
    let own: Option<Site> = locate::text(line.adviser, &line.subject.children).map(|(site, _)| site);
    let is_code = |name: &str| is_verbatim(name) || SIGNS.iter().any(|sign: &&str| name.to_lowercase().contains(sign));
    let inline = own.clone().and_then(|site: Site| Some((site.construct_of(&site.environment(is_code)?), site)));
    let included = |site: Site<'a>| {
        Some((site.constructs().into_iter().find(|it: &Construct| FROM_FILES.contains(&it.name))?, site))
    };
    let callers = line.report.open_files.iter().skip(1).filter_map(|&span| line.adviser.site(span));
    let (listing, site): (Construct, Site) = inline.or_else(|| { callers }.find_map(included))?;
    let own: Site = own.unwrap_or(site.clone());
    let text: Range<usize> = own.line();
    let length: usize = own.slice(text.clone()).trim_end().chars().count();
    let share: f64 = line.subject.width.to_points() / (line.subject.width + line.excess).to_points();
    let fitting: usize = (length as f64 * share) as usize;
    let name: String = if listing.is_environment { listing.name.to_owned() } else { format!("\\{}", listing.name) };
    let cause: String = format!(
        "This line of code has {length} characters, and about {fitting} fit. In {name}, each line stays as it was typed."
    );
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&own, text.clone());
    line.adviser.offer(&mut diagnosis, Tier::Cause, || {
        let cure = || {
            Cure::new(
                "Let the listing break its long lines.",
                "breaklines",
                vec![with_option(&site, &listing, "breaklines")],
            )
        };
        ["lstlisting", "lstinputlisting", "minted"].contains(&listing.name).then(cure)
    });
    line.adviser.offer(&mut diagnosis, Tier::Spacing, || {
        let enough = SIZES.into_iter().skip_while(|(size, smaller)| *smaller > share + 0.04 && *size != "scriptsize");
        enough.map(|(size, _)| smaller(&site, &listing, size))
    });
    line.adviser.offer(&mut diagnosis, Tier::LastResort, || broken(&own, &text, fitting));
    Some(diagnosis)
}

fn with_option(site: &Site, listing: &Construct, option: &str) -> Edit {
    match listing.options() {
        Some(options) => site.insert(options.start, format!("{option}, ")),
        None => site.insert(listing.name_end, format!("[{option}]")),
    }
}

/// The paragraph before is ended first, or its lines would get the spacing of the smaller type.
fn smaller(site: &Site, listing: &Construct, size: &str) -> Cure {
    let before: &[u8] = &site.text[..listing.whole.start];
    let gap: &[u8] = &before[before.trim_ascii_end().len()..];
    let par: &str = if gap.iter().filter(|byte: &&u8| **byte == b'\n').count() > 1 { "" } else { "\\par" };
    let end: usize = site.moved_to(listing.whole.end - 1).line().end;
    let is_last: bool = site.text[listing.whole.end..end].trim_ascii().is_empty();
    let whole: Range<usize> = listing.whole.start..if is_last { end } else { listing.whole.end };
    let edits: Vec<Edit> = site.wrap(&whole, format!("{par}\\begin{{{size}}}\n"), format!("\n\\end{{{size}}}"));
    Cure::new(format!("Set the listing in \\{size}."), format!("\\begin{{{size}}}"), edits)
}

/// At the last space that fits. The rest is indented a little more than the line is.
fn broken(site: &Site, line: &Range<usize>, fitting: usize) -> Option<Cure> {
    let indent: usize = site.text[line.clone()].iter().take_while(|byte: &&u8| b" \t".contains(byte)).count();
    let space: usize =
        (line.start + indent..line.end.min(line.start + fitting)).rfind(|&at: &usize| site.text[at] == b' ')?;
    let indent = site.slice(line_start(site.text, space)..line.start + indent);
    let advice: String = format!("Go on in a new line after “{}”, if the code allows that.", site.words_before(space));
    Some(Cure::new(advice, "", vec![site.insert(space, format!("\n{indent} "))]))
}
