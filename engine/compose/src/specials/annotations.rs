//! Builds a page's [`Navigation`].

use kurbo::{Affine, Point, Rect};
use quoin_scene::{Anchor, Dictionary, Link, LinkRect, Navigation, Object, OutlineEntry, Target, View};

use crate::actions::{self, link};
use crate::syntax::Reason;

/// For a link around nothing but space, whose box a DVI file does not record.
const BLANK_HEIGHT: f64 = 6.0;

struct OpenLink {
    link: Link,
    start: Point,
    /// On paper.
    lines: Vec<Rect>,
    /// The right end of the baseline of what it last covered.
    end: Point,
    is_continued: bool,
    /// In XDV, how many boxes it began in. Each box at that depth is one of its lines, and nothing outside is.
    depth: Option<usize>,
    has_ended_line: bool,
}

#[derive(Default)]
pub struct Annotations {
    navigation: Navigation,
    open: Option<OpenLink>,
    /// How many boxes the current place is in. It is known only in XDV.
    depth: Option<usize>,
    /// From `pdf:nolink` to `pdf:link`, as in a running head, nothing is added to the open link.
    pub is_paused: bool,
}

impl Annotations {
    #[inline]
    pub fn has_open_link(&self) -> bool {
        self.open.is_some()
    }

    pub fn begin_annotation(&mut self, entries: &Dictionary, start: Point) -> Result<(), Reason> {
        self.begin(link(entries)?, start);
        Ok(())
    }

    pub fn begin_link(&mut self, target: Target, start: Point) {
        let appearance = Dictionary::from([("Border".into(), Object::Array(vec![Object::Number(0.0); 3]))]);
        self.begin(Link::new(target, appearance), start);
    }

    fn begin(&mut self, link: Link, start: Point) {
        self.abandon_link();
        self.open = Some(OpenLink {
            link,
            start,
            lines: Vec::new(),
            end: start,
            is_continued: false,
            depth: self.depth,
            has_ended_line: false,
        });
    }

    /// Says that the open link began on the page before.
    pub fn note_continued_link(&mut self) {
        if let Some(open) = &mut self.open {
            open.is_continued = true;
        }
    }

    pub fn set_depth(&mut self, depth: usize) {
        self.depth = Some(depth);
        if let Some(open) = &mut self.open {
            open.has_ended_line |= self.depth < open.depth;
        }
    }

    pub fn cover(&mut self, area: Rect, baseline: f64, size: f64, to_paper: Affine) {
        let Some(open) = self.open.as_mut().filter(|it| !self.is_paused && self.depth >= it.depth) else { return };
        let drop = (open.end.y - baseline).abs();
        let is_new_line: bool = match open.depth {
            Some(_) => std::mem::take(&mut open.has_ended_line),
            None => drop > 0.8 * size && area.x0 < open.end.x - size || drop > 3.0 * size,
        };
        let on_paper = to_paper.transform_rect_bbox(area);
        match open.lines.last_mut().filter(|_| !is_new_line) {
            Some(line) => *line = line.union(on_paper),
            None => open.lines.push(on_paper),
        }
        open.end = Point::new(area.x1, baseline);
    }

    /// Of a link that crosses pages only the first and last lines count, since the running heads lie between them.
    pub fn end_link(&mut self, end: Point, to_paper: Affine) {
        let Some(OpenLink { link, start, mut lines, is_continued, .. }) = self.open.take() else { return };
        if is_continued {
            lines.drain(..lines.len().saturating_sub(1));
        } else if lines.is_empty() && self.depth.is_none() && start.y == end.y && start.x < end.x {
            lines.push(to_paper.transform_rect_bbox(Rect::new(start.x, start.y, end.x, end.y + BLANK_HEIGHT)));
        }
        self.add_link(link, &lines);
    }

    fn abandon_link(&mut self) {
        if let Some(OpenLink { link, lines, .. }) = self.open.take() {
            self.add_link(link, &lines[..lines.len().min(1)]);
        }
    }

    pub fn add_annotation(&mut self, entries: &Dictionary, area: Rect) -> Result<(), Reason> {
        self.add_link(link(entries)?, &[area]);
        Ok(())
    }

    fn add_link(&mut self, mut link: Link, lines: &[Rect]) {
        let lines = lines.iter().filter(|line| line.is_finite());
        link.rects =
            lines.map(|line| LinkRect { left: line.x0, bottom: line.y0, right: line.x1, top: line.y1 }).collect();
        if !link.rects.is_empty() {
            self.navigation.links.push(link);
        }
    }

    pub fn add_anchor(&mut self, name: String, destination: &Object) -> Result<(), Reason> {
        let Some([_page, fit @ ..]) = destination.array() else { return Err("a destination is missing".into()) };
        self.navigation.anchors.push(Anchor::new(name, actions::view(fit)));
        Ok(())
    }

    pub fn add_anchor_at(&mut self, name: String, corner: Point) {
        let view = View::new("XYZ", vec![Some(corner.x), Some(corner.y), None]);
        self.navigation.anchors.push(Anchor::new(name, view));
    }

    pub fn add_outline_entry(&mut self, level: i32, is_open: bool, entries: &Dictionary) {
        let title = entries.get("Title").and_then(actions::text).unwrap_or_default();
        self.navigation.outline.push(OutlineEntry::new(level, title, actions::target(entries).ok(), is_open));
    }

    /// As [`actions::put`].
    pub fn put(&mut self, name: &str, entries: &Dictionary) {
        actions::put(&mut self.navigation, name, entries);
    }

    pub fn finish(mut self) -> Navigation {
        self.abandon_link();
        self.navigation
    }
}
