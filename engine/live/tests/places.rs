//! Boxes, ink and text are placed where they are drawn, whatever turns, scales or moves them.
#![allow(clippy::unwrap_used)]

use quoin_boxes::units::{ORIGIN_PT, POINTS_PER_INCH};
use quoin_live::{
    Program, Settings, Snapshot, sync,
    tree::{Item, ItemKind, Tree},
};
use quoin_render::{BundledFonts, PageRenderer, PageText, PixelRect};

/// `\T{a b c d}{box}` sets a box under a matrix, and `\M{x y}{box}` moves it by so many big points.
const DVI: &str = r"\def\T#1#2{\special{pdf:btrans matrix #1 0 0}\rlap{#2}\special{pdf:etrans}}
    \def\M#1#2{\special{pdf:btrans matrix 1 0 0 1 #1}\rlap{#2}\special{pdf:etrans}}";
const PDF: &str = r"\def\T#1#2{\pdfsave\pdfsetmatrix{#1}\rlap{#2}\pdfrestore}
    \def\M#1#2{\pdfliteral{q 1 0 0 1 #1 cm}\rlap{#2}\pdfliteral{Q}}";

/// In DVI mode and in PDF mode: a page whose baseline begins 100pt below TeX's origin. The text is on line 3.
fn both_modes(text: &str) -> [Snapshot; 2] {
    [(DVI, Program::Tex), (PDF, Program::PdfTex)].map(|(macros, program)| {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("paper.tex");
        let page = format!("\\shipout\\hbox{{\\vbox to100pt{{}}{text}}}");
        std::fs::write(&path, format!("{macros}\\overfullrule=0pt\n{page}\n\\end\n")).unwrap();
        let mut settings = Settings::default();
        settings.program = Some(program);
        quoin_live::build(&path, &settings).unwrap()
    })
}

fn tree(snapshot: &Snapshot) -> Tree {
    Tree::of_page(snapshot.pages[0].boxes.as_ref().unwrap())
}

fn word<'a>(tree: &'a Tree, text: &str) -> Item<'a> {
    let mut items = tree.root().descend(|_| true).map(|(_, item)| item);
    items.find(|item| item.kind() == ItemKind::Word && item.text(99) == text).unwrap()
}

fn from_origin([left, top, width, height]: [f64; 4]) -> [f64; 4] {
    [left - ORIGIN_PT, top - ORIGIN_PT, width, height].map(|pt| (pt * 10.0).round() / 10.0)
}

fn centre([left, top, width, height]: [f64; 4]) -> [f64; 2] {
    [left + width / 2.0, top + height / 2.0]
}

fn text_of(snapshot: &Snapshot) -> PageText {
    PageRenderer::new(BundledFonts).text(&snapshot.pages[0].source)
}

#[test]
fn a_warning_and_its_excess_are_where_the_box_is_drawn() {
    const BAD: &str = r"\hbox to20pt{\vrule width30pt height10pt}";
    for (wrapper, rect, excess) in [
        (r"\T{2 0 0 3}", [0.0, 70.0, 40.0, 30.0], [40.0, 70.0, 20.0, 30.0]),
        (r"\T{0 1 -1 0}", [-10.0, 80.0, 10.0, 20.0], [-10.0, 70.0, 10.0, 10.0]),
        (r"\M{72 -72}", [72.3, 162.3, 20.0, 10.0], [92.3, 162.3, 10.0, 10.0]),
    ] {
        for snapshot in both_modes(&format!(r"{wrapper}{{{BAD}}}\kern200pt{BAD}")) {
            let [inside, after] = &snapshot.diagnostics[..] else { panic!("{snapshot:?}") };
            assert_eq!(from_origin(inside.rect_pt.unwrap()), rect);
            assert_eq!(from_origin(after.rect_pt.unwrap()), [200.0, 90.0, 20.0, 10.0]);
            let tree = tree(&snapshot);
            let item = tree.find(inside.path.as_ref().unwrap()).unwrap();
            assert_eq!(from_origin(item.area_pt().unwrap()), rect);
            assert_eq!(from_origin(item.part_pt([20.0, 0.0, 10.0, 10.0]).unwrap()), excess);
        }
    }
}

#[test]
fn a_turned_word_is_pointed_at_and_synced_where_it_is_drawn() {
    for snapshot in both_modes(r"flat\kern50pt\T{0 1 -1 0}{going upwards}") {
        let tree = tree(&snapshot);
        let area = word(&tree, "upwards").area_pt().unwrap();
        assert_eq!(from_origin(area), [57.5, 37.1, 8.9, 36.2]);
        let letter = word(&tree, "upwards").child(0).unwrap();
        assert_eq!(tree.hit(centre(letter.area_pt().unwrap())).unwrap().id(), letter.id());
        let place = sync::place_at(&snapshot, 0, centre(letter.area_pt().unwrap())).unwrap();
        assert_eq!((place.line, place.column), (3, 62));
        let region = sync::find(&snapshot, place.file, 3, Some(66)).unwrap();
        assert_eq!(region.rects_pt.into_iter().map(from_origin).collect::<Vec<_>>(), [from_origin(area)]);
    }
}

