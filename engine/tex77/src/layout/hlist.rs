//! A horizontal list. Its characters stay as they were typed until it is known where its lines end, since ligatures and
//! the glue between letters depend on that.

use std::sync::Arc;

use quoin_boxes::{Char, Glue, GlueOrigin, GlueSpec, KernKind, LigKern, Ligature, Node, Scaled, Span};

use crate::characters::Encoding;
use crate::fonts::{Fonts, LoadedFont};
use crate::layout::vlist::Insertion;

pub(crate) const HYPHEN_PENALTY: i32 = 30;

#[derive(Clone)]
pub(crate) enum HItem {
    /// With the character that it was typed as.
    Letter(Char, char),
    /// A box, a rule or a piece of a formula.
    Node(Node),
    /// With whether a line may end there.
    Glue(Glue, bool),
    /// A place to break inside a word or formula, with what then ends the line.
    Discretionary {
        penalty: i32,
        sign: Option<Char>,
    },
    /// A place to break that adds to the cost of any other beside it.
    Penalty(i32),
    NoBreak,
    Insertion(Box<Insertion>),
}

impl HItem {
    /// Whether it vanishes where a line ends.
    pub(crate) fn is_gap(&self) -> bool {
        matches!(self, Self::Glue(..) | Self::Discretionary { .. } | Self::Penalty(_) | Self::NoBreak)
    }
}

#[derive(Default)]
pub(crate) struct HList {
    pub(crate) items: Vec<HItem>,
    /// In quarters, how much more than usual the next space stretches.
    extra_stretch: i32,
    /// From `\raise` or `\lower`, for the next box.
    pub(crate) shift: Scaled,
}

impl HList {
    pub(crate) fn letter(&mut self, glyph: Char, typed: char) {
        self.extra_stretch = match typed {
            '.' | '!' | '?' | ':' => 4,
            ';' => 2,
            ',' => 1,
            _ if typed.is_alphanumeric() => 0,
            _ => self.extra_stretch,
        };
        self.items.push(HItem::Letter(glyph, typed));
    }

    pub(crate) fn extend(&mut self, items: impl IntoIterator<Item = HItem>) {
        self.extra_stretch = 0;
        self.items.extend(items);
    }

    pub(crate) fn space(&mut self, face: &LoadedFont, span: Span) {
        let spec = word_glue(face);
        let stretch = spec.stretch + spec.stretch * self.extra_stretch / 4;
        self.extend([HItem::Glue(Glue { spec: GlueSpec { stretch, ..spec }, origin: GlueOrigin::Space, span }, true)]);
    }

    /// It takes the place of a space before it, and is merged with another `\hskip`.
    pub(crate) fn skip(&mut self, mut spec: GlueSpec, face: &LoadedFont, span: Span) {
        self.drop_last_space();
        let is_skip = |item: &mut HItem| match item {
            HItem::Glue(glue, _) => {
                glue.origin == GlueOrigin::Explicit && glue.spec.stretch_order == spec.stretch_order
            }
            _ => false,
        };
        if let Some(HItem::Glue(last, _)) = self.items.pop_if(is_skip) {
            let sum = |one: Scaled, other: Scaled| Scaled(one.0.saturating_add(other.0));
            spec.width = sum(spec.width, last.spec.width);
            (spec.stretch, spec.shrink) = (sum(spec.stretch, last.spec.stretch), sum(spec.shrink, last.spec.shrink));
        }
        let may_break = spec.width >= Scaled::ZERO && spec.width.max(spec.stretch) > face.space();
        self.extend([HItem::Glue(Glue { spec, origin: GlueOrigin::Explicit, span }, may_break)]);
    }

    /// Puts an insert directly after the last box, so that no line can end between them.
    pub(crate) fn attach_insertion(&mut self, insertion: Insertion) {
        let after = self.items.iter().rposition(|item| !item.is_gap()).map_or(0, |last| last + 1);
        self.items.insert(after, HItem::Insertion(Box::new(insertion)));
    }

    pub(crate) fn drop_last_space(&mut self) {
        while self
            .items
            .pop_if(|item| matches!(item, HItem::Glue(glue, _) if glue.origin == GlueOrigin::Space))
            .is_some()
        {}
    }
}

pub(crate) fn word_glue(face: &LoadedFont) -> GlueSpec {
    let width = face.space();
    GlueSpec { stretch: width / 8, shrink: width / 2, ..GlueSpec::fixed(width) }
}

/// The nodes of items that are all on one line.
pub(crate) fn nodes<'a>(items: impl IntoIterator<Item = &'a HItem>, fonts: &Fonts) -> Vec<Node> {
    let mut nodes = Vec::new();
    let mut follows_letter = false;
    for item in items {
        match item {
            HItem::Letter(glyph, _) if follows_letter => join(&mut nodes, *glyph, fonts),
            HItem::Letter(glyph, _) => nodes.push(Node::Char(*glyph)),
            HItem::Node(node) => nodes.push(node.clone()),
            HItem::Glue(glue, _) => nodes.push(Node::Glue(*glue)),
            _ => continue,
        }
        follows_letter = matches!(item, HItem::Letter(..));
    }
    nodes
}

/// Adds a character after another.
fn join(nodes: &mut Vec<Node>, right: Char, fonts: &Fonts) {
    let face = fonts.face(right.font);
    let left = nodes.last().and_then(Node::as_char).copied().filter(|left| left.font == right.font);
    match left.and_then(|left| Some((left, face.metrics.lig_kern(Some(left.code), right.code)?))) {
        Some((left, LigKern::Ligature(rule))) if !rule.keeps_left && !rule.keeps_right => {
            let mut originals = match nodes.pop() {
                Some(Node::Ligature(ligature)) => Arc::unwrap_or_clone(ligature).originals,
                _ => vec![left.code],
            };
            originals.push(right.code);
            let char = Char { code: rule.code, ..left };
            return nodes.push(Node::Ligature(Arc::new(Ligature {
                char,
                originals,
                left_boundary: false,
                right_boundary: false,
            })));
        }
        Some((left, LigKern::Kern(width))) => nodes.push(Node::kern(width, KernKind::Implicit, left.span)),
        _ => {}
    }
    if face.encoding != Encoding::Typewriter {
        let spec = GlueSpec { stretch: face.space() / 18, shrink: face.space() / 6, ..GlueSpec::default() };
        nodes.push(Node::glue(spec, GlueOrigin::Letter, right.span));
    }
    nodes.push(Node::Char(right));
}
