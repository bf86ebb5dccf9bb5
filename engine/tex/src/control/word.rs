//! Characters, the spaces between words, and accents.

use std::sync::Arc;

use quoin_boxes::{
    Char, Diagnostic, DiagnosticKind, FontId, GlueOrigin, GlueSpec, KernKind, Node, Scaled, Span, Whatsit, WhatsitKind,
};

use super::ligatures::Word;
use super::{assign, microtype, paragraph};
use crate::arithmetic::scale;
use crate::command::Command;
use crate::errors::error;
use crate::input::{Read, utf8};
use crate::linebreak::Language;
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::pack::{self, Size};
use crate::print::{say_line, text};
use crate::state::fonts::dimen;
use crate::state::parameters::{Int, Skip};
use crate::{expand, scan};

/// Sets a run of characters. Returns the token that ended it, which is still to be obeyed.
pub(crate) fn characters(tex: &mut Tex, code: u8, span: Span, left_boundary: bool) -> Flow<Option<Read>> {
    if tex.lists.mode() == Mode::Horizontal && tex.env.int(Int::Language) != i32::from(tex.lists.current.language) {
        note_language(tex, span);
    }
    Word::set(tex, Char { font: tex.env.current_font(), code, span }, left_boundary)
}

#[cold]
fn note_language(tex: &mut Tex, span: Span) {
    let Language { number, left_min, right_min } = paragraph::language(tex);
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
pub(crate) fn no_boundary(tex: &mut Tex) -> Flow<Option<Read>> {
    let mut read = expand::next(tex)?;
    while utf8::respell_read(tex, read)? {
        read = expand::next(tex)?;
    }
    if read.command.as_glyph().is_none() && read.command != Command::CharNumber {
        return Ok(Some(read));
    }
    if tex.env.int(Int::TracingCommands) > 0 {
        tex.trace_command(read.command);
    }
    match typed_character(tex, read)? {
        Some((code, span)) => characters(tex, code, span, false),
        None => Ok(Some(read)),
    }
}

/// The character that a token sets, with the number after `\char` scanned.
#[inline]
pub(super) fn typed_character(tex: &mut Tex, read: Read) -> Flow<Option<(u8, Span)>> {
    match read.command.as_glyph() {
        Some(code) => Ok(Some((code, tex.input.locate(read.token)))),
        None if read.command == Command::CharNumber => {
            let span = tex.here();
            Ok(Some((scan::char_code(tex)?, span)))
        }
        None => Ok(None),
    }
}

/// A space, as the space factor changes it (TeX §1043). Under `\pdfadjustinterwordglue` only the font's codes do.
pub(crate) fn space(tex: &mut Tex) {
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
pub(crate) fn control_space(tex: &mut Tex) {
    let ((mut spec, origin), span) = (normal_space(tex), tex.here());
    if tex.env.int(Int::PdfAdjustInterwordGlue) > 0 {
        microtype::adjust_space(&tex.env, &tex.lists.current.nodes, &mut spec);
    }
    tex.lists.current.push(Node::glue(spec, origin, span));
}

#[inline]
pub(super) fn normal_space(tex: &Tex) -> (GlueSpec, GlueOrigin) {
    let given = tex.env.skip(Skip::Space);
    if !given.stock_zero {
        return (given, GlueOrigin::SpaceSkip);
    }
    let font = tex.env.fonts.get(tex.env.current_font());
    let (stretch, shrink) = (font.parameter(dimen::SPACE_STRETCH), font.parameter(dimen::SPACE_SHRINK));
    (GlueSpec { stretch, shrink, ..GlueSpec::fixed(font.parameter(dimen::SPACE)) }, GlueOrigin::Space)
}

/// `\/`, in horizontal or math mode.
pub(crate) fn italic_correction(tex: &mut Tex) {
    let span = tex.here();
    let list = &mut tex.lists.current;
    if list.mode.is_math() {
        list.push(Node::kern(Scaled::ZERO, KernKind::Implicit, span));
    } else if let Some(last) = list.nodes.last().and_then(Node::as_char) {
        let width = tex.env.fonts.metrics(last.font).glyph(last.code).map_or(Scaled::ZERO, |glyph| glyph.italic);
        list.push(Node::kern(width, KernKind::Explicit, span));
    }
}

/// `\accent` in horizontal mode (TeX §1123-1125).
pub(crate) fn accent(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let code = scan::char_code(tex)?;
    let Some(accent) = existing(tex, code, span)? else { return Ok(()) };
    let font = tex.env.fonts.get(accent.font);
    let (x_height, slant) = (font.parameter(dimen::X_HEIGHT), font.parameter(dimen::SLANT));
    let mut read = assign::pending(tex)?;
    while utf8::respell_read(tex, read)? {
        read = assign::pending(tex)?;
    }
    let typed = typed_character(tex, read)?;
    if typed.is_none() {
        tex.input.back_up(read.token);
    }
    match typed.map_or(Ok(None), |(code, span)| existing(tex, code, span))? {
        Some(base) => place_accent(tex, accent, x_height, slant, base),
        None => tex.lists.current.push(Node::Char(accent)),
    }
    tex.lists.current.space_factor = 1000;
    Ok(())
}

/// An accent is drawn for a letter of its own font's x-height and slant.
fn place_accent(tex: &mut Tex, accent: Char, x_height: Scaled, slant: Scaled, base: Char) {
    let (fonts, span) = (&tex.env.fonts, accent.span);
    let accent_width = fonts.metrics(accent.font).width(accent.code);
    let font = fonts.get(base.font);
    let (width, height) = font.metrics.glyph(base.code).map(|glyph| (glyph.width, glyph.height)).unwrap_or_default();
    let mut mark = Node::Char(accent);
    if height != x_height {
        let mut raised = pack::horizontal(vec![mark], Size::NATURAL, fonts, span).node;
        (raised.shift, tex.lists.last_badness) = (x_height - height, 0);
        mark = raised.into();
    }
    let lean = |height: Scaled, slant: Scaled| f64::from(height.0) * slant.to_points();
    let centred = f64::from((width - accent_width).0) / 2.0;
    let offset = Scaled::round(centred + lean(height, font.parameter(dimen::SLANT)) - lean(x_height, slant));
    let kern = |width| Node::kern(width, KernKind::Accent, span);
    tex.lists.current.nodes.extend([kern(offset), mark, kern(-accent_width - offset), Node::Char(base)]);
}

/// A character of the current font. If the font lacks it, that is reported.
pub(super) fn existing(tex: &mut Tex, code: u8, span: Span) -> Flow<Option<Char>> {
    let wanted = Char { font: tex.env.current_font(), code, span };
    if tex.env.fonts.metrics(wanted.font).glyph(code).is_none() {
        return missing_character(tex, wanted).map(|()| None);
    }
    Ok(Some(wanted))
}

/// Packages select `\nullfont` in order to drop text, so what it lacks is only traced.
#[cold]
pub(crate) fn missing_character(tex: &mut Tex, missing: Char) -> Flow {
    let (level, dialect) = (tex.env.int(Int::TracingLostChars), tex.env.dialect);
    if level <= 0 && missing.font == FontId::NULL {
        return Ok(());
    }
    let name = tex.env.fonts.metrics(missing.font).name();
    if level > 2 && dialect.is_pdftex() {
        let number = format!(" (\"{:X})", missing.code);
        let message = text!(&tex.env, "Missing character: There is no ", missing.code, number, " in font ", name);
        return tex.as_if_at(missing.span.or(tex.here()), |tex| error(tex, message, ""));
    }
    let message = text!(&tex.env, "Missing character: There is no ", missing.code, " in font ", name, "!");
    let log_start = tex.out.log_position();
    if level > 1 && dialect.is_extended() {
        say_line!(tex, message);
        tex.out.start_line();
    } else if level > 0 {
        tex.trace(false, |tex| {
            say_line!(tex, message);
        });
    }
    if missing.font != FontId::NULL {
        let message = String::from_utf8_lossy(&tex.out.visible(&message, -1)).into_owned();
        let mut diagnostic = Diagnostic::new(DiagnosticKind::MissingCharacter, message, missing.span.or(tex.here()));
        diagnostic.log = log_start..tex.out.log_position();
        diagnostic.open_files = tex.input.open_files();
        tex.host.report(diagnostic);
    }
    Ok(())
}
