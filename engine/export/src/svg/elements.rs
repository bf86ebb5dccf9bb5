//! Items as SVG elements.

use std::{rc::Rc, sync::Arc};

use kurbo::{Affine, BezPath, Cap, Join, Rect, Stroke, Vec2};
use quoin_graphics::{Bitmap, Tint};
use quoin_scene::{GlyphId, RealFont, RenderError};
use rustc_hash::FxHashMap;
use vello_cpu::peniko::{Fill, Mix};

use super::{
    image,
    xml::{PathData, RectAttributes, Rgb, put},
};
use crate::{
    artwork::{ArtClip, ArtGroup, ArtItem, ArtKind, ArtMask, ArtTiling, Gradient, OpenClips, Paint},
    number::{Matrix, Number},
};

/// In big points: what is drawn for a line of no width.
const HAIRLINE: f64 = 0.25;
/// In big points: pixels larger than this were meant to be seen.
const COARSE_PIXEL: f64 = 2.0;

#[derive(Default)]
pub struct ElementWriter {
    definitions: String,
    count: usize,
    shared: FxHashMap<DefinitionKey, usize>,
}

/// Something that is defined once, however often it is used.
#[derive(PartialEq, Eq, Hash)]
enum DefinitionKey {
    Glyph { font: u32, id: GlyphId, transform: [u64; 6] },
    Clip(*const ArtClip),
    Bitmap(*const Bitmap),
    Mask(*const ArtMask),
}

impl ElementWriter {
    pub fn into_definitions(self) -> String {
        self.definitions
    }

