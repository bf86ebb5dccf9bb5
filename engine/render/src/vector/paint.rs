//! What shapes are filled with.

use hayro_interpret::{color::Color, pattern::ShadingPattern, shading::ShadingType};
use vello_cpu::{
    Pixmap,
    kurbo::{Affine, Circle, Rect, Vec2},
};

use super::{Bitmap, Item};
use crate::{
    layers::{brush, mesh},
    scene::Colour,
};

pub enum Paint {
    Solid(Tint),
    Gradient(Box<Gradient>),
    Tiling(Box<Tiling>),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Tint {
    /// For a printer, which is better served with inks than with their look.
    pub colour: Colour,
    pub rgb: [u8; 3],
    pub opacity: f32,
}

impl From<Colour> for Tint {
    fn from(colour: Colour) -> Tint {
        Tint { colour, rgb: colour.rgb(), opacity: 1.0 }
    }
}

impl From<&Color> for Tint {
    fn from(color: &Color) -> Tint {
        let ([red, green, blue, opacity], [rgb @ .., _]) = (color.to_rgba().components(), brush::rgba(color));
        let colour = match *color.components() {
            [cyan, magenta, yellow, black] => Colour::Cmyk([cyan, magenta, yellow, black]),
            _ if red == green && green == blue => Colour::Gray(red),
            _ => Colour::Rgb([red, green, blue]),
        };
        Tint { colour, rgb, opacity }
    }
}

pub struct Gradient {
    /// Unless it is radial, only their centres count.
    pub ends: [Circle; 2],
    pub is_radial: bool,
    /// Whether each end's colour goes on beyond it.
    pub extends: [bool; 2],
    pub transform: Affine,
    /// At least two, from 0 to 1, with their red, green and blue.
    pub stops: Vec<(f32, [f32; 3])>,
    pub opacity: f32,
}

impl Gradient {
    /// `None` for the other kinds of shading.
    pub(super) fn new(pattern: &ShadingPattern) -> Option<Gradient> {
        const STEPS: u16 = 1024;
        let shading = &pattern.shading;
        let ShadingType::RadialAxial { coords, domain, function, extend, axial } = &*shading.shading_type else {
            return None;
        };
        if shading.background.is_some() || pattern.transfer_function.is_some() {
            return None;
        }
        let mut components = vec![0.0; function.num_outputs()];
        let sample = |step: u16| {
            let offset = f32::from(step) / f32::from(STEPS);
            function.eval(&[domain[0] + (domain[1] - domain[0]) * offset], &mut components)?;
            let [rgb @ .., _] = shading.color_space.to_rgba(&components, 1.0).components();
            Some((offset, rgb))
        };
        let samples: Vec<_> = (0..=STEPS).map(sample).collect::<Option<_>>()?;
        let mut stops = vec![samples[0]];
        add_stops(&samples, &mut stops);
        let [a, b, c, d, e, f] = coords.map(f64::from);
        let ends = if *axial { [((a, b), 0.0), ((c, d), 0.0)] } else { [((a, b), c), ((d, e), f)] };
        let (ends, transform) = (ends.map(|(centre, radius)| Circle::new(centre, radius)), pattern.matrix);
        Some(Gradient { ends, is_radial: !axial, extends: *extend, transform, stops, opacity: pattern.opacity })
    }

    /// The stops with their opacity, for a painter that always extends the ends.
    pub fn padded_stops(&self) -> impl Iterator<Item = (f32, [f32; 4])> {
        let stop = |&(offset, [red, green, blue]): &(f32, [f32; 3]), opacity| (offset, [red, green, blue, opacity]);
        let is_cut = |end: usize| !self.extends[end] && (!self.is_radial || self.ends[end].radius > 0.0);
        let before = self.stops.first().filter(|_| is_cut(0)).map(|first| stop(first, 0.0));
        let after = self.stops.last().filter(|_| is_cut(1)).map(|last| stop(last, 0.0));
        before.into_iter().chain(self.stops.iter().map(move |own| stop(own, self.opacity))).chain(after)
    }
}

/// Adds those samples after the first that a straight line would miss.
fn add_stops(samples: &[(f32, [f32; 3])], stops: &mut Vec<(f32, [f32; 3])>) {
    const TOLERANCE: f32 = 1.5 / 255.0;
    let (first, last) = (samples[0], samples[samples.len() - 1]);
    let error = |index: usize| {
        let (offset, rgb) = samples[index];
        let share = (offset - first.0) / (last.0 - first.0);
        (0..3).map(|at| (first.1[at] + (last.1[at] - first.1[at]) * share - rgb[at]).abs()).fold(0.0, f32::max)
    };
    match (1..samples.len() - 1).max_by(|&one, &other| error(one).total_cmp(&error(other))) {
        Some(worst) if error(worst) > TOLERANCE => {
            add_stops(&samples[..=worst], stops);
            add_stops(&samples[worst..], stops);
        }
        _ => stops.push(last),
    }
}

/// Any shading as pixels that cover `area`, with the transform from them.
pub(super) fn sampled(pattern: &ShadingPattern, area: Rect, density: f64) -> (Bitmap, Affine) {
    let to_pixels = Affine::scale(density) * Affine::translate(-area.origin().to_vec2());
    let [width, height] = [area.width(), area.height()].map(|side| (side * density).ceil().max(1.0) as u16);
    let mut pixmap = Pixmap::new(width, height);
    match mesh::bytes(pattern) {
        Some(_) => mesh::sample(pattern, to_pixels, &mut pixmap),
        None => brush::sample(&pattern.encode(), to_pixels, &mut pixmap),
    }
    let rgba: Vec<u8> = pixmap.take_unpremultiplied().into_iter().flat_map(|pixel| pixel.to_u8_array()).collect();
    (Bitmap::from_rgba(width.into(), height.into(), &rgba), to_pixels.inverse())
}

pub struct Tiling {
    /// In the pattern's own space, as `cell` and `step` are.
    pub items: Vec<Item>,
    pub cell: Rect,
    /// Positive.
    pub step: Vec2,
    pub transform: Affine,
}

impl Tiling {
    /// A rectangle that repeats without gap or overlap.
    pub fn period(&self) -> Rect {
        Rect::from_origin_size(self.cell.origin(), self.step.to_size())
    }

    /// How far each copy of the cell is moved that reaches into the period.
    pub fn copies(&self) -> impl Iterator<Item = Vec2> {
        const MAX_OVERLAP: f64 = 8.0;
        let count = |side: f64, step: f64| (side / step - 1e-3).ceil().clamp(1.0, MAX_OVERLAP) as i32;
        let (step, rows) = (self.step, count(self.cell.height(), self.step.y));
        let row = move |x: i32| (0..rows).map(move |y| Vec2::new(f64::from(-x) * step.x, f64::from(-y) * step.y));
        (0..count(self.cell.width(), step.x)).flat_map(row)
    }
}
