//! A whole build of a plain TeX document: its messages are read and explained, cures are tried, and pages lead back to it.

use std::time::Duration;

use quoin_live::{Error, Program, Settings, Snapshot, sync, tree::Tree};
use tempfile::TempDir;

use crate::{Target, samples};

/// Many damaged documents never end.
const TIMEOUT: Duration = Duration::from_millis(500);

pub const DOCUMENT: Target = Target {
    name: "document",
    code: &["engine/advice/src/latex", "engine/advice/src/errors", "engine/live/src/retrace"],
    seeds,
    read,
    stack_bytes: quoin_live::STACK_BYTES,
};

fn seeds() -> Vec<Vec<u8>> {
    let tests: [&str; 3] =
        ["engine/live/tests/cures", "engine/live/tests/remedies.rs", "engine/live/tests/retracing.rs"];
    let mut seeds: Vec<Vec<u8>> = samples::strings_in(&tests);
    seeds.retain(|text: &Vec<u8>| text.contains(&b'\\'));
    // LaTeX takes too long, so its messages are only imitated.
    for message in samples::strings_in(&["engine/advice/src/latex"]) {
        let start: &[u8] = br"\newlinechar`|\immediate\write16{|LaTeX Warning: ";
        seeds.push([start, &message, br" `a' on input line 1.|}\errmessage{", &message, br"}a\bye"].concat());
    }
    seeds
}

fn read(source: &[u8]) -> bool {
    let folder: TempDir = samples::folder_with(&[("main.tex", source)]);
    let mut settings: Settings = Settings::default();
    (settings.program, settings.timeout) = (Some(Program::Tex), Some(TIMEOUT));
    (settings.tries_cures, settings.reports_findings) = (true, true);
    let snapshot: Snapshot = match quoin_live::build(&folder.path().join("main.tex"), &settings) {
        Ok(snapshot) => snapshot,
        // Not `panic!`, which would hide the place of the first one.
        Err(Error::Panic(message)) => std::panic::resume_unwind(Box::new(message)),
        Err(_) => return false,
    };
    for boxes in snapshot.pages.iter().take(1).filter_map(|page| page.boxes.as_ref()) {
        Tree::traced(boxes, &snapshot.sources).hit([100.0, 80.0]);
    }
    sync::place_at(&snapshot, 0, [100.0, 80.0]);
    for (file, _) in snapshot.sources.iter().take(1) {
        sync::find(&snapshot, file, 1, Some(source.len() / 2));
    }
    !snapshot.pages.is_empty()
}
