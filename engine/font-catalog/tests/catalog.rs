//! Finding faces among fonts that are made here.

#[path = "../../shaping/tests/fonts/make.rs"]
mod make;

use std::fs;
use std::path::Path;
use std::time::{Duration, SystemTime};

use make::Face;
use quoin_font_catalog::Catalog;
use quoin_shaping::{FontRequest, FontSize};

fn install(folder: &Path, name: &str, file: &[u8]) {
    fs::create_dir_all(folder).and_then(|()| fs::write(folder.join(name), file)).expect("a font");
}

fn open(top: &Path) -> Catalog {
    Catalog::open(&[top.join("tex")], Some(&top.join("cache"))).with_system_folders(&[top.join("system")])
}

fn find(catalog: &Catalog, name: &str, points: i32) -> Option<String> {
    catalog.find(&FontRequest::parse(name), FontSize::At(points << 16)).map(|found| found.name)
}

fn family() -> tempfile::TempDir {
    let (top, face) = (tempfile::tempdir().expect("a folder"), Face::default());
    let styles = [("Regular", 400), ("Italic", 400), ("Medium", 500), ("Bold", 700), ("Bold Italic", 700)];
    for (style, weight) in styles {
        install(&top.path().join("system/serif"), style, &Face { style, weight, ..face }.file());
    }
    let others = [Face { family: "Other Sans", ..face }, Face { style: "Caption", sizes: [80, 60, 100], ..face }];
    install(&top.path().join("system"), "both.ttc", &make::collection(&others));
    install(&top.path().join("system"), "notes.txt", b"%! no font");
    top
}

#[test]
fn a_face_has_four_kinds_of_name_and_variants() {
    let top = family();
    let catalog = open(top.path());
    for (name, points, style) in [
        ("Sample Serif", 12, "Regular"),
        ("Sample Serif Medium", 12, "Medium"),
        ("Sample Serif-Bold Italic", 12, "Bold Italic"),
        ("SampleSerifItalic:+smcp", 12, "Italic"),
        ("Sample Serif/B/ICU", 12, "Medium/OT"),
        ("Sample Serif Medium/B", 12, "Bold"),
        ("Sample Serif/BI", 12, "Bold Italic"),
        ("Sample Serif Italic/I", 12, "Regular"),
        ("Sample Serif", 5, "Caption"),
        ("Sample Serif/S=0", 5, "Regular"),
        ("Sample Serif/S=7", 12, "Caption"),
    ] {
        assert_eq!(find(&catalog, name, points), Some(format!("Sample Serif {style}")), "{name}");
    }
    let caption = catalog.find(&FontRequest::parse("Sample Serif Caption"), FontSize::Scaled(3000)).unwrap();
    assert_eq!((caption.path, caption.index), (top.path().join("system/both.ttc"), 1));
    assert_eq!([find(&catalog, "sample serif", 10), find(&catalog, "[Sample Serif]", 10)], [None, None]);
}

#[test]
fn the_tex_trees_have_only_what_the_system_lacks() {
    let (top, face) = (family(), Face::default());
    install(
        &top.path().join("tex"),
        "a.ttf",
        &Face { family: "Other Sans", style: "Bold", weight: 700, ..face }.file(),
    );
    let catalog = open(top.path());
    assert_eq!(find(&catalog, "Other Sans/B", 12).unwrap(), "Other Sans Regular");
    assert_eq!(find(&catalog, "Other Sans Bold", 12).unwrap(), "Other Sans Bold");
}

#[test]
fn near_names_are_offered() {
    let top = family();
    let nearest = |name| open(top.path()).nearest(name);
    assert_eq!(
        [nearest("sampel serif"), nearest("Sans"), nearest("Zapfino")],
        [&["Sample Serif"][..], &["Other Sans"], &[]]
    );
}

#[cfg(unix)]
#[test]
fn only_a_folder_whose_date_has_changed_is_read_again() {
    let top = family();
    let folder = top.path().join("system/serif");
    std::os::unix::fs::symlink("..", folder.join("loop")).unwrap();
    let date =
        |seconds| fs::File::open(&folder).unwrap().set_modified(SystemTime::UNIX_EPOCH + Duration::from_secs(seconds));
    date(1).unwrap();
    let catalog = open(top.path());
    assert_eq!(find(&catalog, "New", 12), None);
    install(&folder, "new.ttf", &Face { family: "New", ..Face::default() }.file());
    date(1).unwrap();
    assert!(catalog.is_current() && find(&open(top.path()), "New", 12).is_none());
    date(2).unwrap();
    assert!(!catalog.is_current() && find(&open(top.path()), "New", 12).is_some());
}
