//! What `\pdfximage` finds.

use std::{fs, process::Command};

use quoin_figures::{FigureError, ImageFacts, ImageKind, ImagePage, image_facts};
use quoin_scene::PageBox;

use crate::samples::*;

const BOXES: [(PageBox, &str); 5] = [
    (PageBox::Media, "mediabox"),
    (PageBox::Crop, "cropbox"),
    (PageBox::Bleed, "bleedbox"),
    (PageBox::Trim, "trimbox"),
    (PageBox::Art, "artbox"),
];

fn facts(file: &[u8], page: i32) -> ImageFacts {
    image_facts(file, &ImagePage::Number(page), PageBox::Crop).unwrap()
}

fn boxed() -> Vec<u8> {
    pdf(
        "/Dests<</old[4 0 R/Fit]>>/Names<</Dests<</Kids[<</Limits[(new)(new)]/Names[(new)<</D[4 0 R/Fit]>>]>>]>>>>",
        "/MediaBox[10.1 20.7 595.276 841.89]/CropBox[0 100.123 300.456 900]/Rotate -90/ArtBox[20 30 40 50]",
        ["/TrimBox[700 400.3 50.7 -5]/UserUnit 2/Group<</S/Transparency>>", "/MediaBox[0 0 200 200]/Rotate 180"],
        &[],
    )
}

fn resolved_png(kind: [u8; 3], resolution: &[u8]) -> Vec<u8> {
    let row = if kind == [16, 4, 0] { 29 } else { 8 };
    png([7, 3], kind, &[("pHYs", resolution)], &deflate(&vec![0; 3 * row]))
}

fn bitmaps() -> Vec<(&'static str, Vec<u8>, [i32; 2])> {
    vec![
        ("png", resolved_png([8, 0, 0], b"\0\0\x2e\x23\0\0\x0e\xc4\x01"), [300, 96]),
        ("png", resolved_png([16, 4, 0], b"\0\0\x2e\x23\0\0\x0e\xc4\0"), [0, 0]),
        ("jpg", jpeg(&[&jfif(1, 144, 36)]), [144, 36]),
        ("jpg", jpeg(&[&jfif(2, 0, 118)]), [299, 299]),
        ("jpg", jpeg(&[&jfif(0, 1, 1), &exif(2, 201)]), [0, 0]),
        ("jpg", jpeg(&[&exif(2, 201), &jfif(1, 144, 36)]), [100, 72]),
        ("jpg", jpeg(&[&exif(3, 201)]), [254, 182]),
        ("jpg", jpeg(&[b"\xff\xfe\0\x03x", &jfif(1, 144, 36)]), [0, 0]),
        ("jb2", jbig2(true), [300, 300]),
        ("jb2", jbig2(false), [300, 300]),
    ]
}

#[test]
fn a_bitmap_has_the_resolution_that_pdftex_reads() {
    for (index, (_, file, resolution)) in bitmaps().iter().enumerate() {
        assert_eq!(facts(file, 1).resolution, *resolution, "sample {index}");
    }
    let deep = facts(&bitmaps()[1].1, 5);
    assert_eq!((deep.kind, deep.page, deep.colour_depth, deep.has_page_group), (ImageKind::Png, 1, 16, true));
}

#[test]
fn a_jbig2_file_has_pages() {
    for file in [jbig2(true), jbig2(false)] {
        let second = facts(&file, 2);
        assert_eq!((second.kind, second.pages, second.width, second.height), (ImageKind::Jbig2, 2, 8, 2));
        let third = image_facts(&file, &ImagePage::Number(3), PageBox::Crop);
        assert_eq!(third, Err(FigureError::NoPage { page: 3, pages: 2 }));
    }
}

#[test]
fn a_box_is_inherited_and_kept_within_the_media() {
    let big_points = |it: ImageFacts| [it.origin[0], it.origin[1], it.width, it.height].map(|length| length / 65782);
    let of_box = |page_box| big_points(image_facts(&boxed(), &ImagePage::Number(1), page_box).unwrap());
    assert_eq!([of_box(PageBox::Crop), of_box(PageBox::Art)], [[10, 100, 290, 741]; 2]);
    assert_eq!(of_box(PageBox::Trim), [50, 20, 544, 379]);
    let first = facts(&boxed(), 1);
    assert_eq!((first.rotation, first.pdf_version, first.has_page_group), (270, Some((1, 4)), true));
}

#[test]
fn a_page_is_found_by_a_destination() {
    let page = |name: &str| image_facts(&boxed(), &ImagePage::Named(name.into()), PageBox::Crop).map(|it| it.page);
    assert_eq!([page("old"), page("new")], [Ok(2), Ok(2)]);
    assert_eq!(page("none"), Err(FigureError::NoDestination("none".into())));
}

/// The box of the image at its natural size, its depth of colour and its pages, and for PDF its corner.
fn as_pdftex_shows(facts: ImageFacts) -> String {
    let scaled = |pixels: i32, dots: i32| (f64::from(pixels) * 4736286.72 / f64::from(dots)).round() as i32;
    let [across, up] = if facts.resolution.contains(&0) { [72; 2] } else { facts.resolution };
    let (width, height) = match facts.kind {
        ImageKind::Pdf if facts.rotation % 180 == 90 => (facts.height, facts.width),
        ImageKind::Pdf => (facts.width, facts.height),
        _ => (scaled(facts.width, across), scaled(facts.height, up)),
    };
    format!("{width},{height},{},{},{},{}", facts.colour_depth, facts.pages, facts.origin[0], facts.origin[1])
}

#[test]
#[ignore = "needs TeX Live's pdftex"]
fn pdftex_finds_the_same() {
    let mut cases: Vec<_> = bitmaps().into_iter().map(|(ending, file, _)| (ending, file, 1, BOXES[1])).collect();
    cases.push(("jb2", jbig2(true), 2, BOXES[1]));
    cases.push(("pdf", pdf("", "", ["", ""], &[]), 1, BOXES[1]));
    cases.extend(BOXES.into_iter().flat_map(|page_box| [1, 2].map(|page| ("pdf", boxed(), page, page_box))));
    let folder = tempfile::tempdir().unwrap();
    let mut source = String::from("\\pdfimageresolution72 \\newwrite\\out \\immediate\\openout\\out=facts.txt\n");
    for (index, (ending, file, page, (_, keyword))) in cases.iter().enumerate() {
        fs::write(folder.path().join(format!("{index}.{ending}")), file).unwrap();
        let corner = |edge| match *ending {
            "pdf" => format!("\\number\\dimexpr\\pdfximagebbox\\pdflastximage {edge}\\relax"),
            _ => "0".into(),
        };
        source += &format!(
            "\\pdfximage page {page} {keyword}{{{index}.{ending}}}\\setbox0\\hbox{{\\pdfrefximage\\pdflastximage}}\
             \\immediate\\write\\out{{\\number\\wd0,\\number\\ht0,\\the\\pdflastximagecolordepth,\
             \\the\\pdflastximagepages,{},{}}}\n",
            corner(1),
            corner(2)
        );
    }
    fs::write(folder.path().join("facts.tex"), source + "\\end").unwrap();
    let run = Command::new("pdftex").args(["-interaction=nonstopmode", "facts"]).current_dir(&folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    let ours = cases.iter().map(|(_, file, page, (page_box, _))| {
        as_pdftex_shows(image_facts(file, &ImagePage::Number(*page), *page_box).unwrap())
    });
    let theirs = fs::read_to_string(folder.path().join("facts.txt")).unwrap();
    assert_eq!(ours.collect::<Vec<_>>(), theirs.lines().collect::<Vec<_>>());
}
