//! The whatsits that mark out an area of the page: links, annotations, destinations and the beads of threads.

use quoin_boxes::layout::Point;
use quoin_boxes::pdf::{
    Area, Extent, Fit, Identifier, ObjectNumber, PageAnnotation, PageBead, PageDestination, PdfWhatsit, PlaceName,
};
use quoin_boxes::{Axis, BoxNode, Rule, Scaled, TokenText};

use super::{Parent, Shipment, Site};
use crate::control::machine::Machine;
use crate::control::output::pdf_warnings;
use crate::flow::Flow;
use crate::host::{Answer, Request};
use crate::language::Dimen;
use crate::state::OpenLink;
use crate::tokenize::Raise;

/// As in pdfTeX.
const MOST_OPEN_LINKS: usize = 10;

/// A thread that gets a bead in each vbox which is as deep as the one that it began in.
pub(super) struct RunningThread {
    name: PlaceName,
    depth: usize,
    extent: Extent,
    margin: Scaled,
}

impl Shipment<'_> {
    pub(super) fn annotate(&mut self, tex: &mut Machine, whatsit: &PdfWhatsit, site: Site) -> Flow {
        if let Some(problem) = self.objection(whatsit, site.parent.node.axis) {
            return tex.as_if_at(site.span, |tex: &mut Machine| tex.scanner().pdftex_error("ext4", problem));
        }
        match whatsit {
            PdfWhatsit::StartLink { number, extent, attributes, action } => {
                let entries: Box<[u8]> = attributes.as_ref().map(|it: &TokenText| it.text.clone()).unwrap_or_default();
                let link: OpenLink =
                    OpenLink { depth: site.parent.depth, extent: *extent, entries, action: action.clone() };
                self.start_link(tex, link, *number, site)?;
            }
            PdfWhatsit::EndLink => self.end_link(tex, site)?,
            PdfWhatsit::RunningLinks(are_on) => tex.env.pdf.holds_links = !are_on,
            PdfWhatsit::EndThread => self.end_thread(tex, site)?,
            _ if site.parent.is_in_leaders => {}
            PdfWhatsit::Annotation { number, extent, text } => {
                let area: Area = self.area(site.parent, site.at, *extent, Scaled::ZERO);
                self.add_annotation(PageAnnotation {
                    number: Some(*number),
                    area,
                    entries: text.text.clone(),
                    action: None,
                });
            }
            &PdfWhatsit::Destination { ref name, structure, fit, extent } => {
                self.place_destination(tex, name.place(), structure, fit, extent, site);
            }
            PdfWhatsit::Thread { is_running, extent, attributes, name } => {
                self.add_bead(tex, name, attributes.clone(), *extent, *is_running, site);
            }
            _ => {}
        }
        Ok(())
    }

    /// Why a whatsit cannot be here, in pdfTeX's words.
    fn objection(&self, whatsit: &PdfWhatsit, axis: Axis) -> Option<&'static str> {
        Some(match (whatsit, axis) {
            (PdfWhatsit::StartLink { .. }, Axis::Vertical) => "\\pdfstartlink ended up in vlist",
            (PdfWhatsit::EndLink, Axis::Vertical) => "\\pdfendlink ended up in vlist",
            (PdfWhatsit::Thread { is_running: true, .. }, Axis::Horizontal) => "\\pdfstartthread ended up in hlist",
            (PdfWhatsit::EndThread, Axis::Horizontal) => "\\pdfendthread ended up in hlist",
            _ if !self.is_form => return None,
            (PdfWhatsit::Annotation { .. }, _) => "annotations cannot be inside an XForm",
            (PdfWhatsit::StartLink { .. }, _) => "link annotations cannot be inside an XForm",
            (PdfWhatsit::Destination { .. }, _) => "destinations cannot be inside an XForm",
            (PdfWhatsit::Thread { .. }, _) => "threads cannot be inside an XForm",
            _ => return None,
        })
    }

    pub(super) fn on_paper(&self, at: Point) -> [Scaled; 2] {
        [at.h - self.pdf.corner.h, self.pdf.corner.v - at.v]
    }

    /// A size that is not given reaches to the edge of the enclosing box.
    fn area(&self, parent: Parent, at: Point, extent: Extent, margin: Scaled) -> Area {
        let ([left, baseline], [box_left, box_baseline]) = (self.on_paper(at), self.on_paper(parent.origin));
        let BoxNode { width, height, depth, .. } = *parent.node;
        let given = |length: Scaled| Some(length).filter(|_| length != Rule::RUNNING);
        let right: Scaled = given(extent.width).map_or(box_left + width, |width: Scaled| left + width);
        let top: Scaled = given(extent.height).map_or(box_baseline + height, |height: Scaled| baseline + height);
        let bottom: Scaled = given(extent.depth).map_or(box_baseline - depth, |depth: Scaled| baseline - depth);
        let Area { left, bottom, right, top } = self.transforms.cover(Area { left, bottom, right, top });
        Area { left: left - margin, bottom: bottom - margin, right: right + margin, top: top + margin }
    }

    /// A box that is shown twice has two annotations, of which the first has the number.
    fn add_annotation(&mut self, mut annotation: PageAnnotation) -> usize {
        if annotation.number.is_some_and(|number: ObjectNumber| !self.annotation_numbers.insert(number)) {
            annotation.number = None;
        }
        self.pdf.annotations.push(annotation);
        self.pdf.annotations.len() - 1
    }

    fn add_link_line(
        &mut self,
        tex: &Machine,
        link: &OpenLink,
        number: Option<ObjectNumber>,
        parent: Parent,
        at: Point,
    ) -> LinkLine {
        let area: Area = self.area(parent, at, link.extent, tex.env.dimen(Dimen::PdfLinkMargin));
        let (entries, action) = (link.entries.clone(), Some(link.action.clone()));
        let index: usize = self.add_annotation(PageAnnotation { number, area, entries, action });
        LinkLine {
            index,
            start: at,
            parent_origin: parent.origin,
            parent_size: [parent.node.height, parent.node.depth],
        }
    }

    fn start_link(&mut self, tex: &mut Machine, link: OpenLink, number: ObjectNumber, site: Site) -> Flow {
        if tex.env.pdf.open_links.len() == MOST_OPEN_LINKS {
            return tex.overflow("pdf link stack size", MOST_OPEN_LINKS);
        }
        pdf_warnings::note_target(&mut tex.scanner(), &link.action, site.span);
        let line: LinkLine = self.add_link_line(tex, &link, Some(number), site.parent, site.at);
        self.link_lines.push(Some(line));
        tex.env.pdf.open_links.push(link);
        Ok(())
    }

    /// At the start of an hbox.
    pub(super) fn continue_links(&mut self, tex: &Machine, parent: Parent) {
        if tex.env.pdf.holds_links || self.is_form {
            return;
        }
        for (index, link) in tex.env.pdf.open_links.iter().enumerate().filter(|(_, link)| link.depth == parent.depth) {
            self.link_lines[index] = Some(self.add_link_line(tex, link, None, parent, parent.origin));
        }
    }

    fn end_link(&mut self, tex: &mut Machine, site: Site) -> Flow {
        let Some(link) = tex.env.pdf.open_links.pop() else {
            let problem: &str = "pdf_link_stack empty, \\pdfendlink used without \\pdfstartlink?";
            return tex.as_if_at(site.span, |tex: &mut Machine| tex.scanner().pdftex_error("ext4", problem));
        };
        if link.depth != site.parent.depth {
            let problem: &[u8] = b"\\pdfendlink ended up in different nesting level than \\pdfstartlink";
            tex.scanner().pdf_warning("", problem, site.span);
            tex.job.out.end_line();
        }
        if let (Some(Some(line)), Rule::RUNNING) = (self.link_lines.pop(), link.extent.width) {
            self.shorten(line, link.extent, site.at, tex.env.dimen(Dimen::PdfLinkMargin));
        }
        Ok(())
    }

    /// Ends a link's last line at `end`. Under a matrix, pdfTeX adds the margin both before and after applying it.
    fn shorten(&mut self, line: LinkLine, extent: Extent, end: Point, margin: Scaled) {
        if !self.transforms.is_in_force() {
            self.pdf.annotations[line.index].area.right = self.on_paper(end)[0] + margin;
            return;
        }
        let mut node: BoxNode = BoxNode::default();
        [node.height, node.depth] = line.parent_size;
        let parent: Parent = Parent { node: &node, origin: line.parent_origin, depth: 0, is_in_leaders: false };
        let extent: Extent = Extent { width: end.h - line.start.h + margin, ..extent };
        self.pdf.annotations[line.index].area = self.area(parent, line.start, extent, margin);
    }

    fn place_destination(
        &mut self,
        tex: &mut Machine,
        name: PlaceName,
        structure: Option<ObjectNumber>,
        fit: Fit,
        extent: Extent,
        site: Site,
    ) {
        if structure.is_none() && tex.scanner().ask(Request::PlaceDestination(name.clone())) == Answer::Flag(false) {
            return pdf_warnings::repeated_destination(&mut tex.scanner(), &name, site.span);
        }
        let has_margin: bool = fit == Fit::Rectangle || self.transforms.is_in_force();
        let margin: Scaled = if has_margin { tex.env.dimen(Dimen::PdfDestMargin) } else { Scaled::ZERO };
        let area: Area = self.area(site.parent, site.at, extent, margin);
        self.pdf.destinations.push(PageDestination { name, structure, fit, area });
    }

    fn add_bead(
        &mut self,
        tex: &Machine,
        name: &Identifier,
        attributes: Option<TokenText>,
        extent: Extent,
        is_running: bool,
        site: Site,
    ) {
        let margin: Scaled = tex.env.dimen(Dimen::PdfThreadMargin);
        let area: Area = self.area(site.parent, site.at, extent, margin);
        self.pdf.beads.push(PageBead { thread: name.place(), attributes, area });
        if is_running {
            self.thread = Some(RunningThread { name: name.place(), depth: site.parent.depth, extent, margin });
        }
    }

    /// At the start of a vbox.
    pub(super) fn continue_thread(&mut self, parent: Parent) {
        if let Some(thread) = &self.thread
            && (thread.depth, thread.extent.depth) == (parent.depth, Rule::RUNNING)
        {
            let top: Point = Point { v: parent.origin.v - parent.node.height, ..parent.origin };
            let area: Area = self.area(parent, top, thread.extent, thread.margin);
            self.pdf.beads.push(PageBead { thread: thread.name.clone(), attributes: None, area });
        }
    }

    fn end_thread(&mut self, tex: &mut Machine, site: Site) -> Flow {
        let Some(thread) = self.thread.take() else { return Ok(()) };
        if thread.depth != site.parent.depth {
            let problem: &str = "\\pdfendthread ended up in different nesting level than \\pdfstartthread";
            return tex.as_if_at(site.span, |tex: &mut Machine| tex.scanner().pdftex_error("ext4", problem));
        }
        let bottom: Scaled = self.on_paper(site.at)[1] - thread.margin;
        let last: Option<&mut PageBead> = self.pdf.beads.iter_mut().rfind(|bead| bead.thread == thread.name);
        if let (Some(bead), Rule::RUNNING) = (last, thread.extent.depth) {
            bead.area.bottom = bottom;
        }
        Ok(())
    }
}

/// The part of a link that is on its latest line.
#[derive(Clone, Copy)]
pub(super) struct LinkLine {
    /// Among the page's annotations.
    index: usize,
    start: Point,
    parent_origin: Point,
    /// The line's height and depth.
    parent_size: [Scaled; 2],
}
