//! What `\XeTeXpicfile` and `\XeTeXpdffile` find.

use std::{fs, process::Command};

use image::{ImageFormat, RgbImage};
use quoin_figures::{FigureError, FigureFile, ImagePage, XetexPicture};
use quoin_scene::PageBox;

use crate::samples::*;

fn opened(bytes: &[u8]) -> FigureFile {
    FigureFile::new(bytes.into())
}

/// 6 by 4 pixels.
fn bmp(pixels_per_metre: [u32; 2]) -> Vec<u8> {
    let mut file = encoded(RgbImage::new(6, 4), ImageFormat::Bmp);
    file[38..46].copy_from_slice(&pixels_per_metre.map(u32::to_le_bytes).concat());
    file
}

fn boxed() -> Vec<u8> {
    let first = "/CropBox[15.3 30 300.456 400]/TrimBox[700 400.3 50.7 -5]/ArtBox[20 30 40 50]/Rotate 90";
    pdf("", "/MediaBox[10.1 20.7 595.276 841.89]", [first, "/MediaBox[0 0 200 100]/Rotate 180"], &[])
}

fn big_points(picture: XetexPicture) -> [f32; 2] {
    picture.size.map(|points| (points / 72.27 * 720.0).round() / 10.0)
}

#[test]
fn a_bmp_file_has_its_resolution_and_only_xetex_takes_it() {
    let size = |resolution| big_points(opened(&bmp(resolution)).xetex_bitmap().unwrap());
    assert_eq!([size([0, 0]), size([5669, 1417])], [[6.0, 4.0], [3.0, 8.0]]);
    let file = bmp([0, 0]);
    assert_eq!(opened(&file).check(1), Ok(()));
    assert!(opened(&file[..60]).check(1).is_err() && opened(&file[..30]).xetex_bitmap().is_err());
    assert_eq!(opened(&file).facts(&ImagePage::Number(1), PageBox::Crop), Err(FigureError::UnknownKind));
}

#[test]
fn a_page_is_counted_from_either_end_and_turned() {
    let file = opened(&boxed());
    let page = |number| file.xetex_pdf_page(number, PageBox::Crop).unwrap();
    assert_eq!([0, 1, 2, 9, -1, -2, i32::MIN].map(|number| page(number).page), [1, 1, 2, 2, 2, 1, 1]);
    assert_eq!([page(1), page(2)].map(big_points), [[370.0, 285.2], [200.0, 100.0]]);
    assert_eq!([file.xetex_page_count(), opened(&bmp([0, 0])).xetex_page_count()], [2, 0]);
    assert_eq!(file.xetex_bitmap().unwrap_err().to_string(), "it is not a PNG, JPEG or BMP file");
}

#[test]
#[ignore = "needs TeX Live's xetex"]
fn xetex_finds_the_same() {
    let resolution: [(&str, &[u8]); 1] = [("pHYs", b"\0\0\x17\x12\0\0\x0e\xeb\x01")];
    let bitmaps = [&[][..], &resolution].map(|more| png([2, 1], [8, 0, 0], more, &deflate(&[0, 1, 2])));
    let photos = [jfif(0, 1, 1), jfif(1, 150, 97), jfif(2, 50, 30), exif(2, 201), exif(3, 90)].map(|it| jpeg(&[&it]));
    let folder = tempfile::tempdir().unwrap();
    let mut cases: Vec<(String, XetexPicture)> = Vec::new();
    for (index, file) in bitmaps.iter().chain(&photos).chain([&bmp([5906, 3819])]).enumerate() {
        fs::write(folder.path().join(format!("{index}.image")), file).unwrap();
        cases.push((format!("\\XeTeXpicfile {index}.image"), opened(file).xetex_bitmap().unwrap()));
    }
    fs::write(folder.path().join("a.pdf"), boxed()).unwrap();
    let boxes = [PageBox::Crop, PageBox::Media, PageBox::Bleed, PageBox::Trim, PageBox::Art];
    for (page_box, page) in boxes.into_iter().flat_map(|it| [0, 1, 2, 7, -1, -7].map(|page| (it, page))) {
        let picture = opened(&boxed()).xetex_pdf_page(page, page_box).unwrap();
        cases.push((format!("\\XeTeXpdffile a.pdf page {page} {page_box:?}"), picture));
    }
    let measure = |(command, _): &(String, _)| {
        format!("\\setbox0\\hbox{{{command} }}\\immediate\\write1{{\\number\\wd0,\\number\\ht0}}\n")
    };
    let source = format!("\\immediate\\openout1=sizes.txt {}\\end", cases.iter().map(measure).collect::<String>());
    fs::write(folder.path().join("sizes.tex"), source).unwrap();
    let run = Command::new("xetex").args(["-interaction=nonstopmode", "sizes"]).current_dir(&folder).output().unwrap();
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stdout));
    // XeTeX takes the difference of the corners.
    let scaled = |it: &XetexPicture, axis: usize| {
        (f64::from(it.origin[axis] + it.size[axis]) - f64::from(it.origin[axis])) * 65536.0 + 0.5
    };
    let ours = cases.iter().map(|(_, it)| format!("{},{}", scaled(it, 0) as i32, scaled(it, 1) as i32));
    let theirs = fs::read_to_string(folder.path().join("sizes.txt")).unwrap();
    assert_eq!(ours.collect::<Vec<_>>(), theirs.lines().collect::<Vec<_>>());
}
