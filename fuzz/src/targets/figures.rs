//! PNG, JPEG, JBIG2, PDF and EPS files: measured, checked, drawn and exported.

#[allow(dead_code)]
#[path = "../../../engine/figures/tests/figures/samples.rs"]
mod make;

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};
use quoin_figures::{
    FigureFile, ImagePage, check_figure, eps_on_its_own_page, exif_orientation, image_facts, measure_figure,
};
use quoin_scene::PageBox;

use super::drawing::{GRAMMAR, pages_of, use_pages, with_figures};
use crate::{Target, samples, target::USUAL_STACK_BYTES};

/// Those that the random programs of PDF mode name.
pub(super) const FILES: [(&str, &[u8]); 3] = [
    ("figure.pdf", include_bytes!("../../../app/tests/random/seeds/figure.pdf")),
    ("palette.png", include_bytes!("../../../app/tests/random/seeds/palette.png")),
    ("cmyk.jpg", include_bytes!("../../../app/tests/random/seeds/cmyk.jpg")),
];
pub(super) const EPS: &[u8] =
    b"%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: (atend)\n0 0 moveto\n%%BoundingBox: 10 20 110 70\n";
const EPS_WITH_PREVIEW: &[u8] =
    b"\xc5\xd0\xd3\xc6\x1e\0\0\0\x1e\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\xff\xff%!PS\n%%BoundingBox: 0 0 20 20\n";

pub const FIGURES: Target =
    Target { name: "figures", code: &["engine/figures/src"], seeds, read, stack_bytes: USUAL_STACK_BYTES };

fn seeds() -> Vec<Vec<u8>> {
    let mut seeds: Vec<Vec<u8>> = [bitmaps(), samples::generated(GRAMMAR, "<file>")].concat();
    seeds.extend(FILES.map(|(_, bytes)| bytes.into()));
    seeds.extend([EPS.into(), EPS_WITH_PREVIEW.into(), make::jbig2(true), make::jbig2(false)]);
    seeds.extend([make::jfif(1, 72, 72), make::exif(2, 3)].map(|segment: Vec<u8>| make::jpeg(&[&segment])));
    let chunks: [(&str, &[u8]); 2] = [("pHYs", b"\0\0\x0b\x13\0\0\x0b\x13\x01"), ("tRNS", b"\0\x01")];
    seeds.push(make::png([2, 1], [8, 0, 0], &chunks, &make::deflate(&[0, 1, 2])));
    seeds.push(make::png([2, 1], [8, 3, 0], &[("PLTE", b"abcdef")], &make::deflate(&[0, 0, 1])));
    seeds.push(pdf_with_destinations());
    seeds
}

fn pdf_with_destinations() -> Vec<u8> {
    let catalog: &str = "/Dests<</b[4 0 R/Fit]>>/Names<</Dests<</Kids[<</Names[(a)<</D[4 0 R/Fit]>>]>>]>>>>";
    let first: &str = "/Rotate 180/TrimBox[1 1 8 8]/ArtBox[2 2 7 7]/BleedBox[0 0 9 8]/Contents 5 0 R";
    let content: Vec<u8> = make::stream("/Filter/FlateDecode", &make::deflate(b"0 0 5 5 re f"));
    make::pdf(catalog, "/MediaBox[0 0 9 9]", [first, "/Rotate 270/Contents[5 0 R 5 0 R]"], &[content])
}

fn read(input: &[u8]) -> bool {
    let mut file: Vec<u8> = input.into();
    if file.starts_with(b"\x89PNG") {
        reseal_png(&mut file);
    }
    _ = (measure_figure(&file, 1, None), eps_on_its_own_page(&file), exif_orientation(&file));
    for page in [ImagePage::Number(2), ImagePage::Named(b"a"[..].into())] {
        _ = image_facts(&file, &page, [PageBox::Crop, PageBox::Trim, PageBox::Art, PageBox::Bleed][file.len() % 4]);
    }
    let opened: FigureFile = FigureFile::new(file[..].into());
    _ = (opened.xetex_bitmap(), opened.xetex_pdf_page(-1, PageBox::Trim));
    let is_good: bool = check_figure(&file, 1).is_ok();
    use_pages(with_figures(move |_| file.clone()), &pages_of(b"down\npdf:image width 20pt (figure)"));
    is_good
}

pub(super) fn bitmaps() -> Vec<Vec<u8>> {
    let colour = |x, y| Rgba([x as u8 * 20, y as u8 * 30, 9, (x * y) as u8 * 3]);
    let image = DynamicImage::from(RgbaImage::from_fn(9, 7, colour));
    let kinds: [(DynamicImage, _); 7] = [
        (image.to_rgb8().into(), ImageFormat::Jpeg),
        (image.to_luma8().into(), ImageFormat::Jpeg),
        (image.to_rgb8().into(), ImageFormat::Png),
        (image.to_luma16().into(), ImageFormat::Png),
        (image.to_luma_alpha8().into(), ImageFormat::Png),
        (image.clone(), ImageFormat::Png),
        (image, ImageFormat::Bmp),
    ];
    kinds.map(|(image, format)| make::encoded(image, format)).into()
}

/// Gives each chunk the checksum of what it now holds.
fn reseal_png(file: &mut [u8]) {
    let mut rest = file.get_mut(8..).unwrap_or_default();
    while let Some((length, after)) = rest.split_first_chunk_mut()
        && let Some((chunk, after)) = after.split_at_mut_checked(u32::from_be_bytes(*length) as usize + 4)
        && let Some((checksum, after)) = after.split_first_chunk_mut()
    {
        (*checksum, rest) = (crc32fast::hash(chunk).to_be_bytes(), after);
    }
}
