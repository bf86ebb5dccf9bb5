//! TeX's log, by lines, so that the pane lays out only those in view.

use std::ops::Range;

#[derive(Debug, Default)]
pub struct RunLog {
    text: String,
    lines: Vec<Range<usize>>,
}

impl RunLog {
    pub fn new(bytes: &[u8]) -> RunLog {
        let text = String::from_utf8_lossy(bytes).into_owned();
        let mut start = 0;
        let lines = text.split_inclusive('\n').map(|line| {
            let range = start..start + line.trim_end_matches(['\r', '\n']).len();
            start += line.len();
            range
        });
        RunLog { lines: lines.collect(), text }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, index: usize) -> &str {
        self.lines.get(index).map_or("", |range| &self.text[range.clone()])
    }
}
