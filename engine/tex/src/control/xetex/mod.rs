//! XeTeX's commands that are neither expandable nor assignments.

mod picture;

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::{Font, FontId, NativeGlyph, Span};

use super::build::paragraph;
use super::machine::Machine;
use super::reports::recover;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{FileName, InputEncoding, Int, XetexAction};
use crate::print::{Print, say_line};
use crate::scan::Scanner;
use crate::tokenize::Raise;

pub(super) fn obey(tex: &mut Machine, read: Read, action: XetexAction) -> Flow {
    match action {
        XetexAction::Glyph | XetexAction::Picture | XetexAction::PdfPicture if tex.lists.mode().is_math() => {
            recover::illegal(tex, read.command)
        }
        XetexAction::Glyph if tex.lists.mode().is_vertical() => {
            tex.input.back_up(read.token);
            paragraph::begin(tex, true)
        }
        XetexAction::Glyph => glyph(tex, read),
        XetexAction::Picture | XetexAction::PdfPicture => picture::append(tex, action == XetexAction::PdfPicture),
        XetexAction::InputEncoding => set_input_encoding(&mut tex.scanner()),
        XetexAction::DefaultEncoding => {
            tex.env.unicode.default_encoding = scan_encoding(&mut tex.scanner())?;
            Ok(())
        }
        XetexAction::LineBreakLocale => {
            let name: FileName = tex.scanner().file_name()?;
            tex.env.unicode.line_break_locale = (!name.stem().is_empty()).then(|| Rc::new(name.stem().into()));
            Ok(())
        }
    }
}

fn glyph(tex: &mut Machine, read: Read) -> Flow {
    let (id, span): (FontId, Span) = (tex.env.current_font(), tex.here());
    let metrics: Arc<Font> = tex.env.fonts.get(id).metrics.clone();
    let Some(font) = metrics.native() else { return tex.scanner().not_native(read.command, id) };
    let number: i32 = tex.scanner().int()?;
    if u16::try_from(number).is_err() {
        tex.int_error(
            "Bad glyph number",
            "A glyph number must be between 0 and 65535.\nI changed this one to zero.",
            number,
        )?;
    }
    let glyph: NativeGlyph =
        NativeGlyph::new(id, font, number.try_into().unwrap_or(0), tex.env.int(Int::UseGlyphMetrics) > 0, span);
    tex.lists.current.push(glyph.into());
    Ok(())
}

fn scan_encoding(scanner: &mut Scanner) -> Flow<InputEncoding> {
    // XeTeX takes `=` for a part of the name, but ICU ignores punctuation in names, and packages rely on that.
    scanner.equals()?;
    let name: FileName = scanner.file_name()?;
    Ok(InputEncoding::named(name.as_bytes()).unwrap_or_else(|| {
        scanner.trace(true, |scanner: &mut Scanner| {
            say_line!(scanner, "Unknown encoding `", name.as_bytes(), "'; reading as raw bytes");
        });
        InputEncoding::Bytes
    }))
}

/// It holds from the next line of the file that is being read.
fn set_input_encoding(scanner: &mut Scanner) -> Flow {
    let encoding: InputEncoding = scan_encoding(scanner)?;
    if encoding == InputEncoding::Automatic {
        let help: &str = "You can't use `auto' encoding here, only for \\XeTeXdefaultencoding.\n\
                          I'll ignore this and leave the current encoding unchanged.";
        return scanner.error(r"Encoding mode `auto' is not valid for \XeTeXinputencoding", help);
    }
    // A file in UTF-16 was turned into UTF-8 as it was opened.
    if !matches!(encoding, InputEncoding::Utf16 { .. })
        && let Some(lines) = scanner.input.reader_mut().lines_mut()
    {
        lines.encoding = encoding;
    }
    Ok(())
}
