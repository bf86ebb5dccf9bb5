//! Colours, and the stack that specials keep them on.

use super::{
    object::write_number,
    syntax::{Fault, Parser},
};

/// The names that DVI drivers know, each with its four inks or its gray level.
const NAMED: &str = include_str!("named_colours.txt");

/// How solid process inks look on coated paper. An index has a bit for each of cyan (8), magenta, yellow and black (1).
const OVERPRINTS: [u32; 16] = [
    0xffffff, 0x231f20, 0xfff200, 0x1c1a00, 0xec008c, 0x240000, 0xed1c24, 0x220000, 0x00adef, 0x000f24, 0x00a650,
    0x001300, 0x2e3192, 0x000002, 0x363639, 0x000000,
];

/// Components are from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Colour {
    Gray(f32),
    Rgb([f32; 3]),
    Cmyk([f32; 4]),
}

impl Colour {
    pub const BLACK: Colour = Colour::Gray(0.0);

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
        Paint::from(self).write_operators(out);
    }

    fn write_operator(self, out: &mut Vec<u8>, strokes: bool) {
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

    pub(super) fn from_components(components: &[f64]) -> Result<Colour, Fault> {
        let unit = |component: f64| component.clamp(0.0, 1.0) as f32;
        match *components {
            [gray] => Ok(Colour::Gray(unit(gray))),
            [red, green, blue] => Ok(Colour::Rgb([red, green, blue].map(unit))),
            [cyan, magenta, yellow, black] => Ok(Colour::Cmyk([cyan, magenta, yellow, black].map(unit))),
            _ => Err("a colour has one, three or four components".into()),
        }
    }

    /// As in `rgb 1 0 0`, `Maroon`, `[1 0 0]` or `0.5`.
    pub(super) fn parse(parser: &mut Parser) -> Result<Colour, Fault> {
        match parser.keyword() {
            Some("gray" | "grey") => Colour::from_components(&parser.numbers::<1>()?),
            Some("rgb") => Colour::from_components(&parser.numbers::<3>()?),
            Some("cmyk") => Colour::from_components(&parser.numbers::<4>()?),
            Some("hsb") => Colour::from_components(&from_hsb(parser.numbers()?)),
            Some(name) => {
                let inks = NAMED.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
                Colour::parse(&mut Parser::new(inks.ok_or(format!("there is no colour `{name}`"))?.as_bytes()))
            }
            None => {
                parser.skip("[");
                let components: Vec<f64> = std::iter::from_fn(|| parser.number().ok()).collect();
                parser.skip("]");
                Colour::from_components(&components)
            }
        }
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

fn from_hsb([hue, saturation, brightness]: [f64; 3]) -> [f64; 3] {
    [5.0, 3.0, 1.0].map(|offset| {
        let sector = (offset + hue * 6.0).rem_euclid(6.0);
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Paint {
    pub fill: Colour,
    pub stroke: Colour,
}

impl Paint {
    pub fn write_operators(self, out: &mut Vec<u8>) {
        self.fill.write_operator(out, false);
        self.stroke.write_operator(out, true);
    }
}

impl From<Colour> for Paint {
    fn from(colour: Colour) -> Paint {
        Paint { fill: colour, stroke: colour }
    }
}

impl Default for Paint {
    fn default() -> Paint {
        Colour::BLACK.into()
    }
}

#[derive(Default)]
pub(super) struct ColourStack {
    pub current: Paint,
    below: Vec<Paint>,
}

impl ColourStack {
    pub fn push(&mut self) {
        self.below.push(self.current);
    }

    pub fn pop(&mut self) {
        self.current = self.below.pop().unwrap_or(self.current);
    }
}
