//! What a path is filled or stroked with.

use hayro_interpret::{
    color::Color,
    encode::{EncodedShadingPattern, EncodedShadingType},
    gradient::{SvgGradient, SvgGradientKind},
    pattern::ShadingPattern,
};
use vello_cpu::{
    Pixmap,
    color::{AlphaColor, DynamicColor, PremulRgba8, Srgb},
    kurbo::{Affine, Point, Rect},
    peniko::{ColorStop, Gradient},
};

use super::{mesh, tiling::Tiling};
use crate::scene::Colour;

/// How far a gradient's stops may be from its function, as a part of the full range of a colour.
const GRADIENT_TOLERANCE: f32 = 0.004;

pub(super) enum Brush {
    Solid([u8; 4]),
    /// With the matrix from its own space.
    Gradient(Box<(Gradient, Affine)>),
    /// Evaluated at each pixel.
    Function(Box<EncodedShadingPattern>),
    Mesh(Box<ShadingPattern>),
    Tiling(Box<Tiling>),
}

impl Brush {
    /// `bounds` is what it must cover.
    pub fn of_shading(pattern: &ShadingPattern, bounds: Rect) -> Brush {
        if mesh::bytes(pattern).is_some() {
            return Brush::Mesh(Box::new(pattern.clone()));
        }
        let encoded = pattern.encode();
        if let EncodedShadingType::RadialAxial(shading) = &encoded.shading_type
            && let Some(gradient) = shading.as_svg_gradient(&encoded, bounds, GRADIENT_TOLERANCE)
        {
            return Brush::Gradient(Box::new((convert(&gradient), gradient.transform)));
        }
        Brush::Function(Box::new(encoded))
    }
}

/// CMYK is converted as for plain ink, so that a colour is the same inside and outside a drawing.
pub(crate) fn rgba(colour: &Color) -> [u8; 4] {
    let converted = colour.to_rgba().to_rgba8();
    let Ok(inks) = colour.components().try_into() else { return converted };
    if colour.color_space().num_components() != 4 {
        return converted;
    }
    let [red, green, blue] = Colour::Cmyk(inks).rgb();
    [red, green, blue, converted[3]]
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

/// `matrix` leads from the picture's space to the pixmap's.
pub(crate) fn sample(shading: &EncodedShadingPattern, matrix: Affine, pixmap: &mut Pixmap) {
    let (to_shading, width) = (shading.base_transform * matrix.inverse(), usize::from(pixmap.width()));
    for (y, row) in pixmap.data_mut().chunks_exact_mut(width).enumerate() {
        for (x, pixel) in row.iter_mut().enumerate() {
            *pixel = pixel_of(shading.sample(to_shading * Point::new(x as f64 + 0.5, y as f64 + 0.5)));
        }
    }
}

pub(super) fn pixel_of(components: [f32; 4]) -> PremulRgba8 {
    AlphaColor::<Srgb>::new(components).premultiply().to_rgba8()
}
