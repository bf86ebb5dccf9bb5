//! Ordinary words and the spaces between them, set straight from the line of text.
//!
//! Most of a book is such words. Here they skip the tokenizer, the main loop and the general ligature cursor. A word
//! with anything more to it is taken back whole and left to those, so the result is theirs in every case.

use std::sync::Arc;

use quoin_boxes::{Char, Font, FontId, KernKind, LigKern, Ligature, Node, Span};

use super::{microtype, word};
use crate::input::files;
use crate::machine::{Flow, Tex};
use crate::state::parameters::{CodeTable, Int};

/// Goes on after a space, if the next token would come from the line being read.
#[inline]
pub(super) fn continue_line(tex: &mut Tex) -> Flow {
    if tex.input.direct_reader().is_none() {
        return Ok(());
    }
    let env = &tex.env;
    let font = env.fonts.metrics(env.current_font());
    let is_ordinary = env.int(Int::TracingCommands) <= 0
        && env.int(Int::Language) == i32::from(tex.lists.current.language)
        && !tex.input.ends_after_line
        && !microtype::has_kerns(env)
        && font.boundary_char().is_none()
        && !font.has_left_boundary();
    let usual_space = (env.int(Int::PdfAdjustInterwordGlue) <= 0).then(|| word::normal_space(tex));
    while is_ordinary && !tex.pace.wants_pause {
        if next_word(tex).is_some() {
            match usual_space.filter(|_| tex.lists.current.space_factor == 1000) {
                Some((spec, origin)) => {
                    let span = tex.here();
                    tex.lists.current.nodes.extend(std::iter::once_with(|| Node::glue(spec, origin, span)));
                }
                None => word::space(tex),
            }
            tex.pace.count(2);
        } else if tex.input.direct_reader().is_some_and(|reader| reader.is_at_line_end() && reader.has_more_lines()) {
            files::next_line(tex)?;
        } else {
            break;
        }
    }
    Ok(())
}

/// Sets a word and reads the space after it, or does nothing.
#[inline(always)]
fn next_word(tex: &mut Tex) -> Option<()> {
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
    let is_settled = text.last().is_some_and(|&last| env.code(CodeTable::SpaceFactor, last) == 1000);
    let after = |factor: i32, &code: &u8| env.space_factor_after(factor, code);
    list.space_factor = if is_settled { 1000 } else { text.iter().fold(list.space_factor, after) };
    tex.input.origin = reader.pass_word(text.len(), env.categories());
    Some(())
}

/// Gives up at a missing character, a hyphen, or a ligature that keeps one of its parts.
#[inline(always)]
fn set(text: &[u8], start: Span, (id, font): (FontId, &Font), hyphen: i32, nodes: &mut Vec<Node>) -> Option<()> {
    let file = start.file()?;
    let span = |index: usize| Span::new(file, start.offset() + index as u32);
    let char = |index: usize, code: u8| Char { font: id, code, span: span(index) };
    // The characters from `done` on are not nodes yet. They are added in runs, which is much faster than one by one.
    let (mut done, mut index) = (0, 0);
    while index < text.len() {
        let (first, mut left) = (index, text[index]);
        let kern = loop {
            font.glyph(text[index]).filter(|_| i32::from(text[index]) != hyphen)?;
            index += 1;
            match text.get(index).and_then(|&right| font.lig_kern(Some(left), right)) {
                None => break None,
                Some(LigKern::Kern(width)) => break Some(width),
                Some(LigKern::Ligature(rule)) => {
                    left = Some(rule.code).filter(|_| !rule.keeps_left && !rule.keeps_right)?
                }
            }
        };
        let is_ligature = index > first + 1;
        if is_ligature || kern.is_some() || index == text.len() {
            let end = if is_ligature { first } else { index };
            nodes.extend((done..end).map(|at| Node::Char(char(at, text[at]))));
            if is_ligature {
                nodes.push(ligature(char(first, left), &text[first..index]));
            }
            nodes.extend(kern.into_iter().map(|width| Node::kern(width, KernKind::Implicit, span(index - 1))));
            done = index;
        }
    }
    Some(())
}

fn ligature(char: Char, originals: &[u8]) -> Node {
    Node::Ligature(Arc::new(Ligature {
        char,
        originals: originals.into(),
        left_boundary: false,
        right_boundary: false,
    }))
}
