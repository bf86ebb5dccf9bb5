//! Each shortcut gives what the long way gives.

use super::*;
use crate::RealMark;

#[test]
fn runs_hold_every_glyph_in_order() {
    let items = [
        "A",
        ">3",
        "A",
        "#",
        "A",
        "color push rgb 1 0 0",
        "A",
        "v9",
        "A",
        "pdf:btrans scale 2",
        "A",
        "A",
        "pdf:etrans",
        "A",
    ];
    let mut one_by_one = Vec::new();
    composer().marks(&pages(&items)[0], |mark| {
        if let RealMark::Glyph(glyph) = mark {
            one_by_one.push(RunGlyph { id: glyph.code.into(), origin: [glyph.h, glyph.v] });
        }
    });
    let shapes = scene(&items).parts.into_iter().flat_map(|part| -> Vec<Shape> {
        match part {
            ScenePart::Plain(inks) => inks.into_iter().map(|ink| ink.shape).collect(),
            ScenePart::Marker(_) => Vec::new(),
            ScenePart::Drawing(steps) => {
                let shape = |step| if let DrawingStep::Ink { shape, .. } = step { Some(shape) } else { None };
                steps.into_iter().filter_map(shape).collect()
            }
        }
    });
    let runs: Vec<_> =
        shapes.filter_map(|it| if let Shape::Glyphs(run) = it { Some(run.glyphs) } else { None }).collect();
    assert_eq!(runs.iter().map(Vec::len).collect::<Vec<_>>(), [2, 1, 2, 1, 1, 1]);
    assert_eq!(runs.concat(), one_by_one);
}

/// What a page inherits is judged by spelling alone. Running the earlier specials is the long way.
#[test]
fn a_page_inherits_what_running_the_earlier_specials_leaves() {
    let changes = [
        "color push rgb 1 0 0",
        "color pop",
        "color gray 0.5",
        "pdf:bc [0 1 0]",
        "pdf:sc [0 0 1]",
        "pdf:ec",
        "background rgb 1 1 0",
    ];
    let unwinding = ["#", "color pop", "#", "pdf:ec", "#", "color pop", "#"];
    for number in 0..changes.len().pow(3) {
        let earlier = [0, 1, 2].map(|place| changes[number / changes.len().pow(place) % changes.len()]);
        let together = scene(&[&earlier[..], &unwinding].concat());
        let apart = scene(&[&earlier[..2], &["|", earlier[2], "|"], &unwinding].concat());
        assert_eq!((outline(&apart), apart.background), (outline(&together), together.background), "{earlier:?}");
    }
}

#[test]
fn a_part_of_a_scene_is_that_part_of_the_whole() {
    let page = &pages(&["A", "color push rgb 1 0 0", ">9", "A", "pdf:content 0 0 1 1 re f"])[0];
    let [whole, visible, text] = [SceneContents::Everything, SceneContents::Visible, SceneContents::Text]
        .map(|contents| composer().scene(&page.clone().into(), PAPER, contents));
    assert_eq!(outline(&visible), outline(&whole));
    assert_eq!([&whole, &text].map(|scene| PageText::of(scene).copy(0..9)), ["A A\n"; 2]);
}
