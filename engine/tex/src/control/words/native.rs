//! Words in XeTeX's native fonts.
//!
//! All the characters of a word are read first, then mapped, and then shaped together. In a paragraph the word is cut
//! after each hyphen, and wherever the locale allows a break.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::{Font, FontId, GlueOrigin, GlueSpec, NativeWord, Node, Scaled, Span, WordStyle, characters_of};
use quoin_layout::fonts::MissingChar;
use quoin_shaping::NativeFont;
use smallvec::SmallVec;

use super::classes::Classes;
use super::word::TypedChar;
use super::{shaped_spaces, word};
use crate::control::machine::Machine;
use crate::control::reports::missing;
use crate::flow::Flow;
use crate::input::{Input, Read};
use crate::language::{Int, Skip, push_utf16};
use crate::lists::{Mode, ends_in_replaced};
use crate::state::Environment;
use crate::tokenize::{Raise, Tokenize};

const DASHES: [u32; 2] = [0x2013, 0x2014];

/// UTF-16, with a place in the source for each unit.
#[derive(Default)]
struct Text {
    units: SmallVec<[u16; 32]>,
    spans: SmallVec<[Span; 32]>,
}

impl Text {
    #[inline]
    fn push(&mut self, code: u32, span: Span) {
        push_utf16(code, &mut self.units);
        self.spans.resize(self.units.len(), span);
    }

    /// Becomes what a mapping has made of it. A unit that is new has the place of the first that it replaces.
    fn map_to(&mut self, mapped: Vec<u16>) {
        const MOST_REPLACED: usize = 4;
        if *mapped == *self.units {
            return;
        }
        let (mut spans, mut at): (SmallVec<[Span; 32]>, usize) = (SmallVec::new(), 0);
        for (index, unit) in mapped.iter().enumerate() {
            spans.push(self.spans.get(at).or(self.spans.last()).copied().unwrap_or_default());
            let mut later = self.units.iter().skip(at + 1).take(MOST_REPLACED);
            let is_kept: bool = self.units.get(at) == Some(unit);
            at +=
                1 + if is_kept { 0 } else { later.position(|it: &u16| Some(it) == mapped.get(index + 1)).unwrap_or(0) };
        }
        (self.units, self.spans) = (mapped.into(), spans);
    }
}

pub(super) fn style(env: &Environment) -> WordStyle {
    WordStyle {
        uses_glyph_metrics: env.int(Int::UseGlyphMetrics) > 0,
        has_actual_text: env.int(Int::GenerateActualText) > 0,
    }
}

/// Sets the word that begins with `first` in the current font. Returns the token after it, if that is still to be obeyed.
pub(super) fn set(tex: &mut Machine, first: TypedChar, classes: Classes) -> Flow<Option<Read>> {
    let (id, mut text): (FontId, Text) = (tex.env.current_font(), Text::default());
    let ending: Option<Read> = collect(tex, first, classes, &mut text)?;
    let metrics: Arc<Font> = tex.env.fonts.get(id).metrics.clone();
    let (Some(font), Some((_, last))) = (metrics.native(), characters_of(&text.units).last()) else {
        return Ok(ending);
    };
    if let Some(mapping) = font.mapping() {
        text.map_to(mapping.apply(&text.units));
    }
    for (at, code) in characters_of(&text.units).filter(|&(_, code): &(usize, u32)| font.glyph_of(code) == 0) {
        missing::missing_character(&mut tex.tokenizer(), MissingChar { font: id, code, span: text.spans[at] })?;
    }
    let builder: Builder = Builder { env: &tex.env, id, font, is_in_paragraph: tex.lists.mode() == Mode::Horizontal };
    let ends_in_hyphen: bool = builder.is_hyphen(last);
    builder.append(&mut tex.lists.current.nodes, text, ends_in_hyphen);
    if tex.env.int(Int::InterwordSpaceShaping) > 0 {
        shaped_spaces::adjust_last(&tex.env, &mut tex.lists.current.nodes);
    }
    Ok(ending)
}

