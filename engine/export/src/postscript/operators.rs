//! Opaque items as PostScript operators.

use std::{rc::Rc, sync::Arc};

use kurbo::{Affine, BezPath, Cap, Join, Point, Stroke, Vec2};
use quoin_scene::{Colour, GlyphId, RealFont};
use vello_cpu::peniko::Fill;

use super::{
    code::PostScriptCode,
    fonts::{PostScriptFonts, advance},
    image,
};
use crate::{
    artwork::{ArtClip, ArtItem, ArtKind, ArtTiling, Gradient, OpenClips, Paint},
    number::{Matrix, Number},
};

pub struct OperatorWriter<'a> {
    code: &'a mut PostScriptCode,
    fonts: &'a mut PostScriptFonts,
    clips: OpenClips,
    /// What the interpreter is known to have.
    colour: Option<Colour>,
    font: Option<SizedFont>,
    /// Glyphs on one baseline that are yet to be shown, with their places.
    run: Vec<(u8, Point)>,
    /// Where the last of them ends.
    run_end: Point,
}

#[derive(Clone, Copy, PartialEq)]
struct SizedFont {
    number: usize,
    /// From ems, without the move.
    transform: Affine,
}

impl<'a> OperatorWriter<'a> {
    pub fn new(code: &'a mut PostScriptCode, fonts: &'a mut PostScriptFonts) -> Self {
        let (clips, run, run_end) = Default::default();
        OperatorWriter { code, fonts, clips, colour: None, font: None, run, run_end }
    }

    pub fn finish(mut self) {
        self.clip(None);
        self.show();
    }

    /// Opacity is ignored, and groups are left out.
    pub fn draw(&mut self, item: &ArtItem) {
        self.clip(item.clip.as_ref());
        if !matches!(item.kind, ArtKind::Glyph { .. }) {
            self.show();
        }
        match &item.kind {
            ArtKind::Glyph { font, id, transform, tint } => self.glyph(font, *id, *transform, tint.colour),
            ArtKind::Fill { path, rule, paint } => self.fill(path, *rule, paint),
            ArtKind::Stroke { path, pen, transform, tint } => {
                self.set_colour(tint.colour);
                self.stroke(path, pen, *transform);
            }
            ArtKind::Bitmap { bitmap, transform } => image::write(bitmap, *transform, self.code),
            ArtKind::Text { .. } | ArtKind::Group(_) => {}
        }
    }

    fn clip(&mut self, clip: Option<&Rc<ArtClip>>) {
        let (closed, opened) = self.clips.change_to(clip);
        if closed > 0 || !opened.is_empty() {
            self.show();
        }
        for _ in 0..closed {
            self.code.put('Q');
            (self.colour, self.font) = (None, None);
        }
        opened.iter().for_each(|clip| self.save_and_clip(&clip.path, clip.rule));
    }

    fn save_and_clip(&mut self, path: &BezPath, rule: Fill) {
        self.code.put('q');
        self.code.path(path);
        self.code.put(if rule == Fill::EvenOdd { "W*" } else { "W" });
    }

    fn set_colour(&mut self, colour: Colour) {
        if self.colour.replace(colour) == Some(colour) {
            return;
        }
        self.show();
        let (components, operator) = match &colour {
            Colour::Gray(gray) => (std::slice::from_ref(gray), "g"),
            Colour::Rgb(rgb) => (&rgb[..], "rg"),
            Colour::Cmyk(cmyk) => (&cmyk[..], "k"),
        };
        self.code.put(format_args!("{} {operator}", numbers(components)));
    }

    fn glyph(&mut self, font: &Arc<RealFont>, id: GlyphId, transform: Affine, colour: Colour) {
        const MAX_RUN: usize = 200;
        /// In square big points. A smaller em cannot be seen, and one that is written as zero is an error.
        const MIN_EM_AREA: f64 = 1e-4;
        if transform.determinant().abs() < MIN_EM_AREA {
            return;
        }
        self.set_colour(colour);
        let sized =
            SizedFont { number: self.fonts.number(font, id), transform: transform.with_translation(Vec2::ZERO) };
        let place = |ems: f64| ((transform * Point::new(ems, 0.0)).to_vec2() * 100.0).round().to_point();
        let (start, end) = (place(0.0), place(advance(font, id)));
        let is_off_line = (place(1.0) - start).normalize().cross(start - self.run_end).abs() > 2.0;
        if self.font != Some(sized) || is_off_line || self.run.len() == MAX_RUN {
            self.show();
        }
        if self.font.replace(sized) != Some(sized) {
            match sized.transform.as_coeffs() {
                [size, 0.0, 0.0, up, ..] if size == up => {
                    self.code.put(format_args!("/F{} {:.4} F", sized.number, Number(size)))
                }
                _ => self.code.put(format_args!("/F{} [{}] F", sized.number, Matrix(sized.transform))),
            }
        }
        self.run.push((id.code(), start));
        self.run_end = end;
    }

