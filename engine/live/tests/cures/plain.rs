//! In plain TeX, which needs no installation.

use super::*;

#[test]
fn a_box_that_the_indent_pushes_out() {
    let text = "\\hsize=100pt\n\\indent\\hbox{\\kern95pt a}\n\n\\bye\n";
    let snapshot = Project::new(text).build();
    assert!(
        explanation(&snapshot.diagnostics[0]).contains("the paragraph's indent puts 20pt before it"),
        "{snapshot:?}"
    );
    assert_eq!(snapshot.diagnostics[0].culprits.len(), 2, "the box and the indent");
}

#[test]
fn a_name_is_broken_after_one_of_its_parts() {
    let text = "\\hsize=200pt \\rightskip=0pt plus 30pt\nThe clerk at the desk calls\n{\\tt /usr/share/harbour/ledgers/recompute} and waits.\n\n\\bye\n";
    assert_cured(text, "overfull-hbox", "“/usr/share/harbour/ledgers/recompute”", "/\\allowbreak ");
}

#[test]
fn a_misspelt_command_gets_the_nearest_name() {
    assert_cured("a\n\\centreline{b} %HERE\n\\bye\n", "error", "is \\centerline", "\\centerline{b}");
}

#[test]
fn the_dollar_to_blame_is_the_one_with_prose_after_it() {
    let text = "a\n\nThe depth $d is measured %HERE\nand $h$ is not.\n\n\\bye\n";
    assert_cured(text, "error", "never closed", "$d$ is");
}

#[test]
fn an_open_group_is_placed_at_its_brace() {
    assert_cured("a\n\n{\\it Closed today. %HERE\n\nb\n\\bye\n", "open-group", "This { is never closed", "today.}");
}

#[test]
fn a_runaway_argument_is_placed_at_its_brace() {
    let text = "\\long\\def\\note#1{#1}\n\\note{Due now. More. %HERE\n\nb\n\\bye\n";
    assert_cured(text, "error", "The { after \\note", "now.}");
}

#[test]
fn a_widow_and_an_orphan_are_found_and_cured() {
    let page = |height: u32| {
        format!(
            "\\vsize={height}pt \\hsize=300pt \\tolerance=9999 \\hbadness=10000 \\raggedbottom \\widowpenalty=0 \\clubpenalty=0 \\topskip=210pt\nOne.\n\nTwo.\n\n{PROSE}\n\n\\bye\n"
        )
    };
    assert_cured(&page(259), "widow", "\\widowpenalty", "\\par}");
    assert_cured(&page(235), "orphan", "\\clubpenalty", "\\clubpenalty=10000");
}

#[test]
fn three_hyphens_in_a_row_are_a_run() {
    let text = |count: usize| {
        format!(
            "\\hsize=32pt \\rightskip=0pt plus 20pt \\noindent{}\n\n\\bye\n",
            " mmm".to_owned() + &"\\-mmm".repeat(count)
        )
    };
    let runs = |count: usize| {
        Project::new(text(count)).build().diagnostics.iter().filter(|it| it.kind.name() == "hyphen-run").count()
    };
    assert_eq!([2, 3].map(runs), [0, 1]);
}

#[test]
fn an_edit_that_would_be_printed_is_no_cure() {
    let text = "\\hsize=250pt \\rightskip=0pt plus 60pt \\def\\code{\\bgroup\\catcode`\\\\=12 \\tt\\docode}\\def\\docode#1{#1\\egroup}\n\
                The clerk at the desk calls \\code{/usr/share/harbour/ledgers/tides} now.\n\n\\bye\n";
    let snapshot = Project::new(text).build();
    let advice: Vec<_> = snapshot.diagnostics[0].cures.iter().map(|cure| cure.text.as_str()).collect();
    assert!(!advice.is_empty() && !advice.contains(&"\\allowbreak"), "{advice:?}");
}

#[test]
fn findings_come_only_when_asked_for() {
    let project = Project::new(format!(
        "\\vsize=35pt \\hsize=300pt \\tolerance=9999 \\hbadness=10000 \\raggedbottom \\clubpenalty=0\nOne.\n\nTwo.\n\n{PROSE}\n\n\\bye\n"
    ));
    assert!(quoin_live::build(&project.root, &Settings::default()).unwrap().diagnostics.is_empty());
    let asked = project.build();
    assert_eq!((asked.diagnostics.is_empty(), asked.verdict), (false, quoin_live::Verdict::Spotless));
}
