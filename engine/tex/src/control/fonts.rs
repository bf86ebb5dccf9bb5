//! `\font`, and assignments to fonts and families (TeX §1253-1260).

use quoin_boxes::{Font, FontId, Scaled};

use super::define;
use crate::arithmetic::scale;
use crate::command::Command;
use crate::errors::{error, file_error, int_error};
use crate::host::FileKind;
use crate::job;
use crate::machine::{Flow, Tex};
use crate::print::{spell, text};
use crate::scan::{self, FileName};
use crate::state::Binding;
use crate::state::fonts::{FontTable, LoadedFont};
use crate::state::parameters::{CodeTable, Int};
use crate::token::{Spelling, Symbol};

#[derive(Clone, Copy, PartialEq)]
enum Size {
    At(Scaled),
    /// In thousandths of the design size.
    Scaled(i32),
}

impl Size {
    fn for_design(self, design_size: Scaled) -> Scaled {
        match self {
            Self::At(size) => size,
            Self::Scaled(factor) => scale(design_size, factor, 1000).value,
        }
    }
}

pub(super) fn define(tex: &mut Tex, global: bool) -> Flow {
    job::ensure_log(tex)?;
    let (start, symbol) = (tex.here(), define::target(tex)?);
    tex.assign(Binding::Meaning(symbol, Command::SelectFont(FontId::NULL), None), global);
    scan::equals(tex)?;
    let name = scan::file_name(tex)?;
    tex.input.in_file_name = true;
    let size = scan_size(tex)?;
    tex.input.in_file_name = false;
    let is_same = |font: &Font| {
        (font.name(), font.area()) == (name.stem(), name.area()) && font.size() == size.for_design(font.design_size())
    };
    let known = tex.env.fonts.iter().skip(1).find(|(_, font)| is_same(&font.metrics)).map(|(id, _)| id);
    let font = match known {
        Some(font) => font,
        None => tex.as_if_at(start, |tex| load(tex, symbol, &name, size))?,
    };
    self::name(tex, symbol, font, global);
    tex.spend(font.0.into())
}

/// Makes a control sequence select the font, and be what the font is shown as.
pub(crate) fn name(tex: &mut Tex, symbol: Symbol, font: FontId, global: bool) {
    tex.assign(Binding::Meaning(symbol, Command::SelectFont(font), None), global);
    let mut identifier: Vec<u8> = match symbol.spelling() {
        Spelling::Active(_) | Spelling::Empty => b"FONT".into(),
        _ => Vec::new(),
    };
    spell(&tex.env, symbol, &mut identifier);
    if *tex.env.fonts.get(font).identifier != *identifier {
        tex.env.fonts.get_mut(font).identifier = identifier.into();
    }
}

/// There must be room for it.
pub(crate) fn add(tex: &mut Tex, font: LoadedFont) -> FontId {
    let font = tex.env.fonts.add(font);
    tex.env.assign(Binding::Meaning(Symbol::font(font), Command::SelectFont(font), None), true);
    font
}

fn scan_size(tex: &mut Tex) -> Flow<Size> {
    if scan::keyword(tex, "at")? {
        let size = scan::dimen(tex)?;
        if size > Scaled::ZERO && size < Scaled::POINT * 2048 {
            return Ok(Size::At(size));
        }
        let help = "I can only handle fonts at positive sizes that are\n\
                    less than 2048pt, so I've changed what you said to 10pt.";
        error(tex, text!(&tex.env, "Improper `at' size (", size, "pt), replaced by 10pt"), help)?;
        return Ok(Size::At(Scaled::POINT * 10));
    }
    if scan::keyword(tex, "scaled")? {
        match scan::int(tex)? {
            factor @ 1..=32768 => return Ok(Size::Scaled(factor)),
            other => int_error(tex, job::ILLEGAL_MAGNIFICATION, job::MAGNIFICATION_RANGE, other)?,
        }
    }
    Ok(Size::Scaled(1000))
}

/// Gives `\nullfont` if the font cannot be had.
fn load(tex: &mut Tex, symbol: Symbol, name: &FileName, size: Size) -> Flow<FontId> {
    let bare = FileName::new([name.area(), name.stem()].concat());
    let subject = match size {
        Size::At(size) => text!(&tex.env, "Font ", symbol, "=", bare, " at ", size, "pt"),
        Size::Scaled(1000) => text!(&tex.env, "Font ", symbol, "=", bare),
        Size::Scaled(factor) => text!(&tex.env, "Font ", symbol, "=", bare, " scaled ", factor),
    };
    let metrics = match tex.host.read(&[bare.as_bytes(), b".tfm"].concat(), FileKind::FontMetrics) {
        Ok(file) => Font::load(name.area(), name.stem(), file.bytes, |design| size.for_design(design))
            .map_err(|cause| ("Bad metric (TFM) file", format!("{}: {cause}", String::from_utf8_lossy(&file.name)))),
        Err(cause) => Err(("Metric (TFM) file not found", cause.0)),
    };
    match metrics {
        Ok(_) if usize::from(tex.env.fonts.last().0) >= FontTable::CAPACITY => {
            let help = "I'm afraid I won't be able to make use of this font,\n\
                        because my memory for character-size data is too small.\n\
                        If you're really stuck, ask a wizard to enlarge me.\n\
                        Or maybe try `I\\font<same font id>=<name of loaded font>'.";
            error(tex, text!(&tex.env, subject, " not loaded: Not enough room left"), help)?;
        }
        Ok(metrics) => {
            let loaded =
                LoadedFont::new(metrics, tex.env.int(Int::DefaultHyphenChar), tex.env.int(Int::DefaultSkewChar));
            return Ok(add(tex, loaded));
        }
        Err((problem, cause)) => {
            let help = "I wasn't able to read the size data for this font,\n\
                        so I will ignore the font specification.\n\
                        [Wizards can fix TFM files using TFtoPL/PLtoTF.]\n\
                        You might try inserting a different font spec;\n\
                        e.g., type `I\\font<same font id>=<substitute font name>'.";
            file_error(tex, &text!(&tex.env, subject, " not loadable: ", problem), help, &cause)?;
        }
    }
    Ok(FontId::NULL)
}

pub(super) fn set_family(tex: &mut Tex, size: u8, global: bool) -> Flow {
    let family = scan::four_bits(tex)?;
    scan::equals(tex)?;
    let font = scan::font(tex)?;
    tex.assign(Binding::Code(CodeTable::Font, 16 * size + family, font.0.into()), global);
    Ok(())
}

pub(super) fn set_dimen(tex: &mut Tex) -> Flow {
    let place = scan::font_dimen(tex)?;
    scan::equals(tex)?;
    let length = scan::dimen(tex)?;
    if let Some((font, number)) = place.filter(|&(font, number)| tex.env.fonts.get(font).parameter(number) != length) {
        tex.env.fonts.get_mut(font).parameters[number - 1] = length;
    }
    Ok(())
}

/// `\hyphenchar` or `\skewchar`.
pub(super) fn set_character(tex: &mut Tex, command: Command) -> Flow {
    let font = scan::font(tex)?;
    scan::equals(tex)?;
    let code = scan::int(tex)?;
    let font = tex.env.fonts.get_mut(font);
    *(if command == Command::HyphenChar { &mut font.hyphen_char } else { &mut font.skew_char }) = code;
    Ok(())
}
