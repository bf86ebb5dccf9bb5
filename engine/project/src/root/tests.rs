use std::fs;

use super::*;
use crate::choice::{Chooser, format_of};

fn article(body: &str) -> String {
    format!("\\documentclass{{article}}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn project(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn documents(opened: &str, files: &[(&str, &str)]) -> Vec<String> {
    let folder = project(files);
    let found = find_documents(&folder.path().join(opened)).unwrap();
    found.iter().map(|root| root.strip_prefix(folder.path()).unwrap().to_str().unwrap().replace('\\', "/")).collect()
}

#[test]
fn each_way_to_read_a_file_leads_back_to_the_document() {
    let cases = [
        (r"\include{a/mid}", r"\input{a/b/leaf.tex}"),
        (r"\input a/mid ", "\\input{% why\r./a/b/leaf}"),
        (r"\import{a/}{mid}", r"\input{b/leaf}"),
        (r"\import*{a}{mid}", r"\subimport{b/}{leaf}"),
        (r"\subincludefrom{a/}{mid}", r"\inputfrom{a/b/}{leaf}"),
        (r"\subfile{a/mid}", r"\documentclass[../book]{subfiles}\begin{document}\input{b/leaf}\end{document}"),
        (r"\newcommand{\parts}{a}\input{\parts/mid}", r"\def\here{\parts/b/}\input{\here leaf}"),
        (r"\newcommand\part[3][]{\chapter{#2}\input{a/#3}}\part[x]{T}{mid}", r"\def\in#1{\import{a/#1/}{leaf}}\in{b}"),
        (r"\NewDocumentCommand{\part}{O{} m}{\include{#2}}\part{a/mid}", r"\def\input@path{{x/}{a/b/}}\input{leaf}"),
        (r"\iffalse\ifx ab\fi\else\input{a/mid}\fi", r#"\input{a/mid}\input{"a/b/leaf"}"#),
    ];
    for (body, middle) in cases {
        let files = [("book.tex", &*article(body)), ("a/mid.tex", middle), ("a/b/leaf.tex", "Text")];
        assert_eq!(documents("a/b/leaf.tex", &files), ["book.tex"], "{body}");
        assert_eq!(documents("a/mid.tex", &files), ["book.tex"], "{body}");
    }
}

#[test]
fn what_tex_would_not_read_does_not_count() {
    let bodies = [
        r"% \input{a/one}",
        r"\verb|\input{a/one}| \begin{verbatim}\input{a/one}\end{verbatim}",
        r"\iffalse\input{a/one}\fi",
        r"\end{document}\input{a/one}",
        r"\input{one}",
        r"\def\loop{\loop}\input{\loop}",
    ];
    for body in bodies {
        let files = [("book.tex", &*article(body)), ("one.tex", ""), ("a/one.tex", "Text")];
        assert_eq!(documents("a/one.tex", &files), ["a/one.tex"], "{body}");
    }
}

#[test]
fn a_whole_document_is_its_own_root_whoever_reads_it() {
    let texts = [&*article(""), r"Text\bye", r"Text\end", "% !TEX root = one.tex\nText", r"\input{start}Text"];
    for text in texts {
        let files = [("book.tex", r"\input one \bye"), ("one.tex", text), ("start.tex", &article(""))];
        assert_eq!(documents("one.tex", &files), ["one.tex"], "{text}");
    }
}

#[test]
fn a_preamble_a_package_a_database_and_a_chapter_with_examples_are_parts() {
    let book = r"\input{preamble}\begin{document}\input{one}\bibliography{a, refs}\end{document}";
    let one = format!(r"\input{{figure}}\begin{{example}}{}\end{{example}}", article(""));
    let files = [
        ("book.tex", book),
        ("preamble.tex", r"\documentclass{book}\usepackage[a={b]}]{x,mine}"),
        ("figure.tex", r"\documentclass{standalone}\begin{document}\end{document}"),
        ("one.tex", &one),
        ("mine.sty", "% !TEX root = renamed.tex"),
        ("refs.bib", ""),
    ];
    for part in ["preamble.tex", "one.tex", "mine.sty", "refs.bib"] {
        assert_eq!(documents(part, &files), ["book.tex"], "{part}");
    }
    assert_eq!(documents("", &files), ["book.tex", "figure.tex"]);
}

#[test]
fn a_subfile_belongs_to_the_parent_that_it_names() {
    let (part, book) =
        (r"\documentclass[book.tex]{subfiles}\begin{document}\end{document}", article(r"\subfile{a/one}"));
    assert_eq!(documents("a/one.tex", &[("a/one.tex", part), ("book.tex", &book), ("copy.tex", &book)]), ["book.tex"]);

    let left_out = [("a/one.tex", part), ("book.tex", &article(""))];
    assert_eq!(documents("a/one.tex", &left_out), ["a/one.tex"]);
    let folder = project(&left_out);
    let mut finder = crate::finder_for(&folder.path().join("a/one.tex"), "latex");
    assert_eq!(finder.find("book.tex".as_ref(), quoin_texmf::Kind::Source).unwrap().name(), "../book.tex");
}

#[test]
fn several_documents_are_all_named_unless_the_latexmkrc_prefers_one() {
    let text = article(r"\input{../shared/one}");
    let mut files = vec![("paper/main.tex", &*text), ("talk/main.tex", &text), ("shared/one.tex", "")];
    let mut found = documents("shared/one.tex", &files);
    found.sort();
    assert_eq!(found, ["paper/main.tex", "talk/main.tex"]);
    files.push(("latexmkrc", "@default_files = ('talk/main');"));
    assert_eq!(documents("shared/one.tex", &files), ["talk/main.tex"]);
    assert_eq!(documents("", &files), ["talk/main.tex"]);
}

#[test]
fn a_file_on_the_search_path_is_part_of_the_document() {
    let latexmkrc = ("latexmkrc", "ensure_path('TEXINPUTS', './text//');");
    let files = [("book.tex", &*article(r"\input{one}")), ("text/a/one.tex", ""), latexmkrc];
    assert_eq!(documents("text/a/one.tex", &files), ["book.tex"]);
}

#[test]
fn the_search_reads_only_so_many_files_of_an_endless_project() {
    let folder = project(&[("book.tex", ""), ("lost.tex", "")]);
    let reads = std::cell::Cell::new(0);
    let read = |path: &Path| {
        reads.set(reads.get() + 1);
        let name = path.file_stem()?.to_str()?;
        Some(if name == "lost" {
            Arc::default()
        } else {
            format!(r"\input {name}a \input {name}b ").into_bytes().into()
        })
    };
    assert!(DocumentSearch::new(&read).documents_of(&folder.path().join("lost.tex")).is_empty());
    assert!((1000..4000).contains(&reads.get()), "{reads:?}");
}

#[test]
fn a_class_in_a_file_that_is_read_makes_the_document_latex() {
    let files = [
        ("options.tex", r"\ifx\documentclass\undefined\fi"),
        ("setup.tex", r"\input{core}"),
        ("core.tex", &article("")),
    ];
    let (folder, latex, plain) = (project(&files), br"\input{options}\input{setup}", br"\input options Text");
    let root = folder.path().join("print.tex");
    assert_eq!([format_of(&root, latex), format_of(&root, plain)], ["latex", "tex"]);
    assert_eq!(Chooser::default().choose(&root, latex).command(), "pdflatex");
}
