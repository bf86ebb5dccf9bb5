//! The second sweep over a list: spaces, penalties, and the delimiters that enclose it (TeX §760-767).

use quoin_boxes::{GlueOrder, GlueOrigin, GlueSpec, Node, Penalty, Scaled, Span};

use super::style::{Setting, Symbol};
use super::{AtomKind, Delimiter, Layout};
use crate::arithmetic::{multiply_add, scale};

/// What an atom counts as in spacing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    Ord,
    Op,
    Bin,
    Rel,
    Open,
    Close,
    Punct,
    Inner,
}

/// What an item of the list became.
#[derive(Clone, Copy)]
enum Part {
    /// So many of the draft's nodes.
    Atom {
        class: Class,
        length: usize,
        span: Span,
    },
    /// One of the draft's nodes.
    Node {
        is_penalty: bool,
    },
    Style(Setting),
    Boundary {
        delimiter: Delimiter,
        span: Span,
    },
}

/// A list whose atoms are set, but not yet spaced.
pub(super) struct UnspacedList {
    pub(super) nodes: Vec<Node>,
    parts: Vec<Part>,
    /// Whether the last atom can be the left operand of a binary operator.
    has_operand: bool,
    /// The part of a binary operator that still waits for its right operand.
    waiting: Option<usize>,
}

impl UnspacedList {
    pub(super) fn new(items: usize) -> Self {
        Self {
            nodes: Vec::with_capacity(2 * items),
            parts: Vec::with_capacity(items),
            has_operand: false,
            waiting: None,
        }
    }

    /// The class that an atom has if it comes next.
    pub(super) fn class_of(&self, kind: AtomKind) -> Class {
        match kind {
            AtomKind::Op(_) => Class::Op,
            AtomKind::Bin if self.has_operand => Class::Bin,
            AtomKind::Rel => Class::Rel,
            AtomKind::Open => Class::Open,
            AtomKind::Close => Class::Close,
            AtomKind::Punct => Class::Punct,
            AtomKind::Inner => Class::Inner,
            _ => Class::Ord,
        }
    }

    /// Makes an atom of the nodes from `start` on.
    pub(super) fn end_atom(&mut self, class: Class, start: usize, span: Span) {
        if matches!(class, Class::Rel | Class::Close | Class::Punct) {
            self.end_operands();
        }
        self.has_operand = matches!(class, Class::Ord | Class::Close | Class::Inner);
        self.waiting = (class == Class::Bin).then_some(self.parts.len());
        self.parts.push(Part::Atom { class, length: self.nodes.len() - start, span });
    }

    pub(super) fn push_node(&mut self, node: Node) {
        self.parts.push(Part::Node { is_penalty: matches!(node, Node::Penalty(_)) });
        self.nodes.push(node);
    }

    pub(super) fn push_style(&mut self, setting: Setting) {
        self.parts.push(Part::Style(setting));
    }

    pub(super) fn push_boundary(&mut self, delimiter: Delimiter, span: Span) {
        self.end_operands();
        self.parts.push(Part::Boundary { delimiter, span });
    }

    /// A binary operator with nothing to its right is an ordinary symbol.
    fn end_operands(&mut self) {
        if let Some(Part::Atom { class, .. }) = self.waiting.take().map(|index| &mut self.parts[index]) {
            *class = Class::Ord;
        }
        self.has_operand = false;
    }
}

/// The length of 1 mu.
#[derive(Clone, Copy)]
pub(super) struct MathUnit(Scaled);

impl MathUnit {
    /// Zero where the result would be too large (TeX §716).
    pub(super) fn times(self, amount: Scaled) -> Scaled {
        let (whole, fraction) = (self.0.0 >> 16, self.0.0 & 0xffff);
        multiply_add(whole, amount, scale(amount, fraction, 1 << 16).value).unwrap_or_default()
    }

