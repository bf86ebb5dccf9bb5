//! In LaTeX, with the installed packages.

use super::*;

const SUM: &str = r"a_1\cos(w_1t) + a_2\cos(w_2t) + a_3\cos(w_3t) + a_4\cos(w_4t) + a_5\cos(w_5t) + a_6\cos(w_6t)";
const CODE: &str = "type --from pica --to long-primer --face Caslon --leading 2pt --measure 24";

fn document(class: &str, packages: &str, body: &str) -> String {
    format!("\\documentclass{class}\n\\usepackage{{{packages}}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn article(body: &str) -> String {
    document("{article}", "amsmath,graphicx,url,listings", body)
}

#[track_caller]
fn assert_too_wide(body: &str, cause: &str, cured: &str) {
    assert_cured(&article(body), "overfull-hbox", cause, cured);
}

#[test]
#[ignore = "needs TeX Live"]
fn boxes_side_by_side() {
    let figure = "\\includegraphics[width=\\textwidth]{example-image} %HERE\n";
    assert_too_wide(&format!("a\n\n{figure}"), "indent puts 15pt", "\\noindent\\includegraphics");
    let halves = "\\noindent\\parbox{.5\\textwidth}{a}\n\\nolinebreak\\parbox{.5\\textwidth}{b}\n";
    assert_too_wide(halves, "a line end in the source", "{a}%\n");
    assert_too_wide("\\noindent\\fbox{\\parbox{\\textwidth}{a}}\n", "frame adds 6.8pt", "\\dimexpr\\linewidth");
    let column = document("[twocolumn]{article}", "graphicx", &format!("\\noindent{figure}"));
    assert_cured(&column, "overfull-hbox", "sized by \\textwidth", "width=\\linewidth");
}

#[test]
#[ignore = "needs TeX Live"]
fn tables() {
    let table = |columns: &str, row: &str| {
        format!("\\noindent\\begin{{tabular}}{{{columns}}} %HERE\n{row}\n\\end{{tabular}}\n")
    };
    assert_too_wide(&table("ll", &format!("Case & {}", &PROSE[..90])), "Column 2", "p{0.");
    assert_too_wide(
        &table("*{8}{c}", &["Minion"; 8].join(" & ").replacen("Minion", "Minionette", 1)),
        "Column 1",
        "\\tabcolsep",
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn formulas() {
    assert_too_wide(
        &format!("\\begin{{align}}\na &= b \\\\\nh &= {SUM} %HERE\n\\\\ c &= d\n\\end{{align}}"),
        "Row 2 of 3",
        "\\nonumber \\\\",
    );
    assert_too_wide(&format!("a\n\\[\nh(t) = 1 + {SUM} %HERE\n\\]"), "The formula is", "\\begin{multline*}");
}

#[test]
#[ignore = "needs TeX Live"]
fn addresses_names_and_code() {
    let address =
        "See \\url{https://example.org/the-cases-of-type-that-were-melted-down-in-the-year-of-the-great-fire} too.\n";
    assert_too_wide(address, "The address https://", "\\usepackage{xurl}");
    let bare = "See the list at https://example.org/cases/of/type/that/were/melted/down/in/the/year/of/the/fire.\n";
    assert_too_wide(
        bare,
        "set as plain text",
        "\\url{https://example.org/cases/of/type/that/were/melted/down/in/the/year/of/the/fire}.",
    );
    let name = "Each night the foreman at the stone by the window calls \\texttt{distribute\\_all\\_standing\\_matter} and waits.\n";
    assert_too_wide(name, "“distribute\\_all\\_standing\\_matter”", "\\_\\allowbreak ");
    assert_too_wide(&format!("\\begin{{lstlisting}}\n{CODE}\n\\end{{lstlisting}}"), "line of code", "[breaklines]");
    assert_too_wide(
        &format!("\\begin{{verbatim}}\n{CODE}\n\\end{{verbatim}}"),
        "74 characters",
        "\\begin{footnotesize}",
    );
    // The paragraph ends where the listing begins.
    assert_too_wide(&format!("{name}\\begin{{verbatim}}\na\n\\end{{verbatim}}"), "typewriter", "\\allowbreak");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_hyphen_is_shown_in_the_word_as_it_was_typed() {
    let text = article(
        "Each night the foreman at the stone by the window calls for \\texttt{all\\_distribution} and waits a while for it to come to its end.\n",
    );
    let snapshot = quoin_live::build(&Project::new(text).root, &Settings::default()).unwrap();
    assert!(snapshot.diagnostics[0].cures[0].text.starts_with("all\\_dis"), "{:?}", snapshot.diagnostics[0].cures);
}

#[test]
#[ignore = "needs TeX Live"]
fn loose_lines() {
    assert_cured(&article("a\nb\\\\ %HERE\n\nc"), "underfull-hbox", "The \\\\ at the paragraph's end", "b %HERE");
    assert_cured(&article("a b\\linebreak %HERE\nc"), "underfull-hbox", "\\linebreak", "\\newline");
}

#[test]
#[ignore = "needs TeX Live"]
fn floats_and_pages() {
    let figure = |place: &str, height: &str| {
        format!(
            "a\n\n\\begin{{figure}}[{place}] %HERE\n\\includegraphics[width=4cm,height={height}\\textheight]{{example-image}}\n\\end{{figure}}\n"
        )
    };
    let pages = "b\\newpage c\\newpage d";
    assert_cured(
        &article(&(figure("t", "0.8") + pages)),
        "float-moved",
        "\\topfraction (0.7) allows floats only 385pt",
        "[tp]",
    );
    assert_cured(&article(&figure("p", "1.1")), "latex-warning", "taller than the text", "height=0.9");
    let fixed = format!("\\vspace*{{8cm}}{}{PROSE}", figure("H", "0.7"));
    assert_cured(&document("{article}", "graphicx,float", &fixed), "short-page", "The figure had to move", "[!htbp]");
    let heading = format!("\\vspace*{{\\dimexpr\\textheight-2\\baselineskip}}\n\n\\textbf{{Results}} %HERE\n\n{PROSE}");
    assert_cured(&article(&heading), "stranded-heading", "Nothing forbids", "\\newpage\n\\textbf");
}

#[test]
#[ignore = "needs TeX Live"]
fn frames() {
    let talk =
        |body: &str| document("{beamer}", "graphicx", &format!("\\begin{{frame}}{{Type}}\n{body}\n\\end{{frame}}"));
    assert_cured(
        &talk("a\n\n\\includegraphics[width=1.2\\textwidth]{example-image} %HERE"),
        "overfull-hbox",
        "example-image",
        "=\\linewidth",
    );
    assert_cured(
        &talk(&format!("\\begin{{align*}}\na &= b\\\\\nh &= {SUM} %HERE\n\\end{{align*}}")),
        "overfull-hbox",
        "Row 2",
        "&\\quad",
    );
    assert_cured(
        &talk("\\includegraphics[height=\\textheight,width=2cm]{example-image}"),
        "overfull-vbox",
        "The frame “Type”",
        "height=0.",
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn names_and_environments() {
    assert_cured(&article("$\\mathds{1}$"), "error", "No command", "\\usepackage{dsfont}");
    assert_cured(
        &article("\\cref{a}\\section{A}\\label{a}"),
        "error",
        "the package cleveref",
        "\\usepackage{cleveref}",
    );
    assert_cured(&article("\\begin{centre} %HERE\na\n\\end{centre}"), "latex-error", "is center", "\\end{center}");
    assert_cured(&article("\\begin{quote} %HERE\na\n\nb"), "latex-error", "has no \\end{quote}", "a\n\\end{quote}");
    let link = document("{article}", "hyperref", "\\hypertarget{quoins}{a}\n\\hyperlink{quions}{b} %HERE");
    assert_cured(&link, "pdf-warning", "“quions”", "\\hyperlink{quoins}");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_brace_is_closed_where_its_author_would_have() {
    let closes = |text: &str, cause: &str, cured: &str| assert_cured(text, "error", cause, cured);
    closes(
        &document("{article}", "amsfonts}\n\\newcommand{\\R}{\\mathbb{R}\n\\usepackage{url", "a"),
        "\\newcommand",
        "{R}}\n",
    );
    closes(&article("a\\footnote{See \\emph{Nature.} The text. More."), "The \\emph inside", "Nature.}} The");
    closes(&article("\\[ \\frac{a+b{c} + d \\]\n\nb"), "\\frac", "{a+b}{c}");
    closes(
        &document("{beamer}", "url", "\\begin{frame}{One\n\\begin{itemize}\\item a\\end{itemize}\n\\end{frame}"),
        "never",
        "{One}\n",
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn a_slip_in_an_included_file_is_placed_there() {
    for (slip, cause) in
        [("\\emph{words.", "The { after \\emph"), ("\\begin{itemize}\\item b", "has no \\end{itemize}")]
    {
        let project = Project::new(article("\\input{part}\n\nc"));
        fs::write(project.root.with_file_name("part.tex"), format!("a\n{slip}\n\nb\n")).unwrap();
        let snapshot = project.build();
        let (first, place) = (&snapshot.diagnostics[0], snapshot.diagnostics[0].place.unwrap());
        assert_eq!((snapshot.sources.get(place.file).unwrap().name.as_str(), place.line), ("part.tex", 2));
        assert!(explanation(first).contains(cause) && !first.cures.is_empty(), "{}", explanation(first));
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn mathematics_out_of_place() {
    let cures = |body: &str, cause: &str, cured: &str| assert_cured(&article(body), "error", cause, cured);
    cures("\\begin{align}\na &= b\\\\\n\nc &= d\n\\end{align}", "A blank line", "b\\\\\nc");
    cures("\\[ a = \\left( b + c) + d \\]", "no \\right", "c\\right) + d");
    cures("The rate is \\eta = 1$ in all.", "never opened", "is $\\eta = 1$");
    cures("It costs $5, or $10 per seat, or $20 in all.", "never closed", "\\$5, or \\$10 per seat, or \\$20");
    cures("Files a1_b and c1_d, see \\ref{x_y}.", "subscript", "a1\\_b and c1\\_d, see \\ref{x_y}");
    cures("An \\alpha, say.", "\\alpha can only", "$\\alpha$,");
    cures("The x_i is.", "subscript", "$x_i$");
}

#[test]
#[ignore = "needs TeX Live"]
fn no_cure_changes_what_a_reference_prints() {
    let text = article(
        "\\section{The making of the class \\texttt{AbstractFormeLockerFactoryBuilder} x}\n\\label{a}\nSee \\ref{a}.",
    );
    let snapshot = Project::new(text).build();
    let edits: Vec<_> = snapshot.diagnostics[0].cures.iter().flat_map(|cure| &cure.edits).collect();
    assert!(!edits.is_empty() && edits.iter().all(|edit| !edit.text.contains("\\par")), "{edits:?}");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_slip_in_a_database_keeps_the_other_citations() {
    let entry = |key: &str| format!("@book{{{key},\n author={{A B}}, title={{T}}, publisher={{P}}, year=1901}}\n");
    let bibtex = article("\\cite{a,b,c}\\bibliographystyle{plain}\\bibliography{refs}");
    let biber = document("{article}", "biblatex}\\addbibresource{refs.bib", "\\cite{a,b,c}\\printbibliography");
    for text in [bibtex, biber] {
        let project = Project::new(text);
        fs::write(
            project.root.with_file_name("refs.bib"),
            [entry("a"), entry("b").replace("{T}", "{{T"), entry("c")].concat(),
        )
        .unwrap();
        let snapshot = project.build();
        let of_kind = |kind: &'static str| snapshot.diagnostics.iter().filter(move |it| it.kind.name() == kind);
        assert!(of_kind("undefined-citation").all(|it| it.message.contains("b'")), "{snapshot:?}");
        assert_eq!(of_kind("tool-error").map(|it| it.place.unwrap().line).collect::<Vec<_>>(), [3], "{snapshot:?}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn combining_accents_are_joined_but_not_in_keys() {
    let body = "ne\u{301}e \\label{e\u{301}} %HERE\nu\u{308}ber";
    assert_cured(&article(body), "latex-warning", "pasted", "née \\label{e\u{301}} %HERE\nüber");
}

#[test]
#[ignore = "needs TeX Live"]
fn combining_accents_in_a_database_are_joined_but_not_in_keys_or_addresses() {
    let project = super::Project::new(article(r"\cite{a}\bibliographystyle{plain}\bibliography{refs}"));
    let entries = |letter: &str| {
        format!(
            "@misc{{a, url = {{x?q=e\u{301}}},\n title = {{1 = n{letter}e}}}}\n@misc{{e\u{301}, note = {{{letter}}}}}\n"
        )
    };
    let database = project.root.with_file_name("refs.bib");
    std::fs::write(&database, entries("e\u{301}")).unwrap();
    let before = project.build();
    let warning = before.diagnostics.iter().find(|it| it.message.contains("combining")).unwrap();
    quoin_live::AppliedCure::apply(&warning.cures[0], &before.sources).unwrap();
    assert_eq!(std::fs::read_to_string(&database).unwrap(), entries("é"));
    assert!(project.build().diagnostics.iter().all(|it| !it.message.contains("combining")));
}
