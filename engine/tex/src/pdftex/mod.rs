//! pdfTeX's primitives, as they behave when it writes DVI.
//!
//! Packages choose their branches by which names are defined, so all of them are, including those that only work in
//! PDF mode. Using one of those ends the run, as it does in pdfTeX.

mod boxes;
mod files;
mod fonts;
mod matching;
mod pdf_mode;
mod random;
mod regex;
mod strings;
#[cfg(test)]
mod tests;
mod vocabulary;

use std::rc::Rc;
use std::time::Duration;

pub(crate) use self::fonts::{derive_font, font_code, set_font_code};
use self::matching::Match;
use self::pdf_mode::Objects;
pub(crate) use self::pdf_mode::refuse_pdf_mode;
use self::random::Random;
pub(crate) use self::vocabulary::{Action, Expandable, FontCode, PRIMITIVES, Query};
use crate::control::{assign, whatsits};
use crate::errors::{self, int_error};
use crate::input::{Purpose, Read};
use crate::machine::{Flow, Tex};
use crate::print::{say, text};
use crate::scan::{self, Value};
use crate::token::Token;

const VERSION: i32 = 140;
const REVISION: &str = "24";
const BANNER: &str = concat!("This is pdfTeX, Version 3.141592653-2.6-1.40.24 (Quoin ", env!("CARGO_PKG_VERSION"), ")");

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct State {
    /// Seeded on first use, so that runs which draw no numbers have equal states.
    random: Option<Rc<Random>>,
    /// What [`crate::Host::elapsed`] gave at the last `\pdfresettimer`.
    timer_start: Duration,
    last_match: Option<Rc<Match>>,
    objects: Objects,
    has_warned_of_expansion: bool,
}

pub(crate) fn expand(tex: &mut Tex, read: Read, which: Expandable) -> Flow {
    use Expandable::*;
    let owner = read.symbol();
    let bytes = match which {
        CompareStrings => return strings::compare(tex, owner),
        EscapeString => strings::escape_string(&strings::scan(tex, owner)?),
        EscapeName => strings::escape_name(&strings::scan(tex, owner)?),
        EscapeHex => strings::to_hex(&strings::scan(tex, owner)?),
        UnescapeHex => strings::from_hex(&strings::scan(tex, owner)?),
        FileSize => files::size(tex, owner)?,
        FileDate => files::date(tex, owner)?,
        FileDump => files::dump(tex, owner)?,
        Checksum => files::checksum(tex, owner)?,
        CreationDate => files::creation_date(tex),
        UniformDeviate => scan::int(tex).map(|bound| digits(generator(tex).uniform(bound)))?,
        NormalDeviate => digits(generator(tex).normal()),
        Match => digits(matching::search(tex, owner)?),
        LastMatch => matching::last(tex)?,
        Revision => REVISION.into(),
        Banner => BANNER.into(),
        InsertHeight => boxes::insert_height(tex)?,
        LeftMarginKern | RightMarginKern => boxes::margin_kern(tex, which == LeftMarginKern)?,
        FontSize => {
            fonts::scan_real(tex, "font").map(|font| text!(&tex.env, tex.env.fonts.metrics(font).size(), "pt"))?
        }
        FontName => digits(pdf_mode::scan_embedded_font(tex)?.0.0.into()),
        FontObject => digits(pdf_mode::scan_embedded_font(tex)?.1),
        PageObject => digits(pdf_mode::page_object(tex)?),
        NewColorStack => digits(pdf_mode::new_color_stack(tex, owner)?),
        FormName | ImageBounds => return pdf_mode::refuse_command(tex, read.command),
    };
    if bytes.len() > Tex::MAX_TOKENS {
        return errors::overflow(tex, "main memory size", Tex::MAX_TOKENS);
    }
    insert(tex, &bytes);
    tex.check_input_size()
}

pub(crate) fn query(tex: &mut Tex, which: Query) -> Flow<Value> {
    use Query::*;
    Ok(Value::Int(match which {
        Version => VERSION,
        ElapsedTime => {
            let elapsed = tex.host.elapsed().saturating_sub(tex.pdf.timer_start);
            i32::try_from(elapsed.as_micros() * 65536 / 1_000_000).unwrap_or(i32::MAX)
        }
        RandomSeed => generator(tex).seed(),
        LastX => tex.job.last_position.0.0,
        LastY => tex.job.last_position.1.0,
        // No command is ever run, and no object ever made.
        ShellEscape | LastObject | LastForm | LastImage | LastImagePages | LastImageColorDepth | LastAnnotation
        | LastLink | ReturnValue => 0,
    }))
}

pub(crate) fn obey(tex: &mut Tex, read: Read, action: Action) -> Flow {
    use Action::*;
    match action {
        SavePosition => whatsits::save_position(tex),
        ResetTimer => tex.pdf.timer_start = tex.host.elapsed(),
        SetRandomSeed => tex.pdf.random = Some(Rc::new(Random::new(scan::int(tex)?))),
        CopyFont | LetterspaceFont => assign::obey(tex, read)?,
        ExpandFont => fonts::expand(tex)?,
        GlyphToUnicode => pdf_mode::skip_glyph_name(tex, read.symbol())?,
        Info | Catalog | Trailer | TrailerId => pdf_mode::skip_metadata(tex, read)?,
        _ => pdf_mode::refuse_command(tex, read.command)?,
    }
    Ok(())
}

fn generator<'a>(tex: &'a mut Tex) -> &'a mut Random {
    Rc::make_mut(tex.pdf.random.get_or_insert_with(|| Rc::new(Random::new(tex.host.random_seed()))))
}

fn digits(number: i32) -> Vec<u8> {
    itoa::Buffer::new().format(number).into()
}

#[inline]
fn insert(tex: &mut Tex, bytes: &[u8]) {
    tex.input.push_list(bytes.iter().copied().map(Token::printed).collect(), Purpose::Inserted);
}

/// A number that must not be negative. `rule` is the first line of the help.
fn scan_natural(tex: &mut Tex, message: &str, rule: &str) -> Flow<usize> {
    let number = scan::int(tex)?;
    if number < 0 {
        int_error(tex, message, &format!("{rule}\nI changed this one to zero."), number)?;
    }
    Ok(number.max(0) as usize)
}

/// Warns about an operand, after a blank line.
fn warn(tex: &mut Tex, message: &[u8]) {
    tex.out.end_line();
    tex.out.end_line();
    say!(tex, "pdfTeX warning: pdftex: ", message);
    tex.out.end_line();
}

/// pdfTeX recovers from none of its own errors.
fn fail<T>(tex: &mut Tex, subject: &str, problem: &str) -> Flow<T> {
    errors::succumb_with(tex, &format!("pdfTeX error ({subject}): {problem}"), "")
}
