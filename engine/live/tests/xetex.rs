//! What a user meets around a document in XeTeX's native fonts: sync, the tree, and the errors about fonts and Lua.
#![allow(clippy::unwrap_used)]

use quoin_live::{
    Program, Settings, Snapshot, sync,
    tree::{Item, ItemKind, Tree},
};

fn article(preamble: &str, body: &str) -> String {
    format!("\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn build_as(program: Option<Program>, text: &str) -> Snapshot {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.tex"), text).unwrap();
    std::fs::write(folder.path().join("broken.otf"), b"OTTO\0\x09 and no more").unwrap();
    let mut settings = Settings::default();
    (settings.chooses_program, settings.program) = (true, program);
    quoin_live::build(&folder.path().join("a.tex"), &settings).unwrap()
}

fn build(text: &str) -> Snapshot {
    build_as(None, text)
}

fn problems(snapshot: &Snapshot) -> Vec<String> {
    let describe =
        |it: &quoin_live::Diagnostic| format!("{} {} {}", it.kind.name(), it.place.unwrap().line, it.message);
    snapshot.diagnostics.iter().map(describe).collect()
}

fn tree(snapshot: &Snapshot) -> Tree {
    Tree::for_reading(snapshot.pages[0].boxes.as_ref().unwrap(), &snapshot.sources)
}

fn item<'a>(tree: &'a Tree, text: &str) -> Item<'a> {
    let mut items = tree.root().descend(|_| true).map(|(_, item)| item);
    items.find(|item| item.font().is_some() && item.reading(99) == text).unwrap_or_else(|| panic!("no {text}"))
}

/// The lines and columns that clicks lead to, from the left end of a word to its right, without repeats.
fn clicks(snapshot: &Snapshot, text: &str) -> Vec<(usize, usize)> {
    let [left, top, width, height] = item(&tree(snapshot), text).area_pt().unwrap();
    let click = |step| sync::place_at(snapshot, 0, [left + width * (f64::from(step) + 0.5) / 60.0, top + height / 2.0]);
    let mut places: Vec<_> = (0..60).map(|step| click(step).unwrap()).map(|it| (it.line, it.column)).collect();
    places.dedup();
    places
}

fn columns(line: usize, columns: impl IntoIterator<Item = usize>) -> Vec<(usize, usize)> {
    columns.into_iter().map(|column| (line, column)).collect()
}

#[track_caller]
fn assert_finds(snapshot: &Snapshot, (line, column): (usize, usize), text: &str) {
    let (file, _) = snapshot.sources.iter().find(|(_, source)| source.name == "a.tex").unwrap();
    let region = sync::find(snapshot, file, line, Some(column)).unwrap();
    assert_eq!((region.place.line, region.place.column), (line, column));
    let [found] = region.rects_pt[..] else { panic!("{region:?}") };
    let area = item(&tree(snapshot), text).area_pt().unwrap();
    assert!((0..4).all(|side| (found[side] - area[side]).abs() < 0.01), "{found:?} for {area:?}");
}

#[test]
#[ignore = "needs TeX Live with XeTeX, and the font DejaVu Sans"]
fn sync_goes_to_the_character_in_either_direction_of_writing() {
    let preamble = r"\usepackage{fontspec,bidi}\newfontfamily\arabicfont[Script=Arabic]{DejaVu Sans}";
    let snapshot = build(&article(preamble, "An office Größe\n{\\arabicfont a𝔸b\n\\RL{سلام\nمِيناء}}"));
    assert_eq!(problems(&snapshot), [""; 0]);
    assert_eq!(clicks(&snapshot, "office"), columns(4, 4..10));
    assert_eq!(clicks(&snapshot, "Größe"), columns(4, 11..16));
    assert_eq!(clicks(&snapshot, "a𝔸b"), columns(5, 14..17));
    assert_eq!(clicks(&snapshot, "سلام"), columns(6, (5..9).rev()));
    assert_eq!(clicks(&snapshot, "مِيناء"), columns(7, [6, 5, 4, 3, 1]));
    assert_finds(&snapshot, (4, 14), "Größe");
    assert_finds(&snapshot, (7, 4), "مِيناء");
}

#[test]
#[ignore = "needs TeX Live with XeTeX and ctex"]
fn each_chinese_character_is_a_word() {
    let snapshot = build(&article("", "港口每天记录abc潮汐").replace("{article}", "[fontset=fandol]{ctexart}"));
    assert_eq!(clicks(&snapshot, "天"), [(4, 4)]);
    assert_finds(&snapshot, (4, 4), "天");
    assert_finds(&snapshot, (4, 8), "abc");
}

