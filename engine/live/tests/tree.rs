//! Page trees, and where diagnostics are found in them.
#![allow(clippy::unwrap_used)]

use quoin_boxes::units::{ORIGIN_PT, POINTS_PER_INCH};
use quoin_dvi::Mark;
use quoin_fonts::Tfm;
use quoin_live::{
    Settings, Snapshot, sync,
    tree::{Item, ItemKind, Tree},
};

fn build(text: &str) -> Snapshot {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("paper.tex");
    std::fs::write(&path, format!("{text}\n\\bye\n")).unwrap();
    quoin_live::build(&path, &Settings::default()).unwrap()
}

fn tree(snapshot: &Snapshot, page: usize) -> Tree {
    Tree::of_page(snapshot.pages[page - 1].boxes.as_ref().unwrap())
}

fn all(tree: &Tree) -> impl Iterator<Item = Item<'_>> {
    tree.root().descend(|_| true).map(|(_, item)| item)
}

fn words<'a>(tree: &'a Tree, text: &str) -> Vec<Item<'a>> {
    all(tree).filter(|item| item.kind() == ItemKind::Word && item.text(99) == text).collect()
}

/// Returns how many glyphs and rules were compared.
fn compare_with_dvi(snapshot: &Snapshot) -> [usize; 2] {
    let mut counts = [0, 0];
    for (index, page) in snapshot.pages.iter().enumerate() {
        let (tree, fonts) = (tree(snapshot, index + 1), page.dvi.fonts());
        let metrics: Vec<_> = fonts
            .iter()
            .map(|font| Tfm::parse(quoin_fonts::bundled(&format!("{}.tfm", font.name)).unwrap()).unwrap())
            .collect();
        let mut marks = page.dvi.marks(|font| metrics.get(font)).filter(|mark| !matches!(mark, Mark::Special(_)));
        let on_paper = |length: i32| ORIGIN_PT + f64::from(length) * page.dvi.units().inches() * POINTS_PER_INCH;
        for (item, origin) in all(&tree).filter_map(|item| Some((item, item.origin()?))) {
            let [width, height, depth] = item.size().map(|length| length.0);
            let [left, top, _, tall] = item.rect_pt().unwrap();
            let (shown, h, v) = match item.kind() {
                ItemKind::Character | ItemKind::Ligature => {
                    let Some(Mark::Glyph(glyph)) = marks.next() else { panic!("{} is not drawn", item.describe()) };
                    let code = item.node().as_char().unwrap().code.into();
                    assert_eq!((origin.h.0, origin.v.0, code), (glyph.h, glyph.v, glyph.code));
                    assert_eq!(item.font().unwrap().metrics.name(), fonts[glyph.font].name.as_bytes());
                    counts[0] += 1;
                    (item.origin_pt().unwrap(), glyph.h, glyph.v)
                }
                ItemKind::Rule if width > 0 && height + depth > 0 => {
                    let rule = quoin_dvi::Rule { h: origin.h.0, v: origin.v.0 + depth, width, height: height + depth };
                    assert_eq!(marks.next(), Some(Mark::Rule(rule)));
                    counts[1] += 1;
                    ([left, top + tall], rule.h, rule.v)
                }
                _ => continue,
            };
            assert!((shown[0] - on_paper(h)).abs() < 1e-9 && (shown[1] - on_paper(v)).abs() < 1e-9);
            assert_eq!(tree.find(&item.path()).unwrap().id(), item.id());
        }
        assert_eq!(marks.next(), None);
    }
    counts
}

#[test]
fn expanded_characters_form_words_like_any_others() {
    let page = build("ab fit").pages[0].boxes.clone().unwrap();
    let plain = Tree::of_page(&page);
    let mut line = words(&plain, "ab")[0].parent().unwrap().as_box().unwrap().clone();
    line.children.iter_mut().skip(2).for_each(|node| node.expand(-20));
    let tree = Tree::of_box(&line.into(), &page.fonts);
    let (word, ligature) = (words(&tree, "ab")[0], words(&tree, "fit")[0].children().next().unwrap());
    assert_eq!((word.describe().as_str(), word.expansion(), tree.root().expansion()), (r"\tenrm (-20) ab", -20, -20));
    assert_eq!(word.children().map(Item::expansion).collect::<Vec<_>>(), [0, -20]);
    assert_eq!((ligature.kind(), ligature.size()[0].to_string().as_str()), (ItemKind::Ligature, "5.44446"));
}

#[test]
fn every_glyph_and_rule_of_the_tour_is_where_the_dvi_has_it() {
    let [glyphs, rules] = compare_with_dvi(&build(quoin_assets::TOUR));
    assert!(glyphs > 1000 && rules > 3, "{glyphs} glyphs and {rules} rules");
}

#[test]
fn leaders_offsets_and_magnification_agree_with_the_dvi() {
    let snapshot = build(
        r"\mag=1440 \hoffset=-7pt \voffset=9pt \line{a\dotfill b\hrulefill c\xleaders\hbox{\raise2pt\hbox{xy}}\hfill}
          \vbox to 90pt{\cleaders\hbox{z}\vfil\leaders\hrule\vfil}",
    );
    let [glyphs, rules] = compare_with_dvi(&snapshot);
    assert!(glyphs > 30 && rules == 2, "{glyphs} glyphs and {rules} rules");
}

