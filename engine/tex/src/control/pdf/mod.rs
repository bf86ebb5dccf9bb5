//! pdfTeX's commands that are not expandable. In DVI mode those about a PDF file are skipped, or end the run.

mod document;
mod drawing;
mod image;
mod navigation;
mod objects;

use std::rc::Rc;

use quoin_boxes::pdf::PdfWhatsit;
use quoin_boxes::{Span, WhatsitKind};

use super::machine::Machine;
use super::output::{ship, whatsits};
use crate::assign::font_expansion;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Command, PdfAction, Symbol};
use crate::scan::Scanner;
use crate::state::Random;

pub(super) fn obey(tex: &mut Machine, read: Read, action: PdfAction) -> Flow {
    use PdfAction::*;
    let owner: Symbol = read.symbol();
    match action {
        SavePosition => whatsits::save_position(tex),
        ResetTimer => tex.env.pdf.timer_start = tex.host.elapsed(),
        SetRandomSeed => tex.env.pdf.random = Some(Rc::new(Random::new(tex.scanner().int()?))),
        ExpandFont => font_expansion::allow(&mut tex.scanner())?,
        GlyphToUnicode => document::glyph_text(&mut tex.scanner(), owner)?,
        Info | Catalog | Trailer | TrailerId => document::metadata(&mut tex.scanner(), read, action)?,
        _ => {
            tex.scanner().require_pdf_mode(read.command)?;
            obey_in_pdf_mode(tex, owner, action)?;
        }
    }
    Ok(())
}

/// `\immediate`, which three of pdfTeX's commands take, beside those of files.
pub(super) fn immediate(tex: &mut Machine) -> Flow {
    let read: Read = tex.scanner().next_expanded()?;
    let Command::Pdf(action @ (PdfAction::Object | PdfAction::Form | PdfAction::Image)) = read.command else {
        return whatsits::immediate(tex, read);
    };
    tex.scanner().require_pdf_mode(read.command)?;
    match action {
        PdfAction::Object => objects::define(&mut tex.scanner(), read.symbol(), true)?,
        PdfAction::Form => {
            objects::define_form(&mut tex.scanner(), read.symbol()).and_then(|it| ship::form(tex, it))?
        }
        _ => image::define(&mut tex.scanner(), read.symbol())?,
    }
    Ok(())
}

fn obey_in_pdf_mode(tex: &mut Machine, owner: Symbol, action: PdfAction) -> Flow {
    use PdfAction::*;
    let (span, is_vertical): (Span, bool) = (tex.here(), tex.lists.mode().is_vertical());
    let scanner: &mut Scanner = &mut tex.scanner();
    let whatsit: Option<PdfWhatsit> = match action {
        Object => return objects::define(scanner, owner, false),
        Form => return objects::define_form(scanner, owner).map(drop),
        Image => return image::define(scanner, owner),
        Outline => return document::bookmark(scanner, owner),
        Names => return document::names(scanner, owner),
        MapFile | MapLine => return document::map_line(scanner, owner, action == MapFile),
        SpaceFont => return document::space_font(scanner, owner),
        FontAttributes | IncludeCharacters | NoBuiltinToUnicode => return document::font_hint(scanner, owner, action),
        StartLink if is_vertical => {
            return scanner.pdftex_error("ext1", "\\pdfstartlink cannot be used in vertical mode");
        }
        EndLink if is_vertical => return scanner.pdftex_error("ext1", "\\pdfendlink cannot be used in vertical mode"),
        Annotation => navigation::annotation(scanner, owner)?,
        Destination => navigation::destination(scanner, owner)?,
        ColorStack => drawing::colour_stack(scanner, owner)?,
        _ => Some(scan_whatsit(scanner, owner, action)?),
    };
    if let Some(whatsit) = whatsit {
        whatsits::append(tex, WhatsitKind::Pdf(whatsit), span);
    }
    Ok(())
}

fn scan_whatsit(scanner: &mut Scanner, owner: Symbol, action: PdfAction) -> Flow<PdfWhatsit> {
    use PdfAction::*;
    Ok(match action {
        Literal => drawing::literal(scanner, owner)?,
        SetMatrix => PdfWhatsit::SetMatrix(whatsits::scan_text(scanner, owner)?),
        Save => PdfWhatsit::Save,
        Restore => PdfWhatsit::Restore,
        UseObject => objects::reference(scanner)?,
        UseForm => objects::form_reference(scanner)?,
        UseImage => scanner.known_image().map(|(number, facts)| PdfWhatsit::Image(number, facts.extent))?,
        StartLink => navigation::start_link(scanner, owner)?,
        EndLink => PdfWhatsit::EndLink,
        Thread | StartThread => navigation::thread(scanner, owner, action == StartThread)?,
        EndThread => PdfWhatsit::EndThread,
        SnapOrigin => PdfWhatsit::SnapOrigin,
        Snap => drawing::snap(scanner)?,
        SnapCompensation => PdfWhatsit::SnapCompensation(scanner.int()?.clamp(0, 1000)),
        InterwordSpaceOn | InterwordSpaceOff => PdfWhatsit::InterwordSpaces(action == InterwordSpaceOn),
        RunningLinkOn | RunningLinkOff => PdfWhatsit::RunningLinks(action == RunningLinkOn),
        _ => PdfWhatsit::FakeSpace,
    })
}
