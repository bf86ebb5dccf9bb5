//! Small figure files.

use std::io::{Cursor, Write};

use flate2::{Compression, write::ZlibEncoder};
use image::{DynamicImage, ImageFormat, RgbImage};

pub fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(data).unwrap();
    encoder.finish().unwrap()
}

pub fn stream(entries: &str, data: &[u8]) -> Vec<u8> {
    [format!("<</Length {}{entries}>>stream\n", data.len()).as_bytes(), data, b"\nendstream"].concat()
}

/// Object 1 is the catalog, 2 the page tree, 3 and 4 its pages, and `more` start at 5.
pub fn pdf(catalog: &str, tree: &str, pages: [&str; 2], more: &[Vec<u8>]) -> Vec<u8> {
    let catalog = format!("<</Type/Catalog/Pages 2 0 R{catalog}>>");
    let tree = format!("<</Type/Pages/Kids[3 0 R 4 0 R]/Count 2{tree}>>");
    let [first, second] = pages.map(|entries| format!("<</Type/Page/Parent 2 0 R{entries}>>"));
    let (mut file, mut table) = (b"%PDF-1.4\n".to_vec(), String::new());
    for (index, body) in [catalog, tree, first, second].map(String::into_bytes).iter().chain(more).enumerate() {
        table += &format!("{:010} 00000 n \n", file.len());
        file.extend([format!("{} 0 obj\n", index + 1).as_bytes(), body, b"\nendobj\n"].concat());
    }
    let (count, start) = (more.len() + 5, file.len());
    let trailer = format!("trailer\n<</Size {count}/Root 1 0 R>>\nstartxref\n{start}\n%%EOF\n");
    [file, format!("xref\n0 {count}\n0000000000 65535 f \n{table}{trailer}").into_bytes()].concat()
}

pub fn encoded(image: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    image.into().write_to(&mut file, format).unwrap();
    file.into_inner()
}

/// `kind` is the bit depth, the colour type and the interlacing.
pub fn png([width, height]: [u32; 2], kind: [u8; 3], more: &[(&str, &[u8])], compressed: &[u8]) -> Vec<u8> {
    let header = [&width.to_be_bytes()[..], &height.to_be_bytes(), &[kind[0], kind[1], 0, 0, kind[2]]].concat();
    let chunks = [&[("IHDR", &header[..])], more, &[("IDAT", compressed), ("IEND", &[])]].concat();
    let chunks = chunks.iter().flat_map(|(name, data)| {
        let named = [name.as_bytes(), data].concat();
        [&(data.len() as u32).to_be_bytes()[..], &named, &crc32fast::hash(&named).to_be_bytes()].concat()
    });
    b"\x89PNG\r\n\x1a\n".iter().copied().chain(chunks).collect()
}

/// 30 by 20 pixels, with these segments in place of its JFIF one.
pub fn jpeg(segments: &[&[u8]]) -> Vec<u8> {
    let plain = encoded(RgbImage::new(30, 20), ImageFormat::Jpeg);
    [&plain[..2], &segments.concat(), &plain[20..]].concat()
}

pub fn jfif(unit: u8, x: u8, y: u8) -> Vec<u8> {
    [b"\xff\xe0\0\x10JFIF\0\x01\x01", &[unit, 0, x, 0, y, 0, 0][..]].concat()
}

/// It gives only the resolution across, as `halves` / 2.
pub fn exif(unit: u8, halves: u8) -> Vec<u8> {
    let start =
        b"\xff\xe1\0\x32Exif\0\0II*\0\x08\0\0\0\x02\0\x1a\x01\x05\0\x01\0\0\0\x22\0\0\0\x28\x01\x03\0\x01\0\0\0";
    [start, &[unit, 0, 0, 0, halves, 0, 0, 0, 2, 0, 0, 0][..]].concat()
}

/// Two pages of 8 pixels across. The first has 4 white rows at 300 dpi. The second has 2 rows, black on the right.
pub fn jbig2(is_sequential: bool) -> Vec<u8> {
    let numbers = |numbers: &[u32]| numbers.iter().flat_map(|number| number.to_be_bytes()).collect::<Vec<u8>>();
    let page = |height, resolution| [numbers(&[8, height, resolution, resolution]), vec![0; 3]].concat();
    // In fax coding: a run of 4 white and one of 4 black, and then the same row again.
    let region = [numbers(&[8, 2, 0, 0]), vec![0, 1, 0b0011_0110, 0b1111_0000]].concat();
    let segments = [
        (48, 1, page(4, 11811)),
        (49, 1, vec![]),
        (48, 2, page(2, 0)),
        (38, 2, region),
        (49, 2, vec![]),
        (51, 0, vec![]),
    ];
    let (mut file, mut later) = ([b"\x97JB2\r\n\x1a\n", &[u8::from(is_sequential), 0, 0, 0, 2][..]].concat(), vec![]);
    for (number, (kind, page, data)) in (0..).zip(segments) {
        file.extend([numbers(&[number]), vec![kind, 0, page], numbers(&[data.len() as u32])].concat());
        if is_sequential { &mut file } else { &mut later }.extend(data);
    }
    [file, later].concat()
}
