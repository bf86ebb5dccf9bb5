//! PostScript text, in seven bits and in lines short enough for the conventions.

use std::fmt::{Display, Write};

use kurbo::{BezPath, PathEl, Point, QuadBez};

use crate::number::Number;

/// The conventions allow 255 characters in a line. What is written at once is shorter than the difference.
const LINE: usize = 72;

#[derive(Default)]
pub struct PostScriptCode {
    text: String,
    line_start: usize,
}

impl PostScriptCode {
    /// At most 180 characters, which stay on one line.
    pub fn put(&mut self, tokens: impl Display) {
        match self.text.len() - self.line_start {
            0 => {}
            LINE.. => self.end_line(),
            _ => self.text.push(' '),
        }
        _ = write!(self.text, "{tokens}");
    }

    pub fn line(&mut self, line: impl Display) {
        self.end_line();
        _ = write!(self.text, "{line}");
        self.end_line();
    }

    pub fn append(&mut self, other: &PostScriptCode) {
        self.line(other.text.trim_end());
    }

    fn end_line(&mut self) {
        if self.text.len() > self.line_start {
            self.text.push('\n');
            self.line_start = self.text.len();
        }
    }

    pub fn string(&mut self, bytes: &[u8]) {
        const MAX_LENGTH: usize = 65535;
        self.put('(');
        for &byte in bytes.iter().take(MAX_LENGTH) {
            if self.text.len() - self.line_start > 2 * LINE {
                self.text.push('\\');
                self.end_line();
            }
            escape(byte, &mut self.text);
        }
        self.text.push(')');
    }

    /// Any name, even one that cannot be written after a slash.
    pub fn name(&mut self, name: &str) {
        const MAX_LENGTH: usize = 127;
        if name.len() <= MAX_LENGTH && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._+-".contains(&byte))
        {
            self.put(format_args!("/{name}"));
        } else {
            self.string(&name.as_bytes()[..name.len().min(MAX_LENGTH)]);
            self.put("cvn");
        }
    }

    pub fn path(&mut self, path: &BezPath) {
        let mut current = Point::ZERO;
        for element in path {
            match element {
                PathEl::MoveTo(to) => self.points(&[to], 'm'),
                PathEl::LineTo(to) => self.points(&[to], 'l'),
                PathEl::QuadTo(control, to) => {
                    let cubic = QuadBez::new(current, control, to).raise();
                    self.points(&[cubic.p1, cubic.p2, to], 'c');
                }
                PathEl::CurveTo(first, second, to) => self.points(&[first, second, to], 'c'),
                PathEl::ClosePath => self.put('h'),
            }
            current = element.end_point().unwrap_or(current);
        }
    }

    pub fn points(&mut self, points: &[Point], operator: char) {
        points.iter().for_each(|point| self.put(format_args!("{} {}", Number(point.x), Number(point.y))));
        self.put(operator);
    }

    /// Lines of ASCII85. Each starts with a space, so that none looks like a comment.
    pub fn data(&mut self, bytes: &[u8]) {
        for line in bytes.chunks(60) {
            self.end_line();
            self.text.push(' ');
            for group in line.chunks(4) {
                let value = u32::from_be_bytes([0, 1, 2, 3].map(|at| group.get(at).copied().unwrap_or(0)));
                let digits = [4, 3, 2, 1, 0].map(|place| char::from(b'!' + (value / 85_u32.pow(place) % 85) as u8));
                self.text.extend(&digits[..=group.len()]);
            }
        }
        self.text.push_str("~>");
        self.end_line();
    }

    pub fn into_bytes(self) -> Vec<u8> {
        self.text.into_bytes()
    }
}

fn escape(byte: u8, text: &mut String) {
    match byte {
        b'(' | b')' | b'\\' => text.extend(['\\', char::from(byte)]),
        b' '..=b'~' if byte != b'%' => text.push(char::from(byte)),
        _ => _ = write!(text, "\\{byte:03o}"),
    }
}

/// The value of a structuring comment, cut to fit its line.
pub fn comment_text(text: &str) -> String {
    const MAX_LENGTH: usize = 200;
    let mut escaped = String::from("(");
    for char in text.chars() {
        if escaped.len() < MAX_LENGTH {
            char.encode_utf8(&mut [0; 4]).bytes().for_each(|byte| escape(byte, &mut escaped));
        }
    }
    escaped + ")"
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_leave_its_string_or_pass_for_a_comment() {
        assert_eq!(comment_text("a) \\ (é\n%%EOF"), r"(a\) \\ \(\303\251\012\045\045EOF)");
        let mut code = PostScriptCode::default();
        code.name("a/b c");
        assert_eq!(code.text, "(a/b c) cvn");
        code.string(&[b'%'; 1000]);
        assert!(code.text.lines().all(|line| line.len() < 255 && !line.starts_with('%')));
    }

    #[test]
    fn data_is_ascii85() {
        let mut code = PostScriptCode::default();
        code.data(b"sure.");
        assert_eq!(code.text, " F*2M7/c~>\n");
    }
}
