//! Writes figures as PDF objects. JPEG data, most PNG data and all vector art are taken over as they are.

use std::io::Write;

use flate2::{Compression, write::ZlibEncoder};
use hayro_interpret::TransformExt;
use hayro_write::{ChunkSettings, ExtractionQuery};
use kurbo::{Affine, Rect};
use pdf_writer::{Chunk, Filter, Name, Ref, writers::ImageXObject};

use crate::{
    error::FigureError,
    jpeg,
    kind::FigureKind,
    pdf_page::PdfPage,
    png::{self, Samples},
    raster_file,
};

type NewRef<'a> = &'a mut dyn FnMut() -> Ref;

/// Each row names its own PNG filter.
const PNG_PREDICTORS: i32 = 15;

pub fn of_bitmap(file: &[u8], bounds: Rect, chunk: &mut Chunk, new_ref: NewRef<'_>) -> Result<Ref, FigureError> {
    let image = if FigureKind::of(file) == Some(FigureKind::Jpeg) {
        jpeg_image(file, chunk, new_ref)?
    } else {
        png_image(file, chunk, new_ref)?
    };
    Ok(wrap(image, Affine::scale_non_uniform(bounds.width(), bounds.height()), bounds, chunk, new_ref()))
}

pub fn of_page(page: &PdfPage, chunk: &mut Chunk, new_ref: NewRef<'_>) -> Result<Ref, FigureError> {
    page.read(|pdf, content| {
        let failed = |_| FigureError::damaged("its page cannot be copied");
        let query = [ExtractionQuery::new_xobject(page.index)];
        // The extraction reserves a number that it does not use, so its objects get their real numbers afterwards.
        let mut scratch = Ref::new(1);
        let copy =
            hayro_write::extract(pdf, Box::new(|| scratch.bump()), ChunkSettings::default(), &query).map_err(failed)?;
        let root = copy.root_refs[0].map_err(failed)?;
        let mut numbers = rustc_hash::FxHashMap::default();
        copy.chunk.renumber_into(chunk, |old| *numbers.entry(old).or_insert_with(&mut *new_ref));
        let matrix = page.matrix * content.initial_transform(false).to_kurbo().inverse();
        Ok(wrap(numbers[&root], matrix, page.bounds(), chunk, new_ref()))
    })
}

/// Makes `form` draw `inner` through `matrix`. Its graphics state starts as a page's does, whatever surrounds it.
fn wrap(inner: Ref, matrix: Affine, bounds: Rect, chunk: &mut Chunk, form: Ref) -> Ref {
    let [a, b, c, d, e, f] = matrix.as_coeffs().map(|number| number as f32 + 0.0);
    let operators = format!("0 g 0 G 1 w 0 J 0 j [] 0 d {a} {b} {c} {d} {e} {f} cm /Figure Do");
    let [left, bottom, right, top] = [bounds.x0, bounds.y0, bounds.x1, bounds.y1].map(|edge| edge as f32);
    let mut writer = chunk.form_xobject(form, operators.as_bytes());
    writer.bbox(pdf_writer::Rect::new(left, bottom, right, top));
    writer.resources().x_objects().pair(Name(b"Figure"), inner);
    form
}

fn jpeg_image(file: &[u8], chunk: &mut Chunk, new_ref: NewRef<'_>) -> Result<Ref, FigureError> {
    let (header, id) = (jpeg::Header::read(file)?, new_ref());
    let mut image = start_image(chunk, id, file, Filter::DctDecode, [header.width, header.height], 8);
    image.color_space_name(device_space(header.components));
    if header.components == 4 && header.is_adobe {
        image.decode([1.0, 0.0].repeat(4));
    }
    Ok(id)
}

fn png_image(file: &[u8], chunk: &mut Chunk, new_ref: NewRef<'_>) -> Result<Ref, FigureError> {
    let header = png::Header::read(file)?;
    let Some((samples, rows)) = header.plain_rows() else { return recoded_image(file, chunk, new_ref) };
    let id = new_ref();
    let mut image = start_image(chunk, id, &rows, Filter::FlateDecode, [header.width, header.height], header.bit_depth);
    let components = if matches!(samples, Samples::Rgb) { 3 } else { 1 };
    if let Samples::Palette(colours) = samples {
        let count = colours.len() / 3;
        image.color_space().indexed(device_space(3), count as i32 - 1, &colours[..3 * count]);
    } else {
        image.color_space_name(device_space(components));
    }
    (image.insert(Name(b"DecodeParms")).dict())
        .pair(Name(b"Predictor"), PNG_PREDICTORS)
        .pair(Name(b"Colors"), i32::from(components))
        .pair(Name(b"BitsPerComponent"), i32::from(header.bit_depth))
        .pair(Name(b"Columns"), header.width as i32);
    Ok(id)
}

/// PDF keeps opacity in an image of its own.
fn recoded_image(file: &[u8], chunk: &mut Chunk, new_ref: NewRef<'_>) -> Result<Ref, FigureError> {
    let decoded = raster_file::decode(file)?;
    let components = if decoded.color().has_color() { 3 } else { 1 };
    let (mut colours, mut opacities) = (Vec::new(), Vec::new());
    for pixel in decoded.as_bytes().chunks_exact(decoded.color().channel_count().into()) {
        let (colour, opacity) = pixel.split_at(components.into());
        colours.extend_from_slice(colour);
        opacities.extend_from_slice(opacity);
    }
    let mut write = |samples: &[u8], components: u8, mask: Option<Ref>| {
        let (id, data) = (new_ref(), deflate(samples));
        let mut image = start_image(chunk, id, &data, Filter::FlateDecode, [decoded.width(), decoded.height()], 8);
        image.color_space_name(device_space(components));
        if let Some(mask) = mask {
            image.s_mask(mask);
        }
        id
    };
    let mask = opacities.iter().any(|&opacity| opacity < 255).then(|| write(&opacities, 1, None));
    Ok(write(&colours, components, mask))
}

fn start_image<'a>(
    chunk: &'a mut Chunk,
    id: Ref,
    data: &'a [u8],
    filter: Filter,
    [width, height]: [u32; 2],
    bit_depth: u8,
) -> ImageXObject<'a> {
    let mut image = chunk.image_xobject(id, data);
    image.filter(filter);
    image.width(width as i32).height(height as i32).bits_per_component(bit_depth.into());
    image
}

fn device_space(components: u8) -> Name<'static> {
    Name(match components {
        1 => b"DeviceGray",
        4 => b"DeviceCMYK",
        _ => b"DeviceRGB",
    })
}

fn deflate(data: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(4));
    encoder.write_all(data).and_then(|()| encoder.finish()).expect("a vector takes any bytes")
}
