use kurbo::Rect;
use quoin_scene::GlyphPainting;

use super::*;

#[test]
fn colours_nest_and_cross_pages() {
    let items =
        ["color push rgb 1 0 0", "pdf:bc [0 0 1]", "background gray 0.5", "|", "A", "pdf:ec", "A", "color pop", "A"];
    let scene = scene(&items);
    assert_eq!(outline(&scene), ["[0, 0, 255]", RED, BLACK]);
    assert_eq!(scene.background, Some(Colour::Gray(0.5)));
}

#[test]
fn every_colour_model_is_read() {
    let scene =
        scene(&["color hsb 0.5 1 1", "A", "color push  Cyan", "A", "color push cmyk 0 1 1 0", "A", "pdf:bc 1", "A"]);
    assert_eq!(outline(&scene), ["[0, 255, 255]", "[0, 173, 239]", "[237, 28, 36]", "[255, 255, 255]"]);
    let separation = "pdf:obj @s [/Separation /X /DeviceRGB <</C0 [1 1 1] /C1 [1 0 0]>>]";
    assert_eq!(outline(&super::scene(&[separation, "|", "pdf:bc fill @s [1]", "A"])), [RED]);
}

#[test]
fn a_bad_colour_does_not_upset_the_stack() {
    let scene = scene(&["color push rgb 1 0 0", "color push Puce", "color pop", "A", "color pop", "color pop", "A"]);
    assert_eq!(outline(&scene), [RED, BLACK]);
    assert_eq!(reported(&scene), ["color"]);
}

#[test]
fn a_background_can_be_taken_away() {
    for none in ["background gray 1", "background \"newpath clip"] {
        assert_eq!(scene(&["background rgb 1 0 0", "|", none, "|", "A"]).background, None);
    }
}

#[test]
fn both_drivers_rotate_and_scale_about_the_reference_point() {
    let rotate = "ps: gsave currentpoint currentpoint translate 90 neg rotate neg exch neg exch translate";
    for [begin, end] in [["pdf:btrans rotate 90", "pdf:etrans"], [rotate, "ps: currentpoint grestore moveto"]] {
        assert_eq!(outline(&scene(&[">10", begin, "A", end, "A"])), ["q q 0 1 -1 0 10 -10 cm A(10, 0) Q Q", BLACK]);
    }
    let scale = "ps:  currentpoint currentpoint translate 2 3 scale neg exch neg exch translate";
    let unscale = "ps: currentpoint currentpoint translate 1 2 div 1 3 div scale neg exch neg exch translate";
    for items in [&[">10", "pdf:btrans", "x:scale 2 3", "#", "pdf:etrans"][..], &[">10", scale, "#", unscale]] {
        assert_eq!(outline(&scene(items)), ["q q 2 0 0 3 -10 0 cm #(10, 0) Q Q"]);
    }
}

#[test]
fn content_has_its_own_origin() {
    let scene = scene(&[">10", "pdf:bcontent", "pdf:code 0 0 m", "pdf:code 5 5 l S", ">3", "A", "pdf:econtent", "A"]);
    assert_eq!(outline(&scene), ["q q 1 0 0 1 10 0 cm 0 0 m 5 5 l S A(3, 0) Q Q", BLACK]);
}

#[test]
fn glyphs_are_painted_as_the_rendering_mode_says_until_it_is_restored() {
    let scene = scene(&["pdf:code q q 5 Tr", "A", "pdf:code Q", "A", "pdf:code Q"]);
    let [ScenePart::Drawing(steps)] = &scene.parts[..] else { panic!("{:?}", scene.parts) };
    let painting = |step: &DrawingStep| match step {
        DrawingStep::Ink { shape: Shape::Glyphs(run), .. } => Some(run.painting),
        _ => None,
    };
    let clipping_outline = GlyphPainting { fills: false, strokes: true, clips: true };
    assert_eq!(steps.iter().filter_map(painting).collect::<Vec<_>>(), [clipping_outline, GlyphPainting::FILLED]);
}

