//! Going through a page or a form that is shipped in PDF mode, in the order in which it is drawn.
//!
//! This does what the whatsits ask for, and notes in a [`PdfPage`] what they come to. `quoin-compose` later goes through
//! the boxes in the same order, and takes one of the page's marks at each whatsit that makes one.

mod annotations;
mod literals;
mod transforms;

use quoin_boxes::layout::{self, Children, Placed, Point};
use quoin_boxes::pdf::{ObjectNumber, PageMark, PageMarkKind, PdfPage, PdfWhatsit};
use quoin_boxes::{Axis, BoxNode, Node, Page, Span, Whatsit, WhatsitKind, stack};
use rustc_hash::FxHashSet;

use self::annotations::{LinkLine, RunningThread};
use self::transforms::Transforms;
use super::extras::MAX_PAGE_ITEMS;
use super::whatsits;
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::host::Excess;
use crate::state::OpenLink;
use crate::tokenize::Raise;

/// One page or form on its way out.
pub(super) struct Shipment<'a> {
    page: &'a Page,
    pdf: PdfPage,
    is_form: bool,
    transforms: Transforms,
    /// For each open link, its latest annotation on this page.
    link_lines: Vec<Option<LinkLine>>,
    annotation_numbers: FxHashSet<ObjectNumber>,
    thread: Option<RunningThread>,
    /// Those that it shows, in order.
    forms: Vec<ObjectNumber>,
    leader_copies: usize,
}

/// A box that is being gone through.
#[derive(Clone, Copy)]
struct Parent<'a> {
    node: &'a BoxNode,
    origin: Point,
    /// How many boxes lie around it.
    depth: usize,
    is_in_leaders: bool,
}

/// Where a whatsit is.
#[derive(Clone, Copy)]
struct Site<'a> {
    parent: Parent<'a>,
    at: Point,
    span: Span,
}

impl<'a> Shipment<'a> {
    /// Completes `pdf`, which has the size. Also returns the forms that are shown.
    pub(super) fn ship(
        tex: &mut Machine,
        page: &'a Page,
        pdf: PdfPage,
        is_form: bool,
    ) -> Flow<(PdfPage, Vec<ObjectNumber>)> {
        let link_lines: Vec<Option<LinkLine>> = vec![None; tex.env.pdf.open_links.len()];
        let (transforms, annotation_numbers, thread, forms, leader_copies) = Default::default();
        let mut shipment: Shipment =
            Shipment { page, pdf, is_form, transforms, link_lines, annotation_numbers, thread, forms, leader_copies };
        shipment.open(tex);
        let root: Parent =
            Parent { node: &page.root, origin: layout::root_origin(page), depth: 0, is_in_leaders: false };
        shipment.pass_box(tex, root)?;
        if let unmatched @ 1.. = shipment.transforms.open_saves() {
            let problem: String = format!("{unmatched} unmatched \\pdfsave after {} shipout", shipment.noun());
            return tex.scanner().pdftex_error("\\pdfsave", &problem);
        }
        Ok((shipment.pdf, shipment.forms))
    }

    fn noun(&self) -> &'static str {
        if self.is_form { "form" } else { "page" }
    }

    fn pass_box(&mut self, tex: &mut Machine, parent: Parent<'a>) -> Flow {
        let lies_below = |link: &OpenLink| link.depth >= parent.depth;
        let has_part_to_play: bool = self.thread.is_some() || tex.env.pdf.open_links.iter().any(lies_below);
        if parent.node.children.is_empty() || parent.node.is_only_text && !has_part_to_play {
            return Ok(());
        }
        tex.tick()?;
        match parent.node.axis {
            Axis::Horizontal => self.continue_links(tex, parent),
            Axis::Vertical => self.continue_thread(parent),
        }
        let children: Children = layout::children(parent.node, parent.origin, &self.page.fonts);
        stack::descend(parent.node.nesting.into(), || match parent.node.arrangement {
            Some(_) => {
                children.in_page_order().iter().try_for_each(|it: &Placed| self.pass(tex, parent, &children, it))
            }
            None => children.clone().try_for_each(|child: Placed| self.pass(tex, parent, &children, &child)),
        })
    }

    #[inline]
    fn pass(&mut self, tex: &mut Machine, parent: Parent<'a>, list: &Children<'a>, child: &Placed<'a>) -> Flow {
        let inner = |node: &'a BoxNode, origin: Point| Parent { node, origin, depth: parent.depth + 1, ..parent };
        match child.node {
            Node::Box(node) => self.pass_box(tex, inner(node, child.origin)),
            Node::Leaders(leaders)
                if let Node::Box(node) = &leaders.content
                    && !node.is_only_text =>
            {
                for origin in list.leader_copies(child) {
                    self.count_copy(tex, node)?;
                    self.pass_box(tex, Parent { is_in_leaders: true, ..inner(node, origin) })?;
                }
                Ok(())
            }
            Node::Whatsit(whatsit) => self.perform(tex, whatsit, Site { parent, at: child.origin, span: whatsit.span }),
            _ => Ok(()),
        }
    }

    fn count_copy(&mut self, tex: &mut Machine, node: &BoxNode) -> Flow {
        self.leader_copies += node.children.len();
        if self.leader_copies > MAX_PAGE_ITEMS {
            let help: &str = "The page probably has leaders of a very narrow box.";
            return tex.exceed(Excess::new("items on a page", MAX_PAGE_ITEMS as u64, help));
        }
        Ok(())
    }

    fn perform(&mut self, tex: &mut Machine, whatsit: &Whatsit, site: Site) -> Flow {
        let kind: PageMarkKind = match &whatsit.kind {
            WhatsitKind::Pdf(whatsit) if whatsit.makes_mark() => self.mark_of(tex, whatsit, site)?,
            WhatsitKind::Pdf(whatsit) => return self.annotate(tex, whatsit, site),
            WhatsitKind::Special(content) => self.special(tex, &content.text),
            WhatsitKind::LateSpecial(content) => {
                let text: Vec<u8> = whatsits::expanded(tex, content)?;
                self.special(tex, &text)
            }
            WhatsitKind::SavePosition => {
                tex.job.last_position = self.on_paper(site.at).into();
                return Ok(());
            }
            _ if site.parent.is_in_leaders => return Ok(()),
            other => return whatsits::perform(tex, other),
        };
        self.pdf.marks.push(PageMark { at: site.at, kind });
        Ok(())
    }

    fn mark_of(&mut self, tex: &mut Machine, whatsit: &PdfWhatsit, site: Site) -> Flow<PageMarkKind> {
        Ok(match whatsit {
            PdfWhatsit::Literal { mode, is_late: false, text } => self.literal(*mode, &text.text),
            PdfWhatsit::Literal { mode, text, .. } => self.literal(*mode, &whatsits::expanded(tex, text)?),
            PdfWhatsit::ColourStack { stack, command } => self.change_colour(tex, *stack, command, site.span),
            PdfWhatsit::SetMatrix(text) => self.set_matrix(tex, &text.text, site)?,
            PdfWhatsit::Save => self.save(site),
            PdfWhatsit::Restore => self.restore(tex, site),
            &PdfWhatsit::Form(number, extent) => {
                self.forms.push(number);
                PageMarkKind::Form(number, extent)
            }
            &PdfWhatsit::Image(number, extent) => PageMarkKind::Image(number, extent),
            &PdfWhatsit::InterwordSpaces(are_on) => {
                tex.env.pdf.has_interword_spaces = are_on;
                PageMarkKind::InterwordSpaces(are_on)
            }
            _ => PageMarkKind::FakeSpace,
        })
    }
}
