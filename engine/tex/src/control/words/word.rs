//! Characters, and the spaces between words.

use std::sync::Arc;

use quoin_boxes::{Char, GlueOrigin, GlueSpec, KernKind, Node, Scaled, Span, Whatsit, WhatsitKind};
use quoin_layout::arithmetic::scale;
use quoin_layout::fonts::dimen;
use quoin_layout::hyphenation::Language;

use super::ligatures::LigatureCursor;
use super::microtype;
use crate::control::machine::Machine;
use crate::control::reports::missing;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, Int, Skip};
use crate::lists::Mode;
use crate::tokenize::Tokenize;

/// Sets a run of characters. Returns the token that ended it, which is still to be obeyed.
pub(crate) fn characters(tex: &mut Machine, code: u8, span: Span, left_boundary: bool) -> Flow<Option<Read>> {
    if tex.lists.mode() == Mode::Horizontal && tex.env.int(Int::Language) != i32::from(tex.lists.current.language) {
        note_language(tex, span);
    }
    LigatureCursor::set(tex, Char { font: tex.env.current_font(), code, span }, left_boundary)
}

#[cold]
fn note_language(tex: &mut Machine, span: Span) {
    let Language { number, left_min, right_min } = tex.env.language();
    let list = &mut tex.lists.current;
    if number != list.language {
        list.language = number;
        list.push(Node::Whatsit(Arc::new(Whatsit {
            kind: WhatsitKind::Language { number, left_min, right_min },
            span,
        })));
    }
}

/// `\noboundary` in horizontal mode. Returns a token that is still to be obeyed.
pub(crate) fn no_boundary(tex: &mut Machine) -> Flow<Option<Read>> {
    let mut read = tex.scanner().next_expanded()?;
    while tex.scanner().respell_read(read)? {
        read = tex.scanner().next_expanded()?;
    }
    if read.command.as_glyph().is_none() && read.command != Command::CharNumber {
        return Ok(Some(read));
    }
    if tex.env.int(Int::TracingCommands) > 0 {
        tex.scanner().trace_command(read.command);
    }
    match typed_character(tex, read)? {
        Some((code, span)) => characters(tex, code, span, false),
        None => Ok(Some(read)),
    }
}

/// The character that a token sets, with the number after `\char` scanned.
#[inline]
pub(super) fn typed_character(tex: &mut Machine, read: Read) -> Flow<Option<(u8, Span)>> {
    match read.command.as_glyph() {
        Some(code) => Ok(Some((code, tex.input.locate(read.token)))),
        None if read.command == Command::CharNumber => {
            let span = tex.here();
            Ok(Some((tex.scanner().char_code()?, span)))
        }
        None => Ok(None),
    }
}

/// A space, as the space factor changes it (TeX §1043). Under `\pdfadjustinterwordglue` only the font's codes do.
pub(crate) fn space(tex: &mut Machine) {
    let factor = tex.lists.current.space_factor;
    if factor == 1000 || tex.env.int(Int::PdfAdjustInterwordGlue) > 0 {
        return control_space(tex);
    }
    let (extra, span) = (tex.env.skip(Skip::ExtraSpace), tex.here());
    if factor >= 2000 && !extra.stock_zero {
        return tex.lists.current.push(Node::glue(extra, GlueOrigin::XSpaceSkip, span));
    }
    let (mut spec, _) = normal_space(tex);
    if factor >= 2000 {
        spec.width += tex.env.fonts.get(tex.env.current_font()).parameter(dimen::EXTRA_SPACE);
    }
    (spec.stretch, spec.shrink) = (scale(spec.stretch, factor, 1000).value, scale(spec.shrink, 1000, factor).value);
    tex.lists.current.push(Node::glue(spec, GlueOrigin::Space, span));
}

#[inline]
pub(crate) fn control_space(tex: &mut Machine) {
    let ((mut spec, origin), span) = (normal_space(tex), tex.here());
    if tex.env.int(Int::PdfAdjustInterwordGlue) > 0 {
        microtype::adjust_space(&tex.env, &tex.lists.current.nodes, &mut spec);
    }
    tex.lists.current.push(Node::glue(spec, origin, span));
}

#[inline]
pub(super) fn normal_space(tex: &Machine) -> (GlueSpec, GlueOrigin) {
    let given = tex.env.skip(Skip::Space);
    if !given.stock_zero {
        return (given, GlueOrigin::SpaceSkip);
    }
    let font = tex.env.fonts.get(tex.env.current_font());
    let (stretch, shrink) = (font.parameter(dimen::SPACE_STRETCH), font.parameter(dimen::SPACE_SHRINK));
    (GlueSpec { stretch, shrink, ..GlueSpec::fixed(font.parameter(dimen::SPACE)) }, GlueOrigin::Space)
}

/// `\/`, in horizontal or math mode.
pub(crate) fn italic_correction(tex: &mut Machine) {
    let span = tex.here();
    let list = &mut tex.lists.current;
    if list.mode.is_math() {
        list.push(Node::kern(Scaled::ZERO, KernKind::Implicit, span));
    } else if let Some(last) = list.nodes.last().and_then(Node::as_char) {
        let width = tex.env.fonts.metrics(last.font).glyph(last.code).map_or(Scaled::ZERO, |glyph| glyph.italic);
        let expansion: i16 = list.nodes.last().map_or(0, Node::expansion);
        list.push(Node::kern(width.expanded(expansion), KernKind::Explicit, span));
    }
}

/// A character of the current font. If the font lacks it, that is reported.
pub(super) fn existing(tex: &mut Machine, code: u8, span: Span) -> Flow<Option<Char>> {
    let wanted = Char { font: tex.env.current_font(), code, span };
    if tex.env.fonts.metrics(wanted.font).glyph(code).is_none() {
        return missing::missing_character(&mut tex.tokenizer(), wanted).map(|()| None);
    }
    Ok(Some(wanted))
}
