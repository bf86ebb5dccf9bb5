//! Setting a word again, with discretionaries at its hyphens (TeX §903-918).
//!
//! A hyphen cannot simply go between two nodes: it may fall inside a ligature, or form a ligature or kern of its own.
//! So the word is set in clusters, each a run of letters that the font's program ties together. Where a hyphen
//! touches a cluster, the divided and the whole spelling are both set until their clusters end at the same letter,
//! and the discretionary replaces the one by the other.

use std::sync::Arc;

use quoin_boxes::{Char, Discretionary, Font, FontId, KernKind, LigKern, Ligature, LigatureRule, Node, Span};

use super::Hyphens;
use super::word::Word;
use crate::push_with;

/// TeX drops a discretionary that would replace more nodes than this.
const MAX_REPLACED: usize = 127;
/// A cluster takes no more ligature steps than this, since a font's program can run in a circle.
const MAX_STEPS: usize = 4096;

/// What stands before a word's first letter and may join with it. It has position 0.
pub(super) enum Opening {
    Nothing,
    Boundary,
    Char(Char),
    Ligature(Arc<Ligature>),
}

impl Opening {
    /// Takes it off the end of `before`, where it is a node there. `first` is the word's own first node.
    pub(super) fn take(before: &mut Vec<Node>, first: &Node, font: FontId) -> Self {
        let is_alike = |node: &mut Node| {
            node.as_char().is_some_and(|found: &Char| found.font == font) && node.expansion() == first.expansion()
        };
        match before.pop_if(is_alike) {
            Some(Node::Char(found) | Node::ExpandedChar(found, _)) => Self::Char(found),
            Some(Node::Ligature(ligature) | Node::ExpandedLigature(ligature, _))
                if !ligature.left_boundary || !ligature.originals.is_empty() =>
            {
                Self::Ligature(ligature)
            }
            Some(_) => Self::Boundary,
            None if before.last().is_some_and(|node| node.as_char().is_some()) => Self::Boundary,
            None if first.as_ligature().is_some_and(|ligature: &Ligature| ligature.left_boundary) => Self::Boundary,
            None => Self::Nothing,
        }
    }
}

/// How far a spelling goes.
#[derive(Clone, Copy)]
struct Ending {
    last: usize,
    follower: Option<u8>,
}

/// The character left of the cursor, which is not yet a node.
#[derive(Clone, Copy)]
struct Pending {
    /// `None` is the word's left boundary.
    code: Option<u8>,
    span: Span,
    is_ligature: bool,
}

/// A character that the font's program has put right of the cursor.
#[derive(Clone, Copy)]
struct Inserted {
    code: u8,
    replaces_letter: bool,
}

/// The state of the font's program within one cluster.
struct Cursor {
    /// The last letter that has been taken in.
    position: usize,
    ending: Ending,
    left: Pending,
    touched_left_boundary: bool,
    touched_right_boundary: bool,
}

struct Cluster {
    /// The position after it.
    next: usize,
    /// The first hyphen that would change it.
    disturbed_by: Option<usize>,
}

pub(super) struct Rebuilder<'a> {
    font: &'a Font,
    word: &'a mut Word,
    opening: Opening,
    hyphens: Hyphens,
    hyphen: u8,
    /// The letters that the pending character stands for, where it is a ligature.
    originals: Vec<u8>,
    /// With the nearest to the cursor last.
    inserted: Vec<Inserted>,
    missing: Vec<Char>,
}

impl<'a> Rebuilder<'a> {
    pub(super) fn new(font: &'a Font, word: &'a mut Word, opening: Opening, hyphens: Hyphens, hyphen: u8) -> Self {
        Self { font, word, opening, hyphens, hyphen, originals: Vec::new(), inserted: Vec::new(), missing: Vec::new() }
    }

    /// Gives the hyphen character once for each time that the font lacked it. `shared` is the last plain hyphen.
    pub(super) fn append_to(mut self, list: &mut Vec<Node>, shared: &mut Option<Arc<Discretionary>>) -> Vec<Char> {
        let mut next = usize::from(matches!(self.opening, Opening::Nothing));
        while next <= self.word.length {
            if next > 0 && self.set_lone_letter(next, list, shared) {
                next += 1;
                continue;
            }
            let (start, first_node) = (next, list.len());
            let cursor = self.cursor_at(start, self.whole());
            let cluster = self.set_cluster(cursor, self.hyphens, list);
            next = cluster.next;
            if let Some(hyphen) = cluster.disturbed_by {
                next = self.divide(start, hyphen, next, first_node, list);
            }
            while self.hyphens.contains(next - 1) {
                next = self.divide(next, next - 1, next, list.len(), list);
            }
        }
        self.missing
    }

