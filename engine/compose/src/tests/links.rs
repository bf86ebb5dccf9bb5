use super::*;

const LINK: &str = "pdf:bann<</Subtype/Link/Border[0 0 1]/AA<</E<</JS(x)>>>>/A<</S/GoTo/D(there)>>>>";

fn rects(navigation: &Navigation) -> Vec<[i32; 4]> {
    let rects = navigation.links.iter().flat_map(|link| &link.rects);
    rects.map(|rect| [rect.left, rect.bottom, rect.right, rect.top].map(|edge| edge.round() as i32)).collect()
}

fn navigation_of(items: &[&str]) -> Vec<Navigation> {
    let mut composer = composer();
    pages(items).iter().map(|page| composer.navigation(&page.clone().into(), PAPER)).collect()
}

#[test]
fn a_link_has_a_rectangle_on_each_line() {
    let items = [">100", LINK, "A", "A", ">-115", "v12", "#", "pdf:eann", "A"];
    let navigation = scene(&items).navigation;
    assert_eq!(rects(&navigation), [[172, 648, 187, 655], [72, 636, 82, 646]]);
    assert_eq!(navigation.links[0].target, Target::Anchor("there".into()));
    assert_eq!(navigation.links[0].appearance.keys().collect::<Vec<_>>(), ["Border"]);
    assert_eq!(navigation_of(&items), [navigation]);
}

#[test]
fn a_link_crosses_pages_without_the_running_heads() {
    let pages = navigation_of(&[LINK, "#", "v50", "#", "|", "#", "v50", "#", "pdf:eann", "|", "#"]);
    assert_eq!(
        pages.iter().map(rects).collect::<Vec<_>>(),
        [vec![[72, 648, 82, 658]], vec![[82, 598, 92, 608]], vec![]]
    );
}

#[test]
fn links_and_anchors_move_with_the_drawing() {
    let anchor = "pdf:dest (a) [@thispage /XYZ @xpos @ypos null]";
    let page = &navigation_of(&["pdf:code q 0 1 -1 0 5 0 cm", LINK, "#", "pdf:eann", anchor, "pdf:code Q"])[0];
    assert_eq!(rects(page), [[67, 648, 77, 658]]);
    assert_eq!([page.anchors[0].view.left(), page.anchors[0].view.top()].map(|at| at.unwrap().round()), [77.0, 658.0]);
}

#[test]
fn only_harmless_actions_become_targets() {
    let target = |action: &str| {
        let scene = scene(&[&format!("pdf:ann width 1bp height 1bp <</A<<{action}>>>>")]);
        assert_eq!(scene.navigation.links.len() + scene.problems.len(), 1);
        scene.navigation.links.first().map(|link| link.target.clone())
    };
    assert_eq!(target(r"/S/URI/URI(http://a/\(b\\)"), Some(Target::Uri(r"http://a/(b\".into())));
    assert_eq!(target("/S/Named/N/GoBack/Next<</S/Launch>>"), Some(Target::Named("GoBack")));
    assert_eq!(
        target("/S/GoToR/F(o.pdf)/D[2/Fit]"),
        Some(Target::File { name: "o.pdf".into(), anchor: None, page: 2 })
    );
    for action in ["/S/JavaScript/JS(x)", "/S/Launch/F(x)", r"/S/URI/URI( Java\tScript:x)", "/S/Named/N/Print"] {
        assert_eq!(target(action), None, "{action}");
    }
    let catalog = "pdf:docview <</OpenAction<</S/JavaScript/JS(x)>>/Names<<>>/PageMode/UseOutlines>>";
    let navigation = scene(&[catalog]).navigation;
    assert_eq!((navigation.start, navigation.catalog.len()), (None, 1));
}

#[test]
fn the_outline_and_the_title_are_decoded() {
    let page = &navigation_of(&[
        r"pdf:outline [-] 1<</Title(\376\377\000\351\330\065\334\000)/A<</S/GoTo/D(a)>>>>",
        r"pdf: out [] 2 <</Title(\204\351)/Dest[@page3/Fit]>>",
        "pdf:docinfo<</Title<41 42>>>",
        "pdf: put @thispage <</Rotate -90>>",
    ])[0];
    let entries: Vec<_> = page.outline.iter().map(|entry| (entry.level, entry.title.as_str(), entry.is_open)).collect();
    assert_eq!(entries, [(1, "é𝐀", false), (2, "—é", true)]);
    assert!(matches!(page.outline[1].target, Some(Target::Page(2, _))));
    assert_eq!((&page.info[..], page.rotation), (&[("Title".into(), "AB".into())][..], 270));
}

#[test]
fn pdfmarks_make_links_anchors_and_levels() {
    let entry = |count: i32| format!("ps:SDict begin [/Count {count}/Dest (a) cvn/Title (T) /OUT pdfmark end");
    let link =
        "ps:SDict begin [/Color [1 0 0]/Border [0 0 1]BorderArrayPatch/Subtype /Link/Dest (a) cvn H.B /ANN pdfmark end";
    let anchor = "ps:SDict begin [/View [/XYZ H.V]/Dest (a) cvn /DEST pdfmark end";
    let [start, end, raised] = ["H.S", "H.R", "12 H.A"].map(|code| format!("ps:SDict begin {code} end"));
    let entries = [-2, 1, 0, 0, 0].map(entry);
    let marks = [&start, &raised, anchor, &start, "#", "v-10", &end, link, "ps: [{ThisPage}<</Rotate 90>>/PUT pdfmark"];
    let scene = scene(&[&entries.each_ref().map(String::as_str)[..], &marks].concat());
    let page = &scene.navigation;
    assert_eq!(page.outline.iter().map(|entry| entry.level).collect::<Vec<_>>(), [1, 2, 3, 2, 1]);
    assert_eq!((rects(page), page.anchors[0].view.top().map(f64::round)), (vec![[71, 647, 83, 659]], Some(658.0)));
    assert_eq!((page.rotation, &scene.problems[..]), (90, &[][..]));
}

#[test]
fn hypertex_makes_links_and_anchors() {
    let page = &navigation_of(&["html:<a name=\"x\">", "html:</a>", "html:<A HREF=\"#x\">", "#", "html:</a>", "#"])[0];
    assert_eq!((rects(page), page.anchors[0].name.as_str()), (vec![[72, 648, 82, 658]], "x"));
    assert_eq!(page.links[0].target, Target::Anchor("x".into()));
}

#[test]
fn paper_comes_from_any_driver() {
    let paper = |items: &[&str]| pages(items)[0].paper().map(|paper| [paper.width_pt, paper.height_pt]);
    assert_eq!(paper(&["pdf:pagesize width 100pt height 200 true pt"]), Some([100.0, 200.0]));
    assert_eq!(paper(&["landscape", "papersize=100pt,200pt"]), Some([200.0, 100.0]));
    let turned = pages(&["landscape"])[0].paper_or(Paper::A4);
    assert_eq!([turned.width_pt, turned.height_pt], [Paper::A4.height_pt, Paper::A4.width_pt]);
    assert_eq!(paper(&["landscape", "papersize=200pt,100pt"]), Some([200.0, 100.0]));
    assert_eq!(paper(&["pdf:pagesize default"]), None);
}
