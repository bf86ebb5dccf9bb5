//! Colours as specials spell them, and the stack that they are kept on.

use quoin_scene::Colour;

use crate::syntax::{Reason, SpecialParser};

/// The names that DVI drivers know, each with its four inks or its gray level.
const NAMED: &str = include_str!("named_colours.txt");

pub fn colour_of(components: &[f64]) -> Result<Colour, Reason> {
    let unit = |component: f64| component.clamp(0.0, 1.0) as f32;
    match *components {
        [gray] => Ok(Colour::Gray(unit(gray))),
        [red, green, blue] => Ok(Colour::Rgb([red, green, blue].map(unit))),
        [cyan, magenta, yellow, black] => Ok(Colour::Cmyk([cyan, magenta, yellow, black].map(unit))),
        _ => Err("a colour has one, three or four components".into()),
    }
}

/// As in `rgb 1 0 0`, `Maroon`, `[1 0 0]` or `0.5`.
pub fn parse_colour(parser: &mut SpecialParser) -> Result<Colour, Reason> {
    match parser.keyword() {
        Some("gray" | "grey") => colour_of(&parser.numbers::<1>()?),
        Some("rgb") => colour_of(&parser.numbers::<3>()?),
        Some("cmyk") => colour_of(&parser.numbers::<4>()?),
        Some("hsb") => colour_of(&from_hsb(parser.numbers()?)),
        Some(name) => {
            let inks = NAMED.lines().find_map(|line| line.strip_prefix(name)?.strip_prefix(' '));
            parse_colour(&mut SpecialParser::new(inks.ok_or(format!("there is no colour `{name}`"))?.as_bytes()))
        }
        None => {
            parser.skip("[");
            let components: Vec<f64> = std::iter::from_fn(|| parser.number().ok()).collect();
            parser.skip("]");
            colour_of(&components)
        }
    }
}

fn from_hsb([hue, saturation, brightness]: [f64; 3]) -> [f64; 3] {
    [5.0, 3.0, 1.0].map(|offset| {
        let sector = (offset + hue * 6.0).rem_euclid(6.0);
        brightness * (1.0 - saturation * sector.min(4.0 - sector).clamp(0.0, 1.0))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ColourPair {
    pub fill: Colour,
    pub stroke: Colour,
}

impl ColourPair {
    pub fn write_operators(self, out: &mut Vec<u8>) {
        self.fill.write_operator(out, false);
        self.stroke.write_operator(out, true);
    }
}

impl From<Colour> for ColourPair {
    fn from(colour: Colour) -> ColourPair {
        ColourPair { fill: colour, stroke: colour }
    }
}

impl Default for ColourPair {
    fn default() -> ColourPair {
        Colour::BLACK.into()
    }
}

#[derive(Default)]
pub struct ColourStack {
    pub current: ColourPair,
    below: Vec<ColourPair>,
}

impl ColourStack {
    pub fn push(&mut self) {
        self.below.push(self.current);
    }

    pub fn pop(&mut self) {
        self.current = self.below.pop().unwrap_or(self.current);
    }
}
