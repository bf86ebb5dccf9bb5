//! Running a font's ligatures and kerns over a word as it is read (TeX §1034-1040).
//!
//! A cursor stands between two characters. What was typed for the left one is already at the end of the list, and is
//! folded into a ligature only when the cursor moves on. On the right, at most one typed character has been read
//! ahead, and ligature rules may have put characters of their own before it or in its place.

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::{Char, FontId, KernKind, LigKern, Ligature, LigatureRule, Node, Span};
use quoin_layout::fonts::MissingChar;
use quoin_layout::push_with;

use super::classes::Classes;
use super::word::TypedChar;
use super::{microtype, prose, word};
use crate::control::machine::Machine;
use crate::control::reports::missing;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::Command;
use crate::lists::Mode;
use crate::tokenize::Tokenize;

/// A character that a rule has put on the right of the cursor.
struct InsertedChar {
    code: u8,
    /// It stands for the typed character, rather than before it.
    replaces_typed: bool,
}

/// What the cursor does next.
enum CursorMove {
    Stay,
    Advance,
    /// The character on the right becomes part of the left one.
    Absorb,
}

pub(super) struct LigatureCursor {
    font: FontId,
    hyphen: i32,
    /// pdfTeX may put kerns of its own around characters, in place of what the font would do.
    has_own_kerns: bool,
    /// `None` at the word's left end.
    left: Option<u8>,
    /// Where the characters typed for `left` begin in the list.
    start: usize,
    is_ligature: bool,
    /// What the font's rules see on the right.
    right: Option<u8>,
    /// Nearest last.
    made: Vec<InsertedChar>,
    typed: Option<Char>,
    /// What stands for the right end, until it is cancelled or used up.
    boundary: Option<u8>,
    /// The boundary character if the font has no glyph for it, so that typing it matches no rule.
    false_boundary: Option<u8>,
    used_left_boundary: bool,
    used_right_boundary: bool,
    /// The place of the last typed character that the cursor passed.
    span: Span,
    ending: Option<Read>,
    classes: Classes,
    /// Tokens have been put before the next character. XeTeX then leaves the one on the left as it is.
    is_interrupted: bool,
}

impl LigatureCursor {
    /// Returns the token after the word, or nothing if a missing character ended it. For XeTeX, the space factor has
    /// been adjusted for `first`.
    #[inline]
    pub(super) fn set<const XETEX: bool>(
        tex: &mut Machine,
        first: Char,
        left_boundary: bool,
        classes: Classes,
    ) -> Flow<Option<Read>> {
        if !XETEX {
            word::adjust_space_factor(tex, first.code.into());
        }
        let mut word = Self::new(tex, first, classes);
        let is_kerned = word.has_own_kerns && word.add_own_kern(tex);
        let has_rules = left_boundary && !is_kerned && tex.env.fonts.metrics(first.font).has_left_boundary();
        let mut step = if has_rules { CursorMove::Stay } else { CursorMove::Advance };
        loop {
            if !matches!(step, CursorMove::Stay) {
                let Some(next) = word.waiting() else {
                    return if XETEX { word.classes.insert_before_command(tex, word.ending) } else { Ok(word.ending) };
                };
                if matches!(step, CursorMove::Advance) {
                    (word.left, word.start) = (Some(next), tex.lists.current.nodes.len());
                }
                if !word.pass::<XETEX>(tex)? {
                    return if XETEX { word.classes.insert_before_command(tex, None) } else { Ok(None) };
                }
            }
            step = word.consult_font(tex)?;
        }
    }

    #[inline]
    fn new(tex: &Machine, first: Char, classes: Classes) -> Self {
        let font = tex.env.fonts.get(first.font);
        let boundary = font.metrics.boundary_char();
        Self {
            font: first.font,
            hyphen: font.hyphen_char,
            has_own_kerns: microtype::has_kerns(&tex.env),
            left: None,
            start: tex.lists.current.nodes.len(),
            is_ligature: false,
            right: Some(first.code),
            made: Vec::new(),
            typed: Some(first),
            boundary,
            false_boundary: boundary.filter(|&code| font.metrics.glyph(code).is_none()),
            used_left_boundary: false,
            used_right_boundary: false,
            span: first.span,
            ending: None,
            classes,
            is_interrupted: false,
        }
    }