/// Reads characters until something else comes, or tokens are put between two of them.
fn collect(tex: &mut Machine, mut typed: TypedChar, mut classes: Classes, text: &mut Text) -> Flow<Option<Read>> {
    loop {
        word::adjust_space_factor(tex, typed.code);
        if classes.insert_before(tex, typed)? {
            return Ok(None);
        }
        text.push(typed.code, typed.span);
        if text.units.len() > Input::MAX_TOKENS {
            return tex.overflow("main memory size", Input::MAX_TOKENS);
        }
        if !classes.is_on() {
            let (env, factor): (&Environment, &mut i32) = (&tex.env, &mut tex.lists.current.space_factor);
            tex.input.take_glyphs(env.categories(), |code: u8, span: Span| {
                text.push(code.into(), span);
                *factor = env.space_factor_after(*factor, code.into());
                Some(())
            });
        }
        let read: Read = tex.next_unexpanded_inline()?;
        let read: Read = if read.command.is_expandable() { tex.scanner().expand_from(read)? } else { read };
        match word::typed_character(tex, read)? {
            Some(next) => typed = next,
            None => return classes.insert_after(tex, Some(read)),
        }
    }
}

/// Makes the nodes of a word.
struct Builder<'a> {
    env: &'a Environment,
    id: FontId,
    font: &'a NativeFont,
    is_in_paragraph: bool,
}

impl Builder<'_> {
    fn is_hyphen(&self, code: u32) -> bool {
        self.is_in_paragraph
            && (code as i32 == self.env.fonts.get(self.id).hyphen_char
                || DASHES.contains(&code) && self.env.int(Int::DashBreakState) > 0)
    }

    /// A word that the list ends with is carried on. `ends_in_hyphen` is about the text as it was typed.
    fn append(&self, nodes: &mut Vec<Node>, mut text: Text, ends_in_hyphen: bool) {
        let (mut start, mut searched): (usize, usize) = (0, 0);
        let is_carried_on: bool = matches!(nodes.last(), Some(Node::NativeWord(last)) if last.font == self.id);
        if is_carried_on
            && !ends_in_replaced(nodes)
            && let Some(Node::NativeWord(last)) = nodes.pop()
        {
            text.units.insert_from_slice(0, &last.text);
            text.spans.insert_from_slice(0, &last.spans);
            searched = last.text.len();
        }
        loop {
            let hyphen: Option<usize> =
                text.units[searched..].iter().position(|&unit: &u16| self.is_hyphen(unit.into()));
            let end: usize = hyphen.map_or(text.units.len(), |at: usize| searched + at + 1);
            self.append_breakable(nodes, &text, start..end);
            if end < text.units.len() || ends_in_hyphen {
                nodes.push(Node::Discretionary(Arc::default(), text.spans[..end].last().copied().unwrap_or_default()));
            }
            if end == text.units.len() {
                return;
            }
            (start, searched) = (end, end);
        }
    }

    /// With a penalty or glue wherever `\XeTeXlinebreaklocale` allows a break.
    fn append_breakable(&self, nodes: &mut Vec<Node>, text: &Text, units: Range<usize>) {
        let word = |units: Range<usize>| {
            Node::from(NativeWord::new(
                self.id,
                self.font,
                text.units[units.clone()].into(),
                text.spans[units].into(),
                style(self.env),
            ))
        };
        let Some(locale) =
            self.env.unicode.line_break_locale.as_ref().filter(|_| self.is_in_paragraph && units.len() != 1)
        else {
            return nodes.push(word(units));
        };
        let (skip, penalty): (GlueSpec, i32) = (self.env.skip(Skip::LineBreak), self.env.int(Int::LineBreakPenalty));
        let mut start: usize = units.start;
        for end in quoin_shaping::line_breaks(&String::from_utf8_lossy(locale), &text.units[units.clone()]) {
            if start > units.start {
                let span: Span = text.spans[start];
                nodes.extend((penalty != 0 || skip.stock_zero).then(|| Node::penalty(penalty, span)));
                nodes.extend((!skip.stock_zero).then(|| Node::glue(skip, GlueOrigin::LineBreakSkip, span)));
            }
            nodes.push(word(std::mem::replace(&mut start, units.start + end)..units.start + end));
        }
    }
}

/// What `\/` adds after a native word or glyph.
pub(super) fn italic_correction(env: &Environment, node: &Node) -> Option<Scaled> {
    Some(Scaled(match node {
        Node::NativeWord(word) => env.fonts.metrics(word.font).native()?.italic_correction(&word.shaped),
        Node::NativeGlyph(glyph) => env.fonts.metrics(glyph.font).native()?.glyph_italic(glyph.glyph),
        _ => return None,
    }))
}
