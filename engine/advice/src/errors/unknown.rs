//! A command or an environment that is not defined: it is misspelt, or its package is not loaded.

use std::{collections::HashMap, ops::Range};

use quoin_boxes::{Diagnostic as Report, Variables};

use super::packages;
use crate::{
    Adviser, Cure, Diagnosis, Edit, SourceMap, Tier, add_package, add_to_preamble, has_package,
    site::{Site, capitalised},
    syntax::{Command, Environment},
};

const MOST_SIMILAR: usize = 3;

/// Finds the defined names that are most like an unknown one. Only a running engine knows them.
///
/// A search goes through every name, so each is made once.
#[derive(Default)]
pub struct SimilarNames(HashMap<(String, bool), Vec<String>>);

impl SimilarNames {
    /// Fills in [`Report::names`], if the error that has just been reported is about a name.
    pub fn note(&mut self, report: &mut Report, undefined: Option<&str>, variables: &dyn Variables) {
        let Some(name) = undefined.or_else(|| undefined_environment(&report.message)) else { return };
        let key: (String, bool) = (name.to_owned(), undefined.is_none());
        report.names = self.0.entry(key).or_insert_with(|| with_similar(name, undefined.is_none(), variables)).clone();
    }
}

fn undefined_environment(message: &str) -> Option<&str> {
    Some(message.split_once("Environment ")?.1.split_once(" undefined")?.0)
}

fn with_similar(name: &str, is_environment: bool, variables: &dyn Variables) -> Vec<String> {
    let letters: usize = name.chars().count();
    let most: usize = (letters.saturating_sub(1) / 3).min(2);
    let mut found: Vec<(usize, String)> = Vec::new();
    variables.visit_names(&mut |other: &[u8]| {
        let is_part = |letter: char| letter.is_alphabetic() || is_environment && letter == '*';
        let is_typable = || str::from_utf8(other).is_ok_and(|other: &str| other.chars().all(is_part));
        let length: usize = other.iter().filter(|byte: &&u8| **byte & 0xC0 != 0x80).count();
        if length.abs_diff(letters) <= most && is_typable() {
            let slips: usize = strsim::osa_distance(name, str::from_utf8(other).unwrap_or_default());
            // People seldom get the first letter wrong.
            let slips: usize = slips + usize::from(other.first() != name.as_bytes().first());
            let slips: usize = if other.eq_ignore_ascii_case(name.as_bytes()) { 0 } else { slips };
            found.extend((slips <= most).then(|| (slips, String::from_utf8_lossy(other).into_owned())));
        }
    });
    found.retain(|(_, other)| other != name && is_environment == variables.is_defined(&format!("end{other}")));
    found.sort();
    let least: Option<usize> = found.first().map(|(slips, _)| *slips);
    let nearest = found.into_iter().filter(|(slips, _)| Some(*slips) == least).map(|(_, other)| other);
    std::iter::once(name.to_owned()).chain(nearest.take(MOST_SIMILAR)).collect()
}

/// The name that an error is about, if no package is known for it and the installed ones are worth a search.
pub fn unknown_name(report: &Report) -> Option<&str> {
    report.names.first().map(String::as_str).filter(|name: &&str| name.len() > 1 && packages::defining(name).is_none())
}

/// The cure that loads a package for the sake of the name that an error is about.
pub fn loading_cure(sources: &dyn SourceMap, report: &Report, package: &str) -> Option<Cure> {
    let edit: Edit = add_package(sources, package, "").filter(|_| !has_package(sources, package))?;
    let advice: String =
        format!("Load the package {package}, which defines {}.", written(report, report.names.first()?));
    Cure::new(advice, format!("\\usepackage{{{package}}}"), vec![edit]).fitted_to(sources)
}

fn written(report: &Report, name: &str) -> String {
    if undefined_environment(&report.message).is_some() { name.to_owned() } else { format!("\\{name}") }
}