    /// Most letters have no ligature or kern with what follows, or with a hyphen. Sets such a one and its hyphen.
    #[inline]
    fn set_lone_letter(
        &mut self,
        position: usize,
        list: &mut Vec<Node>,
        shared: &mut Option<Arc<Discretionary>>,
    ) -> bool {
        let (font, word) = (self.font, &*self.word);
        let code = word.codes[position];
        let right = if position < word.length { Some(word.codes[position + 1]) } else { word.follower };
        let is_apart = |right: u8| font.lig_kern(Some(code), right).is_none();
        let has_boundaries = || font.has_left_boundary() || font.boundary_char().is_some();
        let is_divided = self.hyphens.contains(position);
        if !right.is_none_or(is_apart)
            || is_divided && (!is_apart(self.hyphen) || has_boundaries() || font.glyph(self.hyphen).is_none())
        {
            return false;
        }
        push_with(list, || Node::Char(Char { font: word.font, code, span: word.spans[position] }));
        if is_divided {
            self.hyphens.0 &= !(1 << position);
            let hyphen = Char { font: word.font, code: self.hyphen, span: Span::NONE };
            shared.take_if(|shared| shared.pre_break.first().and_then(Node::as_char) != Some(&hyphen));
            let make = || Arc::new(Discretionary { pre_break: vec![Node::Char(hyphen)], ..Discretionary::default() });
            push_with(list, || Node::Discretionary(shared.get_or_insert_with(make).clone(), word.spans[position]));
        }
        true
    }

    fn whole(&self) -> Ending {
        Ending { last: self.word.length, follower: self.word.follower }
    }

    /// Adds the discretionary for a hyphen. `list[first_node..]` has the whole spelling of the positions
    /// `start..next`. Gives the position from which the two spellings agree.
    fn divide(
        &mut self,
        start: usize,
        hyphen: usize,
        mut next: usize,
        first_node: usize,
        list: &mut Vec<Node>,
    ) -> usize {
        self.hyphens.0 &= !(1 << hyphen);
        let pre_break = self.set_before_break(start, hyphen);
        let (mut post_break, mut divided_next) = (Vec::new(), hyphen + 1);
        if self.font.has_left_boundary() {
            let cursor = Cursor::new(hyphen, self.whole(), self.boundary(hyphen + 1));
            divided_next = self.set_cluster(cursor, Hyphens::default(), &mut post_break).next;
        }
        while divided_next != next {
            if divided_next < next {
                divided_next = self.set_plainly(divided_next, self.whole(), &mut post_break);
            } else {
                next = self.set_plainly(next, self.whole(), list);
            }
        }
        let replaced = list.len() - first_node;
        if replaced <= MAX_REPLACED {
            let (replace_count, span) = (replaced as u16, self.word.spans[hyphen]);
            let discretionary = Discretionary { pre_break, post_break, replace_count };
            list.insert(first_node, Node::Discretionary(Arc::new(discretionary), span));
        }
        next
    }

    /// The positions `start..=hyphen` and then the hyphen character, as the end of a word.
    fn set_before_break(&mut self, start: usize, hyphen: usize) -> Vec<Node> {
        let char = Char { font: self.word.font, code: self.hyphen, span: self.word.spans[hyphen] };
        let mut ending = Ending { last: hyphen + 1, follower: self.font.boundary_char() };
        if self.font.glyph(char.code).is_none() {
            self.missing.push(char);
            ending.last = hyphen;
        }
        let code = std::mem::replace(&mut self.word.codes[hyphen + 1], char.code);
        let span = std::mem::replace(&mut self.word.spans[hyphen + 1], char.span);
        let (mut nodes, mut next) = (Vec::with_capacity(ending.last + 1 - start), start);
        while next <= ending.last {
            next = self.set_plainly(next, ending, &mut nodes);
        }
        (self.word.codes[hyphen + 1], self.word.spans[hyphen + 1]) = (code, span);
        nodes
    }

    /// Sets one cluster with no regard to hyphens, and gives the position after it.
    fn set_plainly(&mut self, start: usize, ending: Ending, list: &mut Vec<Node>) -> usize {
        let cursor = self.cursor_at(start, ending);
        self.set_cluster(cursor, Hyphens::default(), list).next
    }

    fn boundary(&self, letter: usize) -> Pending {
        Pending { code: None, span: self.word.spans[letter], is_ligature: false }
    }

    fn cursor_at(&mut self, position: usize, ending: Ending) -> Cursor {
        let start = |code, span| Cursor::new(position, ending, Pending { code: Some(code), span, is_ligature: false });
        match (position, &self.opening) {
            (1.., _) => start(self.word.codes[position], self.word.spans[position]),
            (0, Opening::Char(found)) => start(found.code, found.span),
            (0, Opening::Ligature(ligature)) => {
                let mut cursor = start(ligature.char.code, ligature.char.span);
                (cursor.left.is_ligature, cursor.touched_left_boundary) = (true, ligature.left_boundary);
                self.originals.clone_from(&ligature.originals);
                cursor
            }
            (0, Opening::Boundary | Opening::Nothing) => Cursor::new(0, ending, self.boundary(1)),
        }
    }

