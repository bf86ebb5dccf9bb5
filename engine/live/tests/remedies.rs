//! Every remedy that is offered is applied to the source, and has to make its warning go away.
#![allow(clippy::unwrap_used)]

use quoin_boxes::Remedy;
use quoin_live::{Settings, Snapshot, build};

const PROSE: &str = "When the compositor had locked up the forme with his quoins he carried the whole manuscript \
    back to the reader, who went through every line of it again in search of a turned letter or a wrong fount, and \
    found rather more of both than anybody had expected.";

fn typeset(text: &str) -> Snapshot {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.tex"), text).unwrap();
    build(&folder.path().join("a.tex"), &Settings::default()).unwrap()
}

fn overfull(snapshot: &Snapshot) -> Vec<&str> {
    snapshot
        .diagnostics
        .iter()
        .map(|found| found.message.as_str())
        .filter(|text| text.starts_with("Overfull"))
        .collect()
}

fn apply(text: &str, remedy: &Remedy, snapshot: &Snapshot) -> String {
    let mut lines: Vec<String> = text.lines().map(str::to_owned).collect();
    for (span, insertion) in remedy.insertions.iter().rev() {
        let place = snapshot.sources.place(*span).unwrap();
        lines[place.line - 1].insert_str(place.column - 1, insertion);
    }
    lines.join("\n")
}

/// Returns the remedies' texts.
fn try_all(text: &str) -> Vec<String> {
    let (before, mut texts) = (typeset(text), Vec::new());
    for diagnostic in &before.diagnostics {
        for remedy in &diagnostic.report.as_ref().unwrap().remedies {
            let changed = apply(text, remedy, &before);
            let after = typeset(&changed);
            let same = |snapshot: &Snapshot| {
                snapshot.diagnostics.iter().filter(|found| found.message == diagnostic.message).count()
            };
            assert!(same(&after) < same(&before), "{} stays in\n{changed}", diagnostic.message);
            assert!(overfull(&after).iter().all(|left| overfull(&before).contains(left)), "{changed}");
            if !remedy.advice.contains("instead") {
                assert!(after.diagnostics.len() < before.diagnostics.len(), "{changed}");
            }
            texts.push(remedy.text.clone());
        }
    }
    texts
}

#[test]
fn the_tour_is_cured_by_a_hyphen_or_either_parameter() {
    let texts = try_all(quoin_assets::TOUR);
    assert_eq!(texts[0], "manu\\-script");
    assert!(texts[1].starts_with("{\\emergencystretch=") && texts[2].starts_with("{\\tolerance="), "{texts:?}");
}

#[test]
fn remedies_hold_at_many_widths_however_the_paragraph_ends() {
    for (before, after) in
        [("", "\n\n"), ("\\vbox{", "}"), ("", "$$x$$"), ("\\def\\p#1{#1\\par}\\p{", "}"), ("", "\\bigskip")]
    {
        let document = |width| format!("\\hsize={width}pt\n{before}{PROSE}{after}\\bye\n");
        let count: usize = (90..200).step_by(19).map(|width| try_all(&document(width)).len()).sum();
        assert!(count >= 6, "only {count} remedies for {before}...{after}");
    }
}

#[test]
fn no_smaller_tolerance_will_do() {
    let document = |setting: &str| format!("\\hsize=128pt {setting}\n{PROSE}\n\n\\bye\n");
    let texts = try_all(&document(""));
    let values =
        texts.iter().filter_map(|text| text.strip_prefix("{\\tolerance=")?.strip_suffix("\\par}")?.parse::<i32>().ok());
    let least = values.max().unwrap();
    assert_eq!(overfull(&typeset(&document(&format!("\\tolerance={least}")))).len(), 0);
    assert_ne!(overfull(&typeset(&document(&format!("\\tolerance={}", least - 1)))).len(), 0);
}

#[test]
fn a_bad_box_is_explained() {
    let explanation = |text: &str| {
        let snapshot = typeset(&format!("\\hsize=100pt\\parindent=0pt {text}\\bye"));
        let report = snapshot.diagnostics[0].report.clone().unwrap();
        (report.explanation.unwrap(), report.remedies.len())
    };
    let wide = "The \\hbox is 120pt wide, and the line has only 100pt.";
    assert_eq!(explanation("\\leavevmode\\hbox to120pt{\\hss}"), (wide.to_owned(), 0));
    let loose = "The line is naturally 13.33pt wide and has to fill 100pt, but its glue is meant to stretch by \
                 1.67pt, not 86.67pt. A forced break ends it.";
    assert_eq!(explanation("a a\\penalty-10000 b").0, loose);
    let forced = "The \\break ends the line early, and still stretches it to the margin.";
    assert_eq!(explanation("a a\\break b").0, forced);
    assert!(
        explanation("$abcdefghijklmnopqrstuvwxyz$")
            .0
            .starts_with("The formula $abcdefghijklmnopqrstuvwxyz$ has no place to break that would fit.")
    );
}

#[test]
fn no_hyphen_is_sought_in_a_run_of_letters_that_is_too_long_for_a_word() {
    let has_hyphen_remedy = |count: usize| {
        let snapshot = typeset(&format!(
            r"\hsize=40pt \uchyph=0 \rightskip0pt plus1fil \noindent Compositor{}\bye",
            r"\kern0pt".repeat(count)
        ));
        snapshot.diagnostics[0].report.as_ref().unwrap().remedies.iter().any(|it| it.text.contains(r"\-"))
    };
    assert_eq!([10, 500].map(has_hyphen_remedy), [true, false]);
}
