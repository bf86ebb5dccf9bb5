use quoin_fonts::{Tfm, bundled, bundled_names, bundled_outline_file};

/// Each family of Computer Modern, with its sizes.
const COMPUTER_MODERN: &str = "r 5 6 7 8 9 10 12 17, bx 5 6 7 8 9 10 12, mi 5 6 7 8 9 10 12, sy 5 6 7 8 9 10, \
    ti 7 8 9 10 12, sl 8 9 10 12, tt 8 9 10 12, ss 8 9 10 12 17, ssi 8 9 10 12 17, tex 8 9 10, b 10, bsy 10, bxsl 10, \
    bxti 10, csc 10, dunh 10, ex 10, ff 10, fi 10, fib 8, itt 10, mib 10, sltt 10, ssbx 10, ssdc 10, ssq 8, ssqi 8, \
    tcsc 10, u 10, vtt 10, inch ";

fn metrics(name: &str) -> Tfm {
    Tfm::parse(bundled(&format!("{name}.tfm")).expect(name)).expect(name)
}

fn fonts() -> impl Iterator<Item = &'static str> {
    bundled_names().filter_map(|file| file.strip_suffix(".tfm")).filter(|&name| name != "dummy")
}

#[test]
fn the_standard_fonts_are_there() {
    let families = COMPUTER_MODERN.split(", ").filter_map(|family| family.split_once(' '));
    let mut names: Vec<String> =
        families.flat_map(|(family, sizes)| sizes.split(' ').map(move |size| format!("cm{family}{size}"))).collect();
    assert_eq!(names.len(), 75);
    names.extend("msam10 msbm10 eufm10 lasy10 line10 lcircle10 manfnt logo10".split(' ').map(String::from));
    for name in names {
        assert!(fonts().any(|bundled| bundled == name), "{name}");
    }
}

#[test]
fn every_font_has_metrics_and_an_outline_file() {
    for name in fonts() {
        assert!(metrics(name).design_size() > 0);
        assert!(bundled_outline_file(name).and_then(bundled).is_some(), "{name}");
    }
    assert_eq!(bundled_outline_file("lcircle10"), Some("lcircle1.pfb"));
}

#[cfg(feature = "outlines")]
#[test]
fn every_character_has_an_outline() {
    let mut missing = Vec::new();
    for name in fonts() {
        let outlines = quoin_fonts::Type1::parse(bundled_outline_file(name).and_then(bundled).unwrap()).expect(name);
        let tfm = metrics(name);
        let lacks = |&code: &u8| tfm.char(code).is_some() && outlines.outline(code).is_none();
        missing.extend((0..=255).filter(lacks).map(|code| (name, code)));
    }
    assert_eq!(missing, []);
}
