//! Small documents, and what they should give.

mod boxes;
mod depth;
mod formulas;
mod input;
mod mistakes;
mod pages;
mod paragraphs;

use std::sync::Arc;

use quoin_boxes::layout::{self, Point};
use quoin_boxes::{BoxNode, DateTime, Diagnostic, DiagnosticKind, FileId, GlueOrigin, Node, Page, Scaled};

use crate::{File, Host, typeset, units};

/// Puts the page's box at the paper's corner, and adds nothing.
const BARE: &str = r"\output{\page\advcpage}\parindent 0pt\parskip 0pt\lineskip 12pt";

#[derive(Default)]
struct Run {
    source: String,
    pages: Vec<Page>,
    reports: Vec<Diagnostic>,
    is_complete: bool,
}

impl Host for Run {
    fn source(&mut self, name: &str) -> Result<File, String> {
        match name {
            "header" => Ok(file(1, r"\def\greeting{hello}")),
            "itself" => Ok(file(2, r"\require itself x")),
            _ => Err("It is nowhere.".into()),
        }
    }

    fn font_metrics(&mut self, _: &str) -> Result<Arc<[u8]>, String> {
        Err("It is nowhere.".into())
    }

    fn ship(&mut self, page: Page) {
        self.pages.push(page);
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.reports.push(diagnostic);
    }

    fn reason_to_stop(&mut self) -> Option<String> {
        None
    }
}

fn file(id: u16, text: &str) -> File {
    File { id: FileId(id), name: "paper.tex".into(), bytes: text.as_bytes().into() }
}

fn run_whole(source: &str) -> Run {
    let mut run = Run { source: source.into(), ..Run::default() };
    let now = DateTime { year: 1977, month: 7, day: 15, minutes: 545 };
    let work = || typeset(&file(0, source), now, &mut run).is_complete;
    let thread = std::thread::Builder::new().stack_size(2 << 20);
    run.is_complete = std::thread::scope(|scope| thread.spawn_scoped(scope, work).unwrap().join().unwrap());
    run
}

fn run(body: &str) -> Run {
    run_whole(&format!("{BARE} {body}"))
}

/// Of a document that has no error.
#[track_caller]
fn set(body: &str) -> Run {
    let run = run(body);
    assert_eq!(run.errors(), [], "{body}");
    run
}

/// A character or rule, with its place on the page in the memo's points.
#[derive(Debug)]
struct Mark {
    char: char,
    font: String,
    x: f64,
    y: f64,
    size: [f64; 2],
}

impl Run {
    /// Each with the text from its place on, up to the next space.
    fn errors(&self) -> Vec<(&str, &str)> {
        let errors = self.reports.iter().filter(|report| report.kind == DiagnosticKind::Error);
        let place = |error: &Diagnostic| self.source.get(error.span.offset() as usize..).unwrap_or_default();
        errors.map(|error| (&*error.message, place(error).split(' ').next().unwrap())).collect()
    }

    /// The lines of a page with `|` between them, and the pages with `¶`.
    fn text(&self) -> String {
        Vec::from_iter(self.pages.iter().map(|page| text(&page.root))).join("¶")
    }

    fn lines(&self) -> Vec<&BoxNode> {
        boxes_in(boxes_in(&self.pages[0].root)[0])
    }

    /// Those of the first page. A rule is a `_`.
    fn marks(&self) -> Vec<Mark> {
        let mut marks = Vec::new();
        let page = &self.pages[0];
        add_marks(page, &page.root, Point { h: Scaled::ZERO, v: page.root.height }, &mut marks);
        marks
    }

    fn mark(&self, char: char) -> Mark {
        self.marks().into_iter().find(|mark| mark.char == char).unwrap()
    }

    /// How far right of one character another is, and how far below.
    fn between(&self, from: char, to: char) -> [f64; 2] {
        let (from, to) = (self.mark(from), self.mark(to));
        [to.x - from.x, to.y - from.y].map(hundredths)
    }
}

fn hundredths(value: f64) -> f64 {
    (value * 100.0).round() / 100.0
}

fn points(length: Scaled) -> f64 {
    hundredths(f64::from(length.0) / units::POINT)
}

fn boxes_in(node: &BoxNode) -> Vec<&BoxNode> {
    node.children.iter().filter_map(|child| if let Node::Box(inner) = child { Some(&**inner) } else { None }).collect()
}

fn text(node: &BoxNode) -> String {
    if node.axis == quoin_boxes::Axis::Vertical {
        return Vec::from_iter(boxes_in(node).into_iter().map(text)).join("|");
    }
    let piece = |child: &Node| match child {
        Node::Char(char) => char::from(char.code).to_string(),
        Node::Ligature(ligature) => format!("<{}>", String::from_utf8_lossy(&ligature.originals)),
        Node::Glue(glue) if glue.origin == GlueOrigin::Space => " ".into(),
        Node::Box(inner) => text(inner),
        _ => String::new(),
    };
    node.children.iter().map(piece).collect()
}

fn add_marks(page: &Page, node: &BoxNode, origin: Point, marks: &mut Vec<Mark>) {
    for placed in layout::children(node, origin, &page.fonts) {
        let (char, font) = match placed.node {
            Node::Box(inner) => {
                add_marks(page, inner, placed.origin, marks);
                continue;
            }
            Node::Rule(_) => ('_', String::new()),
            other if let Some(char) = other.as_char() => {
                (char.code.into(), String::from_utf8_lossy(page.font(char.font).unwrap().metrics.name()).into())
            }
            _ => continue,
        };
        let [x, y] = [placed.origin.h, placed.origin.v].map(|length| f64::from(length.0) / units::POINT);
        marks.push(Mark { char, font, x, y, size: [placed.width, placed.height + placed.depth].map(points) });
    }
}
