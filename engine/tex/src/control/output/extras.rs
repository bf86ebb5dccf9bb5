//! Going through a page that is being shipped, for what it holds beside ink.

use std::sync::Arc;

use quoin_boxes::layout::Point;
use quoin_boxes::pdf::PdfWhatsit;
use quoin_boxes::{BoxNode, Node, Page, Scaled, TokenText, Whatsit, WhatsitKind, layout, stack};

use super::whatsits;
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::host::Excess;
use crate::language::{Dimen, Token};
use crate::show::{Tokens, text};
use crate::state::Environment;
use crate::tokenize::Raise;

pub(super) const INCH: Scaled = Scaled(4_736_286);

/// As in the DVI writer. Copies of copies let a few lines of input ask for billions.
pub(super) const MAX_PAGE_ITEMS: usize = 1 << 25;

/// What a page holds beside ink.
#[derive(Default)]
pub(super) struct PageExtras {
    item_count: usize,
    pub(super) has_directions: bool,
    pub(super) has_saved_positions: bool,
    pub(super) has_file_commands: bool,
    pub(super) has_snaps: bool,
    pub(super) has_late_specials: bool,
    pub(super) has_pdf_whatsits: bool,
    /// Some special has to be [`respelled`].
    pub(super) has_outdated_specials: bool,
}

impl PageExtras {
    pub(super) fn add(&mut self, tex: &mut Machine, nodes: &[Node]) -> Flow {
        self.item_count += nodes.len();
        if self.item_count > MAX_PAGE_ITEMS {
            let help = "The page probably holds copies of copies of a box.";
            return tex.exceed(Excess::new("items on a page", MAX_PAGE_ITEMS as u64, help));
        }
        for node in nodes {
            match node {
                Node::Box(inner) if !inner.is_only_text => {
                    tex.tick()?;
                    stack::descend(inner.nesting.into(), || self.add(tex, &inner.children))?;
                }
                Node::Leaders(leaders) => self.add(tex, std::slice::from_ref(&leaders.content))?,
                Node::Math(switch) => self.has_directions |= switch.kind.is_direction(),
                Node::Whatsit(whatsit) => match &whatsit.kind {
                    WhatsitKind::Special(text) => self.has_outdated_specials |= respelled(&tex.env, text).is_some(),
                    WhatsitKind::SavePosition => self.has_saved_positions = true,
                    WhatsitKind::Language { .. } | WhatsitKind::Picture(_) => {}
                    WhatsitKind::LateSpecial(_) => self.has_late_specials = true,
                    WhatsitKind::Pdf(PdfWhatsit::Snap(_) | PdfWhatsit::SnapOrigin) => self.has_snaps = true,
                    WhatsitKind::Pdf(_) => self.has_pdf_whatsits = true,
                    _ => self.has_file_commands = true,
                },
                _ => {}
            }
        }
        Ok(())
    }
}

/// Opens, writes and closes, except inside leaders.
pub(super) fn perform_in_list_order(tex: &mut Machine, nodes: &[Node]) -> Flow {
    for node in nodes {
        match node {
            Node::Box(inner) if !inner.is_only_text => {
                tex.tick()?;
                stack::descend(inner.nesting.into(), || perform_in_list_order(tex, &inner.children))?;
            }
            Node::Whatsit(whatsit) => whatsits::perform(tex, &whatsit.kind)?,
            _ => {}
        }
    }
    Ok(())
}

/// Like [`perform_in_list_order`], and turns each late special into the ordinary one that it now comes to.
pub(super) fn expand_late_specials(tex: &mut Machine, nodes: &mut [Node], performs: bool) -> Flow {
    for node in nodes {
        match node {
            Node::Box(inner) if !inner.is_only_text => {
                tex.tick()?;
                let depth: usize = inner.nesting.into();
                stack::descend(depth, || expand_late_specials(tex, &mut Arc::make_mut(inner).children, performs))?;
            }
            Node::Leaders(leaders) => {
                expand_late_specials(tex, std::slice::from_mut(&mut Arc::make_mut(leaders).content), false)?;
            }
            Node::Whatsit(whatsit) if let WhatsitKind::LateSpecial(content) = &whatsit.kind => {
                let text: Box<[u8]> = whatsits::expanded(tex, content)?.into();
                Arc::make_mut(whatsit).kind = WhatsitKind::Special(TokenText { tokens: Box::default(), text });
            }
            Node::Whatsit(whatsit) if performs => whatsits::perform(tex, &whatsit.kind)?,
            _ => {}
        }
    }
    Ok(())
}

/// The slower way, for a page on which it matters where things are. Even leaders save their positions.
pub(super) fn perform_in_page_order(
    tex: &mut Machine,
    page: &Page,
    parent: &BoxNode,
    origin: Point,
    in_leaders: bool,
) -> Flow {
    tex.tick()?;
    let children = layout::children(parent, origin, &page.fonts);
    for child in children.in_page_order() {
        match child.node {
            Node::Box(inner) => stack::descend(inner.nesting.into(), || {
                perform_in_page_order(tex, page, inner, child.origin, in_leaders)
            })?,
            Node::Leaders(leaders) => {
                if let (Node::Box(inner), Some(last)) = (&leaders.content, children.leader_copies(&child).last()) {
                    stack::descend(inner.nesting.into(), || perform_in_page_order(tex, page, inner, last, true))?;
                }
            }
            Node::Whatsit(whatsit) if whatsit.kind == WhatsitKind::SavePosition => {
                tex.job.last_position = from_bottom_left(&tex.env, page, child.origin);
            }
            Node::Whatsit(whatsit) if !in_leaders => whatsits::perform(tex, &whatsit.kind)?,
            _ => {}
        }
    }
    Ok(())
}

/// Measures from the paper's corner. Without `\pdfpageheight`, the paper has equal margins above and below the box.
fn from_bottom_left(env: &Environment, page: &Page, point: Point) -> (Scaled, Scaled) {
    let height = match env.dimen(Dimen::PdfPageHeight) {
        Scaled::ZERO => page.root.height + page.root.depth + (page.v_offset + INCH) * 2,
        given => given,
    };
    (point.h + INCH, height - point.v - INCH)
}

/// A special's text, if `\escapechar` or a category code has changed how its control sequences print.
fn respelled(env: &Environment, content: &TokenText) -> Option<Vec<u8>> {
    let tokens = content.tokens.iter().map(|&bits| Token(bits));
    tokens.clone().find_map(Token::symbol)?;
    Some(text!(env, Tokens(&tokens.collect::<Vec<_>>()))).filter(|text| **text != *content.text)
}

pub(super) fn respell_specials(env: &Environment, parent: &mut BoxNode) {
    stack::descend(parent.nesting.into(), || respell_list(env, &mut parent.children));
    parent.measure_nesting();
}

fn respell_list(env: &Environment, nodes: &mut [Node]) {
    for node in nodes {
        match node {
            Node::Box(inner) => respell_specials(env, Arc::make_mut(inner)),
            Node::Leaders(leaders) => respell_list(env, std::slice::from_mut(&mut Arc::make_mut(leaders).content)),
            Node::Whatsit(whatsit) => {
                if let Whatsit { kind: WhatsitKind::Special(content), .. } = Arc::make_mut(whatsit)
                    && let Some(text) = respelled(env, content)
                {
                    content.text = text.into();
                }
            }
            _ => {}
        }
    }
}
