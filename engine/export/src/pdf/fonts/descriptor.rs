//! The descriptor of a font program.

use kurbo::{Rect, Shape};
use pdf_writer::{Name, Ref, types::FontFlags, writers::FontDescriptor};
use quoin_graphics::{PdfFile, pdf_rect};
use quoin_scene::units::ems;

use super::used::FontUse;

/// In thousandths of an em. A reader wants it only to imitate a font that is not embedded.
const STEM_WIDTH: f32 = 70.0;

/// What a descriptor says of a font's looks. Lengths are thousandths of an em.
pub struct Proportions {
    pub bounds: Rect,
    /// In degrees, and negative if it leans to the right.
    pub angle: f64,
    pub cap_height: f64,
}

impl Proportions {
    /// `family` has the fonts that share a program.
    pub fn of(family: &[&FontUse]) -> Proportions {
        // The first parameter of a TeX font is its slant, some of which may be the map's doing.
        let slant: f64 =
            family[0].font.metrics().and_then(|tfm| tfm.parameters().first()).map_or(0.0, |slant| ems(*slant));
        Proportions {
            bounds: family.iter().fold(Rect::ZERO, |bounds, used| bounds.union(used.bounds())),
            angle: (family[0].shape[1] - slant).atan().to_degrees(),
            cap_height: family[0].outline(b'H').bounding_box().y1,
        }
    }

    /// Writes the descriptor, to which `describe` adds the program.
    pub fn write(self, name: &str, file: &mut PdfFile, describe: impl FnOnce(&mut FontDescriptor)) -> Ref {
        let (bounds, angle): (Rect, f64) = (self.bounds.expand(), self.angle.round());
        let id: Ref = file.reserve();
        describe(
            file.pdf
                .font_descriptor(id)
                .name(Name(name.as_bytes()))
                .flags(if angle == 0.0 { FontFlags::SYMBOLIC } else { FontFlags::SYMBOLIC | FontFlags::ITALIC })
                .bbox(pdf_rect(bounds))
                .italic_angle(angle as f32)
                .ascent(bounds.y1.max(700.0) as f32)
                .descent(bounds.y0.min(-200.0) as f32)
                .cap_height(self.cap_height.round() as f32)
                .stem_v(STEM_WIDTH),
        );
        id
    }
}
