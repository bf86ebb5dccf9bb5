//! Fonts, with their TFM files, so that a dump needs nothing else.

use std::sync::Arc;

use quoin_boxes::{Font, FontChanges, FontId, Scaled};
use quoin_layout::fonts::{Expansion, ExpansionLimits, FontCode, FontTable, LoadedFont, dimen};

use super::bytes::{DumpError, Reader, Result, Writer, require};
use crate::language::{Command, Symbol};
use crate::state::{Binding, Environment};

const CODES: &[FontCode] = {
    use FontCode::*;
    &[LeftProtrusion, RightProtrusion, Expansion, SpaceWidth, SpaceStretch, SpaceShrink, KernBefore, KernAfter]
};

pub(super) fn write(out: &mut Writer, env: &Environment) {
    let table = &env.fonts;
    let fonts: Vec<_> = table.iter().skip(1).map(|(_, font)| font).collect();
    let mut files: Vec<&[u8]> = fonts.iter().map(|font| &**font.metrics.file()).collect();
    files.sort_unstable();
    files.dedup();
    out.count(files.len());
    files.iter().for_each(|file| out.string(file));
    write_settings(out, table.get(FontId::NULL));
    out.count(fonts.len());
    for font in fonts {
        out.count(files.partition_point(|&file| file < &**font.metrics.file()));
        out.string(font.metrics.area());
        out.string(font.metrics.name());
        out.i32(font.metrics.size().0);
        write_settings(out, font);
    }
    if env.dialect.is_pdftex() {
        table.iter().for_each(|(_, font)| write_codes(out, font));
        table.iter().for_each(|(_, font): (FontId, &LoadedFont)| write_drawing(out, font));
    }
    if env.dialect.is_xetex() {
        table.iter().for_each(|(_, font): (FontId, &LoadedFont)| write_glyph_codes(out, font));
    }
}

fn write_glyph_codes(out: &mut Writer, font: &LoadedFont) {
    out.count(font.glyph_codes.len());
    for ((which, glyph), &value) in &font.glyph_codes {
        out.choice(CODES, which);
        out.u16(*glyph);
        out.i32(value);
    }
}

fn write_codes(out: &mut Writer, font: &LoadedFont) {
    let changes = font.metrics.changes();
    out.i32(changes.extra_width.0);
    out.string(&Vec::from_iter(changes.untagged.iter().copied()));
    out.count(font.codes.len());
    for ((which, character), &value) in &font.codes {
        out.choice(CODES, which);
        out.u8(*character);
        out.i32(value);
    }
}

fn read_codes(input: &mut Reader, font: &mut LoadedFont) -> Result<()> {
    let (extra_width, untagged) = (input.dimen()?, input.string()?);
    font.change_metrics(|changes| {
        changes.extra_width = extra_width;
        changes.untagged.extend(untagged);
    });
    for _ in 0..input.count()? {
        font.set_code(input.choice(CODES)?, input.u8()?, input.i32()?);
    }
    Ok(())
}

/// What only PDF mode makes use of: whose glyphs a letterspaced font draws, and the limits of expansion.
fn write_drawing(out: &mut Writer, font: &LoadedFont) {
    out.u16(font.original.unwrap_or(FontId::NULL).0);
    out.string(font.metrics.changes().original_name.as_deref().unwrap_or_default());
    out.i32(font.metrics.glyph_shift().0);
    let limits: ExpansionLimits = font.expansion.as_deref().map(Expansion::limits).unwrap_or_default();
    [limits.stretch, limits.shrink, limits.step].into_iter().for_each(|value: i16| out.i16(value));
    out.flag(limits.is_automatic);
}

