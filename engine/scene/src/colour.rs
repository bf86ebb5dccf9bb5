//! Colours, in the model that the document chose.

use crate::write_number;

/// How solid process inks look on coated paper. An index has a bit for each of cyan (8), magenta, yellow and black (1).
const OVERPRINTS: [u32; 16] = [
    0xffffff, 0x231f20, 0xfff200, 0x1c1a00, 0xec008c, 0x240000, 0xed1c24, 0x220000, 0x00adef, 0x000f24, 0x00a650,
    0x001300, 0x2e3192, 0x000002, 0x363639, 0x000000,
];

/// Components are from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Colour {
    Gray(f32),
    Rgb([f32; 3]),
    Cmyk([f32; 4]),
}

impl Colour {
    /// What a page starts with.
    pub const BLACK: Colour = Colour::Gray(0.0);

    /// How it looks on a screen.
    pub fn rgb(self) -> [u8; 3] {
        let channels = match self {
            Colour::Gray(gray) => [gray; 3],
            Colour::Rgb(channels) => channels,
            Colour::Cmyk(inks) => printed(inks),
        };
        channels.map(|channel| (channel * 255.0).round() as u8)
    }

    /// Sets it for both filling and stroking.
    pub fn write_operators(self, out: &mut Vec<u8>) {
        self.write_operator(out, false);
        self.write_operator(out, true);
    }

    /// Appends the PDF operator that sets it for stroking, or else for filling.
    pub fn write_operator(self, out: &mut Vec<u8>, strokes: bool) {
        let (components, operators) = match &self {
            Colour::Gray(gray) => (std::slice::from_ref(gray), ["g ", "G "]),
            Colour::Rgb(channels) => (&channels[..], ["rg ", "RG "]),
            Colour::Cmyk(inks) => (&inks[..], ["k ", "K "]),
        };
        for &component in components {
            write_number(out, component.into());
            out.push(b' ');
        }
        out.extend(operators[usize::from(strokes)].bytes());
    }
}

/// Neugebauer's model: each overprint counts by the share of the paper that it covers.
fn printed(inks: [f32; 4]) -> [f32; 3] {
    let share = |index: usize| -> f32 {
        inks.iter().zip([8, 4, 2, 1]).map(|(&ink, bit)| if index & bit == 0 { 1.0 - ink } else { ink }).product()
    };
    [1, 2, 3].map(|channel| {
        let levels = OVERPRINTS.iter().map(|overprint| f32::from(overprint.to_be_bytes()[channel]) / 255.0);
        levels.enumerate().map(|(index, level)| level * share(index)).sum()
    })
}
