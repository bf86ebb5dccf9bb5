//! Values as XML spells them.

use std::fmt::{self, Write};

use kurbo::{BezPath, PathEl, Point, Rect};

/// Adds a line to a string.
macro_rules! put {
    ($text:expr, $($format:tt)*) => {{
        use std::fmt::Write as _;
        _ = writeln!($text, $($format)*);
    }};
}
pub(super) use put;

use crate::number::Number;

/// Text for an element or an attribute. A character that XML does not allow is replaced.
pub struct Escaped<'a>(pub &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|char| match char {
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '&' => f.write_str("&amp;"),
            '"' => f.write_str("&quot;"),
            '\t' | '\n' | '\r' => f.write_char(' '),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char(char::REPLACEMENT_CHARACTER),
            _ => f.write_char(char),
        })
    }
}

pub struct PathData<'a>(pub &'a BezPath);

impl fmt::Display for PathData<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut command = |letter: char, points: &[Point]| {
            f.write_char(letter)?;
            points.iter().enumerate().try_for_each(|(index, point)| {
                write!(f, "{}{} {}", if index == 0 { "" } else { " " }, Number(point.x), Number(point.y))
            })
        };
        self.0.iter().try_for_each(|element| match element {
            PathEl::MoveTo(to) => command('M', &[to]),
            PathEl::LineTo(to) => command('L', &[to]),
            PathEl::QuadTo(control, to) => command('Q', &[control, to]),
            PathEl::CurveTo(first, second, to) => command('C', &[first, second, to]),
            PathEl::ClosePath => command('Z', &[]),
        })
    }
}

/// The four attributes of a rectangle.
pub struct RectAttributes(pub Rect);

impl fmt::Display for RectAttributes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [x, y, width, height] = [self.0.x0, self.0.y0, self.0.width(), self.0.height()].map(Number);
        write!(f, r#"x="{x:.5}" y="{y:.5}" width="{width:.5}" height="{height:.5}""#)
    }
}

pub struct Rgb(pub [u8; 3]);

impl fmt::Display for Rgb {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02x}{green:02x}{blue:02x}")
    }
}
