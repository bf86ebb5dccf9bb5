//! Packages that run commands, with leave and without.

use std::fs;

use super::{Built, Project, article};

const LISTING: &str = "\\begin{minted}{python}\nimport schooner\n\\end{minted}";

fn has(built: &Built, text: &str) -> bool {
    String::from_utf8_lossy(&built.dvi).contains(text)
}

fn with_leave(project: &Project) -> Built {
    project.build_with("a.tex", |command| _ = command.arg("--shell-escape"))
}

#[test]
#[ignore = "needs TeX Live and Pygments"]
fn minted_highlights_with_leave_and_shows_plain_code_without() {
    let project = Project::new(&[("a.tex", &article(r"\usepackage{minted}", LISTING))]);
    let (plain, coloured) = (project.build("a.tex"), with_leave(&project));
    let refusals: Vec<_> = plain.problems.iter().filter(|it| it.starts_with("shell-escape a.tex:")).collect();
    assert!(matches!(refusals[..], [one] if one.contains("`pygmentize' was not run")), "{refusals:?}");
    assert!(plain.status == Some(0) && has(&plain, "schooner") && !has(&plain, "color push rgb"));
    assert_eq!((coloured.status, &coloured.problems), (Some(0), &vec![]));
    assert!(has(&coloured, "schooner") && has(&coloured, "color push rgb"));
}

#[test]
#[ignore = "needs TeX Live"]
fn an_svg_picture_is_a_frame_without_leave() {
    let text = article(r"\usepackage{svg}", r"\includesvg[width=5cm]{sea_chart}");
    let built = Project::new(&[("a.tex", &text), ("sea_chart.svg", "<svg/>")]).build("a.tex");
    let refusals = built.problems.iter().filter(|it| it.starts_with("shell-escape a.tex:4") && it.contains("inkscape"));
    assert_eq!((built.status, refusals.count()), (Some(0), 1), "{:?}", built.problems);
    assert!(has(&built, "sea_chart.svg"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_command_at_the_end_makes_a_file_for_the_next_pass() {
    let body = r"\InputIfFileExists{a.late}{}{}\immediate\write18{echo Harbour | tr H B >a.late}";
    let built = with_leave(&Project::new(&[("a.tex", &article("", body))]));
    assert!(built.problems.is_empty() && has(&built, "Barb"), "{:?}", built.problems);
}

#[test]
#[ignore = "needs TeX Live"]
fn kpsewhich_answers_without_leave_as_under_pdflatex() {
    let body = r#"\openin1="|kpsewhich -var-value=shell_escape" \read1 to\a \PackageWarning{a}{is \a}x"#;
    let project = Project::new(&[("a.tex", &article("", body))]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_quoin"));
    command.args(["build", "--json", "a.tex", "-o", "../a.pdf"]).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    let printed = String::from_utf8(command.current_dir(&project.folder).output().unwrap().stdout).unwrap();
    assert!(printed.contains("is p") && !printed.contains("shell-escape"), "{printed}");
    assert_eq!(fs::read_dir(&project.folder).unwrap().count(), 1);
}

#[test]
#[ignore = "needs TeX Live, xindy and Java"]
fn xindy_and_bib2gls_make_a_glossary_with_leave() {
    let xindy = r"\usepackage[xindy]{glossaries}\makeglossaries\newglossaryentry{a}{name=Keel,description=spine}";
    let bib2gls = r"\usepackage[record]{glossaries-extra}\GlsXtrLoadResources[src={terms}]";
    for (preamble, list, program) in [(xindy, "print", "makeglossaries"), (bib2gls, "printunsrt", "bib2gls")] {
        let text = article(preamble, &format!(r"\gls{{a}}\{list}glossaries"));
        let project = Project::new(&[("a.tex", &text), ("terms.bib", "@entry{a,name={Keel},description={spine}}")]);
        // bib2gls does not write below a hidden folder, which the project's is.
        let with = project.build_with("a.tex", |command| _ = command.arg("--shell-escape").env("openout_any", "a"));
        let without = project.build("a.tex");
        let is_refusal = |it: &String| it.starts_with("shell-escape a.tex:2") && it.contains(program);
        assert!(without.problems.iter().any(is_refusal) && !has(&without, "spine"), "{:?}", without.problems);
        assert!(with.problems.is_empty() && has(&with, "spine"), "{program}: {:?}", with.problems);
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_gnuplot_curve_is_left_out_without_leave() {
    let axis = r"\begin{tikzpicture}\begin{axis}[title=Tide]\addplot gnuplot {x};\end{axis}\end{tikzpicture}";
    let built = Project::new(&[("a.tex", &article(r"\usepackage{pgfplots}", axis))]).build("a.tex");
    let refusals = built.problems.iter().filter(|it| it.starts_with("shell-escape a.tex:4") && it.contains("gnuplot"));
    assert_eq!((built.status, refusals.count()), (Some(0), 1), "{:?}", built.problems);
    assert!(has(&built, "Tide"));
}
