//! What shapes are filled with.

use hayro_interpret::{pattern::ShadingPattern, shading::ShadingType};
use kurbo::{Affine, Circle, Rect, Vec2};
use quoin_graphics::{Bitmap, Shading, Tint};
use quoin_scene::units::BIG_POINTS_PER_INCH;
use vello_cpu::Pixmap;

use super::item::ArtItem;

pub enum Paint {
    Solid(Tint),
    Gradient(Box<Gradient>),
    Tiling(Box<ArtTiling>),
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

/// Pixels per big point, for what has to become pixels: 300 dpi, or more on small paper, as slides are shown enlarged.
pub fn pixel_density(paper: Rect, area: Rect) -> f64 {
    const MAX_PIXELS: f64 = 16e6;
    const MAX_SIDE: f64 = 16e3;
    let wanted = (2400.0 / paper.size().max_side()).clamp(300.0 / BIG_POINTS_PER_INCH, 600.0 / BIG_POINTS_PER_INCH);
    wanted.min((MAX_PIXELS / area.area()).sqrt()).min(MAX_SIDE / area.size().max_side())
}

/// Any shading as pixels that cover `area`, with the transform from them.
pub fn sampled(shading: &Shading, area: Rect, density: f64) -> (Bitmap, Affine) {
    let to_pixels = Affine::scale(density) * Affine::translate(-area.origin().to_vec2());
    let [width, height] = [area.width(), area.height()].map(|side| (side * density).ceil().max(1.0) as u16);
    let mut pixmap = Pixmap::new(width, height);
    shading.sample(to_pixels, &mut pixmap);
    let rgba: Vec<u8> = pixmap.take_unpremultiplied().into_iter().flat_map(|pixel| pixel.to_u8_array()).collect();
    (Bitmap::from_rgba(width.into(), height.into(), &rgba), to_pixels.inverse())
}

pub struct ArtTiling {
    /// In the pattern's own space, as `cell` and `step` are.
    pub items: Vec<ArtItem>,
    pub cell: Rect,
    /// Positive.
    pub step: Vec2,
    pub transform: Affine,
}

impl ArtTiling {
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
