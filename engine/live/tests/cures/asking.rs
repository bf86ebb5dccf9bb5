//! An open document answers questions between its runs.

use std::{sync::Arc, time::Duration};

use quoin_live::{Answer, Document, Event, Question, Reasons, tree::Tree};

use super::*;

fn next<T>(document: &Document, pick: impl Fn(Event) -> Option<T>) -> T {
    std::iter::from_fn(|| document.events().recv_timeout(Duration::from_secs(60)).ok()).find_map(pick).unwrap()
}

fn done(document: &Document) -> Arc<Snapshot> {
    next(document, |event| if let Event::Done(snapshot) = event { Some(snapshot) } else { None })
}

#[test]
fn trials_leave_no_trace_in_the_next_run() {
    let text = |word: &str| format!("\\hsize=128pt {word}\\vfill\\eject\n{PROSE}\n\n\\vfill\\eject Last.\n\\bye\n");
    let project = Project::new(text("One"));
    let document = Document::open(&project.root, Settings::default(), || {});
    document.ask(&done(&document), Question::Cures(0));
    let cures = next(&document, |event| match event {
        Event::Answered(_, Answer::Cures { cures, is_final: true, .. }) => Some(cures),
        _ => None,
    });
    assert_eq!(cures[0].page.as_ref().unwrap().0, 1);
    fs::write(&project.root, text("Two")).unwrap();
    let (live, cold) = (done(&document), quoin_live::build(&project.root, &Settings::default()).unwrap());
    assert!(live.pages.iter().map(|page| &page.source).eq(cold.pages.iter().map(|page| &page.source)));
    assert!(live.timings.pages_typeset < 3 && live.diagnostics.len() == cold.diagnostics.len());
}

#[test]
fn an_error_is_announced_before_its_run_ends() {
    let project = Project::new("a\n\\oops\n\\bye\n");
    let mut settings = Settings::default();
    settings.announces_errors = true;
    let document = Document::open(&project.root, settings, || {});
    let line = next(&document, |event| match event {
        Event::Erred(error, _) => Some(error.place.map(|place| place.line)),
        Event::Done(_) => Some(None),
        _ => None,
    });
    assert_eq!(line, Some(2));
}

/// For the first node of the first page whose line in `\showbox` begins so.
fn why(project: &Project, description: &str) -> Arc<Reasons> {
    let document = Document::open(&project.root, Settings::default(), || {});
    let snapshot = done(&document);
    let tree = Tree::of_page(snapshot.pages[0].boxes.as_ref().unwrap());
    let (_, item) = tree.root().descend(|_| true).find(|(_, item)| item.describe().starts_with(description)).unwrap();
    document.ask(&snapshot, Question::Why(0, item.path()));
    next(
        &document,
        |event| if let Event::Answered(_, Answer::Why { reasons, .. }) = event { Some(reasons) } else { None },
    )
}

#[test]
fn a_space_leads_to_the_macros_that_made_it_and_not_to_the_one_that_opened_its_file() {
    let project = Project::new(
        "\\def\\gap{\\hskip7pt}\n\\def\\gap{\\kern7pt\\relax}\n\\def\\pair{a\\gap b}\n\\def\\read{\\input part \\relax}\\read\n\\bye\n",
    );
    fs::write(project.root.with_file_name("part.tex"), "x \\pair\n").unwrap();
    let reasons = why(&project, "\\kern 7.0");
    let calls: Vec<_> = reasons.macros.iter().flatten().map(|it| (it.name.as_str(), it.place.unwrap().line)).collect();
    assert_eq!(calls, [("pair", 3), ("gap", 2)]);
}

/// The figures are those of TeX's `\tracingparagraphs` and `\tracingpages`.
#[test]
fn a_line_and_its_page_tell_what_was_weighed() {
    let text = format!(
        "\\hsize=300pt \\vsize=35pt \\tolerance=2000 \\pretolerance=2000 \\tracingparagraphs=1 \\tracingpages=1\n{PROSE}\n\n\\bye\n"
    );
    let project = Project::new(text);
    let (reasons, log) = (why(&project, "\\tenrm When"), project.build().log.clone());
    let (line, log) = (reasons.line.as_ref().unwrap(), String::from_utf8_lossy(&log));
    assert!(line.endings.len() > 1 && line.endings.iter().filter(|it| it.is_chosen).count() == 1);
    for ending in &line.endings {
        let traced =
            format!("via @@0 b={} p={} d={}", ending.badness.unwrap(), ending.penalty, ending.demerits.unwrap());
        assert!(log.contains(&traced), "{traced}");
    }
    let runner_up = line.runner_up.as_ref().unwrap();
    assert!(log.contains(&format!("t={} ", line.demerits)) && runner_up.1 >= line.demerits);
    assert!(runner_up.0.iter().any(|it| !it.is_chosen));
    let chosen = reasons.columns[0].breaks.iter().find(|it| it.is_chosen).unwrap();
    assert!(log.contains(&format!("b={} p={} c={}#", chosen.badness, chosen.penalty, chosen.cost)));
    assert!(reasons.columns[0].overflow.is_some());
}
