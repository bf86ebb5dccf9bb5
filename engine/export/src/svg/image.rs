//! Images inside the file.

use base64::prelude::{BASE64_STANDARD, Engine};
use image::{
    ExtendedColorType, ImageEncoder,
    codecs::png::{CompressionType, FilterType, PngEncoder},
};
use quoin_graphics::Bitmap;
use quoin_scene::RenderError;

pub fn data_address(bitmap: &Bitmap) -> Result<String, RenderError> {
    Ok(match &bitmap.jpeg {
        Some(jpeg) => format!("data:image/jpeg;base64,{}", BASE64_STANDARD.encode(jpeg)),
        None => format!("data:image/png;base64,{}", BASE64_STANDARD.encode(png(bitmap)?)),
    })
}

fn png(bitmap: &Bitmap) -> Result<Vec<u8>, RenderError> {
    let rgba: Option<Vec<u8>> =
        bitmap.alpha.as_ref().map(|alpha| (0..alpha.len()).flat_map(|index| bitmap.rgba(index)).collect());
    let (samples, layout) = match &rgba {
        Some(rgba) => (rgba, ExtendedColorType::Rgba8),
        None if bitmap.channels == 1 => (&bitmap.samples, ExtendedColorType::L8),
        None => (&bitmap.samples, ExtendedColorType::Rgb8),
    };
    let mut file = Vec::new();
    let encoder = PngEncoder::new_with_quality(&mut file, CompressionType::Default, FilterType::Adaptive);
    let written = encoder.write_image(samples, bitmap.width, bitmap.height, layout);
    written.map_err(|error| RenderError::Png(error.to_string()))?;
    Ok(file)
}
