//! The commands that add to the PDF file as a whole: its metadata, its outline and its fonts.

use std::sync::Arc;

use quoin_boxes::pdf::{self, ActionTarget, DocumentEntry, MapLine, PdfBookmark};

use super::navigation::{self, bytes_after};
use crate::control::output::pdf_warnings;
use crate::flow::Flow;
use crate::host::{Request, Verdict};
use crate::input::Read;
use crate::language::{Int, PdfAction, Symbol};
use crate::print::say;
use crate::scan::{Scanner, pdf_objects};
use crate::state::PdfObject;

/// `\pdfinfo` and its kind, which DVI mode skips with a warning.
pub(super) fn metadata(scanner: &mut Scanner, read: Read, action: PdfAction) -> Flow {
    let is_wanted: bool = scanner.env.int(Int::PdfOutput) > 0;
    if !is_wanted {
        scanner.job.out.end_line();
        let name: String = pdf_objects::name_of(read.command);
        say!(scanner, "pdfTeX warning (", name, "): not allowed in DVI mode (\\pdfoutput <= 0); ignoring it");
        scanner.job.out.end_line();
        scanner.job.verdict = scanner.job.verdict.max(Verdict::Warnings);
    }
    let text: Arc<[u8]> = scanner.string(read.symbol())?.into();
    if is_wanted {
        scanner.ask(Request::Add(match action {
            PdfAction::Info => DocumentEntry::Info(text),
            PdfAction::Catalog => DocumentEntry::Catalog(text),
            PdfAction::Trailer => DocumentEntry::Trailer(text),
            _ => DocumentEntry::TrailerId(text),
        }));
    }
    if action == PdfAction::Catalog && scanner.keyword("openaction")? {
        open_action(scanner, read.symbol(), is_wanted)?;
    }
    Ok(())
}

fn open_action(scanner: &mut Scanner, owner: Symbol, is_wanted: bool) -> Flow {
    if is_wanted && std::mem::replace(&mut scanner.env.pdf.has_open_action, true) {
        return scanner.pdftex_error("ext1", "duplicate of openaction");
    }
    let action: Arc<pdf::PdfAction> = navigation::action(scanner, owner)?;
    pdf_objects::number(scanner, PdfObject::OpenAction)?;
    match action.target {
        _ if action.file.is_some() => {}
        ActionTarget::User(_) => {}
        ActionTarget::Page(page, _) if scanner.has_ledger() => _ = scanner.ask_number(Request::PageObject(page))?,
        ActionTarget::Page(page, _) => _ = pdf_objects::number(scanner, PdfObject::Page(page))?,
        _ => _ = pdf_objects::number(scanner, PdfObject::Destination)?,
    }
    if is_wanted {
        pdf_warnings::note_target(scanner, &action, scanner.input.origin);
        scanner.ask(Request::Add(DocumentEntry::OpenAction(action)));
    }
    Ok(())
}

pub(super) fn names(scanner: &mut Scanner, owner: Symbol) -> Flow {
    scanner.string(owner).map(|text: Vec<u8>| _ = scanner.ask(Request::Add(DocumentEntry::Names(text.into()))))
}

pub(super) fn bookmark(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let attributes: Vec<u8> = bytes_after(scanner, "attr", owner)?;
    let action: Arc<pdf::PdfAction> = navigation::action(scanner, owner)?;
    let count: i32 = if scanner.keyword("count")? { scanner.int()? } else { 0 };
    let title: Vec<u8> = scanner.string(owner)?;
    pdf_warnings::note_target(scanner, &action, scanner.input.origin);
    scanner.ask(Request::Add(DocumentEntry::Bookmark(Arc::new(PdfBookmark { attributes, action, count, title }))));
    Ok(())
}

pub(super) fn map_line(scanner: &mut Scanner, owner: Symbol, is_file: bool) -> Flow {
    let text: Arc<[u8]> = scanner.string(owner)?.into();
    scanner.ask(Request::AddMapLine(MapLine { is_file, text }));
    Ok(())
}

pub(super) fn space_font(scanner: &mut Scanner, owner: Symbol) -> Flow {
    scanner.string(owner).map(|name: Vec<u8>| _ = scanner.ask(Request::Add(DocumentEntry::SpaceFont(name.into()))))
}

/// `\pdffontattr`, `\pdfincludechars` and `\pdfnobuiltintounicode`. They adjust pdfTeX's font dictionaries, mostly to
/// give glyphs their text, which an export does by itself.
pub(super) fn font_hint(scanner: &mut Scanner, owner: Symbol, action: PdfAction) -> Flow {
    scanner.real_font("font")?;
    if action != PdfAction::NoBuiltinToUnicode {
        scanner.text(owner, true)?;
    }
    Ok(())
}

/// `\pdfglyphtounicode`.
pub(super) fn glyph_text(scanner: &mut Scanner, owner: Symbol) -> Flow {
    let (glyph, codes): (Vec<u8>, Vec<u8>) = (scanner.string(owner)?, scanner.string(owner)?);
    let is_hex: bool = codes.iter().all(|byte: &u8| matches!(byte, b'0'..=b'9' | b'A'..=b'F' | b' '));
    if !is_hex || codes.trim_ascii().is_empty() || matches!(&*glyph, b"" | b".notdef") {
        scanner.pdftex_warning(&[b"ToUnicode: invalid parameter(s): `", &*glyph, b"' => `", &codes, b"'"].concat());
    } else {
        scanner.ask(Request::Add(DocumentEntry::GlyphText(glyph.into(), codes.into())));
    }
    Ok(())
}
