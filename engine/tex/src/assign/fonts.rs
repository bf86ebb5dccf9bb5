//! `\font`, and assignments to fonts and families (TeX §1253-1260).

use quoin_boxes::{Font, FontId, Scaled};
use quoin_layout::arithmetic::scale;
use quoin_layout::fonts::{FontTable, LoadedFont};

use super::{define, native_fonts};
use crate::flow::Flow;
use crate::host::{FileKind, InputFile};
use crate::language::{CodeTable, Command, FileName, Int, Spelling, Symbol};
use crate::scan::{ILLEGAL_MAGNIFICATION, MAGNIFICATION_RANGE, Scanner};
use crate::show::{spell, text};
use crate::state::Binding;
use crate::tokenize::{Raise, Tokenize};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FontSize {
    At(Scaled),
    /// In thousandths of the design size.
    Scaled(i32),
}

impl FontSize {
    pub(super) fn for_design(self, design_size: Scaled) -> Scaled {
        match self {
            Self::At(size) => size,
            Self::Scaled(factor) => scale(design_size, factor, 1000).value,
        }
    }
}

pub(super) fn define(scanner: &mut Scanner, global: bool) -> Flow {
    scanner.tokenizer().ensure_log()?;
    let (start, symbol) = (scanner.input.origin, define::target(scanner)?);
    scanner.assign(Binding::Meaning(symbol, Command::SelectFont(FontId::NULL), None), global);
    scanner.equals()?;
    let (name, is_quoted): (FileName, bool) = scanner.quoted_file_name()?;
    scanner.input.in_file_name = true;
    let size = scan_size(scanner)?;
    scanner.input.in_file_name = false;
    let is_same = |font: &Font| {
        let has_name: bool = match font.native() {
            Some(_) => font.name() == name.as_bytes(),
            None => (font.name(), font.area()) == (name.stem(), name.area()),
        };
        has_name && font.size() == size.for_design(font.design_size())
    };
    let known = scanner.env.fonts.iter().skip(1).find(|(_, font)| is_same(&font.metrics)).map(|(id, _)| id);
    let font = match known {
        Some(font) => font,
        None if scanner.env.dialect.is_xetex() => {
            scanner.as_if_at(start, |scanner| native_fonts::load(scanner, symbol, &name, is_quoted, size))?
        }
        None => scanner.as_if_at(start, |scanner| load(scanner, symbol, &name, size))?,
    };
    name_font(scanner, symbol, font, global);
    scanner.spend(font.0.into())
}

/// Makes a control sequence select the font, and be what the font is shown as.
pub(super) fn name_font(scanner: &mut Scanner, symbol: Symbol, font: FontId, global: bool) {
    scanner.assign(Binding::Meaning(symbol, Command::SelectFont(font), None), global);
    let mut identifier: Vec<u8> = match scanner.env.spelling(symbol) {
        Spelling::Active(_) | Spelling::Empty => b"FONT".into(),
        _ => Vec::new(),
    };
    spell(scanner.env, symbol, &mut identifier);
    if *scanner.env.fonts.get(font).identifier != *identifier {
        scanner.env.fonts.get_mut(font).identifier = identifier.into();
    }
}

/// There must be room for it.
pub(super) fn add(scanner: &mut Scanner, font: LoadedFont) -> FontId {
    let font = scanner.env.fonts.add(font);
    scanner.env.assign(Binding::Meaning(Symbol::font(font), Command::SelectFont(font), None), true);
    font
}

fn scan_size(scanner: &mut Scanner) -> Flow<FontSize> {
    if scanner.keyword("at")? {
        let size = scanner.dimen()?;
        if size > Scaled::ZERO && size < Scaled::POINT * 2048 {
            return Ok(FontSize::At(size));
        }
        let help = "I can only handle fonts at positive sizes that are\n\
                    less than 2048pt, so I've changed what you said to 10pt.";
        scanner.error(text!(scanner.env, "Improper `at' size (", size, "pt), replaced by 10pt"), help)?;
        return Ok(FontSize::At(Scaled::POINT * 10));
    }
    if scanner.keyword("scaled")? {
        match scanner.int()? {
            factor @ 1..=32768 => return Ok(FontSize::Scaled(factor)),
            other => scanner.int_error(ILLEGAL_MAGNIFICATION, MAGNIFICATION_RANGE, other)?,
        }
    }
    Ok(FontSize::Scaled(1000))
}

/// Gives `\nullfont` if the font cannot be had.
fn load(scanner: &mut Scanner, symbol: Symbol, name: &FileName, size: FontSize) -> Flow<FontId> {
    let Some(metrics) = read_metrics(scanner, symbol, name, size)? else { return Ok(FontId::NULL) };
    let subject: Vec<u8> = describe(scanner, symbol, &bare(name), size);
    add_if_room(scanner, metrics, &subject)
}

