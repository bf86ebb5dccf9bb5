//! Interprets a page's specials. One [`Scene`] feeds the screen and every export.
//!
//! PDF's operators are the language of the drivers' specials, so they are checked, balanced and passed on, not drawn
//! here. A special that is wrong is left out whole, and reported once for its kind.

mod actions;
mod annotations;
mod canvas;
mod colour;
mod dvips;
mod gather;
mod html;
mod interpreter;
mod library;
mod model;
mod navigation;
mod object;
mod operators;
mod pdf_specials;
mod placement;
mod role;
mod syntax;
#[cfg(test)]
mod tests;
mod tpic;

use std::mem;

pub(crate) use colour::Colour;
use gather::Gatherer;
use interpreter::Interpreter;
pub use model::PageBox;
pub(crate) use model::*;
pub use navigation::{Anchor, Link, LinkRect, Navigation, OutlineEntry, Target, View};
pub(crate) use object::{Dictionary, Object};
use quoin_dvi::{Page, Paper, SpecialWords};
pub use role::SpecialRole;

use crate::fonts::Faces;

const MAX_KIND_LENGTH: usize = 40;

pub(crate) fn build(page: &Page, paper: Paper, faces: &mut Faces) -> Scene {
    let mut interpreter = Interpreter::new(page, true);
    let mut problems = interpreter.run(page, paper, faces, Vec::new());
    let never_restored = interpreter.canvas.open_saves();
    if !never_restored.is_empty() {
        interpreter = Interpreter::new(page, true);
        interpreter.run(page, paper, faces, never_restored);
        interpreter.report("q", "a transformation or drawing does not end on its page".into());
    }
    let navigation = finish_navigation(&mut interpreter, faces);
    let (mut parts, resources) = mem::take(&mut interpreter.canvas).finish();
    let read_file = |name: &str| faces.files().figure(name);
    let (objects, faults) = Gatherer::new(&interpreter.library, &resources, &read_file).gather(&mut parts);
    faults.into_iter().for_each(|(kind, reason)| interpreter.report(kind, reason.into()));
    problems.append(&mut interpreter.problems);
    Scene { paper, background: interpreter.background, parts, objects, navigation, problems }
}

/// Only [`Scene::navigation`], for less work.
pub(crate) fn navigation(page: &Page, paper: Paper, faces: &mut Faces) -> Navigation {
    if !page.has_specials() {
        return Navigation::default();
    }
    let mut interpreter = Interpreter::new(page, false);
    interpreter.run(page, paper, faces, Vec::new());
    finish_navigation(&mut interpreter, faces)
}

/// The name under which a [`Problem`](crate::Problem) reports a special, such as `pdf:bann`, `ps:` or `color`.
pub fn special_kind(bytes: &[u8]) -> String {
    let kind = match SpecialWords::of(bytes) {
        SpecialWords { family: "", command: "", rest } => {
            let start = rest.iter().take(MAX_KIND_LENGTH).take_while(|byte| !byte.is_ascii_whitespace());
            start.flat_map(|byte| byte.escape_ascii()).map(char::from).collect()
        }
        SpecialWords { family: "", command, .. } => command.into(),
        SpecialWords { family, command, .. } => format!("{family}:{command}"),
    };
    kind.chars().take(MAX_KIND_LENGTH).collect()
}

fn finish_navigation(interpreter: &mut Interpreter, faces: &Faces) -> Navigation {
    if let Some(name) = interpreter.dvips.outline_file.take() {
        let file = faces.files().figure(&name).map_err(Into::into);
        if let Err(failure) = file.and_then(|file| dvips::read_outline(interpreter, &file)) {
            interpreter.report("PSfile", failure);
        }
    }
    mem::take(&mut interpreter.annotations).finish()
}
