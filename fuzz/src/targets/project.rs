//! What a project's files say of its root, its program and its search paths.

use std::{path::PathBuf, sync::Arc};

use quoin_project::{choice::Chooser, find_documents, is_subfile_that_stands_alone, latexmkrc::Latexmkrc, text};
use tempfile::TempDir;

use crate::{Target, samples, target::USUAL_STACK_BYTES};

const CIRCLE_OF_COMMENTS: &[u8] =
    b"% !TEX root = a/mid.tex\n\x0c% !TEX root = b/leaf\n\x0c% !TEX root = ../../book.tex\n";
const SUBFILES: &[u8] = b"\\documentclass{book}\\begin{document}\\subfile{a/b/leaf}\\end{document}\x0c\x0c\
    \\documentclass[../../book]{subfiles}\\begin{document}a\\end{document}";

pub const LATEXMKRC: Target = Target {
    name: "latexmkrc",
    code: &["engine/project/src/latexmkrc"],
    seeds: || samples::strings_in(&["engine/project/src/latexmkrc/tests.rs", "engine/project/src/root/tests.rs"]),
    read: read_latexmkrc,
    stack_bytes: USUAL_STACK_BYTES,
};

/// An input is three files, which may read each other.
pub const SOURCES: Target = Target {
    name: "sources",
    code: &[
        "engine/project/src/root",
        "engine/project/src/choice",
        "engine/project/src/program.rs",
        "engine/project/src/scanner.rs",
        "engine/project/src/text.rs",
    ],
    seeds: || {
        let texts: Vec<Vec<u8>> = samples::strings_in(SOURCES.code);
        let document =
            |text: &Vec<u8>| [br"\documentclass{book}\begin{document}", &text[..], br"\end{document}"].concat();
        let projects = |text: &Vec<u8>| {
            [samples::joined(&[text, text, text]), samples::joined(&[&document(text), br"\input{a/b/leaf}", text])]
        };
        texts
            .iter()
            .filter(|text: &&Vec<u8>| text.iter().any(|byte: &u8| b"\\%".contains(byte)))
            .flat_map(projects)
            .chain([CIRCLE_OF_COMMENTS.into(), SUBFILES.into()])
            .collect()
    },
    read: read_sources,
    stack_bytes: USUAL_STACK_BYTES,
};

fn read_latexmkrc(file: &[u8]) -> bool {
    const MAIN: &[u8] = br"\documentclass{book}\begin{document}\input{leaf}\end{document}";
    let folder: TempDir = samples::folder_with(&[("latexmkrc", file), ("main.tex", MAIN), ("a/leaf.tex", b"a")]);
    let root: PathBuf = folder.path().join("main.tex");
    _ = (find_documents(&folder.path().join("a/leaf.tex")), Chooser::default().choose(&root, MAIN));
    _ = (find_documents(folder.path()), Latexmkrc::of_document(&folder.path().join("a/leaf.tex")));
    let latexmkrc: Latexmkrc = Latexmkrc::of_document(&root).unwrap();
    latexmkrc.output_folder(&root);
    latexmkrc.notice().is_none()
}

fn read_sources(input: &[u8]) -> bool {
    let [main, middle, leaf]: [&[u8]; 3] = samples::parts(input);
    let folder: TempDir = samples::folder_with(&[("book.tex", main), ("a/mid.tex", middle), ("a/b/leaf.tex", leaf)]);
    let (root, opened): (PathBuf, PathBuf) = (folder.path().join("book.tex"), folder.path().join("a/b/leaf.tex"));
    let decoded: Arc<[u8]> = text::decoded(main.into());
    Chooser::default().choose(&root, &decoded);
    _ = (text::other_kind(&decoded), text::is_comment(&decoded, decoded.len() / 2));
    if let Some(saved) = text::saved_like(main, &decoded, &decoded) {
        assert_eq!(text::decoded(saved.into()), decoded);
    }
    _ = (is_subfile_that_stands_alone(&opened), find_documents(folder.path()));
    find_documents(&opened).map_err(|error| error.to_string()).is_ok_and(|roots: Vec<PathBuf>| roots == [root])
}
