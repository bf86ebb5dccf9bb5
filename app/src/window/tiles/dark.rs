//! Dark pages. Light and dark change places, hues stay, and pictures are left alone.

use eframe::egui::{Color32, ColorImage};
use quoin_render::{Drawing, PixelRect};

use super::{DARK_INK, DARK_PAPER};

/// `rect` is the part of the paper that was drawn.
pub fn darken(drawing: &Drawing, rect: PixelRect) -> ColorImage {
    let ramp: [Color32; 256] = std::array::from_fn(|level| DARK_PAPER.lerp_to_gamma(DARK_INK, level as f32 / 255.0));
    let original = drawing.image.rgba().as_chunks::<4>().0;
    let recolour = |&[red, green, blue, _]: &[u8; 4]| {
        if red == green && green == blue {
            return ramp[usize::from(!red)];
        }
        let [red, green, blue] = reverse_lightness([red, green, blue]).map(|level| ramp[usize::from(level)]);
        Color32::from_rgb(red.r(), green.g(), blue.b())
    };
    let mut pixels: Vec<Color32> = original.iter().map(recolour).collect();
    for index in pixels_of_pictures(drawing, rect) {
        let [red, green, blue, _] = original[index];
        pixels[index] = Color32::from_rgb(red, green, blue);
    }
    ColorImage::new([rect.width as usize, rect.height as usize], pixels)
}

/// Whether most of the paper around the pictures is dark already, so that reversing it would make it glare.
pub fn is_dark(drawing: &Drawing, rect: PixelRect) -> bool {
    let pixels = drawing.image.rgba().as_chunks::<4>().0.iter();
    let mut votes: Vec<i32> =
        pixels.map(|&[red, green, blue, _]| if lightness([red, green, blue]) < 112 { 1 } else { -2 }).collect();
    pixels_of_pictures(drawing, rect).for_each(|index| votes[index] = 0);
    votes.iter().sum::<i32>() > 0
}

fn pixels_of_pictures(drawing: &Drawing, rect: PixelRect) -> impl Iterator<Item = usize> {
    let overlap = |start: u32, length: u32, origin: u32, room: u32| {
        let place = |pixel: u32| pixel.saturating_sub(origin).min(room) as usize;
        place(start)..place(start.saturating_add(length))
    };
    drawing.pictures.iter().flat_map(move |picture| {
        let columns = overlap(picture.x, picture.width, rect.x, rect.width);
        let starts = overlap(picture.y, picture.height, rect.y, rect.height).map(move |row| row * rect.width as usize);
        starts.flat_map(move |start| start + columns.start..start + columns.end)
    })
}

fn extremes(colour: [u8; 3]) -> (i32, i32) {
    let [red, green, blue] = colour.map(i32::from);
    (red.min(green).min(blue), red.max(green).max(blue))
}

/// By luma alone, pure blue would turn almost white. By HSL's lightness alone, it would stay too dark to read.
fn lightness(colour: [u8; 3]) -> i32 {
    let ([red, green, blue], (least, most)) = (colour.map(i32::from), extremes(colour));
    let luma = (77 * red + 150 * green + 29 * blue) / 256;
    (4 * luma + least + most) / 6
}

/// The middle channel keeps its place between the other two, and that is the hue.
fn reverse_lightness(colour: [u8; 3]) -> [u8; 3] {
    let (shift, (least, most)) = (255 - 2 * lightness(colour), extremes(colour));
    let [low, high] = [least, most].map(|level| (level + shift).clamp(0, 255));
    colour.map(|level| (low + (i32::from(level) - least) * (high - low) / (most - least).max(1)) as u8)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_keep_their_hues_and_can_be_read() {
        assert_eq!(reverse_lightness([0, 0, 255]), [133, 133, 255]);
        assert_eq!(reverse_lightness([255, 0, 0]), [255, 69, 69]);
        assert_eq!(reverse_lightness([255, 255, 0]), [124, 124, 0]);
        assert_eq!(reverse_lightness([100, 50, 0]), [243, 193, 143]);
        assert_eq!(reverse_lightness([10, 10, 10]), [245, 245, 245]);
    }
}