#[test]
#[ignore = "needs TeX Live with XeTeX and beamer"]
fn the_words_of_a_slide_are_retraced_to_the_character() {
    let body = "\\begin{frame}\nDie Größe des Hafens,\nund seine Öffnung\n港口每天\n记录潮汐\n\\end{frame}";
    let preamble = r"\usepackage{xeCJK}\setCJKsansfont{FandolHei-Regular.otf}";
    let snapshot = build(&article(preamble, body).replace("article", "beamer"));
    assert_eq!(clicks(&snapshot, "Hafens,"), columns(5, 15..22));
    assert_eq!(clicks(&snapshot, "Öffnung"), columns(6, 11..18));
    assert_eq!(clicks(&snapshot, "潮"), [(8, 3)]);
    assert_finds(&snapshot, (5, 7), "Größe");
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn the_tree_has_native_words_and_glyphs() {
    let snapshot = build(&article(r"\usepackage{fontspec}", "Größe \\XeTeXglyph\\XeTeXglyphindex\"ampersand\"\\relax"));
    let tree = tree(&snapshot);
    let (word, glyph) = (item(&tree, "Größe"), item(&tree, "&"));
    assert_eq!([word.kind(), glyph.kind()], [ItemKind::Word, ItemKind::Character]);
    assert!(word.font().unwrap().metrics.native().unwrap().face().path.ends_with("lmroman10-regular.otf"));
    assert_eq!((word.text(3).as_str(), word.reading(4).as_str()), ("Grö…", "Größ…"));
    assert_eq!(word.parent().unwrap().reading(99), "Größe &");
    assert!(word.parent().unwrap().showbox().contains("\n.\\TU/lmr/m/n/10 Größe\n"));
    let [left, top, width, height] = word.area_pt().unwrap();
    assert_eq!(tree.hit([left + width / 2.0, top + height / 2.0]).unwrap().id(), word.id());
    assert_eq!(tree.find(&word.path()).unwrap().id(), word.id());
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn a_font_that_is_missing_or_damaged_is_one_error_at_its_name() {
    let fonts = "\\usepackage{fontspec}\n\\setmainfont{TeX Gyre Pagela}\n\\newfontfamily\\bad{broken.otf}\n";
    let snapshot = build(&article(fonts, "A {\\sffamily 中}"));
    let [missing, damaged, character] = &problems(&snapshot)[..] else { panic!("{:#?}", problems(&snapshot)) };
    assert_eq!(missing, "package-error 3 Package fontspec: The font \"TeX Gyre Pagela\" cannot be found");
    assert!(snapshot.diagnostics[0].report.as_ref().unwrap().help[0].contains("names are “TeX Gyre Pagella”"));
    assert!(damaged.starts_with("package-error 4 ") && damaged.contains("broken.otf cannot be used: "), "{damaged}");
    assert!(
        character.ends_with(" 7 Missing character: There is no 中 (U+4E2D) in font lmsans10-regular!"),
        "{character}"
    );
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn lualatex_gets_a_notice_and_lua_one_error() {
    let of = |preamble| build(&format!("% A paper\n% !TEX program = lualatex\n{}", article(preamble, "\\unknown")));
    let snapshot = of(r"\usepackage{fontspec}\let\unknown=A");
    let [notice] = &problems(&snapshot)[..] else { panic!("{:#?}", problems(&snapshot)) };
    assert!(notice.starts_with("other-program 2 ") && notice.ends_with("lines may break otherwise"), "{notice}");
    assert_eq!(snapshot.choice.as_ref().unwrap().command(), "xelatex");
    for lua in
        [r"\directlua{x = 1}", r"\usepackage{luacode}", r"\usepackage{luatexja}", r"\usepackage{iftex}\RequireLuaTeX"]
    {
        assert_eq!(
            problems(&of(lua)),
            ["wrong-engine 4 This document needs LuaTeX, which Quoin does not have"],
            "{lua}"
        );
    }
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn only_another_program_is_told_that_xetex_is_needed() {
    let text = article(r"\PackageError{own}{This works only with XeTeX 2}{}", "A");
    assert!(
        problems(&build_as(Some(Program::PdfLatex), &text))[0].starts_with("wrong-engine 2 This document needs XeTeX")
    );
    assert_eq!(
        problems(&build_as(Some(Program::XeLatex), &text)),
        ["package-error 2 Package own: This works only with XeTeX 2"]
    );
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn what_follows_from_a_missing_font_is_left_out() {
    for font in [r"\setmainfont{No Such Face}", r"\setmainfont[BoldFont=No Such Face]{TeX Gyre Pagella}"] {
        let snapshot = build(&article(&format!("\\usepackage{{fontspec}}\n{font}"), r"A \textbf{b} {\Large c}"));
        assert_eq!(
            problems(&snapshot),
            ["package-error 3 Package fontspec: The font \"No Such Face\" cannot be found"]
        );
    }
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn the_paper_is_the_installations_unless_another_is_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.tex"), article(r"\usepackage{fontspec}", "A")).unwrap();
    for asked in [None, quoin_live::Paper::parse("a5")] {
        let mut settings = Settings::default();
        (settings.chooses_program, settings.paper) = (true, asked);
        let snapshot = quoin_live::build(&folder.path().join("a.tex"), &settings).unwrap();
        assert_eq!(snapshot.paper, asked.unwrap_or(quoin_live::xdv_paper()));
    }
}

#[test]
#[ignore = "needs TeX Live with XeTeX and unicode-math"]
fn the_glyphs_of_a_formula_lead_to_what_was_typed() {
    let body = "Let $x - β$ hold.\n\\begin{align}\np &= q \\\\\nr &= s\n\\end{align}";
    let snapshot = build(&article(r"\usepackage{amsmath,unicode-math}", body));
    assert_eq!(problems(&snapshot), [""; 0]);
    for (glyph, place) in [("𝑥", (4, 6)), ("−", (4, 8)), ("𝛽", (4, 10)), ("𝑞", (6, 6)), ("𝑟", (7, 1))] {
        assert_eq!(clicks(&snapshot, glyph), [place], "{glyph}");
    }
    assert_finds(&snapshot, (4, 10), "𝛽");
}