    pub fn draw<'a>(&mut self, items: impl IntoIterator<Item = &'a ArtItem>) -> Result<String, RenderError> {
        let (mut elements, mut clips) = (String::new(), OpenClips::default());
        for item in items {
            let (closed, opened) = clips.change_to(item.clip.as_ref());
            elements.push_str(&"</g>\n".repeat(closed));
            for clip in &opened {
                put!(elements, r#"<g clip-path="url(#d{})">"#, self.clip(clip));
            }
            self.item(&item.kind, &mut elements)?;
        }
        Ok(elements + &"</g>\n".repeat(clips.change_to(None).0))
    }

    fn item(&mut self, kind: &ArtKind, elements: &mut String) -> Result<(), RenderError> {
        match kind {
            ArtKind::Glyph { font, id, transform, tint } => {
                let id = self.glyph(font, *id, transform.with_translation(Vec2::ZERO));
                let [x, y] = [transform.translation().x, transform.translation().y].map(Number);
                put!(elements, r##"<use xlink:href="#d{id}" x="{x:.2}" y="{y:.2}"{}/>"##, solid("fill", tint));
            }
            ArtKind::Fill { path, rule, paint } => {
                let rule = if *rule == Fill::EvenOdd { r#" fill-rule="evenodd""# } else { "" };
                put!(elements, r#"<path d="{}"{rule}{}/>"#, PathData(path), self.paint(paint)?);
            }
            ArtKind::Stroke { path, pen, transform, tint } => stroke(path, pen, *transform, tint, elements),
            ArtKind::Bitmap { bitmap, transform } => {
                let is_coarse = !bitmap.is_smooth && transform.spectral_norm() > COARSE_PIXEL;
                let look = if is_coarse {
                    r#" image-rendering="optimizeSpeed" style="image-rendering:pixelated""#
                } else {
                    ""
                };
                let id = self.bitmap(bitmap)?;
                put!(elements, r##"<use xlink:href="#d{id}" transform="matrix({})"{look}/>"##, Matrix(*transform));
            }
            ArtKind::Group(group) => self.group(group, elements)?,
            ArtKind::Text { .. } => {}
        }
        Ok(())
    }

    /// `rest` follows the attribute `id`, and closes the element.
    fn define(&mut self, key: Option<DefinitionKey>, element: &str, rest: impl std::fmt::Display) -> usize {
        self.count += 1;
        put!(self.definitions, r#"<{element} id="d{}"{rest}"#, self.count);
        self.shared.extend(key.map(|key| (key, self.count)));
        self.count
    }

    fn glyph(&mut self, font: &RealFont, id: GlyphId, transform: Affine) -> usize {
        let key = DefinitionKey::Glyph { font: font.id(), id, transform: transform.as_coeffs().map(f64::to_bits) };
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let outline = font.glyph(id).map(|outline| transform * &outline.path).unwrap_or_default();
            self.define(Some(key), "path", format_args!(r#" d="{}"/>"#, PathData(&outline)))
        })
    }

    fn clip(&mut self, clip: &Rc<ArtClip>) -> usize {
        let key = DefinitionKey::Clip(Rc::as_ptr(clip));
        self.shared.get(&key).copied().unwrap_or_else(|| {
            let rule = if clip.rule == Fill::EvenOdd { r#" clip-rule="evenodd""# } else { "" };
            self.define(
                Some(key),
                "clipPath",
                format_args!(r#"><path d="{}"{rule}/></clipPath>"#, PathData(&clip.path)),
            )
        })
    }

    fn bitmap(&mut self, bitmap: &Arc<Bitmap>) -> Result<usize, RenderError> {
        let key = DefinitionKey::Bitmap(Arc::as_ptr(bitmap));
        if let Some(&id) = self.shared.get(&key) {
            return Ok(id);
        }
        let (extent, address) = (RectAttributes(bitmap.bounds()), image::data_address(bitmap)?);
        Ok(self.define(Some(key), "image", format_args!(r#" {extent} xlink:href="{address}"/>"#)))
    }

    fn paint(&mut self, paint: &Paint) -> Result<String, RenderError> {
        let id = match paint {
            Paint::Solid(tint) => return Ok(solid("fill", tint)),
            Paint::Gradient(gradient) => self.gradient(gradient),
            Paint::Tiling(tiling) => self.tiling(tiling)?,
        };
        Ok(format!(r#" fill="url(#d{id})""#))
    }

    fn gradient(&mut self, gradient: &Gradient) -> usize {
        let [[x1, y1, r1], [x2, y2, r2]] =
            gradient.ends.map(|end| [end.center.x, end.center.y, end.radius].map(Number));
        let (element, mut rest) = if gradient.is_radial {
            (
                "radialGradient",
                format!(r#" fx="{x1:.6}" fy="{y1:.6}" fr="{r1:.6}" cx="{x2:.6}" cy="{y2:.6}" r="{r2:.6}""#),
            )
        } else {
            ("linearGradient", format!(r#" x1="{x1:.6}" y1="{y1:.6}" x2="{x2:.6}" y2="{y2:.6}""#))
        };
        put!(rest, r#" gradientUnits="userSpaceOnUse" gradientTransform="matrix({})">"#, Matrix(gradient.transform));
        for (offset, [rgb @ .., opacity]) in gradient.padded_stops() {
            let (offset, colour) = (Number(offset.into()), Rgb(rgb.map(|value| (value * 255.0).round() as u8)));
            put!(rest, r#"<stop offset="{offset:.4}" stop-color="{colour}"{}/>"#, fraction("stop-opacity", opacity));
        }
        self.define(None, element, format_args!("{rest}</{element}>"))
    }

    fn tiling(&mut self, tiling: &ArtTiling) -> Result<usize, RenderError> {
        let elements = self.draw(&tiling.items)?;
        let (cell, period) = (self.define(None, "g", format_args!(">\n{elements}</g>")), tiling.period());
        let mut rest = format!(r#" patternUnits="userSpaceOnUse" {}"#, RectAttributes(period));
        put!(rest, r#" patternTransform="matrix({})">"#, Matrix(tiling.transform));
        for shift in tiling.copies().map(|shift| shift - period.origin().to_vec2()) {
            put!(rest, r##"<use xlink:href="#d{cell}" x="{:.5}" y="{:.5}"/>"##, Number(shift.x), Number(shift.y));
        }
        Ok(self.define(None, "pattern", format_args!("{rest}</pattern>")))
    }

    fn group(&mut self, group: &ArtGroup, elements: &mut String) -> Result<(), RenderError> {
        let mut attributes = fraction("opacity", group.opacity);
        if let Some(mask) = &group.mask {
            attributes += &format!(r#" mask="url(#d{})""#, self.mask(mask, group.bounds().inflate(1.0, 1.0))?);
        }
        if group.blend != Mix::Normal {
            attributes += &format!(r#" style="mix-blend-mode:{}""#, blend_name(group.blend));
        }
        put!(elements, "<g{attributes}>\n{}</g>", self.draw(&group.items)?);
        Ok(())
    }

    fn mask(&mut self, mask: &Rc<ArtMask>, area: Rect) -> Result<usize, RenderError> {
        let key = DefinitionKey::Mask(Rc::as_ptr(mask));
        let content = match self.shared.get(&key) {
            Some(&id) => id,
            None => {
                let elements = self.draw(&mask.items)?;
                self.define(Some(key), "g", format_args!(">\n{elements}</g>"))
            }
        };
        let (area, kind) = (RectAttributes(area), if mask.rule.backdrop.is_some() { "luminance" } else { "alpha" });
        let backdrop =
            mask.rule.backdrop.map(|rgb| format!(r#"<rect {area} fill="{}"/>"#, Rgb(rgb))).unwrap_or_default();
        let filter = self.transfer(mask, &area).map(|id| format!(r#" filter="url(#d{id})""#)).unwrap_or_default();
        let content = format!(r##"<g{filter}>{backdrop}<use xlink:href="#d{content}"/></g>"##);
        let rest = format!(r#" maskUnits="userSpaceOnUse" {area} style="mask-type:{kind}">{content}</mask>"#);
        Ok(self.define(None, "mask", rest))
    }

    fn transfer(&mut self, mask: &ArtMask, area: &RectAttributes) -> Option<usize> {
        let values = mask.rule.transfer.as_ref()?.iter().map(|&value| Number(f64::from(value) / 255.0).to_string());
        let values = values.collect::<Vec<_>>().join(" ");
        let mut rest = format!(r#" filterUnits="userSpaceOnUse" {area} color-interpolation-filters="sRGB">"#);
        put!(rest, "<feComponentTransfer>");
        for channel in if mask.rule.backdrop.is_some() { "RGB" } else { "A" }.chars() {
            put!(rest, r#"<feFunc{channel} type="table" tableValues="{values}"/>"#);
        }
        Some(self.define(None, "filter", format_args!("{rest}</feComponentTransfer></filter>")))
    }
}

fn stroke(path: &BezPath, pen: &Stroke, transform: Affine, tint: &Tint, elements: &mut String) {
    // The path is written at the page's scale, so that rounding loses nothing whatever the drawing's own units are.
    let scale = transform.spectral_norm();
    let length = |length: f64| Number(length * scale).to_string();
    let width = if pen.width == 0.0 { HAIRLINE.to_string() } else { length(pen.width) };
    let mut attributes = format!(r#"{} stroke-width="{width}""#, solid("stroke", tint));
    attributes += match pen.start_cap {
        Cap::Butt => "",
        Cap::Round => r#" stroke-linecap="round""#,
        Cap::Square => r#" stroke-linecap="square""#,
    };
    attributes += &match pen.join {
        Join::Miter => format!(r#" stroke-miterlimit="{}""#, Number(pen.miter_limit.max(1.0))),
        Join::Round => r#" stroke-linejoin="round""#.to_owned(),
        Join::Bevel => r#" stroke-linejoin="bevel""#.to_owned(),
    };
    if !pen.dash_pattern.is_empty() {
        let dashes = pen.dash_pattern.iter().map(|&dash| length(dash)).collect::<Vec<_>>().join(" ");
        attributes += &format!(r#" stroke-dasharray="{dashes}" stroke-dashoffset="{}""#, length(pen.dash_offset));
    }
    let (path, transform) = (Affine::scale(scale) * path, Matrix(transform.pre_scale(scale.recip())));
    put!(elements, r#"<path d="{}" transform="matrix({transform})" fill="none"{attributes}/>"#, PathData(&path));
}

fn solid(property: &str, tint: &Tint) -> String {
    let is_default = property == "fill" && tint.rgb == [0; 3];
    let colour = if is_default { String::new() } else { format!(r#" {property}="{}""#, Rgb(tint.rgb)) };
    colour + &fraction(&format!("{property}-opacity"), tint.opacity)
}

/// An attribute whose default is 1.
fn fraction(name: &str, value: f32) -> String {
    if value < 1.0 { format!(r#" {name}="{}""#, Number(value.into())) } else { String::new() }
}

fn blend_name(blend: Mix) -> &'static str {
    match blend {
        Mix::Normal => "normal",
        Mix::Multiply => "multiply",
        Mix::Screen => "screen",
        Mix::Overlay => "overlay",
        Mix::Darken => "darken",
        Mix::Lighten => "lighten",
        Mix::ColorDodge => "color-dodge",
        Mix::ColorBurn => "color-burn",
        Mix::HardLight => "hard-light",
        Mix::SoftLight => "soft-light",
        Mix::Difference => "difference",
        Mix::Exclusion => "exclusion",
        Mix::Hue => "hue",
        Mix::Saturation => "saturation",
        Mix::Color => "color",
        Mix::Luminosity => "luminosity",
    }
}
