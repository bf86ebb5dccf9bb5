//! The paragraph builder, whose lines `\hjust to` makes too.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, GlueOrigin, Scaled, Span};

use super::vertical::{ListOwner, is_vertical};
use super::warnings::{self, BoxContext};
use super::{display, ends_paragraph, formula, horizontal, misplaced, output};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::layout::hlist::{self, HItem, HList};
use crate::layout::justify::{fill, hbox};
use crate::layout::linebreak::{self, LineShape};
use crate::layout::vlist::VList;
use crate::tokens::TokenKind;
use crate::tokens::primitives::{Length, Primitive, Skip};

/// A paragraph, or the part of one between displays and ejections.
#[derive(Clone, Copy)]
pub(super) struct ParagraphPart {
    pub(super) width: Scaled,
    /// Its first line does not hang.
    pub(super) is_first: bool,
    pub(super) ends_full: bool,
    pub(super) span: Span,
}

/// From the token that begins it, which is still unread.
pub(super) fn read(tex: &mut Interpreter, page: &mut VList, owner: ListOwner) -> OrStop {
    let (first, mut list) = (tex.peek_raw(), HList::default());
    let mut part =
        ParagraphPart { width: tex.state.settings[Length::HSize], is_first: true, ends_full: false, span: first.span };
    if first.kind == TokenKind::Primitive(Primitive::NoIndent) {
        tex.next_raw();
    } else if !formula::is_at_double_dollar(tex) {
        let mut indentation = BoxNode::empty(Axis::Horizontal, first.span);
        indentation.width = tex.state.settings[Length::ParIndent];
        list.extend([HItem::Node(indentation.into())]);
    }
    if !page.lines.is_empty() || owner == ListOwner::PageBuilder && !tex.pages.is_empty() {
        page.skip(tex.state.settings[Skip::Par], GlueOrigin::ParSkip, first.span);
    }
    loop {
        let end = horizontal::build(tex, &mut list, Some(owner))?;
        part.ends_full = end.kind == TokenKind::Primitive(Primitive::Eject);
        let reach = add_lines(tex, std::mem::take(&mut list), part, page);
        if owner == ListOwner::PageBuilder {
            output::build_pages(tex, page)?;
        }
        match end.kind {
            TokenKind::Math if !tex.is_in_display => display::read(tex, page, part.width, reach)?,
            _ if part.ends_full => {
                tex.next_raw();
                match owner {
                    ListOwner::PageBuilder => output::eject(tex, page)?,
                    ListOwner::Box => misplaced(tex, end, "Only the page builder takes it, so it ends no page here.")?,
                }
            }
            TokenKind::Primitive(primitive) if is_vertical(primitive) => {
                let message = format!("{} cannot be used inside a paragraph", end.describe());
                error(tex, end.span, &message, "A blank line or \\par is missing before it. The paragraph ends here.")?;
                break;
            }
            _ => {
                if ends_paragraph(end) {
                    tex.next_raw();
                }
                break;
            }
        }
        if owner == ListOwner::PageBuilder {
            output::build_pages(tex, page)?;
        }
        (part.is_first, part.span) = (false, tex.peek_raw().span);
    }
    tex.state.clear_hanging_indentation();
    Ok(())
}

/// Returns how far to the right the text of the last line reaches, if there is a line.
pub(super) fn add_lines(
    tex: &mut Interpreter,
    mut list: HList,
    part: ParagraphPart,
    page: &mut VList,
) -> Option<Scaled> {
    list.drop_last_space();
    if list.items.is_empty() {
        return None;
    }
    let settings = &tex.state.settings;
    let (hang, line_skip, is_ragged) = (settings[Length::HangIndent], settings[Skip::Line], settings.is_ragged);
    let first_width = if part.is_first { part.width } else { part.width - hang };
    let shape = LineShape { first_width, width: part.width - hang, is_ragged, ends_full: part.ends_full };
    let lines = linebreak::into_lines(list.items, shape, &tex.fonts);
    let (start, count, mut reach) = (page.lines.len(), lines.len(), None);
    for (index, items) in lines.into_iter().enumerate() {
        let mut nodes = hlist::nodes(&items, &tex.fonts);
        let span = nodes.first().map_or(part.span, |first| first.span());
        let end = nodes.last().map_or(span, |last| last.span());
        match index + 1 == count && !part.ends_full {
            true => nodes.push(fill(GlueOrigin::ParFillSkip, end)),
            false => nodes.extend(is_ragged.then(|| fill(GlueOrigin::RightSkip, end))),
        }
        let width = if index == 0 { first_width } else { shape.width };
        let mut line = hbox(nodes, &tex.fonts, span);
        line.shift = part.width - width;
        reach = Some(line.shift + line.natural);
        page.add_box(warnings::fit(tex, line, Size::Exactly(width), BoxContext::Paragraph), line_skip);
        page.attach_insertions(
            items.into_iter().filter_map(|item| if let HItem::Insertion(it) = item { Some(*it) } else { None }),
        );
    }
    page.discourage_lone_lines(start);
    reach
}
