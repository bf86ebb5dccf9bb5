//! The commands that change a setting.

use std::rc::Rc;

use quoin_boxes::{FontId, Span};

use crate::characters::from_code;
use crate::expand::{next_if, scan};
use crate::interpreter::{Interpreter, OrStop, error};
use crate::tokens::TokenKind;
use crate::tokens::primitives::Assignment;

const MAX_PAGE_NUMBER: i32 = 999_999;

pub(super) fn execute(tex: &mut Interpreter, assignment: Assignment, span: Span) -> OrStop {
    match assignment {
        Assignment::Code => code(tex)?,
        Assignment::DefineFont => define_font(tex, span)?,
        Assignment::Font => {
            if let Some(font) = defined_font(tex, span)? {
                (tex.state.settings.font, tex.state.settings.has_chosen_font) = (font, true);
            }
        }
        Assignment::MathFont(role) => {
            if let Some(font) = defined_font(tex, span)? {
                tex.state.settings.math_fonts[role as usize] = font;
            }
        }
        Assignment::Family => {
            if let Some(first) = scan::nickname(tex)?
                && let Some(second) = scan::nickname(tex)?
                && let Some(third) = scan::nickname(tex)?
            {
                tex.state.settings.families[usize::from(first)] = Some([second, third]);
            }
        }
        Assignment::Ragged(is_ragged) => tex.state.settings.is_ragged = is_ragged,
        Assignment::Length(length) => tex.state.settings[length] = scan::length(tex)?,
        Assignment::Skip(skip) => tex.state.settings[skip] = scan::glue(tex)?,
        Assignment::Output => tex.state.settings.output = scan::text(tex)?.into(),
        Assignment::PageNumber => tex.output.page_number = scan::number(tex, -MAX_PAGE_NUMBER..=MAX_PAGE_NUMBER)?,
        Assignment::NextPageNumber => {
            let number = &mut tex.output.page_number;
            *number = (*number + if *number < 0 { -1 } else { 1 }).clamp(-MAX_PAGE_NUMBER, MAX_PAGE_NUMBER);
        }
    }
    Ok(())
}

fn code(tex: &mut Interpreter) -> OrStop {
    let code = scan::octal(tex)?;
    if next_if(tex, |token| token.kind == TokenKind::Other && "←_=".contains(token.char))?.is_none() {
        scan::missing(tex, "←", "It is put in here.")?;
    }
    let kind = TokenKind::NUMBERED[scan::number(tex, 0..=9)? as usize];
    let Some(code) = code else { return Ok(()) };
    // ASCII has `^` and `_` where Stanford has two arrows, and a file may have either.
    let chars = [from_code(code), if b"^_".contains(&code) { code.into() } else { from_code(code) }];
    let codes = Rc::make_mut(&mut tex.state.settings.codes);
    codes.retain(|(known, _)| !chars.contains(known));
    codes.extend(chars.map(|char| (char, kind)));
    Ok(())
}

fn define_font(tex: &mut Interpreter, span: Span) -> OrStop {
    let Some(nickname) = scan::nickname(tex)? else { return Ok(()) };
    let Some(name) = scan::file_name(tex)? else { return Ok(()) };
    tex.state.settings.fonts[usize::from(nickname)] = match load(tex, &name) {
        Ok(font) => Some(font),
        Err(cause) => {
            error(tex, span, &format!("I can't load the font {name}"), &format!("{cause}\ncm10 takes its place."))?;
            tex.fonts.known("cm10")
        }
    };
    Ok(())
}

fn load(tex: &mut Interpreter, name: &str) -> Result<FontId, String> {
    if let Some(font) = tex.fonts.known(name) {
        return Ok(font);
    }
    let file = tex.host.font_metrics(name)?;
    tex.fonts.at_design_size(name, file)
}

fn defined_font(tex: &mut Interpreter, span: Span) -> OrStop<Option<u8>> {
    let Some(nickname) = scan::nickname(tex)? else { return Ok(None) };
    if tex.state.settings.fonts[usize::from(nickname)].is_some() {
        return Ok(Some(nickname));
    }
    let letter = from_code(64 + nickname).to_ascii_lowercase();
    let help = format!("Say first what it stands for, as in \\deffnt {letter} cm10. The font stays as it was.");
    error(tex, span, &format!("Font {letter} has not been defined"), &help).map(|()| None)
}
