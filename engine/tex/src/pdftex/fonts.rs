//! The codes of a font's characters, and fonts made from other fonts.

use std::sync::Arc;

use quoin_boxes::{Font, FontId, Scaled};

use super::random::rounded_quotient;
use super::{Action, FontCode, fail};
use crate::command::Command;
use crate::control::{define, fonts};
use crate::machine::{Flow, Tex};
use crate::print::say_line;
use crate::state::Binding;
use crate::state::fonts::{FontTable, LoadedFont, dimen};
use crate::state::parameters::Int;
use crate::{errors, job, scan};

pub(crate) fn font_code(tex: &mut Tex, which: FontCode) -> Flow<i32> {
    let font = scan::font(tex)?;
    let character = if which == FontCode::NoLigatures { 0 } else { scan::char_code(tex)? };
    Ok(tex.env.fonts.get(font).code(which, character))
}

pub(crate) fn set_font_code(tex: &mut Tex, which: FontCode) -> Flow {
    let font = scan::font(tex)?;
    let (mut character, mut value) = (0, 1);
    if which != FontCode::NoLigatures {
        character = scan::char_code(tex)?;
        scan::equals(tex)?;
        value = scan::int(tex)?;
    }
    if tex.env.fonts.get(font).code(which, character) != value {
        tex.env.fonts.get_mut(font).set_code(which, character, value);
    }
    Ok(())
}

/// A font other than `\nullfont`.
pub(super) fn scan_real(tex: &mut Tex, subject: &str) -> Flow<FontId> {
    match scan::font(tex)? {
        FontId::NULL => fail(tex, subject, "invalid font identifier"),
        font => Ok(font),
    }
}

/// `\pdfcopyfont` or `\letterspacefont`, which are assignments.
pub(crate) fn derive_font(tex: &mut Tex, action: Action, global: bool) -> Flow {
    job::ensure_log(tex)?;
    let symbol = define::target(tex)?;
    tex.assign(Binding::Meaning(symbol, Command::SelectFont(FontId::NULL), None), global);
    scan::equals(tex)?;
    let derived = if action == Action::CopyFont { copy(tex)? } else { letterspace(tex)? };
    if usize::from(tex.env.fonts.last().0) >= FontTable::CAPACITY {
        return errors::overflow(tex, "maximum internal font number (font_max)", FontTable::CAPACITY);
    }
    let font = fonts::add(tex, derived);
    fonts::name(tex, symbol, font, global);
    Ok(())
}

/// The copy has the original's present parameters, but none of its codes.
fn copy(tex: &mut Tex) -> Flow<LoadedFont> {
    let original = scan_real(tex, "\\pdfcopyfont")?;
    let original = tex.env.fonts.get(original);
    if !original.metrics.changes().extra_width.is_zero() {
        return fail(tex, "\\pdfcopyfont", "cannot copy a letterspaced font");
    }
    let metrics = Arc::new(original.metrics.renamed(Font::COPY_AREA, original.metrics.name()));
    Ok(LoadedFont { metrics, codes: Default::default(), ..original.clone() })
}

/// The font as its file has it, with every character wider by some thousandths of a quad.
fn letterspace(tex: &mut Tex) -> Flow<LoadedFont> {
    let original = scan_real(tex, "\\letterspacefont")?;
    let amount = scan::int(tex)?.clamp(-1000, 1000);
    let has_no_ligatures = scan::keyword(tex, "nolig")?;
    let original = tex.env.fonts.get(original);
    let suffix = format!("{}{amount}ls", if amount > 0 { "+" } else { "" });
    let metrics = original.metrics.renamed(b"", &[original.metrics.name(), suffix.as_bytes()].concat());
    let mut font = LoadedFont::new(metrics, tex.env.int(Int::DefaultHyphenChar), tex.env.int(Int::DefaultSkewChar));
    if font.parameter(dimen::QUAD).is_zero() {
        font.parameters[dimen::QUAD - 1] = original.parameter(dimen::QUAD).max(Scaled::ZERO);
    }
    let extra_width = rounded_quotient(i64::from(font.parameter(dimen::QUAD).0) * i64::from(amount), 1000);
    font.change_metrics(|changes| {
        changes.extra_width = Scaled(extra_width as i32);
        changes.untagged.clear();
    });
    if has_no_ligatures {
        font.set_code(FontCode::NoLigatures, 0, 1);
    }
    Ok(font)
}

/// `\pdffontexpand`. Expanded fonts have no glyphs that a DVI driver could find, so lines are set without them.
pub(super) fn expand(tex: &mut Tex) -> Flow {
    scan_real(tex, "font expansion")?;
    scan::equals(tex)?;
    for _stretch_shrink_and_step in 0..3 {
        scan::int(tex)?;
    }
    if scan::keyword(tex, "autoexpand")? {
        scan::optional_space(tex)?;
    }
    if !std::mem::replace(&mut tex.pdf.has_warned_of_expansion, true) {
        say_line!(tex, "Quoin does not expand fonts, so lines may break differently than with pdfTeX.");
        tex.out.end_line();
    }
    Ok(())
}
