//! Characters, and the spaces between words.

use std::sync::Arc;

use quoin_boxes::{Char, FontId, GlueOrigin, GlueSpec, KernKind, Node, Scaled, Span, Whatsit, WhatsitKind};
use quoin_layout::arithmetic::scale;
use quoin_layout::fonts::{MissingChar, dimen};
use quoin_layout::hyphenation::Language;

use super::classes::Classes;
use super::ligatures::LigatureCursor;
use super::{microtype, native};
use crate::control::machine::Machine;
use crate::control::reports::missing;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, Int, Skip};
use crate::lists::Mode;
use crate::state::Environment;
use crate::tokenize::Tokenize;

/// A character that is to be set.
#[derive(Clone, Copy)]
pub(crate) struct TypedChar {
    pub(super) code: u32,
    pub(super) span: Span,
    /// What it came as, which matters if it has to be unread.
    pub(super) read: Read,
}

impl TypedChar {
    #[inline]
    pub(crate) fn new(read: Read, code: u32, span: Span) -> Self {
        Self { code, span, read }
    }
}

/// Sets a run of characters. Returns the token that ended it, which is still to be obeyed.
pub(crate) fn characters(tex: &mut Machine, first: TypedChar, left_boundary: bool) -> Flow<Option<Read>> {
    if tex.env.dialect.is_xetex() {
        return unicode_characters(tex, first, left_boundary);
    }
    check_language(tex, first.span);
    let first: Char = Char { font: tex.env.current_font(), code: first.code as u8, span: first.span };
    LigatureCursor::set::<false>(tex, first, left_boundary, Classes::OFF)
}

#[inline(never)]
fn unicode_characters(tex: &mut Machine, first: TypedChar, left_boundary: bool) -> Flow<Option<Read>> {
    let (font, mut classes): (FontId, Classes) = (tex.env.current_font(), Classes::at_boundary(&tex.env));
    if tex.env.fonts.metrics(font).native().is_some() {
        check_language(tex, first.span);
        return native::set(tex, first, classes);
    }
    adjust_space_factor(tex, first.code);
    if classes.insert_before(tex, first)? {
        return Ok(None);
    }
    check_language(tex, first.span);
    match place_in_tfm_font(&tex.env, font, first.code) {
        Some(code) => LigatureCursor::set::<true>(tex, Char { font, code, span: first.span }, left_boundary, classes),
        None => {
            let lacking: MissingChar = MissingChar { font, code: first.code, span: first.span };
            missing::missing_character(&mut tex.tokenizer(), lacking)?;
            classes.insert_before_command(tex, None)
        }
    }
}

/// After the font's mapping, if it has one.
pub(super) fn place_in_tfm_font(env: &Environment, font: FontId, code: u32) -> Option<u8> {
    match &env.fonts.get(font).mapping {
        Some(mapping) => Some(mapping.byte_of(code.try_into().ok()?)),
        None => code.try_into().ok(),
    }
}

#[inline]
pub(super) fn adjust_space_factor(tex: &mut Machine, code: u32) {
    tex.lists.current.space_factor = tex.env.space_factor_after(tex.lists.current.space_factor, code);
}

#[inline]
fn check_language(tex: &mut Machine, span: Span) {
    if tex.lists.mode() == Mode::Horizontal && tex.env.int(Int::Language) != i32::from(tex.lists.current.language) {
        note_language(tex, span);
    }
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
        Some(first) => characters(tex, first, false),
        None => Ok(Some(read)),
    }
}

/// The character that a token sets, with the number after `\char` scanned.
#[inline]
pub(super) fn typed_character(tex: &mut Machine, read: Read) -> Flow<Option<TypedChar>> {
    match read.command.as_glyph() {
        Some(code) => Ok(Some(TypedChar::new(read, code, tex.input.locate(read.token)))),
        None if read.command == Command::CharNumber => {
            let span = tex.here();
            Ok(Some(TypedChar::new(read, tex.scanner().char_code()?, span)))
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
    } else if let Some(width) = list.nodes.last().and_then(|last: &Node| native::italic_correction(&tex.env, last)) {
        list.push(Node::kern(width, KernKind::Explicit, span));
    }
}

/// A character of the current font. If the font lacks it, that is reported, and only a native font gives a node.
pub(super) fn existing(tex: &mut Machine, code: u32, span: Span) -> Flow<Option<Node>> {
    let font: FontId = tex.env.current_font();
    let has_glyph = |code: &u8| tex.env.fonts.metrics(font).glyph(*code).is_some();
    let (node, lacking): (Option<Node>, Vec<MissingChar>) =
        match tex.env.fonts.native_character(font, code, native::style(&tex.env), span) {
            Some((word, lacking)) => (Some(word.into()), lacking),
            None => match place_in_tfm_font(&tex.env, font, code).filter(has_glyph) {
                Some(code) => (Some(Node::Char(Char { font, code, span })), Vec::new()),
                None => (None, vec![MissingChar { font, code, span }]),
            },
        };
    lacking.into_iter().try_for_each(|char: MissingChar| missing::missing_character(&mut tex.tokenizer(), char))?;
    Ok(node)
}
