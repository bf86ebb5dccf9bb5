//! Ordinary words and the spaces between them, set straight from the line of text.
//!
//! Most of a book is such words. Here they skip the tokenizer, the main loop and the general ligature cursor. A word
//! with anything more to it is taken back whole and left to those, so the result is theirs in every case.

use std::sync::Arc;

use quoin_boxes::{Char, Font, FontId, KernKind, LigKern, Ligature, Node, Span};

use super::{microtype, word};
use crate::input::files;
use crate::machine::{Flow, Tex};
use crate::state::parameters::Int;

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
    while is_ordinary && !tex.pace.wants_pause {
        if next_word(tex).is_some() {
            word::space(tex);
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
    list.space_factor = text.iter().fold(list.space_factor, |factor, &code| env.space_factor_after(factor, code));
    tex.input.origin = reader.pass_word(text.len(), env.categories());
    Some(())
}

/// Gives up at a missing character, a hyphen, or a ligature that keeps one of its parts.
#[inline(always)]
fn set(text: &[u8], start: Span, (id, font): (FontId, &Font), hyphen: i32, nodes: &mut Vec<Node>) -> Option<()> {
    let file = start.file()?;
    let span = |index: usize| Span::new(file, start.offset() + index as u32);
    let (mut first, mut left) = (0, *text.first()?);
    for (index, &typed) in text.iter().enumerate() {
        font.glyph(typed).filter(|_| i32::from(typed) != hyphen)?;
        let rule = text.get(index + 1).and_then(|&right| font.lig_kern(Some(left), right));
        if let Some(LigKern::Ligature(rule)) = rule {
            left = Some(rule.code).filter(|_| !rule.keeps_left && !rule.keeps_right)?;
            continue;
        }
        let char = Char { font: id, code: left, span: span(first) };
        nodes.push(if first == index { Node::Char(char) } else { ligature(char, &text[first..=index]) });
        if let Some(LigKern::Kern(width)) = rule {
            nodes.push(Node::kern(width, KernKind::Implicit, span(index)));
        }
        (first, left) = (index + 1, text.get(index + 1).copied().unwrap_or_default());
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
