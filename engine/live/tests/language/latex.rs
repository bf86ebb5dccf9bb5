//! The same with the installed LaTeX and its packages.

use quoin_live::language::{FileRole, Project};

use super::*;

#[test]
#[ignore = "needs TeX Live"]
fn each_way_of_defining_leads_to_the_body_that_was_written() {
    let main = r"\documentclass{article}
\usepackage{amsmath,own}
\newcommand\opt[2][d]{#1-#2}
\DeclareRobustCommand\firm[1]{<#1>}
\NewDocumentCommand\parsed{s O{x} m}{#2:#3}
\newenvironment{boxy}[1][a]
  {(#1}
  {)}
\NewDocumentEnvironment{newer}{m}{[#1}{]}
\newlength\gap \setlength\gap{2cm}
\begin{document}
¦\opt{b} ¦\firm{c} ¦\parsed*{e} \begin{¦boxy}\end{boxy} \begin{newer}{f}\end{¦newer} ¦\mine \hspace{¦\gap}
\renewcommand\opt[2][d]{#2}
¦\opt[q]{r} \parbox{3cm}{\rule{¦\linewidth}{1pt}}
\end{document}";
    let open = Open::new(&[
        ("main.tex", main),
        ("own.sty", "\\ProvidesPackage{own}\n\\def\\mine{\\own@word}\\def\\own@word{w}\n"),
    ]);
    let expected = [
        "#1-#2 main.tex:3",
        "<#1> main.tex:4",
        "#2:#3 main.tex:5",
        "(#1 main.tex:6",
        "[#1 main.tex:9",
        "\\own@word own.sty:2",
        "56.9055pt main.tex:10",
        "#2 main.tex:13",
    ];
    let (found, facts) = (open.definitions(), open.commands());
    assert_eq!(found[..8], expected);
    assert!(found[8].starts_with("85.35826pt latex.ltx"), "{}", found[8]);
    assert_eq!([0, 1, 2, 7].map(|mark| facts[mark].expansion[0].as_str()), ["d-b", "<c>", "x:e", "r"]);
    assert_eq!((facts[0].default.as_deref(), facts[1].is_robust), (Some("d"), true));
    assert_eq!(facts[2].specification.as_deref().map(|it| it.replace(' ', "")), Some("sO{x}m".into()));
    assert_eq!([3, 4].map(|mark| facts[mark].ending.as_ref().unwrap().body.as_str()), [")", "]"]);
}

#[test]
#[ignore = "needs TeX Live"]
fn installed_definitions_are_those_in_force() {
    let main = r"\documentclass{article}
\usepackage{amsmath}
\ExplSyntaxOn ¦\tl_new:N \l_my_tl \ExplSyntaxOff
\begin{document}
¦\section{A} ¦\mbox{b} $¦\frac12 ¦\dfrac12 ¦\alpha$ \begin{¦itemize}\item c\end{itemize}
\begin{center} d ¦\\ e \end{center}
\end{document}";
    let open = Open::new(&[("main.tex", main)]);
    let expected = [
        ("expl3-code.tex", "\\tl_new:N"),
        ("article.cls", "\\section"),
        ("latex.ltx", "\\mbox"),
        ("amsmath.sty", "\\frac"),
        ("amsmath.sty", "\\dfrac"),
        ("fontmath.ltx", "\\alpha"),
        ("latex.ltx", "\\itemize"),
        ("latex.ltx", "\\@centercr"),
    ];
    for (facts, (file, name)) in open.commands().iter().zip(expected) {
        let found = facts.definition.as_ref().unwrap();
        assert!(found.path.ends_with(file) && found.text[found.bytes.clone()] == *name.as_bytes(), "{}", place(found));
    }
    let kernel = open.commands()[7].definition.clone().unwrap();
    let onward = open.command_at(&kernel.path, kernel.bytes.start + 3).unwrap();
    assert_eq!((onward.name.as_str(), onward.definition.as_ref()), ("@centercr", Some(&kernel)));
    assert!(has(&open.vocabulary(0), "tl_new:N") && has(&open.vocabulary(0), "usepackage"));
    let in_text = open.vocabulary(1);
    assert!(has(&in_text, "dfrac") && !["tl_new:N", "@empty", "usepackage"].iter().any(|name| has(&in_text, name)));
    let has_environment = |name: &str| in_text.environments.iter().any(|it| it == name);
    assert_eq!(["align*", "itemize", "csname", "section"].map(has_environment), [true, true, false, false]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_frame_is_asked_as_it_is_obeyed() {
    let main = r"\documentclass{beamer}
\newcommand\word{outer}
\begin{document}
\section{Start}
\begin{frame}{Title}
  \renewcommand\word{inner}
  \only<2>{¦\word}
  \begin{columns}\column{4cm}\rule{¦\textwidth}{1pt}\end{columns}
\end{frame}
\begin{frame}[fragile]\frametitle{Other}
  ¦\word
\end{frame}
\end{document}";
    let open = Open::new(&[("main.tex", main)]);
    let found = open.definitions();
    assert_eq!([&found[0], &found[1][..11], &found[2]], ["inner main.tex:6", "113.81102pt", "outer main.tex:2"]);
    let outline = Project::new(&open.index(), &|_| None).outline(&open.files.root);
    let shown: Vec<_> = outline.iter().map(|it| (it.number.as_deref(), it.title.as_str())).collect();
    assert_eq!(shown, [(Some("1"), "Start"), (None, "Title"), (None, "Other")]);
}

#[test]
#[ignore = "needs TeX Live"]
fn labels_citations_and_headings_have_what_the_pages_print() {
    let main = r"\documentclass{book}
\usepackage[numbers]{natbib}\usepackage{graphicx,listings,hyperref,cleveref}
\graphicspath{{figures/}}
\newcommand\see[2][see]{#1 \cref{#2}}
\begin{document}
\chapter*{Preface}
\include{one}
\appendix\chapter{Proofs}\see{fig:a,lst:b} \citet{knuth}
\bibliographystyle{plainnat}\bibliography{works}
\end{document}";
    let one = r"\chapter{Start}\section[Short]{Long $x^2$}
\begin{figure}\caption{A plot\label{fig:a}}\end{figure}
\begin{lstlisting}[caption=Code, label=lst:b]
\ref{fig:a}
\end{lstlisting}";
    let works = "@book{knuth, author={Donald Knuth}, title={The Book}, publisher={Press}, year=1984}";
    let open = Open::new(&[("main.tex", main), ("one.tex", one), ("works.bib", works), ("figures/plot.png", "")]);
    let index = open.index();
    let project = Project::new(&index, &|_| None);
    let figure = &project.labels()["fig:a"];
    assert_eq!(figure.number_and_page, Some(("1.1".into(), "3".into())));
    assert_eq!((figure.kind.as_deref(), figure.title.as_deref()), (Some("figure"), Some("A plot")));
    for name in ["fig:a", "lst:b"] {
        assert_eq!(project.rename_label(name, "new").unwrap().len(), 2, "{name}");
    }
    assert_eq!(project.citations()["knuth"].mark.as_deref(), Some("1"));
    let numbers = |name| Vec::from_iter(project.outline(&open.files.path(name)).into_iter().map(|it| it.number));
    assert_eq!(numbers("main.tex"), [None, Some("A".into())]);
    assert_eq!(numbers("one.tex"), [Some("1".into()), Some("1.1".into())]);
    assert_eq!(index.find_file(FileRole::Figure, "plot"), Some(open.files.path("figures/plot.png")));
    assert!(index.find_file(FileRole::Package, "natbib").unwrap().ends_with("natbib.sty"));
    assert!(index.file_names(FileRole::Package).iter().any(|name| name == "amsmath"));
}

#[test]
#[ignore = "needs TeX Live and Biber"]
fn biblatex_names_its_databases_too() {
    let main = "\\documentclass{article}\\usepackage{biblatex}\\addbibresource{works.bib}\n\\begin{document}\\textcite{a}\\end{document}";
    let open =
        Open::new(&[("main.tex", main), ("works.bib", "@online{a, author={Ann Other}, title={Page}, date={2020}}")]);
    assert_eq!(Project::new(&open.index(), &|_| None).citations()["a"].summary(), "Ann Other. Page. 2020.");
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn under_xetex_a_name_has_letters_of_any_script() {
    let main = r"\documentclass{article}\usepackage{fontspec}
\newcommand\größe[1]{<#1>}
\newcommand\港口{harbour}
\def\α{a}
\def\é{e}
\newenvironment{lösung}{(}{)}
\begin{document}
¦\größe{x} \grö¦ße{y} \港¦口{} ¦\α{} ¦\é{} \begin{lö¦sung}\end{lösung}
\end{document}";
    let open = Open::new(&[("main.tex", main)]);
    let expected =
        ["<#1> main.tex:2", "<#1> main.tex:2", "harbour main.tex:3", "a main.tex:4", "e main.tex:5", "( main.tex:6"];
    assert_eq!(open.definitions(), expected);
    assert_eq!(open.commands()[1].expansion[0], "<y>");
    let words = open.vocabulary(0);
    for name in ["größe", "港口", "α", "é"] {
        assert!(words.commands.iter().any(|(known, _)| known == name), "{name}");
    }
    assert!(words.environments.contains(&"lösung".into()));
}
