//! How the pixels of a soft mask become opacities, on screen and in exports alike.

use hayro_interpret::{MaskType, SoftMask};
use vello_cpu::{Mask, Pixmap, color::PremulRgba8};

use crate::tint::Tint;

/// How what a soft mask draws becomes opacities.
#[derive(Clone, Default)]
pub struct MaskRule {
    /// What the mask is drawn on, if its brightness counts. Otherwise its opacity does.
    pub backdrop: Option<[u8; 3]>,
    /// The opacity for each of those values.
    pub transfer: Option<[u8; 256]>,
}

impl MaskRule {
    pub(crate) fn of(mask: &SoftMask<'_>) -> MaskRule {
        let rgb: [u8; 3] = Tint::of(&mask.background_color()).rgb;
        let transfer = mask.transfer_function().map(|function| {
            let mut table = std::array::from_fn(|level| level as u8);
            function.apply_to(&mut table);
            table
        });
        MaskRule { backdrop: (mask.mask_type() == MaskType::Luminosity).then_some(rgb), transfer }
    }

    /// `drawn` includes the backdrop.
    pub fn opacities(&self, drawn: &Pixmap) -> Mask {
        let opacity = |&PremulRgba8 { r, g, b, a }: &PremulRgba8| {
            let brightness = (77 * u32::from(r) + 151 * u32::from(g) + 28 * u32::from(b)) >> 8;
            let value = if self.backdrop.is_some() { brightness as u8 } else { a };
            self.transfer.as_ref().map_or(value, |table| table[usize::from(value)])
        };
        Mask::from_parts(drawn.data().iter().map(opacity).collect(), drawn.width(), drawn.height())
    }
}
