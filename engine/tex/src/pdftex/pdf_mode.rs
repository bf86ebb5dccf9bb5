//! The primitives that are about a PDF file. In DVI mode a few are skipped, a few hand out numbers that nothing will
//! use, and the rest end the run.

use quoin_boxes::FontId;

use super::{Action, fail, fonts, strings, warn};
use crate::command::Command;
use crate::host::Verdict;
use crate::input::Read;
use crate::machine::{Flow, Tex};
use crate::print::say;
use crate::state::parameters::Int;
use crate::token::Symbol;
use crate::{errors, primitives, scan};

/// Ends the run. `what` is the part of the document that asks for PDF, such as `\pdfoutput=1`.
#[cold]
pub(crate) fn refuse_pdf_mode<T>(tex: &mut Tex, what: &str) -> Flow<T> {
    let message = format!("This document asks for pdfTeX's PDF mode, with {what}");
    let help = format!(
        "Quoin typesets as `latex' does, in DVI mode, and not as `pdflatex'.\n\
         Remove {what}, or the package or `pdftex' option that brings it in."
    );
    errors::succumb_with(tex, &message, &help)
}

fn name_of(command: Command) -> String {
    format!("\\{}", primitives::name(command).unwrap_or_default())
}

pub(super) fn refuse_command(tex: &mut Tex, command: Command) -> Flow {
    refuse_pdf_mode(tex, &name_of(command))
}

/// `\pdfinfo` and its kind.
pub(super) fn skip_metadata(tex: &mut Tex, read: Read) -> Flow {
    if tex.env.int(Int::PdfOutput) <= 0 {
        tex.out.end_line();
        say!(
            tex,
            "pdfTeX warning (",
            name_of(read.command),
            "): not allowed in DVI mode (\\pdfoutput <= 0); ignoring it"
        );
        tex.out.end_line();
        tex.job.verdict = tex.job.verdict.max(Verdict::Warnings);
    }
    scan::text(tex, read.symbol(), true)?;
    if read.command == Command::Pdf(Action::Catalog) && scan::keyword(tex, "openaction")? {
        tex.pdf.objects.number(Object::OpenAction);
        skip_link_action(tex, read.symbol())?;
    }
    Ok(())
}

fn skip_link_action(tex: &mut Tex, owner: Symbol) -> Flow {
    let text_after = |tex: &mut Tex, keyword| -> Flow<bool> {
        Ok(scan::keyword(tex, keyword)? && scan::text(tex, owner, true).map(|_| true)?)
    };
    if text_after(tex, "user")? {
        return Ok(());
    }
    if !any_keyword(tex, &["goto", "thread"])? {
        return fail(tex, "ext1", "action type missing");
    }
    let is_elsewhere = text_after(tex, "file")?;
    let mut target = Object::Destination;
    if scan::keyword(tex, "page")? {
        target = Object::Page(scan::int(tex)?);
        scan::text(tex, owner, true)?;
    } else if !text_after(tex, "name")? {
        if !scan::keyword(tex, "num")? {
            return fail(tex, "ext1", "identifier type missing");
        }
        scan::int(tex)?;
    }
    if !is_elsewhere {
        tex.pdf.objects.number(target);
    }
    if any_keyword(tex, &["newwindow", "nonewwindow"])? {
        scan::optional_space(tex)?;
    }
    Ok(())
}

fn any_keyword(tex: &mut Tex, keywords: &[&str]) -> Flow<bool> {
    for keyword in keywords {
        if scan::keyword(tex, keyword)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// `\pdfglyphtounicode`.
pub(super) fn skip_glyph_name(tex: &mut Tex, owner: Symbol) -> Flow {
    let (glyph, codes) = (strings::scan(tex, owner)?, strings::scan(tex, owner)?);
    let is_hex = codes.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F' | b' '));
    if !is_hex || codes.trim_ascii().is_empty() || matches!(&*glyph, b"" | b".notdef") {
        warn(tex, &[b"ToUnicode: invalid parameter(s): `", &*glyph, b"' => `", &codes, b"'"].concat());
    }
    Ok(())
}

/// The things that have been given a number.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Objects {
    numbered: Vec<Object>,
    color_stacks: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Object {
    Page(i32),
    Font(FontId),
    OpenAction,
    /// Where that action leads, unless to a page.
    Destination,
}

impl Objects {
    fn number(&mut self, object: Object) -> i32 {
        let index = self.numbered.iter().position(|&known| known == object).unwrap_or_else(|| {
            self.numbered.push(object);
            self.numbered.len() - 1
        });
        index as i32 + 1
    }
}

pub(super) fn page_object(tex: &mut Tex) -> Flow<i32> {
    match scan::int(tex)? {
        ..=0 => fail(tex, "pageref", "invalid page number"),
        page => Ok(tex.pdf.objects.number(Object::Page(page))),
    }
}

/// All sizes of a font share the object of the first that was asked about. Gives that font and the object's number.
pub(super) fn scan_embedded_font(tex: &mut Tex) -> Flow<(FontId, i32)> {
    let font = fonts::scan_real(tex, "font")?;
    let name = |font| tex.env.fonts.metrics(font).name();
    let first = tex.pdf.objects.numbered.iter().find_map(|&object| match object {
        Object::Font(known) if name(known) == name(font) => Some(known),
        _ => None,
    });
    let font = first.unwrap_or(font);
    Ok((font, tex.pdf.objects.number(Object::Font(font))))
}

pub(super) fn new_color_stack(tex: &mut Tex, owner: Symbol) -> Flow<i32> {
    scan::keyword(tex, "page")?;
    any_keyword(tex, &["direct", "page"])?;
    scan::text(tex, owner, true)?;
    tex.pdf.objects.color_stacks = tex.pdf.objects.color_stacks.saturating_add(1);
    Ok(tex.pdf.objects.color_stacks)
}
