//! The whatsits of PDF mode that draw. The others refer to objects, which a dump does not hold.

use quoin_boxes::TokenText;
use quoin_boxes::pdf::{ColourCommand, LiteralMode, PdfWhatsit};

use crate::dump::bytes::{DumpError, Reader, Result, Writer};

const MODES: &[LiteralMode] = &[LiteralMode::Origin, LiteralMode::Page, LiteralMode::Direct];

/// One that a dump cannot hold becomes a literal with no text.
pub(super) fn write(out: &mut Writer, whatsit: &PdfWhatsit, write_text: fn(&mut Writer, &TokenText)) {
    let nothing: TokenText = TokenText { tokens: Box::default(), text: Box::default() };
    let (kind, text): (u8, &TokenText) = match whatsit {
        PdfWhatsit::Literal { is_late, text, .. } => (u8::from(*is_late), text),
        PdfWhatsit::SetMatrix(text) => (2, text),
        PdfWhatsit::Save => (3, &nothing),
        PdfWhatsit::Restore => (4, &nothing),
        PdfWhatsit::ColourStack { command: ColourCommand::Set(text), .. } => (5, text),
        PdfWhatsit::ColourStack { command: ColourCommand::Push(text), .. } => (6, text),
        PdfWhatsit::ColourStack { command: ColourCommand::Pop, .. } => (7, &nothing),
        PdfWhatsit::ColourStack { command: ColourCommand::Current, .. } => (8, &nothing),
        _ => (0, &nothing),
    };
    out.u8(kind);
    out.choice(MODES, if let PdfWhatsit::Literal { mode, .. } = whatsit { mode } else { &LiteralMode::Direct });
    out.u16(if let PdfWhatsit::ColourStack { stack, .. } = whatsit { *stack } else { 0 });
    write_text(out, text);
}

pub(super) fn read(input: &mut Reader, read_text: impl FnOnce(&mut Reader) -> Result<TokenText>) -> Result<PdfWhatsit> {
    let (kind, mode, stack, text) = (input.u8()?, input.choice(MODES)?, input.u16()?, read_text(input)?);
    let on_stack = |command: ColourCommand| PdfWhatsit::ColourStack { stack, command };
    Ok(match kind {
        0 | 1 => PdfWhatsit::Literal { mode, is_late: kind == 1, text },
        2 => PdfWhatsit::SetMatrix(text),
        3 => PdfWhatsit::Save,
        4 => PdfWhatsit::Restore,
        5 => on_stack(ColourCommand::Set(text)),
        6 => on_stack(ColourCommand::Push(text)),
        7 => on_stack(ColourCommand::Pop),
        8 => on_stack(ColourCommand::Current),
        _ => return Err(DumpError::Damaged("an unknown node")),
    })
}
