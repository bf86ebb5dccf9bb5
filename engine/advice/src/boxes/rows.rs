//! The rows of an alignment on a page.

use std::sync::Arc;

use quoin_boxes::{Axis, BoxNode, GlueOrigin, Node, PageFont};

use crate::{BoxPlace, nodes};

/// Each with its index in the list at `path`.
pub(super) struct Rows<'a> {
    pub path: Vec<u32>,
    pub rows: Vec<(usize, &'a Arc<BoxNode>)>,
}

fn is_row(found: &BoxNode) -> bool {
    found.children.first().is_some_and(|first: &Node| nodes::has_origin(first, &[GlueOrigin::TabSkip]))
}

fn boxes(list: &BoxNode) -> impl DoubleEndedIterator<Item = (usize, &Arc<BoxNode>)> {
    list.children.iter().enumerate().filter_map(|(index, node): (usize, &Node)| Some((index, nodes::as_box(node)?)))
}

impl<'a> Rows<'a> {
    /// Those of the table that a box is, or holds alone. `path` leads to the box.
    pub fn inside(mut found: &'a BoxNode, mut path: Vec<u32>) -> Option<Rows<'a>> {
        while found.axis == Axis::Horizontal {
            let (index, widest): (usize, &Arc<BoxNode>) = boxes(found).max_by_key(|(_, inner)| inner.width)?;
            path.push(index as u32);
            found = widest;
        }
        let rows: Vec<(usize, &Arc<BoxNode>)> = boxes(found).filter(|(_, row)| is_row(row)).collect();
        (!rows.is_empty()).then_some(Rows { path, rows })
    }

    /// Those around a reported row. amsmath reports an empty box in a vbox of its own, which comes after its rows.
    pub fn near(place: BoxPlace<'a>) -> Option<Rows<'a>> {
        (place.path.len().saturating_sub(3)..place.path.len()).rev().find_map(|depth: usize| {
            let (list, own): (&BoxNode, usize) =
                (nodes::box_at(place.page, &place.path[..depth])?, place.path[depth] as usize);
            let earlier = boxes(list).rev().skip_while(|(index, _)| *index >= own).take_while(|(_, row)| is_row(row));
            let mut rows: Vec<(usize, &Arc<BoxNode>)> = earlier.collect();
            rows.reverse();
            rows.extend(boxes(list).skip_while(|(index, _)| *index < own).take_while(|(_, row)| is_row(row)));
            (!rows.is_empty()).then(|| Rows { path: place.path[..depth].to_vec(), rows })
        })
    }

    /// The number of the row that has most in it.
    pub fn fullest(&self, fonts: &[PageFont]) -> usize {
        let content = |row: &BoxNode| {
            let parts = cells(row)
                .flat_map(|(_, cell)| &cell.children)
                .filter(|node| !matches!(node, Node::Glue(_) | Node::Kern(_)));
            parts.map(|node: &Node| i64::from(nodes::width(node, fonts).0.max(0))).sum::<i64>()
        };
        (0..self.rows.len()).rev().max_by_key(|&number: &usize| content(self.rows[number].1)).unwrap_or(0)
    }

    pub fn path_of(&self, number: usize) -> Vec<u32> {
        [&self.path[..], &[self.rows[number].0 as u32]].concat()
    }
}

/// Each with its index in the row.
pub(super) fn cells(row: &BoxNode) -> impl Iterator<Item = (usize, &Arc<BoxNode>)> {
    boxes(row)
}
