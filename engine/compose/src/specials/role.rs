//! What can be said of a special by itself, without its page or any font.

use quoin_scene::{DrawingStep, Grid, Problem, ScenePart};
use quoin_specials::SpecialWords;

use super::{interpreter::SpecialInterpreter, placement::Keywords};
use crate::syntax::{SpecialParser, decode_text};

/// These `pdf:` commands are known, and either very frequent or right or wrong only in their context.
const UNJUDGED: [&str; 16] = [
    "code", "literal", "bcontent", "econtent", "bcolor", "scolor", "ecolor", "put", "exobj", "uxobj", "bann", "eann",
    "ann", "outline", "docinfo", "docview",
];

/// Why a special matters beyond the drawing of its page.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SpecialRole {
    /// It includes this page of a file.
    Figure { name: String, page: u32 },
    /// It is unknown or malformed. `kind` is such as `ps:` or `color`.
    Undrawn { kind: String, problem: Problem },
}

impl SpecialRole {
    /// `None` for most specials.
    pub fn of(special: &[u8]) -> Option<SpecialRole> {
        match SpecialWords::of(special) {
            SpecialWords { family: "pdf", command, .. } if command == "dest" || UNJUDGED.contains(&command) => None,
            SpecialWords { family: "pdf", command: "image", rest, .. } => image(rest).or_else(|| tried(special)),
            _ => tried(special),
        }
    }

    /// Whether it is the special with which the graphics packages begin to turn or scale what follows in its box.
    pub fn begins_transformation(special: &[u8]) -> bool {
        special.starts_with(b"pdf:btrans")
    }
}

/// Also a hidden one, which a later special shows.
fn image(text: &[u8]) -> Option<SpecialRole> {
    let parser = &mut SpecialParser::new(text);
    parser.reference();
    let page = Keywords::parse(parser, 1.0).ok()?.page.unwrap_or(1).max(1);
    Some(SpecialRole::Figure { name: decode_text(&parser.figure_name().ok()?), page })
}

fn tried(special: &[u8]) -> Option<SpecialRole> {
    let mut interpreter = SpecialInterpreter::new(Grid::default(), false);
    interpreter.special(special);
    if let Some(problem) = interpreter.problems.pop() {
        return Some(SpecialRole::Undrawn { kind: super::special_kind(special), problem });
    }
    let ScenePart::Drawing(steps) = interpreter.parts.finish().0.pop()? else { return None };
    steps.into_iter().find_map(|step| match step {
        DrawingStep::Figure(figure) => Some(SpecialRole::Figure { name: figure.name, page: figure.page }),
        _ => None,
    })
}
