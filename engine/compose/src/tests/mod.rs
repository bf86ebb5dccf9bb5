mod drawing;
mod links;
mod objects;
mod shortcuts;

use quoin_dvi::{Document, Page};

use quoin_scene::*;

use crate::{Composer, SceneContents};

/// 720 big points high, so DVI's origin is at (72, 648).
const PAPER: Paper = Paper { width_pt: 722.7, height_pt: 722.7 };

/// Each item is a special, but for `A` (that letter), `#` (a rule of 10 by 10), `>N` and `vN` (moves), and `|` (a new
/// page). A DVI unit is a thousandth of a big point, and lengths here are in big points.
fn pages(items: &[&str]) -> Vec<Page> {
    let mut file = [&[247, 2][..], &254i32.to_be_bytes(), &72i32.to_be_bytes(), &1000i32.to_be_bytes(), &[0]].concat();
    let ten = 10_000i32.to_be_bytes();
    file.extend([&[243, 0, 0, 0, 0, 0][..], &ten, &ten, &[0, 5], b"cmr10"].concat());
    for page in items.split(|&item| item == "|") {
        file.extend([&[139][..], &[0; 44], &[171]].concat());
        for &item in page {
            let distance = |prefix| Some((item.strip_prefix(prefix)?.parse::<i32>().ok()? * 1000).to_be_bytes());
            file.extend(match (item, distance('>'), distance('v')) {
                ("A", ..) => vec![b'A'],
                ("#", ..) => [&[132][..], &ten, &ten].concat(),
                (_, Some(right), _) => [&[146][..], &right].concat(),
                (_, _, Some(down)) => [&[160][..], &down].concat(),
                _ => [&[242][..], &(item.len() as u32).to_be_bytes(), item.as_bytes()].concat(),
            });
        }
        file.push(140);
    }
    Document::read(&file).pages
}

/// That of the last page.
fn scene(items: &[&str]) -> Scene {
    composer().scene(&pages(items).pop().unwrap().into(), PAPER, SceneContents::Everything)
}

fn composer() -> Composer {
    Composer::new(Box::new(BundledFonts))
}

fn spelled(steps: &[DrawingStep]) -> String {
    let grid = Grid { inches_per_unit: 1.0 / 72_000.0, magnification: 1.0 };
    let step = |step: &DrawingStep| match step {
        DrawingStep::Operators(text) | DrawingStep::Colour(text) => String::from_utf8_lossy(text).into_owned(),
        DrawingStep::Ink { shape: Shape::Glyphs(run), origin } => run
            .placed(grid.in_drawing(*origin))
            .map(|glyph| format!("A{:.0} ", glyph.position + (1e-9, 1e-9)))
            .collect(),
        DrawingStep::Ink { shape: Shape::Rule(rule), origin } => {
            format!("#{:.0} ", grid.in_drawing(*origin).rect(*rule).origin() + (1e-9, 1e-9))
        }
        DrawingStep::Form(name, _) => format!("@{name} "),
        DrawingStep::Figure(figure) => format!("{} ", figure.name),
    };
    steps.iter().map(step).collect::<String>().trim_end().replace("q 1 0 0 1 72 648 cm 0 g 0 G", "q")
}

/// Each drawing's steps, and the colour of each plain glyph and rule.
fn outline(scene: &Scene) -> Vec<String> {
    let count = |ink: &Ink| if let Shape::Glyphs(run) = &ink.shape { run.glyphs.len() } else { 1 };
    let part = |part: &ScenePart| match part {
        ScenePart::Marker(_) => Vec::new(),
        ScenePart::Plain(inks) => {
            inks.iter().flat_map(|ink| vec![format!("{:?}", ink.colour.rgb()); count(ink)]).collect()
        }
        ScenePart::Drawing(steps) => vec![spelled(steps)],
    };
    scene.parts.iter().flat_map(part).collect()
}

fn reported(scene: &Scene) -> Vec<&str> {
    let kinds = scene.problems.iter().map(|problem| match problem {
        Problem::UnknownSpecial { kind } | Problem::BadSpecial { kind, .. } => kind.as_str(),
        other => panic!("{other}"),
    });
    kinds.collect()
}

const BLACK: &str = "[0, 0, 0]";
const RED: &str = "[255, 0, 0]";
