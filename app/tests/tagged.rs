//! Tagged and archival documents beside pdflatex's. With a later TeX Live, more is tagged.
//!
//! `QUOIN_BINARY` names another binary than the one that was built with the tests.
#![allow(clippy::unwrap_used)]

use std::{env, fs, path::Path, process::Command};

const TAGGED: &str = r"\IfFormatAtLeastTF{2024-06-01}
  {\DocumentMetadata{lang=en, pdfversion=2.0, testphase={phase-III, table, title, firstaid}}}
  {\DocumentMetadata{lang=en, testphase=phase-II}}
\documentclass{article}
\usepackage[paperheight=9cm]{geometry}
\usepackage{graphicx, xcolor, hyperref}
\title{Ferries} \author{The office} \date{Spring}
\begin{document}
\maketitle \tableofcontents
\section{Crossings}\label{crossings}
The first boat leaves at \textcolor{red}{six}.\footnote{Unless the river is high.} See section~\ref{fares}, or ask at
\href{https://example.org}{the window by the landing, which opens a quarter of an hour before each boat is due}.
\begin{itemize} \item Foot passengers \item Carts \begin{enumerate} \item empty \item laden \end{enumerate} \end{itemize}
\section{Fares}\label{fares}
\begin{tabular}{lr} Adult & 2 \\ Goat & 1 \end{tabular}

\rotatebox{10}{Weather permitting.} \includegraphics[width=1cm]{example-image}
\end{document}
";

fn output(folder: &Path, command: &[&str]) -> String {
    let mut process = Command::new(command[0]);
    process.args(&command[1..]).current_dir(folder).env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR"));
    let done = process.envs([("SOURCE_DATE_EPOCH", "1700000000"), ("FORCE_SOURCE_DATE", "1")]).output().unwrap();
    assert!(done.status.success(), "{command:?}: {}", String::from_utf8_lossy(&[done.stdout, done.stderr].concat()));
    String::from_utf8_lossy(&done.stdout).into_owned()
}

/// Objects have other numbers in each file.
fn structure(folder: &Path, file: &str) -> Vec<String> {
    let tree = output(folder, &["pdfinfo", "-struct-text", file]);
    let without_number = |line: &str| line.split("Object ").next().unwrap().to_owned();
    tree.lines().map(without_number).collect()
}

#[test]
#[ignore = "needs TeX Live and Poppler"]
fn a_tagged_document_has_the_structure_tree_and_the_metadata_of_pdflatex() {
    let home = tempfile::tempdir().unwrap();
    let folder = home.path();
    fs::write(folder.join("a.tex"), TAGGED).unwrap();
    let quoin = env::var("QUOIN_BINARY").unwrap_or(env!("CARGO_BIN_EXE_quoin").into());
    output(folder, &[&quoin, "build", "a.tex", "--program", "pdflatex", "-o", "ours.pdf"]);
    output(folder, &["latexmk", "-norc", "-pdf", "-interaction=nonstopmode", "a.tex"]);
    let wanted = structure(folder, "a.pdf");
    assert!(wanted.iter().any(|line| line.contains("Link")));
    assert_eq!(structure(folder, "ours.pdf"), wanted);
    let facts = |file: &str| {
        let is_shared =
            |line: &&str| ["Tagged:", "PDF version:", "Metadata Stream:"].iter().any(|it| line.starts_with(it));
        output(folder, &["pdfinfo", file]).lines().filter(is_shared).collect::<Vec<_>>().join("\n")
    };
    assert_eq!(facts("ours.pdf"), facts("a.pdf"));
    let size = |file: &str| folder.join(file).metadata().unwrap().len();
    assert!(size("ours.pdf") <= size("a.pdf"));
}
