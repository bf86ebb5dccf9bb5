mod drawing;
mod links;
mod objects;

use quoin_dvi::{Document, Page, Paper};

use super::*;
use crate::{BundledFonts, Problem, Renderer};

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
    build(pages(items).last().unwrap(), PAPER, &mut Renderer::new(BundledFonts).faces)
}

fn spelled(steps: &[Step]) -> String {
    let step = |step: &Step| match step {
        Step::Operators(text) => String::from_utf8_lossy(text).into_owned(),
        Step::Ink(Ink { shape: Shape::Glyph(glyph), .. }) => format!("A{:.0} ", glyph.position + (1e-9, 1e-9)),
        Step::Ink(Ink { shape: Shape::Rule { rect, .. }, .. }) => format!("#{:.0} ", rect.origin() + (1e-9, 1e-9)),
        Step::Form(name, _) => format!("@{name} "),
        Step::Figure(figure) => format!("{} ", figure.name),
    };
    steps.iter().map(step).collect::<String>().trim_end().replace("q 1 0 0 1 72 648 cm 0 g 0 G", "q")
}

/// Each drawing's steps, and the colour of each plain ink.
fn outline(scene: &Scene) -> Vec<String> {
    let part = |part: &Part| match part {
        Part::Plain(inks) => inks.iter().map(|ink| format!("{:?}", ink.colour.unwrap().rgb())).collect(),
        Part::Drawing(steps) => vec![spelled(steps)],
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