pub(super) fn name(adviser: &Adviser, report: &Report) -> Option<Diagnosis> {
    let (name, similar): (&String, &[String]) = report.names.split_first()?;
    let is_environment: bool = undefined_environment(&report.message).is_some();
    let (what, own): (&str, String) = (if is_environment { "environment" } else { "command" }, written(report, name));
    let is_latex: bool =
        adviser.sources.files().iter().filter_map(|&id| adviser.sources.text(id)).any(|it| it.name.ends_with(".cls"));
    let package: Option<&str> =
        packages::defining(name).filter(|it: &&str| is_latex && !has_package(adviser.sources, it));
    let similar: &[String] = if package.is_some() { &[] } else { similar };
    let nearest: Vec<String> = similar.iter().map(|other: &String| written(report, other)).collect();
    let mut diagnosis: Diagnosis = Diagnosis::because(match package {
        Some(package) => {
            format!("The {what} {own} comes with the package {package}, which the document does not load.")
        }
        None if nearest.is_empty() => format!("No {what} is called {own}."),
        None => format!("No {what} is called {own}. The nearest that is defined is {}.", nearest.join(" or ")),
    });
    adviser.offer(&mut diagnosis, Tier::Cause, || loading_cure(adviser.sources, report, package?));
    if let Some((line, edit)) =
        own_definition(name, is_environment).and_then(|it| Some((it.clone(), add_to_preamble(adviser.sources, &it)?)))
    {
        adviser.offer(&mut diagnosis, Tier::Cause, || {
            [Cure::new(format!("Define {own} in the preamble."), line, vec![edit])]
        });
    }
    let Some(site) = adviser.site(report.span) else { return Some(diagnosis) };
    let uses: Vec<Range<usize>> =
        if is_environment { environment_names(&site, name) } else { command_name(&site, name) };
    if let Some(first) = uses
        .first()
        .filter(|it| !site.line().contains(&it.start) && site.environment(|name: &str| name == "frame").is_some())
    {
        diagnosis = diagnosis.at(&site, first.start - 1..first.end);
    }
    for (other, text) in similar.iter().zip(nearest) {
        let edits: Vec<Edit> = uses.iter().map(|bytes: &Range<usize>| site.replace(bytes.clone(), other)).collect();
        adviser.offer(&mut diagnosis, Tier::Cause, || [Cure::new(format!("Write {text} for {own}."), text, edits)]);
    }
    Some(diagnosis)
}

/// The line that authors write for a name that no package is meant to give them.
fn own_definition(name: &str, is_environment: bool) -> Option<String> {
    const THEOREMS: [&str; 8] =
        ["theorem", "lemma", "proposition", "corollary", "definition", "remark", "example", "conjecture"];
    const OPERATORS: [&str; 9] = ["argmax", "argmin", "tr", "Tr", "diag", "rank", "sgn", "Var", "Cov"];
    match is_environment {
        true => THEOREMS.contains(&name).then(|| format!("\\newtheorem{{{name}}}{{{}}}", capitalised(name))),
        false => OPERATORS.contains(&name).then(|| {
            format!("\\DeclareMathOperator{}{{\\{name}}}{{{name}}}", if name.starts_with("arg") { "*" } else { "" })
        }),
    }
}

/// The use nearest to a place. In a frame or an `align`, the error is placed at the end of all that was read at once.
fn command_name(site: &Site, name: &str) -> Vec<Range<usize>> {
    let near: Range<usize> = site
        .constructs()
        .last()
        .map_or(site.line(), |it| it.whole.start.min(site.line().start)..it.whole.end.max(site.line().end));
    // The syntax knows only the letters of ASCII, and XeTeX has more.
    let is_it = |it: &Command| {
        it.name == name || !name.is_ascii() && site.text[it.whole.start + 1..].starts_with(name.as_bytes())
    };
    let uses = site.syntax.commands_in(near).filter(is_it).map(|it: Command| it.whole.start + 1);
    let nearest: Option<usize> = uses.min_by_key(|&at: &usize| at.abs_diff(site.at));
    Vec::from_iter(nearest.map(|at: usize| at..at + name.len()))
}

/// That in the `\begin`, and that in the `\end` if it is the same.
fn environment_names(site: &Site, name: &str) -> Vec<Range<usize>> {
    let before_brace = |end: usize| end - 1 - name.len()..end - 1;
    let is_it = |it: &&Environment| it.name == name && it.whole.start <= site.line().end;
    let paired =
        site.syntax.environments().iter().rfind(is_it).map(|it| [it.body.start, it.whole.end].map(before_brace));
    let is_begin = |it: &&Range<usize>| site.slice((*it).clone()).ends_with(&format!("{{{name}}}"));
    let lone = || Vec::from_iter(site.syntax.unclosed().iter().find(is_begin).map(|it| before_brace(it.end)));
    paired.map_or_else(lone, Vec::from)
}
