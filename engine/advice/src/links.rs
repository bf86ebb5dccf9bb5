//! pdfTeX's warnings about the places that links lead to.

use quoin_boxes::Diagnostic as Report;

use crate::{
    Adviser, Cure, Diagnosis, Edit, Tier, find_in_users_files,
    site::{Construct, Site},
};

/// How many letters may differ in a name that was misspelt.
const MOST_SLIPS: usize = 3;

pub(crate) fn diagnose(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let name: &str = report.message.split_once("name{")?.1.split_once('}')?.0;
    match report.message.contains("has been referenced but does not exist") {
        true => missing(adviser, report, name),
        false => repeated_page(adviser, name.strip_prefix("page.")?),
    }
}

fn missing(adviser: &Adviser, report: &Report, name: &str) -> Option<Diagnosis> {
    let cause: String =
        format!("This link leads to “{name}”, but no place has that name. So it goes to the first page.");
    let link = adviser.site(report.span).and_then(|site: Site| {
        let is_it = |link: &Construct| link.argument(0).is_some_and(|target| site.slice(target) == name);
        let link: Construct = site.constructs_in(&site.line(), &["hyperlink"]).into_iter().find(is_it)?;
        Some((link.argument(0)?, site))
    });
    let Some((target, site)) = link else { return Some(Diagnosis::because(cause)) };
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, target.clone());
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        let anchors = find_in_users_files(adviser.sources, "\\hypertarget{").filter_map(|span| {
            let site: Site = adviser.site(span)?;
            Some(site.slice(site.constructs().first()?.argument(0)?).into_owned())
        });
        let (_, nearest) =
            anchors.map(|it: String| (strsim::osa_distance(name, &it), it)).filter(|it| it.0 <= MOST_SLIPS).min()?;
        Some(Cure::new(
            format!("Lead it to the \\hypertarget “{nearest}”."),
            &nearest,
            vec![site.replace(target.clone(), &nearest)],
        ))
    });
    let command: Edit = site.replace(target.start.saturating_sub("\\hyperlink{".len())..target.end + 1, "");
    adviser.offer(&mut diagnosis, Tier::LastResort, || {
        [Cure::new("Keep the text, and take away the link.", "", vec![command])]
    });
    Some(diagnosis)
}

/// A title page counts as page 1, and so does the page after it.
fn repeated_page(adviser: &Adviser, number: &str) -> Option<Diagnosis> {
    let cause: String = format!("Two pages have the number {number}, so a link to the second one leads to the first.");
    let mut diagnosis: Diagnosis = Diagnosis::because(cause);
    let titles = ["\\maketitle", "\\begin{titlepage}"]
        .into_iter()
        .flat_map(|title: &str| find_in_users_files(adviser.sources, title));
    adviser.offer(&mut diagnosis, Tier::Cause, || {
        titles.take(2).filter_map(|span| {
            let (site, off): (Site, &str) = (adviser.site(span)?, "\\hypersetup{pageanchor=false}");
            let edits =
                site.wrap(&site.constructs().first()?.whole, format!("{off}\n"), "\n\\hypersetup{pageanchor=true}");
            Some(Cure::new("Make no anchor for the title page.", off, edits))
        })
    });
    Some(diagnosis)
}
