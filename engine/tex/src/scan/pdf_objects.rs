//! The expandable primitives that are about a PDF file. In DVI mode a few hand out numbers that nothing will use, and
//! the rest end the run.

use quoin_boxes::FontId;

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::{Command, Symbol, primitives};
use crate::state::PdfObject;
use crate::tokenize::Tokenize;

impl Scanner<'_> {
    /// Ends the run. `what` is the part of the document that asks for PDF, such as `\pdfoutput=1`.
    #[cold]
    pub(crate) fn refuse_pdf_mode<T>(&mut self, what: &str) -> Flow<T> {
        let message = format!("This document asks for pdfTeX's PDF mode, with {what}");
        let help = format!(
            "Quoin typesets as `latex' does, in DVI mode, and not as `pdflatex'.\n\
             Remove {what}, or the package or `pdftex' option that brings it in."
        );
        self.tokenizer().succumb_with(&message, &help)
    }

    pub(crate) fn refuse_pdf_command(&mut self, command: Command) -> Flow {
        self.refuse_pdf_mode(&name_of(command))
    }
}

pub(crate) fn name_of(command: Command) -> String {
    format!("\\{}", primitives::name(command).unwrap_or_default())
}

pub(crate) fn any_keyword(scanner: &mut Scanner, keywords: &[&str]) -> Flow<bool> {
    for keyword in keywords {
        if scanner.keyword(keyword)? {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(super) fn page_object(scanner: &mut Scanner) -> Flow<i32> {
    match scanner.int()? {
        ..=0 => scanner.pdftex_error("pageref", "invalid page number"),
        page => Ok(scanner.env.pdf.objects.number(PdfObject::Page(page))),
    }
}

/// All sizes of a font share the object of the first that was asked about. Gives that font and the object's number.
pub(super) fn scan_embedded_font(scanner: &mut Scanner) -> Flow<(FontId, i32)> {
    let font = scanner.real_font("font")?;
    let name = |font| scanner.env.fonts.metrics(font).name();
    let first = scanner.env.pdf.objects.numbered.iter().find_map(|&object| match object {
        PdfObject::Font(known) if name(known) == name(font) => Some(known),
        _ => None,
    });
    let font = first.unwrap_or(font);
    Ok((font, scanner.env.pdf.objects.number(PdfObject::Font(font))))
}

pub(super) fn new_color_stack(scanner: &mut Scanner, owner: Symbol) -> Flow<i32> {
    scanner.keyword("page")?;
    any_keyword(scanner, &["direct", "page"])?;
    scanner.text(owner, true)?;
    scanner.env.pdf.objects.color_stacks = scanner.env.pdf.objects.color_stacks.saturating_add(1);
    Ok(scanner.env.pdf.objects.color_stacks)
}