fn read_drawing(input: &mut Reader, font: &mut LoadedFont, id: FontId) -> Result<()> {
    font.original = Some(FontId(input.u16()?)).filter(|&original: &FontId| original != FontId::NULL);
    require(font.original < Some(id), "a font made from a later one")?;
    let (name, shift): (&[u8], Scaled) = (input.string()?, input.dimen()?);
    font.change_metrics(|changes: &mut FontChanges| {
        (changes.original_name, changes.glyph_shift) = ((!name.is_empty()).then(|| name.into()), shift);
    });
    let limits: ExpansionLimits = ExpansionLimits {
        stretch: input.i16_in(0..=ExpansionLimits::MOST_STRETCH)?,
        shrink: input.i16_in(0..=ExpansionLimits::MOST_SHRINK)?,
        step: input.i16_in(0..=ExpansionLimits::MOST_STEP)?,
        is_automatic: input.flag()?,
    };
    if limits.step != 0 {
        font.allow_expansion(limits);
    }
    Ok(())
}

/// Version 1 has only the name of a letterspaced font, such as `cmr10+100ls`, and its extra width.
fn infer_drawing(font: &mut LoadedFont) {
    let name: &[u8] = font.metrics.name();
    if !font.metrics.changes().extra_width.is_zero()
        && let Some(sign) = name.iter().rposition(|byte: &u8| matches!(byte, b'+' | b'-'))
    {
        let original: Box<[u8]> = name[..sign].into();
        font.change_metrics(|changes: &mut FontChanges| {
            (changes.original_name, changes.glyph_shift) = (Some(original), changes.extra_width / 2);
        });
    }
}

fn write_settings(out: &mut Writer, font: &LoadedFont) {
    out.string(&font.identifier);
    out.i32(font.hyphen_char);
    out.i32(font.skew_char);
    out.count(font.parameters.len());
    out.dimens(&font.parameters);
}

pub(super) fn read(input: &mut Reader, env: &mut Environment, version: u32) -> Result<()> {
    let files = input.list(|input| input.string().map(Arc::from))?;
    let null = env.fonts.get_mut(FontId::NULL);
    *null = read_settings(input, null.metrics.clone())?;
    let count = input.count()?;
    require(count <= FontTable::CAPACITY, "too many fonts")?;
    for _ in 0..count {
        let metrics = Arc::new(read_metrics(input, &files)?);
        let id = env.fonts.add(read_settings(input, metrics)?);
        env.assign(Binding::Meaning(Symbol::font(id), Command::SelectFont(id), None), true);
    }
    if env.dialect.is_pdftex() {
        (0..=count).try_for_each(|id| read_codes(input, env.fonts.get_mut(FontId(id as u16))))?;
        for id in 0..=count {
            let font: &mut LoadedFont = env.fonts.get_mut(FontId(id as u16));
            if version == 1 { infer_drawing(font) } else { read_drawing(input, font, FontId(id as u16))? }
        }
    }
    for id in (0..=count).filter(|_| env.dialect.is_xetex()) {
        for _ in 0..input.count()? {
            env.fonts.get_mut(FontId(id as u16)).set_glyph_code(input.choice(CODES)?, input.u16()?, input.i32()?);
        }
    }
    Ok(())
}

fn read_metrics(input: &mut Reader, files: &[Arc<[u8]>]) -> Result<Font> {
    let file = files.get(input.u32()? as usize).ok_or(DumpError::Damaged("a font without metrics"))?;
    let (area, name, size) = (input.string()?, input.string()?, input.dimen()?);
    require(size.0 > 0, "a font without a size")?;
    Font::load(area, name, file.clone(), |_| size).map_err(|_| DumpError::Damaged("bad font metrics"))
}

fn read_settings(input: &mut Reader, metrics: Arc<Font>) -> Result<LoadedFont> {
    let (identifier, hyphen_char, skew_char) = (input.string()?.into(), input.i32()?, input.i32()?);
    let parameters: Vec<Scaled> = input.chunks()?.iter().map(|&bytes| Scaled(i32::from_le_bytes(bytes))).collect();
    require(parameters.len() >= dimen::EXTRA_SPACE, "too few font parameters")?;
    Ok(LoadedFont {
        metrics,
        parameters,
        hyphen_char,
        skew_char,
        identifier,
        codes: Default::default(),
        glyph_codes: Default::default(),
        mapping: None,
        expansion: None,
        original: None,
    })
}
