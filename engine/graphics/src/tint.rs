//! A flat colour.

use hayro_interpret::color::Color;
use quoin_scene::Colour;

/// A colour with its opacity.
#[derive(Clone, Copy, PartialEq)]
pub struct Tint {
    /// For a printer, which is better served with inks than with their look.
    pub colour: Colour,
    pub rgb: [u8; 3],
    pub opacity: f32,
}

impl Tint {
    /// Not premultiplied.
    pub fn rgba(self) -> [u8; 4] {
        let [red, green, blue]: [u8; 3] = self.rgb;
        [red, green, blue, level(self.opacity)]
    }

    /// CMYK is converted as for plain ink, so that a colour is the same inside and outside a drawing.
    pub(crate) fn of(color: &Color) -> Tint {
        let [red, green, blue, opacity]: [f32; 4] = color.to_rgba().components();
        let colour: Colour = match *color.components() {
            [cyan, magenta, yellow, black] => Colour::Cmyk([cyan, magenta, yellow, black]),
            _ if red == green && green == blue => Colour::Gray(red),
            _ => Colour::Rgb([red, green, blue]),
        };
        let is_inks: bool = matches!(colour, Colour::Cmyk(_)) && color.color_space().num_components() == 4;
        Tint { colour, rgb: if is_inks { colour.rgb() } else { [red, green, blue].map(level) }, opacity }
    }
}

impl From<Colour> for Tint {
    fn from(colour: Colour) -> Tint {
        Tint { colour, rgb: colour.rgb(), opacity: 1.0 }
    }
}

fn level(fraction: f32) -> u8 {
    (fraction * 255.0 + 0.5) as u8
}
