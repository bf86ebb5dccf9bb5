//! The paragraph builder, whose lines `\hjust to` makes too.

use quoin_boxes::pack::Size;
use quoin_boxes::{Axis, BoxNode, GlueOrigin, Scaled, Span};

use super::vertical::{Owner, is_vertical};
use super::warnings::{self, Setting};
use super::{display, ends_paragraph, formula, horizontal, misplaced, output};
use crate::breaking::{self, Measure};
use crate::hlist::{self, HList, Item};
use crate::input::Kind;
use crate::justify::{fill, hbox};
use crate::machine::{Flow, Tex};
use crate::primitives::Primitive;
use crate::report::error;
use crate::settings::{Length, Skip};
use crate::vlist::VList;

/// A paragraph, or the part of one between displays and ejections.
#[derive(Clone, Copy)]
pub(super) struct Part {
    pub(super) width: Scaled,
    /// Its first line does not hang.
    pub(super) is_first: bool,
    pub(super) ends_full: bool,
    pub(super) span: Span,
}

/// From the token that begins it, which is still unread.
pub(super) fn read(tex: &mut Tex, page: &mut VList, owner: Owner) -> Flow {
    let (first, mut list) = (tex.peek_raw(), HList::default());
    let mut part =
        Part { width: tex.scope.settings[Length::HSize], is_first: true, ends_full: false, span: first.span };
    if first.kind == Kind::Primitive(Primitive::NoIndent) {
        tex.next_raw();
    } else if !formula::is_at_double_sign(tex) {
        let mut indentation = BoxNode::empty(Axis::Horizontal, first.span);
        indentation.width = tex.scope.settings[Length::ParIndent];
        list.extend([Item::Solid(indentation.into())]);
    }
    if !page.lines.is_empty() || owner == Owner::PageBuilder && !tex.pages.is_empty() {
        page.skip(tex.scope.settings[Skip::Par], GlueOrigin::ParSkip, first.span);
    }
    loop {
        let end = horizontal::build(tex, &mut list, Some(owner))?;
        part.ends_full = end.kind == Kind::Primitive(Primitive::Eject);
        let reach = add_lines(tex, std::mem::take(&mut list), part, page);
        if owner == Owner::PageBuilder {
            output::feed(tex, page)?;
        }
        match end.kind {
            Kind::Math if !tex.is_in_display => display::read(tex, page, part.width, reach)?,
            _ if part.ends_full => {
                tex.next_raw();
                match owner {
                    Owner::PageBuilder => output::eject(tex, page)?,
                    Owner::Box => misplaced(tex, end, "Only the page builder takes it, so it ends no page here.")?,
                }
            }
            Kind::Primitive(primitive) if is_vertical(primitive) => {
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
        if owner == Owner::PageBuilder {
            output::feed(tex, page)?;
        }
        (part.is_first, part.span) = (false, tex.peek_raw().span);
    }
    tex.scope.clear_hanging_indentation();
    Ok(())
}

/// Returns how far to the right the text of the last line reaches, if there is a line.
pub(super) fn add_lines(tex: &mut Tex, mut list: HList, part: Part, page: &mut VList) -> Option<Scaled> {
    list.drop_last_space();
    if list.items.is_empty() {
        return None;
    }
    let settings = &tex.scope.settings;
    let (hang, line_skip, is_ragged) = (settings[Length::HangIndent], settings[Skip::Line], settings.is_ragged);
    let first_width = if part.is_first { part.width } else { part.width - hang };
    let measure = Measure { first_width, width: part.width - hang, is_ragged, ends_full: part.ends_full };
    let lines = breaking::into_lines(list.items, measure, &tex.fonts);
    let (start, count, mut reach) = (page.lines.len(), lines.len(), None);
    for (index, items) in lines.into_iter().enumerate() {
        let mut nodes = hlist::nodes(&items, &tex.fonts);
        let span = nodes.first().map_or(part.span, |first| first.span());
        let end = nodes.last().map_or(span, |last| last.span());
        match index + 1 == count && !part.ends_full {
            true => nodes.push(fill(GlueOrigin::ParFillSkip, end)),
            false => nodes.extend(is_ragged.then(|| fill(GlueOrigin::RightSkip, end))),
        }
        let width = if index == 0 { first_width } else { measure.width };
        let mut line = hbox(nodes, &tex.fonts, span);
        line.shift = part.width - width;
        reach = Some(line.shift + line.natural);
        page.add_box(warnings::fit(tex, line, Size::Exactly(width), Setting::Paragraph), line_skip);
        page.tie(items.into_iter().filter_map(|item| if let Item::Insertion(it) = item { Some(*it) } else { None }));
    }
    page.discourage_lone_lines(start);
    reach
}
