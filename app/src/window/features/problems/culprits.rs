//! What is to blame for a problem, lit on its page.

use std::ops::Range;

use eframe::egui::{Color32, Painter, Rect, StrokeKind};
use quoin_live::{
    Culprit, Diagnostic, Snapshot,
    tree::{Item, Tree},
};

use super::index::{RectPt, union};

/// It lies on paper, so it is the same in both themes.
const COLOUR: Color32 = Color32::from_rgb(0x2a, 0x6b, 0xd8);
/// An indent has no height, and a space between two minipages is a hair's breadth.
const LEAST_SIZE_PT: [f64; 2] = [1.0, 10.0];

pub fn rects(snapshot: &Snapshot, diagnostic: &Diagnostic) -> Vec<RectPt> {
    let mut all = diagnostic.culprits.iter().filter_map(|culprit: &Culprit| culprit.nodes.as_ref()).peekable();
    let page = all.peek().and_then(|_| snapshot.pages.get(diagnostic.page?.checked_sub(1)?)?.boxes.as_ref());
    let Some(tree) = page.map(Tree::of_page) else { return Vec::new() };
    let rect = |(path, children): &(Vec<u32>, Range<usize>)| {
        let items = children.clone().filter_map(|index: usize| tree.find(&[path, &[index as u32][..]].concat()));
        let [left, top, width, height]: RectPt = items.filter_map(Item::area_pt).reduce(union)?;
        let [wide, high]: [f64; 2] = [width.max(LEAST_SIZE_PT[0]), height.max(LEAST_SIZE_PT[1])];
        Some([left, top + height - high, wide, high])
    };
    all.filter_map(rect).collect()
}

pub fn paint(painter: &Painter, rects: impl Iterator<Item = Rect>) {
    for rect in rects {
        painter.rect(rect, 0, COLOUR.gamma_multiply(0.04), (2.0, COLOUR), StrokeKind::Middle);
    }
}
