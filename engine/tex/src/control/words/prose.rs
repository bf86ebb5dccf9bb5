//! Ordinary words and the spaces between them, set straight from the line of text.
//!
//! Most of a book is such words. Here they skip the tokenizer, the main loop and the general ligature cursor. A word
//! with anything more to it is taken back whole and left to those, so the result is theirs in every case.

use std::sync::Arc;

use quoin_boxes::{Char, Font, FontId, KernKind, LigKern, Ligature, Node, Span};
use quoin_layout::push_with;

use super::{microtype, word};
use crate::control::machine::Machine;
use crate::flow::Flow;
use crate::language::{CodeTable, Int};
use crate::tokenize::Tokenize;

/// Goes on after a space, if the next token would come from the line being read.
#[inline]
pub(crate) fn continue_line(tex: &mut Machine) -> Flow {
    if tex.input.direct_reader().is_none() {
        return Ok(());
    }
    let env = &tex.env;
    let font = env.fonts.metrics(env.current_font());
    let is_ordinary = env.int(Int::TracingCommands) <= 0
        && env.int(Int::Language) == i32::from(tex.lists.current.language)
        && !tex.input.ends_after_line
        && env.int(Int::InterCharTokenState) <= 0
        && env.fonts.get(env.current_font()).mapping.is_none()
        && !microtype::has_kerns(env)
        && font.boundary_char().is_none()
        && !font.has_left_boundary();
    let usual_space = (env.int(Int::PdfAdjustInterwordGlue) <= 0).then(|| word::normal_space(tex));
    while is_ordinary && !tex.job.work.wants_pause {
        if next_word(tex).is_some() {
            match usual_space.filter(|_| tex.lists.current.space_factor == 1000) {
                Some((spec, origin)) => {
                    let span = tex.here();
                    push_with(&mut tex.lists.current.nodes, || Node::glue(spec, origin, span));
                }
                None => word::space(tex),
            }
            tex.job.work.count(2);
        } else if tex.input.direct_reader().is_some_and(|reader| reader.is_at_line_end() && reader.has_more_lines()) {
            tex.tokenizer().next_line()?;
            tex.tick()?;
        } else {
            break;
        }
    }
    Ok(())
}

/// Sets a word and reads the space after it, or does nothing.
#[inline]
fn next_word(tex: &mut Machine) -> Option<()> {
    let (env, list) = (&tex.env, &mut tex.lists.current);
    let reader = tex.input.direct_reader()?;
    let (text, start) = reader.word_before_space(env.categories())?;
    let id = env.current_font();
    let (font, length) = (env.fonts.get(id), list.nodes.len());
    if set(text, start, (id, &font.metrics), font.hyphen_char, &mut list.nodes).is_none() {
        list.nodes.truncate(length);
        return None;
    }
    // A last character whose code is 1000 settles the factor, whatever came before.
    let is_settled = text.last().is_some_and(|&last| env.code(CodeTable::SpaceFactor, last.into()) == 1000);
    let after = |factor: i32, &code: &u8| env.space_factor_after(factor, code.into());
    list.space_factor = if is_settled { 1000 } else { text.iter().fold(list.space_factor, after) };
    tex.input.origin = reader.pass_word(text.len(), env.categories());
    Some(())
}

/// Gives up at a missing character, a hyphen, or a ligature that keeps one of its parts.
#[inline(never)]
fn set(text: &[u8], start: Span, (id, font): (FontId, &Font), hyphen: i32, nodes: &mut Vec<Node>) -> Option<()> {
    let (file, mut index) = (start.file()?, 0);
    while let Some(&typed) = text.get(index) {
        font.glyph(typed).filter(|_| i32::from(typed) != hyphen)?;
        let span = || Span::new(file, start.offset() + index as u32);
        let (mut instruction, mut length) =
            (text.get(index + 1).and_then(|&right| font.lig_kern(Some(typed), right)), 1);
        if matches!(instruction, Some(LigKern::Ligature(_))) {
            (instruction, length) =
                ligature(&text[index..], Char { font: id, code: typed, span: span() }, font, hyphen, nodes)?;
        } else {
            push_with(nodes, || Node::Char(Char { font: id, code: typed, span: span() }));
        }
        index += length;
        if let Some(LigKern::Kern(width)) = instruction {
            push_with(nodes, || {
                Node::kern(width, KernKind::Implicit, Span::new(file, start.offset() + index as u32 - 1))
            });
        }
    }
    Some(())
}

/// Sets the ligature that `text` begins with. Returns what the font puts after it, and how much of the text it took.
#[cold]
fn ligature(
    text: &[u8],
    mut char: Char,
    font: &Font,
    hyphen: i32,
    nodes: &mut Vec<Node>,
) -> Option<(Option<LigKern>, usize)> {
    let mut length = 1;
    loop {
        let instruction = text.get(length).and_then(|&right| font.lig_kern(Some(char.code), right));
        let Some(LigKern::Ligature(rule)) = instruction else {
            let originals = text[..length].into();
            nodes.push(Node::Ligature(Arc::new(Ligature {
                char,
                originals,
                left_boundary: false,
                right_boundary: false,
            })));
            return Some((instruction, length));
        };
        font.glyph(text[length])
            .filter(|_| i32::from(text[length]) != hyphen && !rule.keeps_left && !rule.keeps_right)?;
        (char.code, length) = (rule.code, length + 1);
    }
}

/// Goes on from the last character in the list, for as long as there is nothing but kerns between it and the next.
/// Returns the one that is then the last.
#[inline(never)]
pub(super) fn continue_word(tex: &mut Machine, first: Char) -> Char {
    let (env, list, id) = (&tex.env, &mut tex.lists.current, first.font);
    let (font, hyphen): (&Font, i32) = (env.fonts.metrics(id), env.fonts.get(id).hyphen_char);
    let mut left = first.code;
    tex.input.take_glyphs(
        env.categories(),
        #[inline(always)]
        |code, span| {
            font.glyph(code).filter(|_| i32::from(left) != hyphen)?;
            match font.lig_kern(Some(left), code) {
                None => {}
                Some(LigKern::Kern(width)) => {
                    let span = list.nodes.last()?.as_char()?.span;
                    push_with(&mut list.nodes, || Node::kern(width, KernKind::Implicit, span));
                }
                Some(LigKern::Ligature(_)) => return None,
            }
            push_with(&mut list.nodes, || Node::Char(Char { font: id, code, span }));
            (left, list.space_factor) = (code, env.space_factor_after(list.space_factor, code.into()));
            Some(())
        },
    );
    *list.nodes.last().and_then(Node::as_char).unwrap_or(&first)
}
