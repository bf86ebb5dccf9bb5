//! Where the macros that made a node are defined.
//!
//! A macro's body does not keep its place, which would cost every token a stamp. So the definition is looked for in the
//! texts that the run has read and in the format's own. Of several, the one is taken that names most of the commands in
//! the macro's real body.

use std::path::Path;

use memchr::memmem;
use quoin_boxes::FileId;
use quoin_tex::ObservedMacro;
use quoin_texmf::Kind;

use crate::{Place, Source, Sources, timeline::PassContext};

/// The texts that the formats are made from.
const FORMAT_SOURCES: [&str; 3] = ["plain.tex", "expl3-code.tex", "latex.ltx"];
/// Macros with such names hold the next step for a moment, and are defined in a thousand places.
const SCRATCH_NAMES: [&str; 4] = ["reserved@", "@temp", "@let@token", "next@"];
/// How far after a definition's name its body is looked at.
const BODY_BYTES: usize = 1200;
/// Of a longer chain, the middle is left out.
const MOST_CALLS: usize = 40;

/// One step of the way to a node.
#[derive(Debug)]
#[non_exhaustive]
pub struct MacroCall {
    /// Without its backslash.
    pub name: String,
    /// The name of the file that defines it, and the line.
    pub definition: Option<(String, usize)>,
    /// The same, if the file is one of the snapshot's sources and not part of the format.
    pub place: Option<Place>,
}

pub(super) fn with_definitions(
    mut calls: Vec<ObservedMacro>,
    sources: &Sources,
    context: &mut PassContext,
) -> Vec<MacroCall> {
    calls.retain(|call: &ObservedMacro| !SCRATCH_NAMES.iter().any(|start: &&str| call.name.starts_with(start)));
    if calls.len() > MOST_CALLS {
        calls.drain(MOST_CALLS / 2..calls.len() - MOST_CALLS / 2);
    }
    let is_latex: bool = context.job.mode.format.contains("latex");
    let names = FORMAT_SOURCES.iter().filter(|name: &&&str| (**name == "plain.tex") != is_latex);
    let read = |name: &&str| {
        Some(Source::new(
            name.to_string(),
            None,
            context.disk.read(Path::new(name), Kind::Source, context.host).ok()?.bytes,
        ))
    };
    let of_format: Vec<Source> = names.filter_map(read).collect();
    let texts: Vec<(Option<FileId>, &Source)> =
        of_format.iter().map(|it| (None, it)).chain(sources.iter().map(|(id, it)| (Some(id), it))).collect();
    let call = |observed: ObservedMacro| {
        // LaTeX's robust commands end in a space, and `\endfigure` is defined along with `\figure`.
        let name: &str = Some(observed.name.trim_end().trim_start_matches('\\'))
            .filter(|it| !it.is_empty())
            .unwrap_or(&observed.name);
        let found = [Some(name), name.strip_prefix("end").filter(|it| !it.is_empty())].into_iter().flatten().find_map(
            |name: &str| {
                let all = texts.iter().flat_map(|&(id, source)| {
                    quoin_advice::definitions(&source.bytes, name).map(move |at| (id, source, at))
                });
                all.max_by_key(|(_, source, at)| likeness(&source.bytes[*at..], &observed.body))
            },
        );
        let line = |source: &Source, at: usize| source.line_and_column(at as u32).0;
        let file_name = |source: &Source| source.name.rsplit(['/', '\\']).next().unwrap_or_default().to_owned();
        MacroCall {
            definition: found.map(|(_, source, at)| (file_name(source), line(source, at))),
            place: found.and_then(|(id, _, at)| sources.place_of_byte(id?, at)),
            name: name.to_owned(),
        }
    };
    let mut calls: Vec<MacroCall> = calls.into_iter().map(call).collect();
    // Of a robust command's two macros, the inner one has the body that was written.
    calls.reverse();
    calls.dedup_by(|outer: &mut MacroCall, inner: &mut MacroCall| inner.name == outer.name);
    calls.reverse();
    calls
}

/// How many of a body's commands follow each other in a text.
fn likeness(text: &[u8], body: &[String]) -> usize {
    let mut rest: &[u8] = &text[..text.len().min(BODY_BYTES)];
    let mut follows = |name: &String| {
        memmem::find(rest, format!("\\{}", name.trim_end()).as_bytes()).map(|at: usize| rest = &rest[at + 1..])
    };
    body.iter().filter(|name: &&String| follows(name).is_some()).count()
}