    pub(super) fn glue(self, spec: GlueSpec) -> GlueSpec {
        let convert = |amount, order| if order == GlueOrder::Finite { self.times(amount) } else { amount };
        let (stretch, shrink) = (convert(spec.stretch, spec.stretch_order), convert(spec.shrink, spec.shrink_order));
        GlueSpec { width: self.times(spec.width), stretch, shrink, stock_zero: false, ..spec }
    }
}

/// The parameter whose glue goes between two atoms. Scripts have only the thin spaces around operators.
fn space_between(left: Class, right: Class, setting: Setting) -> Option<GlueOrigin> {
    use Class::{Bin, Close, Inner, Op, Open, Ord, Punct, Rel};
    match (left, right) {
        (Ord | Op | Close | Inner, Op) | (Op, Ord) => Some(GlueOrigin::ThinMuSkip),
        _ if setting.is_script() => None,
        (Punct, _) | (Inner, Punct) => Some(GlueOrigin::ThinMuSkip),
        (Open, _) | (_, Close | Punct) | (Rel, Rel) => None,
        (Rel, _) | (_, Rel) => Some(GlueOrigin::ThickMuSkip),
        (Bin, _) | (_, Bin) => Some(GlueOrigin::MedMuSkip),
        (Inner, _) | (_, Inner) => Some(GlueOrigin::ThinMuSkip),
        _ => None,
    }
}

impl Layout<'_> {
    pub(super) fn math_unit(&self, setting: Setting) -> MathUnit {
        MathUnit(self.symbol(Symbol::Quad, setting) / 18)
    }

    pub(super) fn finish(&self, mut draft: UnspacedList, initial: Setting, penalties: bool) -> Vec<Node> {
        draft.end_operands();
        let UnspacedList { nodes, parts, .. } = draft;
        if let [] | [Part::Atom { .. }] = parts[..] {
            return nodes;
        }
        let is_fenced = parts.iter().any(|part| matches!(part, Part::Boundary { .. }));
        let reach = if is_fenced { self.reach(&nodes) } else { Default::default() };
        let mut list = Vec::with_capacity(nodes.len() + parts.len());
        let mut nodes = nodes.into_iter();
        // No space follows an opening, so the start of the list counts as one.
        let (mut previous, mut setting) = (Class::Open, initial);
        for (index, &part) in parts.iter().enumerate() {
            match part {
                Part::Node { .. } => list.extend(nodes.next()),
                Part::Style(changed) => setting = changed,
                Part::Atom { class, length, span } => {
                    list.extend(self.space(previous, class, setting, span));
                    list.extend(nodes.by_ref().take(length));
                    if penalties {
                        list.extend(self.penalty(class, parts.get(index + 1), span));
                    }
                    previous = class;
                }
                Part::Boundary { delimiter, span } => {
                    if self.parameters.fences_reset_style {
                        setting = initial;
                    }
                    list.extend(self.space(previous, Class::Close, setting, span));
                    list.push(self.fence(delimiter, reach, initial, span).into());
                    previous = Class::Open;
                }
            }
        }
        list
    }

    fn space(&self, left: Class, right: Class, setting: Setting, span: Span) -> Option<Node> {
        let origin = space_between(left, right, setting)?;
        let spec = match origin {
            GlueOrigin::ThinMuSkip => self.parameters.thin_mu_skip,
            GlueOrigin::MedMuSkip => self.parameters.med_mu_skip,
            _ => self.parameters.thick_mu_skip,
        };
        Some(Node::glue(self.math_unit(setting).glue(spec), origin, span))
    }

    fn penalty(&self, class: Class, next: Option<&Part>, span: Span) -> Option<Node> {
        let value = match (class, next?) {
            (_, Part::Node { is_penalty: true } | Part::Atom { class: Class::Rel, .. }) => return None,
            (Class::Bin, _) => self.parameters.bin_op_penalty,
            (Class::Rel, _) => self.parameters.rel_penalty,
            _ => return None,
        };
        (value < Penalty::INFINITE).then(|| Node::penalty(value, span))
    }
}
