//! A figure of each kind. None is symmetric, so a flipped or shifted one shows.

use std::{fs, path::Path};

use anyhow::Result;
use image::{
    GrayImage, Luma, Rgb, RgbImage, Rgba, RgbaImage,
    codecs::jpeg::{JpegEncoder, PixelDensity},
};

const EPS: &str = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 100 200 190 260\n%%EndComments\n\
    1 .8 .2 setrgbcolor 100 200 90 60 rectfill 0 0 1 setrgbcolor 125 235 18 0 360 arc fill\n\
    0 setgray 4 setlinewidth 105 205 moveto 185 225 lineto stroke showpage\n";

/// The second page is turned. Neither has its corner at the origin.
const PDF_OBJECTS: [&str; 4] = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    "<< /Type /Pages /Kids [3 0 R 4 0 R] /Count 2 /MediaBox [0 0 140 120] >>",
    "<< /Type /Page /Parent 2 0 R /CropBox [20 30 120 100] /ArtBox [30 40 90 80] /Contents 5 0 R /Resources << >> >>",
    "<< /Type /Page /Parent 2 0 R /CropBox [20 30 120 100] /Rotate 90 /Contents 5 0 R /Resources << >> >>",
];
const PDF_CONTENT: &str =
    ".7 .9 1 rg 0 0 140 120 re f 1 0 0 rg 30 40 m 110 45 l 40 95 l f 5 w 60 90 m 90 90 115 80 115 55 c S";

pub fn write(folder: &Path) -> Result<()> {
    let colour = |x: u32, y: u32| if x < 30 && y < 20 { [0, 0, 0] } else { [2 * x as u8, 3 * y as u8, 200] };
    RgbImage::from_fn(96, 64, |x, y| Rgb(colour(x, y))).save(folder.join("plain.png"))?;
    GrayImage::from_fn(60, 40, |x, y| Luma([(3 * x + y) as u8])).save(folder.join("grey.png"))?;
    let clear = RgbaImage::from_fn(96, 64, |x, y| Rgba([200, 3 * y as u8, 0, if y < 16 { 255 } else { 2 * x as u8 }]));
    clear.save(folder.join("clear.png"))?;

    let mut encoder = JpegEncoder::new_with_quality(fs::File::create(folder.join("photo.jpg"))?, 90);
    encoder.set_pixel_density(PixelDensity::dpi(576));
    encoder.encode_image(&RgbImage::from_fn(768, 512, |x, y| Rgb(colour(x / 8, y / 8))))?;

    fs::write(folder.join("shapes.eps"), EPS)?;
    Ok(fs::write(folder.join("art.pdf"), pdf())?)
}

fn pdf() -> String {
    let stream = format!("<< /Length {} >>\nstream\n{PDF_CONTENT}\nendstream", PDF_CONTENT.len());
    let (mut file, mut table) = ("%PDF-1.4\n".to_owned(), "xref\n0 6\n0000000000 65535 f \n".to_owned());
    for (object, number) in PDF_OBJECTS.into_iter().chain([&*stream]).zip(1..) {
        table += &format!("{:010} 00000 n \n", file.len());
        file += &format!("{number} 0 obj\n{object}\nendobj\n");
    }
    format!("{file}{table}trailer\n<< /Size 6 /Root 1 0 R >>\nstartxref\n{}\n%%EOF\n", file.len())
}
