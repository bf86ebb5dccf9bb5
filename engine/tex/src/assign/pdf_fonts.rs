//! The codes of a font's characters, and fonts made from other fonts.

use std::sync::Arc;

use quoin_boxes::{Font, FontId, Scaled};
use quoin_layout::fonts::{FontCode, FontTable, LoadedFont, dimen};

use super::{define, fonts};
use crate::flow::Flow;
use crate::language::{Command, Int, PdfAction};
use crate::scan::Scanner;
use crate::state::Binding;
use crate::tokenize::{Raise, Tokenize};

pub(super) fn set_font_code(scanner: &mut Scanner, which: FontCode) -> Flow {
    let font = scanner.font()?;
    if scanner.env.dialect.is_xetex() {
        let (glyph, (), value): (u16, (), i32) = (scanner.glyph_number(font)?, scanner.equals()?, scanner.int()?);
        if scanner.env.fonts.get(font).glyph_code(which, glyph) != value {
            scanner.env.fonts.get_mut(font).set_glyph_code(which, glyph, value);
        }
        return Ok(());
    }
    let (mut character, mut value) = (0, 1);
    if which != FontCode::NoLigatures {
        character = scanner.char_code()? as u8;
        scanner.equals()?;
        value = scanner.int()?;
    }
    if scanner.env.fonts.get(font).code(which, character) != value {
        scanner.env.fonts.get_mut(font).set_code(which, character, value);
    }
    Ok(())
}

/// `\pdfcopyfont` or `\letterspacefont`, which are assignments.
pub(super) fn derive_font(scanner: &mut Scanner, action: PdfAction, global: bool) -> Flow {
    scanner.tokenizer().ensure_log()?;
    let symbol = define::target(scanner)?;
    scanner.assign(Binding::Meaning(symbol, Command::SelectFont(FontId::NULL), None), global);
    scanner.equals()?;
    let derived = if action == PdfAction::CopyFont { copy(scanner)? } else { letterspace(scanner)? };
    if usize::from(scanner.env.fonts.last().0) >= FontTable::CAPACITY {
        return scanner.overflow("maximum internal font number (font_max)", FontTable::CAPACITY);
    }
    let font = fonts::add(scanner, derived);
    fonts::name_font(scanner, symbol, font, global);
    Ok(())
}

/// The copy has the original's present parameters, but none of its codes.
fn copy(scanner: &mut Scanner) -> Flow<LoadedFont> {
    let original = scanner.real_font("\\pdfcopyfont")?;
    let original = scanner.env.fonts.get(original);
    if original.expansion.is_some() {
        return scanner.pdftex_error("\\pdfcopyfont", "cannot copy an expanded font");
    }
    if !original.metrics.changes().extra_width.is_zero() {
        return scanner.pdftex_error("\\pdfcopyfont", "cannot copy a letterspaced font");
    }
    let metrics = Arc::new(original.metrics.renamed(Font::COPY_AREA, original.metrics.name()));
    Ok(LoadedFont { metrics, codes: Default::default(), ..original.clone() })
}

/// The font as its file has it, with every character wider by some thousandths of a quad.
fn letterspace(scanner: &mut Scanner) -> Flow<LoadedFont> {
    let original_id: FontId = scanner.real_font("\\letterspacefont")?;
    let amount = scanner.int()?.clamp(-1000, 1000);
    let has_no_ligatures = scanner.keyword("nolig")?;
    let original = scanner.env.fonts.get(original_id);
    let suffix = format!("{}{amount}ls", if amount > 0 { "+" } else { "" });
    let metrics = original.metrics.renamed(b"", &[original.metrics.name(), suffix.as_bytes()].concat());
    let mut font =
        LoadedFont::new(metrics, scanner.env.int(Int::DefaultHyphenChar), scanner.env.int(Int::DefaultSkewChar));
    if font.parameter(dimen::QUAD).is_zero() {
        font.parameters[dimen::QUAD - 1] = original.parameter(dimen::QUAD).max(Scaled::ZERO);
    }
    let extra_width: Scaled = font.part_of_quad(amount, 1000);
    font.original = Some(original_id);
    font.change_metrics(|changes| {
        changes.glyph_shift = original.part_of_quad(amount, 2000);
        changes.original_name = Some(original.metrics.tfm_name().into());
        changes.extra_width = extra_width;
        changes.untagged.clear();
    });
    if has_no_ligatures {
        font.set_code(FontCode::NoLigatures, 0, 1);
    }
    Ok(font)
}