/// `subject` is how an error about the font begins.
pub(super) fn add_if_room(scanner: &mut Scanner, metrics: Font, subject: &[u8]) -> Flow<FontId> {
    if usize::from(scanner.env.fonts.last().0) >= FontTable::CAPACITY {
        let help = "I'm afraid I won't be able to make use of this font,\n\
                    because my memory for character-size data is too small.\n\
                    If you're really stuck, ask a wizard to enlarge me.\n\
                    Or maybe try `I\\font<same font id>=<name of loaded font>'.";
        scanner.error(text!(scanner.env, subject, " not loaded: Not enough room left"), help)?;
        return Ok(FontId::NULL);
    }
    let loaded =
        LoadedFont::new(metrics, scanner.env.int(Int::DefaultHyphenChar), scanner.env.int(Int::DefaultSkewChar));
    Ok(add(scanner, loaded))
}

/// Reads a TFM file, or reports why it cannot be had.
pub(super) fn read_metrics(
    scanner: &mut Scanner,
    symbol: Symbol,
    name: &FileName,
    size: FontSize,
) -> Flow<Option<Font>> {
    let metrics: Result<Font, (&str, String)> = find_metrics(scanner, name, size).map(|(metrics, _)| metrics);
    if let Err((problem, cause)) = &metrics {
        let subject: Vec<u8> = describe(scanner, symbol, &bare(name), size);
        not_loadable(scanner, &subject, problem, cause)?;
    }
    Ok(metrics.ok())
}

pub(super) const BAD_METRICS: &str = "Bad metric (TFM) file";

/// Gives the path of the TFM file too. A failure is in TeX's words, and then in the host's.
pub(super) fn find_metrics(
    scanner: &mut Scanner,
    name: &FileName,
    size: FontSize,
) -> Result<(Font, Vec<u8>), (&'static str, String)> {
    let wanted: Vec<u8> = [name.area(), name.stem(), b".tfm"].concat();
    let file: InputFile =
        scanner.host.read(&wanted, FileKind::FontMetrics).map_err(|it| ("Metric (TFM) file not found", it.0))?;
    match Font::load(name.area(), name.stem(), file.bytes, |design| size.for_design(design)) {
        Ok(font) => Ok((font, file.name)),
        Err(cause) => Err((BAD_METRICS, format!("{}: {cause}", String::from_utf8_lossy(&file.name)))),
    }
}

pub(super) fn not_loadable(scanner: &mut Scanner, subject: &[u8], problem: &str, cause: &str) -> Flow {
    let help = "I wasn't able to read the size data for this font,\n\
                so I will ignore the font specification.\n\
                [Wizards can fix TFM files using TFtoPL/PLtoTF.]\n\
                You might try inserting a different font spec;\n\
                e.g., type `I\\font<same font id>=<substitute font name>'.";
    let message: Vec<u8> = text!(scanner.env, subject, " not loadable: ", problem);
    scanner.tokenizer().file_error(&message, help, cause)
}

fn bare(name: &FileName) -> FileName {
    FileName::new([name.area(), name.stem()].concat())
}

/// How an error about a font begins.
pub(super) fn describe(scanner: &Scanner, symbol: Symbol, bare: &FileName, size: FontSize) -> Vec<u8> {
    match size {
        FontSize::At(size) => text!(scanner.env, "Font ", symbol, "=", bare, " at ", size, "pt"),
        FontSize::Scaled(1000) => text!(scanner.env, "Font ", symbol, "=", bare),
        FontSize::Scaled(factor) => text!(scanner.env, "Font ", symbol, "=", bare, " scaled ", factor),
    }
}

pub(super) fn set_family(scanner: &mut Scanner, size: u8, global: bool) -> Flow {
    let family = scanner.family()?;
    scanner.equals()?;
    let font = scanner.font()?;
    scanner.assign(Binding::Code(CodeTable::Font, CodeTable::family_index(size, family), font.0.into()), global);
    Ok(())
}

pub(super) fn set_dimen(scanner: &mut Scanner) -> Flow {
    let place = scanner.font_dimen()?;
    scanner.equals()?;
    let length = scanner.dimen()?;
    if let Some((font, number)) =
        place.filter(|&(font, number)| scanner.env.fonts.get(font).parameter(number) != length)
    {
        scanner.env.fonts.get_mut(font).parameters[number - 1] = length;
    }
    Ok(())
}

/// `\hyphenchar` or `\skewchar`.
pub(super) fn set_character(scanner: &mut Scanner, command: Command) -> Flow {
    let font = scanner.font()?;
    scanner.equals()?;
    let code = scanner.int()?;
    let font = scanner.env.fonts.get_mut(font);
    *(if command == Command::HyphenChar { &mut font.hyphen_char } else { &mut font.skew_char }) = code;
    Ok(())
}
