//! What an editor can learn of a document. A `¦` in a test's text marks a place that is asked about.
#![allow(clippy::unwrap_used)]

mod latex;
mod plain;
mod texts;

use std::{
    fs,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use quoin_live::{
    Answer, Document, Event, Question, Settings, Snapshot,
    language::{CommandFacts, DocumentIndex, Location, Vocabulary},
};

/// Some files on disk, of which the first is the root.
struct Files {
    folder: tempfile::TempDir,
    root: PathBuf,
    marks: Vec<(PathBuf, usize)>,
}

impl Files {
    fn new(files: &[(&str, &str)]) -> Files {
        let (folder, mut marks) = (tempfile::tempdir().unwrap(), Vec::new());
        for (name, text) in files {
            let path = folder.path().join(name);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, text.replace('¦', "")).unwrap();
            let places = text.match_indices('¦').enumerate();
            marks.extend(places.map(|(count, (at, mark))| (path.clone(), at - count * mark.len())));
        }
        Files { root: folder.path().join(files[0].0), folder, marks }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }
}

struct Open {
    document: Document,
    snapshot: Arc<Snapshot>,
    files: Files,
}

impl Open {
    fn new(files: &[(&str, &str)]) -> Open {
        let (files, mut settings) = (Files::new(files), Settings::default());
        settings.chooses_program = true;
        let document = Document::open(&files.root, settings, || {});
        Open { snapshot: done(&document), document, files }
    }

    fn ask(&self, question: Question) -> Answer {
        self.document.ask(&self.snapshot, question);
        next(&self.document, |event| if let Event::Answered(_, answer) = event { Some(answer) } else { None })
    }

    fn command_at(&self, path: &Path, position: usize) -> Option<Arc<CommandFacts>> {
        let Answer::Command { facts, .. } = self.ask(Question::Command(path.into(), position)) else { panic!() };
        facts
    }

    /// At each mark in turn.
    fn commands(&self) -> Vec<Arc<CommandFacts>> {
        self.files.marks.iter().map(|(path, position)| self.command_at(path, *position).unwrap()).collect()
    }

    /// The body at each mark, and where that was defined.
    fn definitions(&self) -> Vec<String> {
        let describe = |facts: Arc<CommandFacts>| {
            let shown = facts.meaning.value.as_ref().unwrap_or(&facts.meaning.body);
            format!("{shown} {}", facts.definition.as_ref().map_or("nowhere".into(), place))
        };
        self.commands().into_iter().map(describe).collect()
    }

    fn vocabulary(&self, mark: usize) -> Arc<Vocabulary> {
        let (path, position) = self.files.marks[mark].clone();
        let Answer::Vocabulary { vocabulary, .. } = self.ask(Question::Vocabulary(path, position)) else { panic!() };
        vocabulary
    }

    fn index(&self) -> Arc<DocumentIndex> {
        let Answer::Index(index) = self.ask(Question::Index) else { panic!() };
        index.unwrap()
    }
}

fn next<T>(document: &Document, pick: impl Fn(Event) -> Option<T>) -> T {
    std::iter::from_fn(|| document.events().recv_timeout(Duration::from_secs(600)).ok()).find_map(pick).unwrap()
}

fn done(document: &Document) -> Arc<Snapshot> {
    next(document, |event| match event {
        Event::Done(snapshot) => Some(snapshot),
        Event::Failed(error) => panic!("{error}"),
        _ => None,
    })
}

fn place(location: &Location) -> String {
    format!("{}:{}", location.path.file_name().unwrap().display(), location.line())
}

fn line_of(location: &Location) -> String {
    String::from_utf8_lossy(&location.text).lines().nth(location.line() - 1).unwrap().to_owned()
}

fn has(vocabulary: &Vocabulary, name: &str) -> bool {
    vocabulary.commands.iter().any(|(known, _)| known == name)
}