    /// Each glyph's place is given, in hundredths, so nothing depends on the widths in the font.
    fn show(&mut self) {
        let Some(&(_, start)) = self.run.first() else { return };
        let (codes, mut places): (Vec<u8>, Vec<Point>) = self.run.drain(..).unzip();
        places.push(self.run_end);
        let is_level = places.iter().all(|place| place.y == start.y);
        self.code.points(&[Affine::scale(0.01) * start], 'm');
        self.code.string(&codes);
        self.code.put('[');
        for step in places.array_windows().map(|&[from, to]| (to - from) / 100.0) {
            self.code.put(Number(step.x));
            if !is_level {
                self.code.put(Number(step.y));
            }
        }
        self.code.put(if is_level { "] x" } else { "] xy" });
    }

    fn fill(&mut self, path: &BezPath, rule: Fill, paint: &Paint) {
        match paint {
            Paint::Solid(tint) => self.set_colour(tint.colour),
            Paint::Tiling(tiling) => self.set_pattern(tiling),
            Paint::Gradient(gradient) => {
                self.save_and_clip(path, rule);
                self.shade(gradient);
                return self.code.put('Q');
            }
        }
        self.code.path(path);
        self.code.put(if rule == Fill::EvenOdd { "f*" } else { "f" });
    }

    fn stroke(&mut self, path: &BezPath, pen: &Stroke, transform: Affine) {
        let cap = [Cap::Butt, Cap::Round, Cap::Square].iter().position(|&cap| cap == pen.start_cap).unwrap_or(0);
        let join = [Join::Miter, Join::Round, Join::Bevel].iter().position(|&join| join == pen.join).unwrap_or(0);
        self.code.put('q');
        self.code.path(&(transform * path));
        self.code.put(format_args!("[{}] concat", Matrix(transform.with_translation(Vec2::ZERO))));
        self.code.put(format_args!("{:.6} {cap} {join} {} [", Number(pen.width), Number(pen.miter_limit.max(1.0))));
        // Lengths that are all written as zero would be an error.
        if pen.dash_pattern.iter().any(|&length| length > 1e-6) {
            pen.dash_pattern.iter().for_each(|&length| self.code.put(format_args!("{:.6}", Number(length))));
        }
        self.code.put(format_args!("] {:.6} Pen S Q", Number(pen.dash_offset)));
    }

    fn shade(&mut self, gradient: &Gradient) {
        let ([before, after], stops) = (gradient.extends, &gradient.stops);
        self.code.put(format_args!("[{}] concat", Matrix(gradient.transform)));
        self.code
            .put(format_args!("<< /ShadingType {} /ColorSpace /DeviceRGB", if gradient.is_radial { 3 } else { 2 }));
        self.code.put(format_args!("/Extend [{before} {after}] /Coords ["));
        for end in gradient.ends {
            self.code.put(format_args!("{:.6} {:.6}", Number(end.center.x), Number(end.center.y)));
            if gradient.is_radial {
                self.code.put(format_args!("{:.6}", Number(end.radius.max(0.0))));
            }
        }
        self.code.put("] /Function << /FunctionType 3 /Domain [0 1] /Functions [");
        for [(_, from), (_, to)] in stops.array_windows() {
            let (from, to) = (numbers(from), numbers(to));
            self.code.put(format_args!("<< /FunctionType 2 /Domain [0 1] /N 1 /C0 [{from}] /C1 [{to}] >>"));
        }
        self.code.put("] /Bounds [");
        stops[1..stops.len() - 1].iter().for_each(|&(offset, _)| self.code.put(numbers(&[offset])));
        self.code.put("] /Encode [");
        stops[1..].iter().for_each(|_| self.code.put("0 1"));
        self.code.put("] >> >> shfill");
    }

    fn set_pattern(&mut self, tiling: &ArtTiling) {
        let [left, bottom, right, top] = [tiling.cell.x0, tiling.cell.y0, tiling.cell.x1, tiling.cell.y1].map(Number);
        self.code
            .put(format_args!("<< /PatternType 1 /PaintType 1 /TilingType 1 /BBox [{left} {bottom} {right} {top}]"));
        self.code.put(format_args!("/XStep {:.6} /YStep {:.6}", Number(tiling.step.x), Number(tiling.step.y)));
        self.code.put("/PaintProc { pop");
        let mut cell = OperatorWriter::new(self.code, self.fonts);
        tiling.items.iter().for_each(|item| cell.draw(item));
        cell.finish();
        self.code.put(format_args!("}} >> [{}] makepattern setpattern", Matrix(tiling.transform)));
        self.colour = None;
    }
}

fn numbers(values: &[f32]) -> String {
    values.iter().map(|&value| format!("{:.4}", Number(value.into()))).collect::<Vec<_>>().join(" ")
}
