//! Gathers a [`DocumentIndex`] from the last pass.

use std::path::{Path, PathBuf};

use quoin_advice::{SourceMap as _, is_users};
use quoin_boxes::FileId;
use quoin_project::{LoadedFile, name_key, program};
use quoin_tex::{Engine, Meaning, MeaningKind};
use quoin_texmf::Kind;
use rustc_hash::FxHashSet;

use super::signature::Signature;
use crate::{
    Snapshot, Source,
    language::{
        location::{Location, tidy},
        text::{DocumentIndex, Usage, Usages, database_names},
    },
    passes::LastPass,
};

/// A command may hand its argument to one that hands it on in turn.
const DEEPEST_WRAPPER: usize = 3;

pub(crate) fn index(snapshot: &Snapshot, pass: &mut LastPass) -> DocumentIndex {
    let is_own = |(id, _): &(FileId, &Source)| snapshot.sources.text(*id).is_some_and(is_users);
    let own: Vec<&Source> = snapshot.sources.iter().filter(is_own).map(|(_, source)| source).collect();
    let context = &mut pass.context;
    let database = |name: PathBuf| {
        let written = Kind::Bibliography
            .file_names(&name_key(&name))
            .into_iter()
            .find_map(|key: PathBuf| pass.earlier.get(&key).map(|bytes| LoadedFile::in_memory(&key, bytes)));
        let file: LoadedFile = written.or_else(|| context.disk.read(&name, Kind::Bibliography, context.host).ok())?;
        Some(Location::new(file.path.as_ref().unwrap_or(&file.name), &file.bytes, 0..file.bytes.len()))
    };
    let databases: Vec<Location> = database_names(pass.earlier).into_iter().filter_map(database).collect();
    let engine: Option<Engine> = pass.timeline.last_state();
    let figure_folders: String = engine.as_ref().map(|it: &Engine| it.meaning("Ginput@path").body).unwrap_or_default();
    let (format, writes_pdf): (&str, bool) = (&context.job.mode.format, context.job.mode.writes_pdf);
    let paths = |source: &Source| source.path.as_deref().map(tidy);
    DocumentIndex {
        program: if writes_pdf { format } else { program::of_format(format) }.to_owned(),
        own_files: own.iter().copied().filter_map(paths).collect(),
        read_files: snapshot.sources.iter().filter_map(|(_, source)| paths(source)).collect(),
        written: pass.earlier.clone(),
        usages: engine.map(|engine: Engine| wrappers(&own, &engine)).unwrap_or_default(),
        figure_folders: figure_folders.split(['{', '}']).filter(|it| !it.trim().is_empty()).map(Into::into).collect(),
        databases,
        ..DocumentIndex::before_run(context.job.root.path.as_deref().unwrap_or(Path::new("")))
    }
}

/// Learns from their real bodies which of the commands in the user's files take a label, a key or a file.
fn wrappers(own: &[&Source], engine: &Engine) -> Usages {
    let mut names: FxHashSet<&[u8]> = FxHashSet::default();
    for text in own.iter().map(|source: &&Source| &source.bytes) {
        let word =
            |at: usize| &text[at + 1..][..text[at + 1..].iter().take_while(|it| it.is_ascii_alphabetic()).count()];
        names.extend(memchr::memchr_iter(b'\\', text).map(word));
    }
    let meanings = names.into_iter().filter_map(|name: &[u8]| Some(engine.meaning(str::from_utf8(name).ok()?)));
    let mut macros: Vec<(String, Signature)> = meanings
        .filter(|it: &Meaning| it.kind == MeaningKind::Macro && !Usages::is_usual(&it.name))
        .map(|it: Meaning| (it.name.clone(), Signature::of(&it, engine)))
        .collect();
    let mut usages: Usages = Usages::default();
    for _ in 0..DEEPEST_WRAPPER {
        macros.retain(|(name, signature)| {
            let found: Vec<Usage> = usages.passed_on(&signature.worker.body, &|it: usize| signature.braces_of(it));
            let is_unknown: bool = found.is_empty();
            usages.learn(name, found);
            is_unknown
        });
    }
    usages
}
