//! The operands of the commands that put PDF operators on a page.

use quoin_boxes::pdf::{ColourCommand, LiteralMode, PdfWhatsit};
use quoin_boxes::{GlueSpec, Scaled, TokenText};

use crate::control::output::whatsits;
use crate::flow::Flow;
use crate::language::Symbol;
use crate::scan::{Scanner, pdf_objects};
use crate::tokenize::Raise;

pub(super) fn literal(scanner: &mut Scanner, owner: Symbol) -> Flow<PdfWhatsit> {
    let is_late: bool = whatsits::scan_shipout_keyword(scanner)?;
    let mode: LiteralMode = pdf_objects::literal_mode(scanner)?;
    let text: TokenText = whatsits::scan_text_unless_late(scanner, owner, is_late)?;
    Ok(PdfWhatsit::Literal { mode, is_late, text })
}

/// `None` after an error.
pub(super) fn colour_stack(scanner: &mut Scanner, owner: Symbol) -> Flow<Option<PdfWhatsit>> {
    let stack: u16 = stack_number(scanner)?;
    let command: ColourCommand = if scanner.keyword("set")? {
        ColourCommand::Set(whatsits::scan_text(scanner, owner)?)
    } else if scanner.keyword("push")? {
        ColourCommand::Push(whatsits::scan_text(scanner, owner)?)
    } else if scanner.keyword("pop")? {
        ColourCommand::Pop
    } else if scanner.keyword("current")? {
        ColourCommand::Current
    } else {
        let help: &str = "The expected actions for \\pdfcolorstack:\n    set, push, pop, current\n\
                          I'll ignore the color stack command.";
        return scanner.error("Color stack action is missing", help).map(|()| None);
    };
    Ok(Some(PdfWhatsit::ColourStack { stack, command }))
}

fn stack_number(scanner: &mut Scanner) -> Flow<u16> {
    const RECOVERY: &str = "I'll use default color stack 0 here.\nProceed, with fingers crossed.";
    match scanner.int()? {
        ..0 => scanner.error("Invalid negative color stack number", RECOVERY)?,
        number if (number as usize) < scanner.env.pdf.colour_stacks.len() => return Ok(number as u16),
        number => {
            let help: String = format!("Allocate and initialize a color stack with \\\\pdfcolorstackinit.\n{RECOVERY}");
            scanner.error(format!("Unknown color stack number {number}"), &help)?;
        }
    }
    Ok(0)
}

pub(super) fn snap(scanner: &mut Scanner) -> Flow<PdfWhatsit> {
    let glue: GlueSpec = scanner.glue()?;
    if glue.width < Scaled::ZERO {
        return scanner.pdftex_error("ext1", "negative snap glue");
    }
    Ok(PdfWhatsit::Snap(glue))
}
