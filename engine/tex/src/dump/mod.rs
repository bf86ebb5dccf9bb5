//! Format dumps: what `\dump` writes and `&name` loads. `docs/architecture/dumps.md` gives the layout.
//!
//! Users keep dumps, so every later release must open them. No stored number therefore comes from the order of an
//! enum: primitives and parameters go by name, and each set of choices has its own list here, which may only grow at
//! its end. Tokens alone are stored as they are in memory, because they are most of a large format.
//!
//! The checksum catches accidents. Reading also checks all that the engine takes for granted, such as that a font's
//! number belongs to a font, so that no bytes can lead to a panic later.

mod bindings;
mod bytes;
mod fonts;
mod nodes;
#[cfg(test)]
mod tests;
mod tokens;

use self::bytes::{DumpError, Reader, Result, Writer, require};
use crate::language::{Dialect, Interaction, Symbol};
use crate::state::{Environment, Names};

const MAGIC: &[u8] = b"QuoinFmt";
const VERSION: u32 = 2;

/// The set of primitives and rules that the dump was made under.
const DIALECTS: &[Dialect] = &[Dialect::Tex, Dialect::PdfTex, Dialect::Extended, Dialect::XeTex];

/// Added to the dialect's number.
const EIGHT_BIT: u8 = 0x80;

const INTERACTIONS: &[Interaction] =
    &[Interaction::Batch, Interaction::Nonstop, Interaction::Scroll, Interaction::ErrorStop];

#[derive(Debug)]
pub(crate) struct Format {
    pub(crate) env: Environment,
    /// What follows the banner, as in ` (preloaded format=plain 2026.1.1)`.
    pub(crate) identifier: Vec<u8>,
    pub(crate) interaction: Interaction,
}

/// The environment must have no open group.
pub(crate) fn write(env: &Environment, identifier: &[u8], interaction: Interaction) -> Vec<u8> {
    let mut out = Writer::default();
    let dialect = DIALECTS.iter().position(|&known| known == env.dialect).unwrap_or(0) as u8;
    out.u8(if env.eight_bit { dialect | EIGHT_BIT } else { dialect });
    out.choice(INTERACTIONS, &interaction);
    out.string(identifier);
    write_names(&mut out, &env.names);
    fonts::write(&mut out, env);
    out.string(&env.hyphenation.to_bytes());
    bindings::write(&mut out, env);
    seal(&out.finish())
}

pub(crate) fn read(dump: &[u8]) -> Result<Format> {
    let (version, body): (u32, &[u8]) = unseal(dump)?;
    let input = &mut Reader::new(body);
    let flavour = input.u8()?;
    let dialect = *DIALECTS.get(usize::from(flavour & !EIGHT_BIT)).ok_or(DumpError::Newer)?;
    let interaction = input.choice(INTERACTIONS)?;
    let identifier = input.string()?.to_vec();
    let mut env = Environment::blank(read_names(input)?);
    (env.dialect, env.eight_bit) = (dialect, flavour & EIGHT_BIT != 0);
    env.define_frozen();
    fonts::read(input, &mut env, version)?;
    env.hyphenation = quoin_layout::hyphenation::Hyphenation::from_bytes(input.string()?)
        .ok_or(DumpError::Damaged("bad hyphenation"))?;
    if dialect.is_xetex() {
        env.hyphenation.use_unicode();
    }
    bindings::read(input, &mut env)?;
    require(input.is_empty(), "bytes after the end")?;
    Ok(Format { env, identifier, interaction })
}

fn seal(body: &[u8]) -> Vec<u8> {
    [MAGIC, &VERSION.to_le_bytes(), &crc32fast::hash(body).to_le_bytes(), body].concat()
}

/// Gives the version and the body.
fn unseal(dump: &[u8]) -> Result<(u32, &[u8])> {
    let mut header = Reader::new(dump.strip_prefix(MAGIC).ok_or(DumpError::Foreign)?);
    let version: u32 = header.u32()?;
    match version {
        0 => return Err(DumpError::Damaged("no version")),
        1..=VERSION => {}
        _ => return Err(DumpError::Newer),
    }
    let (checksum, body) = (header.u32()?, header.rest());
    require(checksum == crc32fast::hash(body), "wrong checksum")?;
    Ok((version, body))
}

fn write_names(out: &mut Writer, names: &Names) {
    let mut name = Vec::new();
    out.count(names.count());
    for index in 0..names.count() {
        name.clear();
        names.append_word(index, &mut name);
        out.string(&name);
    }
}

/// Learning the names in their old order gives each its old number.
fn read_names(input: &mut Reader) -> Result<Names> {
    let count = input.count()?;
    require(count <= Names::CAPACITY.0 + 1, "too many names")?;
    let names = Names::with_capacity(count);
    for index in 0..count {
        require(names.symbol(input.string()?) == Symbol::word(index), "a name out of place")?;
    }
    Ok(names)
}
