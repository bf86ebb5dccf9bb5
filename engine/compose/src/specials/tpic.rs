//! The lines, splines and arcs of tpic, which `eepic` and `pic` write. Their lengths are in thousandths of an inch,
//! rightwards and downwards from the special that draws.

use std::{f64::consts::TAU, mem};

use kurbo::{Arc, BezPath, PathEl, Point, Shape};
use quoin_scene::units::BIG_POINTS_PER_INCH;

use super::{
    dvipdfmx::draw_here,
    interpreter::{SpecialError, SpecialInterpreter, SpecialResult},
};
use crate::syntax::SpecialParser;

const BIG_POINTS_PER_MIL: f64 = 0.072;

pub struct TpicPen {
    width: f64,
    points: Vec<Point>,
    /// How dark the next closed figure is filled, from 0 to 1.
    shade: Option<f64>,
}

impl Default for TpicPen {
    fn default() -> TpicPen {
        TpicPen { width: 1.0, points: Vec::new(), shade: None }
    }
}

enum LineStyle {
    Invisible,
    /// Dashes of this many inches, dots if it is negative, and solid if it is zero.
    Dashed(f64),
}

pub fn run(page: &mut SpecialInterpreter, command: &str, parser: &mut SpecialParser) -> SpecialResult {
    let pen = &mut page.tpic;
    match command {
        "pn" => pen.width = parser.number()?.abs() * BIG_POINTS_PER_MIL,
        "pa" => pen.points.push(point(parser.numbers()?)),
        "sh" => pen.shade = Some(parser.number().unwrap_or(0.5).clamp(0.0, 1.0)),
        "wh" => pen.shade = Some(0.0),
        "bk" => pen.shade = Some(1.0),
        "fp" | "ip" | "da" | "dt" | "sp" => {
            let (points, inches) = (mem::take(&mut pen.points), parser.number().unwrap_or(0.0));
            let line = match command {
                "ip" => LineStyle::Invisible,
                "dt" => LineStyle::Dashed(-inches),
                _ => LineStyle::Dashed(inches),
            };
            let path = if command == "sp" { spline(&points) } else { polygon(&points) };
            return draw(page, &path, points.len() > 2 && points.first() == points.last(), line);
        }
        "ar" | "ia" => {
            let (centre, [across, down, start, end]) = (point(parser.numbers()?), parser.numbers()?);
            let sweep = if end - start >= TAU - 1e-3 { TAU } else { (end - start).rem_euclid(TAU) };
            let radii = (across * BIG_POINTS_PER_MIL, down * BIG_POINTS_PER_MIL);
            let path = Arc::new(centre, radii, -start, -sweep, 0.0).to_path(0.01);
            return draw(
                page,
                &path,
                sweep == TAU,
                if command == "ia" { LineStyle::Invisible } else { LineStyle::Dashed(0.0) },
            );
        }
        _ => return Err(SpecialError::Unknown),
    }
    Ok(())
}

fn point([right, down]: [f64; 2]) -> Point {
    Point::new(right * BIG_POINTS_PER_MIL, -down * BIG_POINTS_PER_MIL)
}

fn polygon(points: &[Point]) -> BezPath {
    let element = |(index, &point)| if index == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) };
    points.iter().enumerate().map(element).collect()
}

/// It touches each side of the polygon in the middle.
fn spline(points: &[Point]) -> BezPath {
    let &[first, second, .., last] = points else { return polygon(points) };
    let mut path = polygon(&[first, first.midpoint(second)]);
    for corner in points.windows(3) {
        let (from, to) = (corner[0].midpoint(corner[1]), corner[1].midpoint(corner[2]));
        path.curve_to(from.lerp(corner[1], 2.0 / 3.0), to.lerp(corner[1], 2.0 / 3.0), to);
    }
    path.line_to(last);
    path
}

fn draw(page: &mut SpecialInterpreter, path: &BezPath, is_closed: bool, line: LineStyle) -> SpecialResult {
    let shade = page.tpic.shade.take().filter(|_| is_closed);
    let mut text = format!("{:.4} w 1 J 1 j ", page.tpic.width);
    match line {
        LineStyle::Dashed(inches) if inches > 1e-3 => text += &format!("[{:.4}] 0 d ", inches * BIG_POINTS_PER_INCH),
        LineStyle::Dashed(inches) if inches < -1e-3 => {
            text += &format!("[0 {:.4}] 0 d ", -inches * BIG_POINTS_PER_INCH)
        }
        _ => {}
    }
    text.extend(shade.map(|shade| format!("{:.4} g ", 1.0 - shade)));
    for element in path.elements() {
        let (points, operator) = match *element {
            PathEl::MoveTo(point) => (vec![point], "m "),
            PathEl::LineTo(point) => (vec![point], "l "),
            PathEl::CurveTo(first, second, end) => (vec![first, second, end], "c "),
            _ => continue,
        };
        text.extend(points.iter().map(|point| format!("{:.4} {:.4} ", point.x, point.y)));
        text += operator;
    }
    text += match (matches!(line, LineStyle::Dashed(_)) && page.tpic.width > 0.0, shade) {
        _ if path.elements().len() < 2 => return Ok(()),
        (true, Some(_)) => "b",
        (true, None) if is_closed => "s",
        (true, None) => "S",
        (false, Some(_)) => "f",
        (false, None) => return Ok(()),
    };
    draw_here(page, text.as_bytes())
}
