//! Writes a bitmap as an image XObject.

use image::DynamicImage;
use pdf_writer::Ref;
use quoin_graphics::PdfFile;

use super::{
    objects::{SharedObjects, Spelled, hex_string},
    samples::{self, Plane},
};
use crate::{
    bitmap::{Bitmap, png::Samples},
    error::FigureError,
};

pub fn write(bitmap: &Bitmap<'_>, shared: &mut SharedObjects, file: &mut PdfFile) -> Result<Ref, FigureError> {
    let mut writer: ImageWriter<'_> = ImageWriter { size: bitmap.size(), shared, file };
    Ok(match bitmap {
        Bitmap::Jpeg(data, header) => {
            let decode: &str = if header.components == 4 && header.is_adobe { "/Decode[1 0 1 0 1 0 1 0]" } else { "" };
            writer.image(device_space(header.components), 8, &format!("/Filter/DCTDecode{decode}"), data, false)
        }
        Bitmap::Jbig2(page) => {
            let mut entries: String = "/Filter/JBIG2Decode".into();
            if !page.globals.is_empty() {
                let globals: Spelled<'_> = Spelled::Stream { entries: b"", data: &page.globals, compresses: false };
                entries +=
                    &format!("/DecodeParms<</JBIG2Globals {} 0 R>>", writer.shared.add(globals, writer.file).get());
            }
            writer.image(device_space(1), 1, &entries, &page.segments, false)
        }
        Bitmap::Bmp(..) => writer.recoded(&bitmap.decode()?),
        Bitmap::Png(_, header) => match header.plain_rows() {
            Some((samples, rows)) => {
                let (space, components): (String, u8) = match samples {
                    Samples::Grey => (device_space(1).into(), 1),
                    Samples::Rgb => (device_space(3).into(), 3),
                    Samples::Palette(colours) => (indexed_space(colours), 1),
                };
                let entries: String = format!("/Filter/FlateDecode{}", writer.predictor(components, header.bit_depth));
                writer.image(&space, header.bit_depth, &entries, &rows, false)
            }
            None => writer.recoded(&bitmap.decode()?),
        },
    })
}

struct ImageWriter<'a> {
    size: [u32; 2],
    shared: &'a mut SharedObjects,
    file: &'a mut PdfFile,
}

impl ImageWriter<'_> {
    /// PDF keeps opacity in an image of its own.
    fn recoded(&mut self, decoded: &DynamicImage) -> Ref {
        let (colours, opacities): (Plane, Option<Plane>) = samples::planes(decoded);
        let mask: Option<Ref> = opacities.map(|opacities: Plane| self.plane(&opacities, String::new()));
        self.plane(&colours, mask.map(|mask: Ref| format!("/SMask {} 0 R", mask.get())).unwrap_or_default())
    }

    fn plane(&mut self, plane: &Plane, mut entries: String) -> Ref {
        if plane.is_filtered {
            entries += &self.predictor(plane.components, 8);
        }
        let space: String =
            plane.palette.as_deref().map_or_else(|| device_space(plane.components).into(), indexed_space);
        self.image(&space, 8, &entries, &plane.rows, true)
    }

    /// Says that each row names its own PNG filter.
    fn predictor(&self, components: u8, bit_depth: u8) -> String {
        let columns: u32 = self.size[0];
        format!("/DecodeParms<</Predictor 15/Colors {components}/BitsPerComponent {bit_depth}/Columns {columns}>>")
    }

    fn image(&mut self, space: &str, bit_depth: u8, more: &str, data: &[u8], compresses: bool) -> Ref {
        let [width, height]: [u32; 2] = self.size;
        let entries: String = format!(
            "/Type/XObject/Subtype/Image/Width {width}/Height {height}/BitsPerComponent {bit_depth}/ColorSpace{space}{more}"
        );
        self.shared.add(Spelled::Stream { entries: entries.as_bytes(), data, compresses }, self.file)
    }
}

fn device_space(components: u8) -> &'static str {
    match components {
        1 => "/DeviceGray",
        4 => "/DeviceCMYK",
        _ => "/DeviceRGB",
    }
}

/// There is at least one colour, of three bytes.
fn indexed_space(colours: &[u8]) -> String {
    let count: usize = colours.len() / 3;
    format!("[/Indexed/DeviceRGB {}{}]", count - 1, hex_string(&colours[..3 * count]))
}
