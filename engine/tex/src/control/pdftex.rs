//! pdfTeX's commands that are not expandable. In DVI mode those about a PDF file are skipped, or end the run.

use std::rc::Rc;

use super::machine::Machine;
use super::output::whatsits;
use crate::assign::font_expansion;
use crate::flow::Flow;
use crate::host::Verdict;
use crate::input::Read;
use crate::language::{Command, Int, PdfAction, Symbol};
use crate::print::say;
use crate::scan::{Scanner, pdf_objects};
use crate::state::{PdfObject, Random};

pub(super) fn obey(tex: &mut Machine, read: Read, action: PdfAction) -> Flow {
    use PdfAction::*;
    match action {
        SavePosition => whatsits::save_position(tex),
        ResetTimer => tex.env.pdf.timer_start = tex.host.elapsed(),
        SetRandomSeed => tex.env.pdf.random = Some(Rc::new(Random::new(tex.scanner().int()?))),
        ExpandFont => font_expansion::allow(&mut tex.scanner())?,
        GlyphToUnicode => skip_glyph_name(&mut tex.scanner(), read.symbol())?,
        Info | Catalog | Trailer | TrailerId => skip_metadata(&mut tex.scanner(), read)?,
        _ => tex.scanner().refuse_pdf_command(read.command)?,
    }
    Ok(())
}

/// `\pdfinfo` and its kind.
fn skip_metadata(scanner: &mut Scanner, read: Read) -> Flow {
    if scanner.env.int(Int::PdfOutput) <= 0 {
        scanner.job.out.end_line();
        say!(
            scanner,
            "pdfTeX warning (",
            pdf_objects::name_of(read.command),
            "): not allowed in DVI mode (\\pdfoutput <= 0); ignoring it"
        );
        scanner.job.out.end_line();
        scanner.job.verdict = scanner.job.verdict.max(Verdict::Warnings);
    }
    scanner.text(read.symbol(), true)?;
    if read.command == Command::Pdf(PdfAction::Catalog) && scanner.keyword("openaction")? {
        scanner.env.pdf.objects.number(PdfObject::OpenAction);
        skip_link_action(scanner, read.symbol())?;
    }
    Ok(())
}

fn skip_link_action(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let text_after = |scanner: &mut Scanner, keyword| -> Flow<bool> {
        Ok(scanner.keyword(keyword)? && scanner.text(owner, true).map(|_| true)?)
    };
    if text_after(scanner, "user")? {
        return Ok(());
    }
    if !pdf_objects::any_keyword(scanner, &["goto", "thread"])? {
        return scanner.pdftex_error("ext1", "action type missing");
    }
    let is_elsewhere = text_after(scanner, "file")?;
    let mut target = PdfObject::Destination;
    if scanner.keyword("page")? {
        target = PdfObject::Page(scanner.int()?);
        scanner.text(owner, true)?;
    } else if !text_after(scanner, "name")? {
        if !scanner.keyword("num")? {
            return scanner.pdftex_error("ext1", "identifier type missing");
        }
        scanner.int()?;
    }
    if !is_elsewhere {
        scanner.env.pdf.objects.number(target);
    }
    if pdf_objects::any_keyword(scanner, &["newwindow", "nonewwindow"])? {
        scanner.optional_space()?;
    }
    Ok(())
}

/// `\pdfglyphtounicode`.
fn skip_glyph_name(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let (glyph, codes) = (scanner.string(owner)?, scanner.string(owner)?);
    let is_hex = codes.iter().all(|byte| matches!(byte, b'0'..=b'9' | b'A'..=b'F' | b' '));
    if !is_hex || codes.trim_ascii().is_empty() || matches!(&*glyph, b"" | b".notdef") {
        scanner.pdftex_warning(&[b"ToUnicode: invalid parameter(s): `", &*glyph, b"' => `", &codes, b"'"].concat());
    }
    Ok(())
}