    /// The character on the right, unless the word has ended.
    #[inline]
    fn waiting(&self) -> Option<u8> {
        self.made.last().map(|made| made.code).or(self.typed.map(|typed| typed.code))
    }

    /// Moves over the character on the right. Says whether the font has it.
    #[inline]
    fn pass<const XETEX: bool>(&mut self, tex: &mut Machine) -> Flow<bool> {
        let made = self.made.pop();
        self.is_ligature |= made.is_some();
        let Some(typed) = self.typed.take_if(|_| made.as_ref().is_none_or(|made| made.replaces_typed)) else {
            self.right = self.waiting().or(self.boundary);
            return Ok(true);
        };
        if made.is_none() && !self.can_set(tex, typed.code) {
            missing::missing_character(&mut tex.tokenizer(), typed.into())?;
            return Ok(false);
        }
        self.span = typed.span;
        push_with(&mut tex.lists.current.nodes, || Node::Char(typed));
        if XETEX {
            return self.read_ahead_in_unicode(tex).map(|()| !self.is_interrupted);
        }
        if !self.is_ligature && self.made.is_empty() && !self.has_own_kerns {
            let last = prose::continue_word(tex, typed);
            (self.left, self.span, self.start) = (Some(last.code), last.span, tex.lists.current.nodes.len() - 1);
        }
        self.read_ahead(tex)?;
        Ok(true)
    }

    /// A character without a glyph can still vanish into a ligature, if its code is within the font's range.
    #[inline]
    fn can_set(&self, tex: &Machine, code: u8) -> bool {
        let font = tex.env.fonts.metrics(self.font);
        font.glyph(code).is_some() || {
            let (first, last) = font.char_range();
            (first..=last).contains(&code) && self.left.is_some_and(|left| font.glyph(left).is_some())
        }
    }

    #[inline]
    fn read_ahead(&mut self, tex: &mut Machine) -> Flow {
        let (code, span) = loop {
            let direct = tex.input.direct_reader().and_then(|reader| reader.take_glyph(tex.env.categories()));
            let (code, span) = if let Some((code, span)) = direct {
                tex.input.origin = span.or(tex.input.origin);
                (code, tex.input.origin)
            } else {
                let Some(typed) = self.next_character(tex)? else { return Ok(()) };
                (typed.code as u8, typed.span)
            };
            if !tex.scanner().respell(code, span, self.left)? {
                break (code, span);
            }
        };
        word::adjust_space_factor(tex, code.into());
        self.look_at(code, span);
        Ok(())
    }

    fn read_ahead_in_unicode(&mut self, tex: &mut Machine) -> Flow {
        let Some(typed) = self.next_character(tex)? else { return Ok(()) };
        word::adjust_space_factor(tex, typed.code);
        self.is_interrupted = self.classes.insert_before(tex, typed)?;
        match word::place_in_tfm_font(&tex.env, self.font, typed.code) {
            _ if self.is_interrupted => {}
            Some(code) => self.look_at(code, typed.span),
            None => {
                (self.right, self.boundary) = (None, None);
                let lacking: MissingChar = MissingChar { font: self.font, code: typed.code, span: typed.span };
                missing::missing_character(&mut tex.tokenizer(), lacking)?;
            }
        }
        Ok(())
    }

    /// `None` at the word's end.
    #[inline(always)]
    fn next_character(&mut self, tex: &mut Machine) -> Flow<Option<TypedChar>> {
        let read = tex.next_unexpanded_inline()?;
        let read = if read.command.is_expandable() { tex.scanner().expand_from(read)? } else { read };
        let typed: Option<TypedChar> = word::typed_character(tex, read)?;
        if typed.is_none() {
            self.boundary = self.boundary.filter(|_| !matches!(read.command, Command::NoBoundary));
            (self.right, self.ending) = (self.boundary, Some(read));
        }
        Ok(typed)
    }

    fn look_at(&mut self, code: u8, span: Span) {
        self.typed = Some(Char { font: self.font, code, span });
        self.right = Some(code).filter(|_| self.false_boundary != Some(code));
    }

