//! Fonts, with their TFM files, so that a dump needs nothing else.

use std::sync::Arc;

use quoin_boxes::{Font, FontId};

use super::bytes::{Reader, Writer, require};
use super::{DumpError, Result};
use crate::command::Command;
use crate::state::fonts::{FontTable, LoadedFont, dimen};
use crate::state::{Binding, Environment};
use crate::token::Symbol;

pub(super) fn write(out: &mut Writer, table: &FontTable) {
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
}

fn write_settings(out: &mut Writer, font: &LoadedFont) {
    out.string(&font.identifier);
    out.i32(font.hyphen_char);
    out.i32(font.skew_char);
    out.count(font.parameters.len());
    out.dimens(&font.parameters);
}

pub(super) fn read(input: &mut Reader, env: &mut Environment) -> Result<()> {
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
    let parameters = input.list(Reader::dimen)?;
    require(parameters.len() >= dimen::EXTRA_SPACE, "too few font parameters")?;
    Ok(LoadedFont { metrics, parameters, hyphen_char, skew_char, identifier })
}