    /// Runs the font's program until the cursor has passed everything that it has touched.
    fn set_cluster(&mut self, mut cursor: Cursor, hyphens: Hyphens, list: &mut Vec<Node>) -> Cluster {
        let (mut disturbed_by, mut steps) = (None, 0);
        loop {
            steps += 1;
            let left = cursor.left.code;
            let right = self.right_of(&cursor).filter(|_| steps <= MAX_STEPS);
            let instruction = right.and_then(|right| self.font.lig_kern(left, right));
            if disturbed_by.is_none()
                && hyphens.contains(cursor.position)
                && (instruction.is_some() || self.font.lig_kern(left, self.hyphen).is_some())
            {
                disturbed_by = Some(cursor.position);
            }
            if let Some(LigKern::Ligature(rule)) = instruction
                && !self.apply(rule, &mut cursor, list)
            {
                continue;
            }
            let ends_word = cursor.touched_right_boundary && self.inserted.is_empty();
            self.emit(&mut cursor, ends_word, list);
            if let Some(LigKern::Kern(width)) = instruction
                && !width.is_zero()
            {
                list.push(Node::kern(width, KernKind::Implicit, cursor.left.span));
            }
            let Some(inserted) = self.inserted.pop() else {
                return Cluster { next: cursor.position + 1, disturbed_by };
            };
            (cursor.left.code, cursor.left.is_ligature) = (Some(inserted.code), true);
            if inserted.replaces_letter {
                self.take_letter(&mut cursor);
                cursor.left.span = self.word.spans[cursor.position];
            }
        }
    }

    fn right_of(&self, cursor: &Cursor) -> Option<u8> {
        match self.inserted.last() {
            Some(inserted) => Some(inserted.code),
            None if cursor.position < cursor.ending.last => Some(self.word.codes[cursor.position + 1]),
            None => cursor.ending.follower,
        }
    }

    /// Carries out a ligature, and says whether the pending character is then finished.
    fn apply(&mut self, rule: LigatureRule, cursor: &mut Cursor, list: &mut Vec<Node>) -> bool {
        let at_end = cursor.position == cursor.ending.last && self.inserted.is_empty();
        cursor.touched_left_boundary |= cursor.left.code.is_none();
        cursor.touched_right_boundary |= at_end;
        match (rule.keeps_left, rule.keeps_right) {
            (false, true) => self.replace_left(cursor, rule.code),
            (false, false) => {
                self.replace_left(cursor, rule.code);
                if at_end {
                    return true;
                }
                if self.inserted.pop().is_none_or(|inserted| inserted.replaces_letter) {
                    self.take_letter(cursor);
                }
            }
            (true, false) => match self.inserted.last_mut() {
                Some(inserted) => inserted.code = rule.code,
                None => {
                    self.inserted.push(Inserted { code: rule.code, replaces_letter: !at_end });
                    cursor.ending.follower = cursor.ending.follower.filter(|_| !at_end);
                }
            },
            (true, true) if rule.advance == 0 => {
                self.inserted.push(Inserted { code: rule.code, replaces_letter: false })
            }
            (true, true) => {
                self.emit(cursor, false, list);
                (cursor.left.code, cursor.left.is_ligature) = (Some(rule.code), true);
                return rule.advance > 1;
            }
        }
        rule.advance > 0
    }

    fn replace_left(&mut self, cursor: &mut Cursor, code: u8) {
        if !cursor.left.is_ligature {
            self.originals.extend(cursor.left.code);
        }
        (cursor.left.code, cursor.left.is_ligature) = (Some(code), true);
    }

    fn take_letter(&mut self, cursor: &mut Cursor) {
        cursor.position += 1;
        self.originals.push(self.word.codes[cursor.position]);
    }

    /// Makes the pending character a node.
    fn emit(&mut self, cursor: &mut Cursor, right_boundary: bool, list: &mut Vec<Node>) {
        let Some(code) = cursor.left.code else { return };
        let char = Char { font: self.word.font, code, span: cursor.left.span };
        list.push(if cursor.left.is_ligature {
            let originals = std::mem::take(&mut self.originals);
            let left_boundary = std::mem::take(&mut cursor.touched_left_boundary);
            Node::Ligature(Arc::new(Ligature { char, originals, left_boundary, right_boundary }))
        } else {
            Node::Char(char)
        });
    }
}

impl Cursor {
    fn new(position: usize, ending: Ending, left: Pending) -> Self {
        Self { position, ending, left, touched_left_boundary: false, touched_right_boundary: false }
    }
}