#[test]
fn a_literal_colour_lasts_until_the_stack_changes() {
    let scene = scene(&["pdf:literal 1 0 0 rg", "A", "color push gray 0", "A"]);
    assert_eq!(outline(&scene), ["q 1 0 0 rg A(0, 0) 0 g 0 G Q", BLACK]);
}

#[test]
fn unbalanced_specials_leave_the_text_after_them_alone() {
    for bad in ["pdf:btrans scale 9", "pdf:literal q 0 0 1 1 re W n", "pdf:content q 9 0 0 9 0 0 cm", "pdf:bcontent"] {
        let scene = scene(&[">10", bad, "A", "A"]);
        assert_eq!((outline(&scene), reported(&scene)), (vec![BLACK.to_owned(); 2], vec!["q"]), "{bad}");
    }
    for stray in ["pdf:literal Q Q", "pdf:etrans", "pdf:econtent", "x:grestore", "pdf:code 0 0 500 500 re"] {
        assert_eq!(outline(&scene(&[">10", stray, "#"])), [BLACK], "{stray}");
    }
    assert_eq!(outline(&scene(&[&["pdf:code q"; 2000][..], &["A"]].concat())), [BLACK]);
}

#[test]
fn a_malformed_special_is_left_out_whole() {
    let deep = format!("pdf:literal {}", "[".repeat(100_000));
    for bad in ["pdf:literal 1 0 0 rg (open", "pdf:literal 1 0 0 rg 1 2", "pdf:literal 1 rg", "pdf:literal BT", &deep] {
        let scene = scene(&[bad, "A"]);
        assert_eq!((outline(&scene), reported(&scene)), (vec![BLACK.to_owned()], vec!["pdf:literal"]));
    }
}

#[test]
fn each_unknown_kind_is_reported_once_and_harmless_ones_never() {
    let harmless = ["dvipdfmx:config C 0x10", "pdf:minorversion 5", "header=a.pro", "! /a 1 def", "src:1 a.tex", ""];
    let scene =
        scene(&[&harmless[..], &["ps: 1 2 moveto", "ps::x", "em: graph a", "pdf:bop q", "\" x", "zork 1"]].concat());
    assert_eq!(reported(&scene), ["ps:", "em:", "pdf:bop", "\"", "zork"]);
}

#[test]
fn figures_are_sized_as_asked() {
    let image = "pdf:epdf page 2 pagebox artbox bbox 10 10 110 60 clip 1 width 50.1875pt (a b.pdf) <<>>";
    for (special, page) in [(image, 2), ("PSfile=\"a b.pdf\" llx=10 lly=10 urx=110 ury=60 rwi=500 clip", 1)] {
        let scene = scene(&[">10", special]);
        let [ScenePart::Drawing(steps)] = &scene.parts[..] else { panic!("{special}") };
        let DrawingStep::Figure(figure) = &steps[1] else { panic!("{special}") };
        let (matrix, clip) = figure.placement.resolve(Rect::new(0.0, 0.0, 200.0, 200.0));
        assert_eq!((figure.name.as_str(), figure.page), ("a b.pdf", page));
        assert_eq!(matrix.transform_rect_bbox(clip.unwrap()).round(), Rect::new(10.0, 0.0, 60.0, 25.0));
    }
    assert_eq!(reported(&scene(&["PSfile=\"`zcat a.gz\""])), ["PSfile"]);
}

#[test]
fn tpic_draws_in_thousandths_of_an_inch() {
    let dashed = scene(&["pn 10", "pa 0 0", "pa 1000 500", "da 0.1"]);
    assert_eq!(outline(&dashed), ["q q 0.72 w 1 J 1 j [7.2 ] 0 d 0 0 m 72 -36 l S Q Q"]);
    let disc = outline(&scene(&["sh 0.25", "ia 0 0 500 500 0 6.28319"])).remove(0);
    assert!(disc.contains("0.75 g 36 0 m ") && disc.ends_with("36 0 c f Q Q"), "{disc}");
}

#[test]
fn the_color_package_s_black_is_not_an_ink() {
    assert_eq!(outline(&scene(&["color push  Black", "A"])), [BLACK]);
}
