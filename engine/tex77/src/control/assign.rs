//! The commands that change a setting.

use std::rc::Rc;

use quoin_boxes::{FontId, Span};

use crate::expand::next_if;
use crate::input::{Kind, from_code};
use crate::machine::{Flow, Tex};
use crate::primitives::Assignment;
use crate::report::error;
use crate::scan;

const MAX_PAGE_NUMBER: i32 = 999_999;

pub(super) fn obey(tex: &mut Tex, assignment: Assignment, span: Span) -> Flow {
    match assignment {
        Assignment::Code => code(tex)?,
        Assignment::DefineFont => define_font(tex, span)?,
        Assignment::Font => {
            if let Some(font) = defined_font(tex, span)? {
                (tex.scope.settings.font, tex.scope.settings.has_chosen_font) = (font, true);
            }
        }
        Assignment::MathFont(source) => {
            if let Some(font) = defined_font(tex, span)? {
                tex.scope.settings.math_fonts[source as usize] = font;
            }
        }
        Assignment::Family => {
            if let Some(first) = scan::nickname(tex)?
                && let Some(second) = scan::nickname(tex)?
                && let Some(third) = scan::nickname(tex)?
            {
                tex.scope.settings.families[usize::from(first)] = Some([second, third]);
            }
        }
        Assignment::Ragged(is_ragged) => tex.scope.settings.is_ragged = is_ragged,
        Assignment::Length(length) => tex.scope.settings[length] = scan::length(tex)?,
        Assignment::Skip(skip) => tex.scope.settings[skip] = scan::glue(tex)?,
        Assignment::Output => tex.scope.settings.output = scan::text(tex)?.into(),
        Assignment::PageNumber => tex.output.page_number = scan::number(tex, -MAX_PAGE_NUMBER..=MAX_PAGE_NUMBER)?,
        Assignment::NextPageNumber => {
            let number = &mut tex.output.page_number;
            *number = (*number + if *number < 0 { -1 } else { 1 }).clamp(-MAX_PAGE_NUMBER, MAX_PAGE_NUMBER);
        }
    }
    Ok(())
}

fn code(tex: &mut Tex) -> Flow {
    let code = scan::octal(tex)?;
    if next_if(tex, |symbol| symbol.kind == Kind::Other && "←_=".contains(symbol.char))?.is_none() {
        scan::missing(tex, "←", "It is put in here.")?;
    }
    let kind = Kind::NUMBERED[scan::number(tex, 0..=9)? as usize];
    let Some(code) = code else { return Ok(()) };
    // ASCII has `^` and `_` where Stanford has two arrows, and a file may have either.
    let chars = [from_code(code), if b"^_".contains(&code) { code.into() } else { from_code(code) }];
    let codes = Rc::make_mut(&mut tex.scope.settings.codes);
    codes.retain(|(known, _)| !chars.contains(known));
    codes.extend(chars.map(|char| (char, kind)));
    Ok(())
}

fn define_font(tex: &mut Tex, span: Span) -> Flow {
    let Some(nickname) = scan::nickname(tex)? else { return Ok(()) };
    let Some(name) = scan::file_name(tex)? else { return Ok(()) };
    tex.scope.settings.fonts[usize::from(nickname)] = match load(tex, &name) {
        Ok(font) => Some(font),
        Err(cause) => {
            error(tex, span, &format!("I can't load the font {name}"), &format!("{cause}\ncm10 takes its place."))?;
            tex.fonts.known("cm10")
        }
    };
    Ok(())
}

fn load(tex: &mut Tex, name: &str) -> Result<FontId, String> {
    if let Some(font) = tex.fonts.known(name) {
        return Ok(font);
    }
    let file = tex.host.font_metrics(name)?;
    tex.fonts.own_size(name, file)
}

fn defined_font(tex: &mut Tex, span: Span) -> Flow<Option<u8>> {
    let Some(nickname) = scan::nickname(tex)? else { return Ok(None) };
    if tex.scope.settings.fonts[usize::from(nickname)].is_some() {
        return Ok(Some(nickname));
    }
    let letter = from_code(64 + nickname).to_ascii_lowercase();
    let help = format!("Say first what it stands for, as in \\deffnt {letter} cm10. The font stays as it was.");
    error(tex, span, &format!("Font {letter} has not been defined"), &help).map(|()| None)
}
