//! PDF's shadings: gradients, functions of the position, and meshes.

use hayro_interpret::{
    encode::{EncodedShadingPattern, EncodedShadingType},
    gradient::{SvgGradient, SvgGradientKind},
    pattern::ShadingPattern,
};
use kurbo::{Affine, Point, Rect};
use vello_cpu::{
    Pixmap,
    color::{AlphaColor, DynamicColor, PremulRgba8, Srgb},
    peniko::{ColorStop, Gradient},
};

use super::mesh;

/// How far a gradient's stops may be from its function, as a part of the full range of a colour.
const GRADIENT_TOLERANCE: f32 = 0.004;
/// What a shading that is no mesh is taken to cost.
const BYTES: usize = 1024;

/// A paint whose colour depends on the position.
pub struct Shading {
    pub pattern: ShadingPattern,
    /// What every tile of the screen would otherwise work out again.
    prepared: Option<Prepared>,
}

enum Prepared {
    /// With the matrix from its own space.
    Gradient(Gradient, Affine),
    /// Evaluated at each pixel.
    Function(EncodedShadingPattern),
}

impl Shading {
    pub(crate) fn new(pattern: &ShadingPattern) -> Shading {
        Shading { pattern: pattern.clone(), prepared: None }
    }

    /// For the screen. `bounds` is what it must cover.
    pub(crate) fn prepare(&mut self, bounds: Rect) {
        if mesh::bytes(&self.pattern).is_some() {
            return;
        }
        let encoded: EncodedShadingPattern = self.pattern.encode();
        let gradient: Option<SvgGradient> = match &encoded.shading_type {
            EncodedShadingType::RadialAxial(shading) => shading.as_svg_gradient(&encoded, bounds, GRADIENT_TOLERANCE),
            _ => None,
        };
        self.prepared = Some(match gradient {
            Some(gradient) => Prepared::Gradient(convert(&gradient), gradient.transform),
            None => Prepared::Function(encoded),
        });
    }

    pub(crate) fn bytes(&self) -> usize {
        mesh::bytes(&self.pattern).unwrap_or(BYTES)
    }

    /// If the rasterizer can paint it by itself: its gradient, and the matrix from that gradient's space.
    pub fn gradient(&self) -> Option<(&Gradient, Affine)> {
        if let Some(Prepared::Gradient(gradient, matrix)) = &self.prepared { Some((gradient, *matrix)) } else { None }
    }

    /// Works out each pixel. `matrix` leads from the picture's space to the pixmap's.
    pub fn sample(&self, matrix: Affine, pixmap: &mut Pixmap) {
        match &self.prepared {
            Some(Prepared::Function(encoded)) => sample_function(encoded, matrix, pixmap),
            _ if mesh::bytes(&self.pattern).is_some() => mesh::sample(&self.pattern, matrix, pixmap),
            _ => sample_function(&self.pattern.encode(), matrix, pixmap),
        }
    }
}

fn convert(gradient: &SvgGradient) -> Gradient {
    let stop =
        |offset, colour| ColorStop { offset, color: DynamicColor::from_alpha_color(AlphaColor::<Srgb>::new(colour)) };
    let stops: Vec<_> = gradient.stops.iter().map(|it| stop(it.offset, it.color)).collect();
    let shape = match gradient.kind {
        SvgGradientKind::Linear { start, end } => Gradient::new_linear(start, end),
        SvgGradientKind::Radial { start_center, start_radius, end_center, end_radius } => {
            Gradient::new_two_point_radial(start_center, start_radius, end_center, end_radius)
        }
    };
    shape.with_stops(&stops[..])
}

fn sample_function(shading: &EncodedShadingPattern, matrix: Affine, pixmap: &mut Pixmap) {
    let (to_shading, width) = (shading.base_transform * matrix.inverse(), usize::from(pixmap.width()));
    for (y, row) in pixmap.data_mut().chunks_exact_mut(width).enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            *pixel = pixel_of(shading.sample(to_shading * Point::new(x as f64 + 0.5, y as f64 + 0.5)));
        }
    }
}

pub fn pixel_of(components: [f32; 4]) -> PremulRgba8 {
    AlphaColor::<Srgb>::new(components).premultiply().to_rgba8()
}
