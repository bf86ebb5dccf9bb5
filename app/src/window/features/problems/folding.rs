//! Which problems share a row of the list.
//!
//! A frame is typeset once for each overlay, and so has each of its faults as often. And one slip often sets off
//! several errors. The first stands for them all.

use std::collections::{BTreeMap, HashMap};

use quoin_live::{Diagnostic, Kind, Place, Severity};

/// These say only that TeX has given up.
const LAST_WORDS: [&str; 3] = ["Emergency stop", "Fatal error occurred", "(That makes 100 errors"];

/// What a fault keeps from one overlay to the next: its kind, message and place, and the natural size of its box.
type Likeness<'a> = (Kind, &'a str, Place, Option<i32>);

/// Problems are known by their index in the snapshot's diagnostics.
#[derive(Debug, Default)]
pub struct Folding {
    leaders: Vec<usize>,
    /// The errors that each error has set off.
    echoes: BTreeMap<usize, Vec<usize>>,
    /// The last page, from 1, on which a bad box comes again.
    last_pages: BTreeMap<usize, usize>,
}

impl Folding {
    pub fn new(all: &[Diagnostic]) -> Folding {
        let mut folding: Folding = Folding::default();
        let mut firsts: HashMap<Likeness, (usize, Option<usize>)> = HashMap::new();
        let mut errors: Vec<usize> = Vec::new();
        for (problem, diagnostic) in all.iter().enumerate() {
            let natural: Option<i32> = diagnostic.report.as_ref().and_then(|it| Some(it.subject.as_ref()?.natural.0));
            let key =
                diagnostic.place.map(|place: Place| (diagnostic.kind, diagnostic.message.as_str(), place, natural));
            let mut leader: usize = problem;
            if diagnostic.severity() == Severity::Error {
                let mut recent = errors.iter().rev().take(20).enumerate();
                let cause = recent.find(|(age, earlier)| is_echo(diagnostic, &all[**earlier], *age == 0));
                match cause.map(|(_, &cause)| cause) {
                    Some(cause) => {
                        leader = cause;
                        folding.echoes.entry(cause).or_default().push(problem);
                    }
                    None => errors.push(problem),
                }
            } else if let Some((first, page)) = key.map(|key| firsts.entry(key).or_insert((problem, diagnostic.page)))
                && diagnostic.page > std::mem::replace(page, diagnostic.page)
            {
                leader = *first;
                folding.last_pages.extend(diagnostic.page.map(|page: usize| (leader, page)));
            }
            folding.leaders.push(leader);
        }
        folding
    }

    /// The problem whose row stands for this one.
    pub fn leader(&self, problem: usize) -> usize {
        self.leaders.get(problem).copied().unwrap_or(problem)
    }

    pub fn echoes(&self, problem: usize) -> &[usize] {
        self.echoes.get(&problem).map_or(&[], Vec::as_slice)
    }

    pub fn last_page(&self, problem: usize) -> Option<usize> {
        self.last_pages.get(&problem).copied()
    }
}

fn is_echo(error: &Diagnostic, earlier: &Diagnostic, is_previous: bool) -> bool {
    let name = |it: &Diagnostic| it.report.as_ref().and_then(|report| report.names.first().cloned());
    let line = |it: &Diagnostic| it.place.map(|place: Place| (place.file, place.line));
    let is_same_line: bool = line(error).is_some() && line(error) == line(earlier);
    let is_new_name: bool = name(error).is_some() && name(error) != name(earlier);
    let ends_unknown: bool =
        name(earlier).is_some_and(|name: String| error.message.ends_with(&format!("\\end{{{name}}}")));
    let is_last: bool = is_previous && LAST_WORDS.iter().any(|words: &&str| error.message.starts_with(words));
    let is_confusion: bool = error.message.starts_with("Missing") || error.message.starts_with("Extra");
    let is_misplaced: bool = ["Lonely \\item", "Misplaced"].iter().any(|start: &&str| error.message.starts_with(start));
    let is_of_previous: bool = is_confusion && error.culprits.is_empty() && !earlier.culprits.is_empty()
        || (is_confusion || is_misplaced) && earlier.message.starts_with("Environment ");
    is_same_line && !is_new_name || ends_unknown || is_last || is_previous && is_of_previous
}
