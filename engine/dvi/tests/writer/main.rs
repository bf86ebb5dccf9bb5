mod sample;

use std::{fs, path::Path, process::Command, sync::Arc};

use quoin_boxes::{Axis, BoxNode, Char, FontId, KernKind, Node, Page, Rule, Scaled, Span};
use quoin_dvi::{Document, PreparedPage, Writer};
use sample::{MAGNIFICATION, Sample};

/// What `tex` writes for `checked_in_sample`, by `dvi_buf_size`.
const EXPECTED: [(usize, &[u8]); 2] =
    [(800, include_bytes!("../data/sample-800.dvi")), (16384, include_bytes!("../data/sample-16384.dvi"))];

fn checked_in_sample() -> Sample {
    Sample::new(1, 6)
}

fn write(pages: &[Page], buffer_size: usize) -> Vec<u8> {
    let mut writer = Writer::new(buffer_size);
    for page in pages {
        writer.write_page(page).expect("a page of modest size");
    }
    writer.finish(MAGNIFICATION)
}

#[track_caller]
fn assert_same(ours: &[u8], theirs: &[u8], case: &str) {
    let first_difference = ours.iter().zip(theirs).position(|(a, b)| a != b);
    assert_eq!((first_difference, ours.len()), (None, theirs.len()), "{case}");
}

fn run_tex(source: &str, buffer_size: usize) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("dvi-writer");
    fs::create_dir_all(&folder).expect("a folder to work in");
    fs::write(folder.join("sample.tex"), source).expect("a folder to write in");
    let mut tex = Command::new("tex");
    tex.args(["-ini", "-interaction=batchmode", "sample"]).env("dvi_buf_size", buffer_size.to_string());
    assert!(tex.current_dir(&folder).output().expect("TeX Live").status.success(), "see {}", folder.display());
    fs::read(folder.join("sample.dvi")).expect("tex's output")
}

fn page_of(children: Vec<Node>) -> Page {
    let mut root = BoxNode::empty(Axis::Horizontal, Span::NONE);
    root.children = children;
    root.measure_nesting();
    let mut page = Page::default();
    page.date.year = 1982;
    (page.root, page.magnification) = (Arc::new(root), MAGNIFICATION);
    page
}

fn dot() -> Node {
    Node::Rule(Rule { width: Scaled(1), height: Scaled(1), depth: Scaled(0), span: Span::NONE })
}

#[test]
fn writes_the_bytes_that_tex_wrote() {
    assert_ne!(EXPECTED[0].1, EXPECTED[1].1, "the sample must depend on the buffer");
    for (buffer_size, expected) in EXPECTED {
        assert_same(&write(&checked_in_sample().pages, buffer_size), expected, &buffer_size.to_string());
    }
}

/// With `QUOIN_BLESS` set, this renews the checked-in files.
#[test]
#[ignore = "needs TeX Live"]
fn writes_the_bytes_that_tex_writes() {
    for (buffer_size, expected) in EXPECTED {
        let theirs = run_tex(&checked_in_sample().source, buffer_size);
        match std::env::var_os("QUOIN_BLESS") {
            Some(_) => fs::write(format!("tests/data/sample-{buffer_size}.dvi"), theirs).unwrap(),
            None => assert_same(expected, &theirs, "the checked-in file"),
        }
    }
    for (seed, buffer_size) in (2..32).zip([800, 808, 16384].into_iter().cycle()) {
        let sample = Sample::new(seed, 50);
        assert_same(&write(&sample.pages, buffer_size), &run_tex(&sample.source, buffer_size), &format!("seed {seed}"));
    }
}

#[test]
fn prepared_pages_give_the_same_file_wherever_they_fall() {
    let sample = Sample::new(2, 12);
    let prepared: Vec<_> = sample.pages.iter().map(|page| PreparedPage::new(page).unwrap()).collect();
    for buffer_size in (800..20_000).step_by(808) {
        let (mut writer, mut file) = (Writer::new(buffer_size), Vec::new());
        for page in &prepared {
            writer.write_prepared(page).unwrap();
            file.extend(writer.drain());
            assert_eq!(writer.byte_count(), file.len() as u64);
        }
        file.extend(writer.finish(MAGNIFICATION));
        assert_same(&file, &write(&sample.pages, buffer_size), &buffer_size.to_string());
    }
}

#[test]
fn a_prepared_page_is_the_page_in_texs_file() {
    let pages = checked_in_sample().pages;
    let ours: Vec<_> = pages.iter().map(|page| PreparedPage::new(page).unwrap().drawable().clone()).collect();
    for (_, file) in EXPECTED {
        assert_eq!(Document::read(file).pages, ours);
    }
}

#[test]
fn an_empty_push_stays_where_the_buffer_wraps() {
    let hollow = Node::Box(page_of(vec![Node::penalty(0, Span::NONE)]).root);
    let pages = vec![page_of(vec![hollow]); 20];
    let pairs = |buffer_size| write(&pages, buffer_size).windows(3).filter(|bytes| *bytes == [141, 142, 140]).count();
    // The first push ends at 88 and each page takes 46 bytes, so the 17th ends at 824.
    assert_eq!([816, 824, 832].map(pairs), [0, 1, 0]);
}

#[test]
fn a_file_with_no_pages_is_empty() {
    assert_eq!(write(&[], 800), []);
}

#[test]
fn a_code_above_127_takes_two_bytes() {
    let mut page = page_of(vec![Node::Char(Char { font: FontId(1), code: 200, span: Span::NONE })]);
    page.fonts = [sample::null_font(), sample::font("cmr10", Scaled(655_360))].into();
    assert!(write(&[page], 800).windows(4).any(|bytes| bytes == [171, 128, 200, 140]));
}

#[test]
fn a_long_list_of_different_moves_is_written() {
    let moves =
        (1..=200_000).flat_map(|step| [Node::kern(Scaled(32768 + step), KernKind::Explicit, Span::NONE), dot()]);
    let file = write(&[page_of(moves.collect())], 16384);
    assert_eq!(file.len(), 87 + 200_000 * (4 + 9) + 1 + 35 + 5);
}

#[test]
fn boxes_nest_ten_thousand_deep() {
    let deep = || write(&[(0..10_000).fold(page_of(vec![dot()]), |page, _| page_of(vec![Node::Box(page.root)]))], 800);
    let file = std::thread::Builder::new().stack_size(256 << 10).spawn(deep).unwrap().join().unwrap();
    assert_eq!(Document::read(&file).pages[0].marks(|_| None).count(), 1);
}

#[test]
fn a_page_of_billions_of_items_is_refused_and_leaves_no_trace() {
    let wide = page_of(vec![Node::penalty(0, Span::NONE); 4000]);
    let page = (0..60).fold(wide, |page, _| page_of(vec![Node::Box(page.root); 2]));
    let mut writer = Writer::default();
    assert!(writer.write_page(&page).is_err());
    assert_eq!((writer.page_count(), writer.byte_count()), (0, 0));
}
