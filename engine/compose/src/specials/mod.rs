//! Runs a page's specials. Each driver's family has a file, and [`SpecialInterpreter::special`] picks it.
//!
//! PDF's operators are the language of the drivers' specials, so they are checked, balanced and passed on, not drawn
//! here. A special that is wrong is left out whole, and reported once for its kind.

mod annotations;
mod dvipdfmx;
mod dvips;
mod follower;
mod font_maps;
mod html;
mod interpreter;
mod placement;
mod role;
mod tpic;
mod words;

use std::mem;

pub(crate) use follower::SpecialFollower;
pub(crate) use font_maps::map_change;
use interpreter::SpecialInterpreter;
use quoin_dvi::Page;
use quoin_scene::{Grid, Navigation, Paper, Scene};
use quoin_specials::SpecialWords;
pub use role::SpecialRole;

use crate::{fonts::FontCache, used_objects::UsedObjects};

const MAX_KIND_LENGTH: usize = 40;

/// Fills in all of a blank scene but its text layer.
///
/// A `q` with no `Q` would swallow the rest of the page, and that is known only at its end. Such a page is run again.
pub fn fill_scene(scene: &mut Scene, page: &Page, fonts: &mut FontCache) {
    let mut interpreter = SpecialInterpreter::new(scene.grid, true);
    scene.problems = interpreter.run(page, scene.paper, fonts, Vec::new());
    let never_restored = interpreter.parts.open_saves();
    if !never_restored.is_empty() {
        interpreter = SpecialInterpreter::new(scene.grid, true);
        interpreter.run(page, scene.paper, fonts, never_restored);
        interpreter.report("q", "a transformation or drawing does not end on its page".into());
    }
    scene.navigation = finish_navigation(&mut interpreter, fonts);
    let (mut parts, resources) = mem::take(&mut interpreter.parts).finish();
    let read_file = |name: &str| fonts.files().figure(name);
    let (objects, faults) =
        UsedObjects::new(&interpreter.objects, &resources, scene.grid, &read_file).gather(&mut parts);
    faults.into_iter().for_each(|(kind, reason)| interpreter.report(kind, reason.into()));
    scene.problems.append(&mut interpreter.problems);
    (scene.background, scene.parts, scene.objects) = (interpreter.background, parts, objects);
}

pub fn navigation(page: &Page, paper: Paper, grid: Grid, fonts: &mut FontCache) -> Navigation {
    if !page.has_specials() {
        return Navigation::default();
    }
    let mut interpreter = SpecialInterpreter::new(grid, false);
    interpreter.run(page, paper, fonts, Vec::new());
    finish_navigation(&mut interpreter, fonts)
}

/// The name under which a [`Problem`](quoin_scene::Problem) reports a special, such as `pdf:bann`, `ps:` or `color`.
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

fn finish_navigation(interpreter: &mut SpecialInterpreter, fonts: &FontCache) -> Navigation {
    if let Some(name) = interpreter.dvips.outline_file.take() {
        let file = fonts.files().figure(&name).map_err(Into::into);
        if let Err(failure) = file.and_then(|file| dvips::read_outline(interpreter, &file)) {
            interpreter.report("PSfile", failure);
        }
    }
    mem::take(&mut interpreter.annotations).finish()
}