    #[inline]
    fn consult_font(&mut self, tex: &mut Machine) -> Flow<CursorMove> {
        if self.has_own_kerns && self.left.is_some() && self.add_own_kern(tex) {
            return Ok(CursorMove::Advance);
        }
        match self.right.and_then(|right| tex.env.fonts.metrics(self.font).lig_kern(self.left, right)) {
            None => self.finish_left(tex, true),
            Some(LigKern::Kern(width)) => {
                self.finish_left(tex, true);
                tex.lists.current.nodes.push(Node::kern(width, KernKind::Implicit, self.span));
            }
            Some(LigKern::Ligature(rule)) => {
                tex.tick()?;
                return Ok(self.apply(tex, rule));
            }
        }
        Ok(CursorMove::Advance)
    }

    /// Says whether pdfTeX has a kern for the cursor's place. It goes before the break after a typed hyphen.
    #[cold]
    fn add_own_kern(&mut self, tex: &mut Machine) -> bool {
        let Some(kern) = microtype::kern(&tex.env, self.font, self.left, self.right, self.span) else { return false };
        self.finish_left(tex, true);
        let nodes = &mut tex.lists.current.nodes;
        let is_break = self.left.is_some() && matches!(nodes.last(), Some(Node::Discretionary(..)));
        nodes.insert(nodes.len() - usize::from(is_break), kern);
        true
    }

    fn apply(&mut self, tex: &mut Machine, rule: LigatureRule) -> CursorMove {
        let LigatureRule { code, keeps_left, keeps_right, mut advance } = rule;
        let is_at_end = self.waiting().is_none();
        self.used_left_boundary |= self.left.is_none();
        self.used_right_boundary |= self.left.is_some() && is_at_end;
        match (keeps_left, keeps_right) {
            (false, _) => (self.left, self.is_ligature) = (Some(code), true),
            (true, false) => self.replace_right(code),
            (true, true) if advance == 0 => {
                self.made.push(InsertedChar { code, replaces_typed: false });
                self.right = Some(code);
            }
            (true, true) => {
                self.finish_left(tex, false);
                (self.left, self.is_ligature, self.start) = (Some(code), true, tex.lists.current.nodes.len());
                advance -= 1;
            }
        }
        match (keeps_left || keeps_right, advance) {
            (true, 0) => CursorMove::Stay,
            (false, _) if !is_at_end => CursorMove::Absorb,
            _ => {
                self.finish_left(tex, true);
                CursorMove::Advance
            }
        }
    }

    fn replace_right(&mut self, code: u8) {
        self.right = Some(code);
        if let Some(made) = self.made.last_mut() {
            made.code = code;
            return;
        }
        self.made.push(InsertedChar { code, replaces_typed: self.typed.is_some() });
        if self.typed.is_none() {
            self.boundary = None;
        }
    }

    /// Completes the character on the left. In a paragraph, a line may break after a typed hyphen.
    #[inline(always)]
    fn finish_left(&mut self, tex: &mut Machine, may_end_word: bool) {
        let Some(code) = self.left else { return };
        let list = &mut tex.lists.current;
        let is_hyphen = list.nodes.len() > self.start
            && matches!(list.nodes.last(), Some(Node::Char(last)) if i32::from(last.code) == self.hyphen);
        if self.is_ligature {
            self.fold(&mut list.nodes, code, may_end_word);
            if self.has_own_kerns
                && let Some(kern) = microtype::kern(&tex.env, self.font, None, Some(code), self.span)
            {
                list.nodes.insert(list.nodes.len() - 1, kern);
            }
        }
        if is_hyphen && list.mode == Mode::Horizontal {
            list.nodes.push(Node::Discretionary(Arc::default(), self.span));
        }
    }

    fn fold(&mut self, nodes: &mut Vec<Node>, code: u8, may_end_word: bool) {
        let char = Char { font: self.font, code, span: nodes.get(self.start).map_or(self.span, Node::span) };
        let originals =
            nodes.drain(self.start.min(nodes.len())..).filter_map(|node| Some(node.as_char()?.code)).collect();
        let left_boundary = take(&mut self.used_left_boundary);
        let right_boundary = may_end_word && self.waiting().is_none() && take(&mut self.used_right_boundary);
        nodes.push(Node::Ligature(Arc::new(Ligature { char, originals, left_boundary, right_boundary })));
        self.is_ligature = false;
    }
}
