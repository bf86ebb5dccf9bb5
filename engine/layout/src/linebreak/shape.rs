//! The indent and width of each line, from `\parshape` or hanging indentation.

use quoin_boxes::Scaled;

use super::Parameters;

/// Counted from 1, with `\prevgraf`. It has 64 bits because a document can start the count anywhere.
pub(super) type LineNumber = i64;

impl Parameters<'_> {
    pub(super) fn first_line(&self) -> LineNumber {
        LineNumber::from(self.previous_lines) + 1
    }

    /// All lines after this one are alike.
    pub(super) fn last_special_line(&self) -> LineNumber {
        match self.shape.len() {
            0 if self.hang_indent.is_zero() => 0,
            0 => LineNumber::from(self.hang_after).abs(),
            lines => lines as LineNumber - 1,
        }
    }

    pub(super) fn indent_and_width(&self, line: LineNumber) -> (Scaled, Scaled) {
        if let Some(last) = self.shape.last() {
            return *self.shape.get((line - 1) as usize).unwrap_or(last);
        }
        let hangs = (line <= LineNumber::from(self.hang_after).abs()) == (self.hang_after < 0);
        let hang = if hangs { self.hang_indent } else { Scaled::ZERO };
        (hang.max(Scaled::ZERO), self.hsize - hang.abs())
    }
}