#[test]
fn a_subtree_is_copied_as_showbox_prints_it() {
    let snapshot = build(
        r"\setbox0\hbox to 90pt{office AV\discretionary{a}{b}{c}d $x^2$\dotfill\special{s}\vrule\penalty5\vadjust{\kern1pt}}
          \showboxdepth=99 \showboxbreadth=999 \showbox0 \shipout\box0",
    );
    let log = String::from_utf8_lossy(&snapshot.log);
    let shown = log.split_once("> \\box0=\n").unwrap().1.split_once("\n\n! OK").unwrap().0;
    assert_eq!(tree(&snapshot, 1).root().showbox(), shown);
}

#[test]
fn a_point_finds_the_innermost_node() {
    let tree = tree(&build(r"\shipout\hbox{office \rlap{hat}\kern-1pt}"), 1);
    let centre = |item: Item| item.area_pt().map(|[x, y, width, height]| [x + width / 2.0, y + height / 2.0]).unwrap();
    let office = words(&tree, "office")[0];
    for item in [office.child(1).unwrap(), office.sibling(1).unwrap(), words(&tree, "hat")[0].child(2).unwrap()] {
        assert_eq!(tree.hit(centre(item)).unwrap().id(), item.id(), "{}", item.describe());
    }
    assert!(tree.hit([10.0, 10.0]).is_none());
}

#[test]
fn items_are_found_again_after_an_edit() {
    let old = tree(&build("One of the few.\\par Two of the many.\\par Three of the rest."), 1);
    let new =
        tree(&build("New, and the first.\\par One of the few.\\par Two of the very many.\\par Three of the rest."), 1);
    let counterparts = old.counterparts(&new);
    let found: Vec<_> = words(&old, "the").iter().map(|word| counterparts.get(word.id()).unwrap()).collect();
    assert_eq!(found, words(&new, "the")[1..].iter().map(|word| word.id()).collect::<Vec<_>>());
}

#[test]
fn a_bad_box_has_its_path_also_inside_leaders() {
    let snapshot = build(r"\shipout\vbox{\hbox to 1pt{wide}\hbox to 99pt{x\leaders\hbox to 9pt{wide}\hfil}}");
    let tree = tree(&snapshot, 1);
    let paths: Vec<_> = snapshot.diagnostics.iter().map(|found| found.path.clone().unwrap()).collect();
    assert_eq!(paths, [vec![0], vec![2, 1, 0]]);
    for (found, path) in snapshot.diagnostics.iter().zip(paths) {
        assert_eq!(found.rect_pt, tree.find(&path).unwrap().rect_pt());
    }
}

#[test]
fn a_missing_character_is_placed_on_its_line() {
    let snapshot = build(
        "One\\vfill\\eject\nTwo words\\hfil\\break na\\char200 ve text\\hfil\\break end\n\n\\setbox0\\hbox{\\char200}",
    );
    let [shipped, unshipped] = &snapshot.diagnostics[..] else { panic!("{snapshot:?}") };
    assert_eq!((shipped.page, unshipped.page), (Some(2), None));
    assert_eq!(tree(&snapshot, 2).find(shipped.path.as_ref().unwrap()).unwrap().text(99), "nave text");
}

/// Puts `\box0` inside 9,990 more boxes.
const NEST: &str = r"\loop\setbox0\hbox{\box0}\advance\count9 1 \ifnum\count9<9990 \repeat";

fn on_a_small_stack(work: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn a_deep_page_is_searched_and_dropped_on_a_small_stack() {
    let snapshot = build(&format!(r"\setbox0\hbox{{x\special{{pdf:image (gone.png)}}}}{NEST}\shipout\box0"));
    on_a_small_stack(move || {
        let [figure] = &snapshot.diagnostics[..] else { panic!("{snapshot:?}") };
        assert_eq!(figure.path.as_ref().unwrap().len(), 9990);
        let place = sync::place_at(&snapshot, 0, [73.0, 74.0]).unwrap();
        assert_eq!(sync::find(&snapshot, place.file, 1, Some(place.column)).unwrap().place, place);
        let tree = tree(&snapshot, 1);
        drop(snapshot);
        assert_eq!(tree.hit([73.0, 74.0]).unwrap().path().len(), 9991);
        assert_eq!(tree.root().showbox().lines().count(), 9993);
        assert_eq!(tree.counterparts(&tree).get(tree.root().id()), Some(tree.root().id()));
    });
}

#[test]
fn a_tree_frees_the_deep_boxes_that_it_has_no_room_for() {
    let wide = r"\setbox2\hbox{\kern0pt}\loop\setbox2\hbox{\copy2\copy2}\advance\count8 1 \ifnum\count8<20 \repeat";
    let mut snapshot = build(&format!(r"{wide}\setbox0\null{NEST}\shipout\hbox{{\box2\box0}}"));
    let tree = tree(&snapshot, 1);
    snapshot.pages.clear();
    assert!(!tree.is_complete());
    on_a_small_stack(|| drop(tree));
}
