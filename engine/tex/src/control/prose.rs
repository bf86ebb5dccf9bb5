//! Ordinary words and the spaces between them, set straight from the line of text.
//!
//! Most of a book is such words. Here they skip the tokenizer, the main loop and the general ligature cursor. A word
//! with anything more to it is taken back whole and left to those, so the result is theirs in every case.

use std::sync::Arc;

use quoin_boxes::{Char, Font, FontId, KernKind, LigKern, Ligature, Node, Span};

use super::{microtype, word};
use crate::input::files;
use crate::lists::add;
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
                    add(&mut tex.lists.current.nodes, || Node::glue(spec, origin, span));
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
    let char = |index: usize, code: u8| Char { font: id, code, span: Span::new(file, start.offset() + index as u32) };
    let checked = |&code: &u8| font.glyph(code).filter(|_| i32::from(code) != hyphen).map(|_| code);
    // `left` stands for the characters from `first` on, and is not a node yet.
    let (mut first, mut left) = (0, checked(text.first()?)?);
    let finish = |nodes: &mut Vec<Node>, first: usize, end: usize, left: u8| match end - first {
        1 => add(nodes, || Node::Char(char(first, left))),
        _ => nodes.push(ligature(char(first, left), &text[first..end])),
    };
    for (index, right) in text.iter().enumerate().skip(1) {
        let right = checked(right)?;
        match font.lig_kern(Some(left), right) {
            None => finish(nodes, first, index, left),
            Some(LigKern::Kern(width)) => {
                finish(nodes, first, index, left);
                add(nodes, || Node::kern(width, KernKind::Implicit, char(index - 1, left).span));
            }
            Some(LigKern::Ligature(rule)) => {
                left = Some(rule.code).filter(|_| !rule.keeps_left && !rule.keeps_right)?;
                continue;
            }
        }
        (first, left) = (index, right);
    }
    finish(nodes, first, text.len(), left);
    Some(())
}

/// Goes on from the last character in the list, for as long as there is nothing but kerns between it and the next.
/// Returns the one that is then the last.
#[inline(always)]
pub(super) fn continue_word(tex: &mut Tex, mut last: Char) -> Char {
    let (env, list) = (&tex.env, &mut tex.lists.current);
    let font = env.fonts.get(last.font);
    let (metrics, hyphen): (&Font, i32) = (&font.metrics, font.hyphen_char);
    tex.input.take_glyphs(env.categories(), |code, span| {
        metrics.glyph(code).filter(|_| i32::from(last.code) != hyphen)?;
        match metrics.lig_kern(Some(last.code), code) {
            None => {}
            Some(LigKern::Kern(width)) => add(&mut list.nodes, || Node::kern(width, KernKind::Implicit, last.span)),
            Some(LigKern::Ligature(_)) => return None,
        }
        last = Char { code, span, ..last };
        add(&mut list.nodes, || Node::Char(last));
        list.space_factor = env.space_factor_after(list.space_factor, code);
        Some(())
    });
    last
}

#[inline(never)]
fn ligature(char: Char, originals: &[u8]) -> Node {
    Node::Ligature(Arc::new(Ligature {
        char,
        originals: originals.into(),
        left_boundary: false,
        right_boundary: false,
    }))
}
