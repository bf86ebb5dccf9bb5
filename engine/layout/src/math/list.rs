//! The first sweep over a list: each item is set by itself (TeX §726-733, §754-755).

use std::mem::take;
use std::sync::Arc;

use quoin_boxes::{BoxNode, GlueOrigin, KernKind, Node, Scaled, Span};

use super::boxes::kern;
use super::ligature::Pending;
use super::spacing::{Class, UnspacedList};
use super::style::{Setting, Symbol};
use super::{Atom, AtomKind, Field, Item, Layout, Side};
use crate::fonts::dimen;

impl Layout<'_> {
    pub(super) fn list(&mut self, items: Vec<Item>, initial: Setting, penalties: bool) -> Vec<Node> {
        let mut draft = UnspacedList::new(items.len());
        let mut pending = Pending::new(items);
        let mut setting = initial;
        while let Some(item) = pending.next() {
            match item {
                Item::Atom(mut atom) => {
                    let class = draft.class_of(atom.kind);
                    let (start, span) = (draft.nodes.len(), atom.span);
                    let may_join = class == Class::Ord && matches!(atom.kind, AtomKind::Ord | AtomKind::Bin);
                    let in_word = may_join && self.join(&mut atom, &mut pending, setting);
                    self.atom(atom, in_word, setting, &mut draft.nodes);
                    draft.end_atom(class, start, span);
                    self.packed_a_box = true;
                }
                Item::Fraction(fraction) => {
                    let (start, span) = (draft.nodes.len(), fraction.span);
                    draft.nodes.push(self.fraction(*fraction, setting).into());
                    // The group around a fraction decides its spacing, so one from a `\mathchoice` is ordinary.
                    draft.end_atom(Class::Ord, start, span);
                    self.packed_a_box = true;
                }
                Item::Node(node) => draft.push_node(self.in_points(node, &mut pending, setting)),
                Item::Style(style) => {
                    setting = style.into();
                    draft.push_style(setting);
                }
                Item::Choice(mut lists) => {
                    pending.prepend(take(&mut lists[setting.style as usize]));
                    draft.push_style(setting);
                }
                Item::Boundary { side, delimiter, span } => {
                    if side == Side::Middle {
                        setting = initial;
                    }
                    draft.push_boundary(delimiter, span);
                }
            }
        }
        self.finish(draft, initial, penalties)
    }

    /// Converts math units, and lets a `\nonscript` cancel the space after it.
    fn in_points(&self, mut node: Node, pending: &mut Pending, setting: Setting) -> Node {
        match &mut node {
            Node::Glue(glue) if glue.origin == GlueOrigin::Mu => {
                (glue.spec, glue.origin) = (self.math_unit(setting).glue(glue.spec), GlueOrigin::Explicit);
            }
            Node::Glue(glue) if glue.origin == GlueOrigin::NonScript && setting.is_script() => {
                if let Some(Item::Node(Node::Glue(_) | Node::Leaders(_) | Node::Kern(_))) = pending.peek() {
                    pending.next();
                }
            }
            Node::Kern(kern) if kern.kind == KernKind::Mu => {
                (kern.width, kern.kind) = (self.math_unit(setting).times(kern.width), KernKind::Explicit);
            }
            _ => {}
        }
        node
    }

    fn atom(&mut self, mut atom: Atom, in_word: bool, setting: Setting, nodes: &mut Vec<Node>) {
        let start = nodes.len();
        let mut slant = self.decorate(&mut atom, setting);
        match take(&mut atom.nucleus) {
            Field::Empty => {}
            Field::Box(inner) => nodes.push(Node::Box(inner)),
            Field::List(items) => {
                let inner = self.list(items, setting, false);
                nodes.push(self.row(inner, atom.span).into());
            }
            Field::Char(char) if let Some(symbol) = self.look_up_native(char, setting, atom.span) => {
                slant = symbol.italic();
                nodes.extend(symbol.corrected().into_iter().take(if atom.subscript.is_empty() { 2 } else { 1 }));
            }
            Field::Char(char) => {
                if let Some((char, glyph)) = self.look_up(char, setting, atom.span) {
                    nodes.push(Node::Char(char));
                    // A font with spaces is a text font, whose words have no italic corrections inside.
                    let is_text = in_word && !self.fonts.get(char.font).parameter(dimen::SPACE).is_zero();
                    slant = if is_text { Scaled::ZERO } else { glyph.italic };
                    if atom.subscript.is_empty() && !slant.is_zero() {
                        nodes.push(kern(slant, atom.span));
                    }
                }
            }
        }
        if atom.has_scripts() {
            let span: Span = atom.span;
            let (cut_in, scripts): (Scaled, BoxNode) = self.scripts(atom, &nodes[start..], slant, setting);
            nodes.extend((!cut_in.is_zero()).then(|| kern(cut_in, span)));
            nodes.push(scripts.into());
        }
    }

    /// Does to the nucleus what the atom's kind asks. Gives an operator's italic correction.
    fn decorate(&mut self, atom: &mut Atom, setting: Setting) -> Scaled {
        let span = atom.span;
        match atom.kind {
            AtomKind::Op(limits) => return self.operator(limits, atom, setting),
            AtomKind::Accent(accent, style) => self.accent(accent, style, atom, setting),
            AtomKind::Over => atom.nucleus = Field::Box(self.overline(take(&mut atom.nucleus), setting, span).into()),
            AtomKind::Under => atom.nucleus = Field::Box(self.underline(take(&mut atom.nucleus), setting, span).into()),
            AtomKind::Radical(sign) => {
                atom.nucleus = Field::Box(self.radical(sign, take(&mut atom.nucleus), setting, span).into());
            }
            AtomKind::VCenter => {
                if let Field::Box(inner) = &mut atom.nucleus {
                    let inner = Arc::make_mut(inner);
                    let size = inner.height + inner.depth;
                    inner.height = self.symbol(Symbol::AxisHeight, setting) + size.half();
                    inner.depth = size - inner.height;
                }
            }
            _ => {}
        }
        Scaled::ZERO
    }
}
