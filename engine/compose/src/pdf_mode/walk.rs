//! Goes through a shipped box tree in the order in which it is drawn, which is that of the page's marks.

use std::slice;

use quoin_boxes::layout::{self, Children, Placed, Point};
use quoin_boxes::pdf::{PageMark, PageMarkKind};
use quoin_boxes::{BoxNode, Char, Node, Page, WhatsitKind, stack};
use quoin_scene::Rule;

/// As in the DVI writer. Leaders of a narrow box can ask for billions.
const MAX_ITEMS: usize = 1 << 25;

/// Is shown what is on a page. Positions are on the scene's grid.
pub trait Visitor {
    /// `expansion` is in thousandths.
    fn character(&mut self, character: &Char, expansion: i16, at: [i32; 2]);

    fn rule(&mut self, rule: Rule);

    fn mark(&mut self, mark: &PageMarkKind, at: [i32; 2]);
}

pub fn walk(page: &Page, visitor: &mut impl Visitor) {
    let Some(pdf) = &page.pdf else { return };
    pdf.opening_marks.iter().for_each(|mark: &PageMarkKind| visitor.mark(mark, on_grid(pdf.corner)));
    Walk { page, marks: pdf.marks.iter(), visitor, items_left: MAX_ITEMS }
        .pass_box(&page.root, layout::root_origin(page));
}

pub fn on_grid(point: Point) -> [i32; 2] {
    [point.h.0, point.v.0]
}

struct Walk<'a, V> {
    page: &'a Page,
    marks: slice::Iter<'a, PageMark>,
    visitor: &'a mut V,
    items_left: usize,
}

impl<V: Visitor> Walk<'_, V> {
    fn pass_box(&mut self, node: &BoxNode, origin: Point) {
        self.items_left = self.items_left.saturating_sub(node.children.len() + 1);
        if self.items_left == 0 {
            return;
        }
        let children: Children = layout::children(node, origin, &self.page.fonts);
        stack::descend(node.nesting.into(), || match node.arrangement {
            Some(_) => children.in_page_order().iter().for_each(|child: &Placed| self.pass(&children, child)),
            None => children.clone().for_each(|child: Placed| self.pass(&children, &child)),
        });
    }

    #[inline]
    fn pass(&mut self, list: &Children, child: &Placed) {
        match child.node {
            node if let Some(character) = node.as_char() => {
                self.visitor.character(character, node.expansion(), on_grid(child.origin));
            }
            Node::Box(inner) => self.pass_box(inner, child.origin),
            Node::Leaders(leaders) if let Node::Box(inner) = &leaders.content => {
                for origin in list.leader_copies(child).take(self.items_left) {
                    self.pass_box(inner, origin);
                }
            }
            Node::Rule(_) | Node::Leaders(_) => {
                let (width, height): (i32, i32) = (child.width.0, (child.height + child.depth).0);
                if width > 0 && height > 0 {
                    self.visitor.rule(Rule {
                        corner: [child.origin.h.0, (child.origin.v + child.depth).0],
                        width,
                        height,
                    });
                }
            }
            Node::Whatsit(whatsit)
                if makes_mark(&whatsit.kind)
                    && let Some(mark) = self.marks.next() =>
            {
                self.visitor.mark(&mark.kind, on_grid(mark.at));
            }
            _ => {}
        }
    }
}

pub fn makes_mark(kind: &WhatsitKind) -> bool {
    match kind {
        WhatsitKind::Pdf(whatsit) => whatsit.makes_mark(),
        _ => matches!(kind, WhatsitKind::Special(_) | WhatsitKind::LateSpecial(_)),
    }
}