#[test]
fn turned_and_scaled_text_is_read_and_selected_where_it_is_drawn() {
    for snapshot in both_modes(r"flat \T{2 0 0 2}{big}\kern90pt\T{0 1 -1 0}{going upwards}") {
        let (text, tree) = (text_of(&snapshot), tree(&snapshot));
        assert_eq!(text.copy(0..99), "flat big\ngoing upwards\n");
        for typed in ["big", "upwards"] {
            let point = centre(word(&tree, typed).area_pt().unwrap()).map(|pt| pt as f32);
            assert_eq!(text.copy(text.word_at(point)), typed);
        }
        let [left, top, width, height] = word(&tree, "upwards").area_pt().unwrap();
        let position = |y: f64| text.position_at([(left + width / 2.0) as f32, y as f32]);
        assert_eq!(text.copy(position(top + height - 0.5)..position(top + 0.5)), "upwards");
    }
}

#[test]
fn covered_text_keeps_its_place_but_is_not_read() {
    for snapshot in both_modes(r"shown \M{2000 2000}{covered}\kern90pt after") {
        let tree = tree(&snapshot);
        let [covered, after] = ["covered", "after"].map(|text| word(&tree, text));
        assert_eq!((covered.is_hidden(), after.is_hidden()), (true, false));
        assert_eq!(covered.origin_pt().unwrap()[1], after.origin_pt().unwrap()[1]);
        assert_eq!(text_of(&snapshot).copy(0..99), "shown after\n");
    }
}

#[test]
fn what_a_matrix_flattens_or_never_restores_does_no_harm() {
    let [dvi, _] = both_modes(r"\special{pdf:btrans matrix 2 0 0 2 0 0}\kern10pt open");
    assert_eq!(from_origin(word(&tree(&dvi), "open").child(0).unwrap().rect_pt().unwrap())[0], 10.0);
    for snapshot in both_modes(r"\T{0 0 0 0}{gone}\kern30pt here") {
        assert_eq!(from_origin(word(&tree(&snapshot), "gone").area_pt().unwrap()), [0.0, 100.0, 0.0, 0.0]);
        assert!(text_of(&snapshot).copy(0..99).contains("here"));
    }
}

#[test]
fn a_drawing_that_runs_off_the_paper_can_be_drawn_beside_it() {
    for snapshot in both_modes(r"\M{-200 0}{\vrule width20pt height20pt}") {
        let rect = PixelRect { x: 0, y: 0, width: 30, height: 1 };
        let (page, mut renderer) = (&snapshot.pages[0].source, PageRenderer::new(BundledFonts));
        let drawing = renderer.draw_part_from(page, snapshot.paper, Some([-133, 160]), rect, POINTS_PER_INCH).unwrap();
        assert_eq!([1, 15, 28].map(|x| drawing.image.rgba()[4 * x]), [255, 0, 255]);
    }
}

/// Reading another file in between starts the count of reports anew, so all four boxes have one id.
#[test]
fn boxes_with_one_id_each_go_to_their_own_warning() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("aside.tex"), r"\setbox0\hbox to1pt{\vrule width9pt}").unwrap();
    let text = r"\def\bad#1{\input aside \hbox to20pt{\vrule width#1 height10pt}}
        \def\slide{\shipout\vbox{\offinterlineskip \bad{30pt}\bad{40pt}}}\def\both{\slide\slide}\both\end";
    std::fs::write(folder.path().join("paper.tex"), text).unwrap();
    let snapshot = quoin_live::build(&folder.path().join("paper.tex"), &Settings::default()).unwrap();
    let placed = snapshot.diagnostics.iter().filter_map(|it| Some((it.page?, from_origin(it.rect_pt?)[1])));
    assert_eq!(placed.collect::<Vec<_>>(), [(1, 0.0), (1, 10.0), (2, 0.0), (2, 10.0)]);
}

#[test]
fn a_point_on_a_background_means_the_text_on_it() {
    let [snapshot, _] = both_modes(r"\rlap{\vrule width200pt height50pt depth50pt}\kern9pt\hbox{on it}");
    let tree = tree(&snapshot);
    let [left, top, ..] = word(&tree, "it").area_pt().unwrap();
    assert_eq!(tree.hit([left - 1.0, top + 3.0]).unwrap().kind(), ItemKind::Glue);
    assert_eq!(sync::place_at(&snapshot, 0, [left + 1.0, top - 9.0]).unwrap().column, 92);
}
