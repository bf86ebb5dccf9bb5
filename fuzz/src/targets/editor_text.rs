//! What the language server reads without the engine: a source's structure, a database, and an auxiliary file.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_advice::{definitions, syntax::Syntax};
use quoin_live::language::{DocumentIndex, Project, command_start};
use quoin_project::WrittenFiles;

use crate::{Target, samples, target::USUAL_STACK_BYTES};

const DATABASE: &[u8] = br#"@string{j = "J"} @article{a, author = {M{\"u}ller, A. and B}, title = j # "b", year = 1}"#;
const AUXILIARY: &[u8] = br"\newlabel{a}{{1.2}{3}{A \emph{b}}{section.1}{}}
\bibcite{a}{1}
\bibdata{refs}
\@writefile{toc}{\contentsline {section}{\numberline {1}A}{1}}
\@writefile{toc}{\beamer@subsectionintoc {1}{2}{B}{3}{0}{1}}";

/// An input is the three files.
pub const EDITOR_TEXT: Target = Target {
    name: "editor_text",
    code: &["engine/advice/src/syntax", "engine/advice/src/definitions.rs", "engine/live/src/language/text"],
    seeds: || {
        let texts: Vec<Vec<u8>> = samples::strings_in(&[&["engine/live/tests/language"], EDITOR_TEXT.code].concat());
        let with_commands = texts.iter().filter(|text: &&Vec<u8>| text.contains(&b'\\'));
        with_commands.map(|text: &Vec<u8>| samples::joined(&[text, DATABASE, AUXILIARY])).collect()
    },
    read,
    stack_bytes: USUAL_STACK_BYTES,
};

fn read(input: &[u8]) -> bool {
    let [source, database, auxiliary]: [&[u8]; 3] = samples::parts(input);
    let root: PathBuf = "/nowhere/main.tex".into();
    let written: WrittenFiles = [("main.aux".into(), auxiliary.into())].into();
    let index: DocumentIndex = DocumentIndex::with_written(&root, written);
    let buffers = |path: &Path| Some(Arc::from(if path == root { source } else { database }));
    let project: Project = Project::new(&index, &buffers);
    project.citations().values().for_each(|citation| _ = citation.summary());
    project.outline(&root);
    for name in project.labels().keys().take(2) {
        _ = project.rename_label(name, "new");
    }
    definitions(source, "a").count();
    for position in [source.len() / 3, source.len() / 2, source.len()] {
        _ = (Project::mention_at(&index, source, position), index.partial_name(source, position));
        command_start(source, position);
        if let Some(syntax) = Syntax::around(source, position) {
            _ = (syntax.commands_at(position), syntax.split(0..source.len(), |piece| piece.is_blank()));
        }
    }
    Syntax::of(source).commands().count() > 0
}
