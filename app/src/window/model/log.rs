//! TeX's log, by lines, so that the pane lays out only those in view.

use std::ops::Range;

use quoin_boxes::Severity;

const WARNING_STARTS: [&str; 5] = ["Overfull \\", "Underfull \\", "Tight \\", "Loose \\", "Missing character:"];

#[derive(Debug, Default)]
pub struct Log {
    text: String,
    lines: Vec<Range<usize>>,
}

impl Log {
    pub fn new(bytes: &[u8]) -> Log {
        let text = String::from_utf8_lossy(bytes).into_owned();
        let mut start = 0;
        let lines = text.split_inclusive('\n').map(|line| {
            let range = start..start + line.trim_end_matches(['\r', '\n']).len();
            start += line.len();
            range
        });
        Log { lines: lines.collect(), text }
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

    /// For colouring only: the problems themselves come from the engine, as values.
    pub fn severity(&self, index: usize) -> Option<Severity> {
        let line = self.line(index);
        if line.starts_with("! ") {
            return Some(Severity::Error);
        }
        WARNING_STARTS.iter().any(|start| line.starts_with(start)).then_some(Severity::Warning)
    }

    /// The first line that begins a message of this severity.
    pub fn first(&self, severity: Severity) -> Option<usize> {
        (0..self.line_count()).find(|&index| self.severity(index) == Some(severity))
    }
}
