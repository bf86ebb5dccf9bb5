//! From trees to boxes. Modes go down the tree as arguments, and boxes come back up.

use quoin_boxes::pack::Size;
use quoin_boxes::{BoxNode, Char, Glue, GlueOrigin, GlueSpec, KernKind, LigKern, Node, Rule, Scaled, Span};

use super::{Family, MathMode, Shape, Tree, delimiters};
use crate::characters::{self, Class, FontRole};
use crate::fonts::Fonts;
use crate::layout::hlist::{self, HItem};
use crate::layout::justify::{self, fill, hbox, vbox};
use crate::tokens::primitives::Bar;
use crate::units;

const RELATION_PENALTY: i32 = 10;
const SLASH_PENALTY: i32 = 40;

/// The memo's places for scripts, in points for ten-point type.
const RAISED: f64 = 11.0 / 3.0;
const RAISED_WHEN_CRAMPED: f64 = 26.0 / 9.0;
const LOWERED: f64 = 3.0 / 2.0;
const LOWERED_UNDER_SUPERSCRIPT: f64 = 11.0 / 4.0;
/// The number of a symbol font's parameter.
const AXIS: usize = 22;
/// The thickness of bars, in points.
const RULE: f64 = 0.4;

pub(crate) struct FormulaLayout<'a> {
    pub(crate) fonts: &'a Fonts,
    /// By [`FontRole`].
    pub(crate) families: [Family; 6],
    /// The formula is a cell, and may go on from the one before it.
    pub(crate) is_cell: bool,
}

fn kern(width: Scaled, span: Span) -> Node {
    Node::kern(width, KernKind::Implicit, span)
}

fn lowered(mut node: BoxNode, shift: Scaled) -> Node {
    node.shift = shift;
    node.into()
}

impl FormulaLayout<'_> {
    /// A length that is given in points for ten-point type, in the size of a mode.
    fn length(&self, points: f64, mode: MathMode) -> Scaled {
        units::points(
            points * self.fonts.face(self.families[FontRole::Roman as usize][mode.size()]).metrics.size().to_points()
                / 10.0,
        )
    }

    fn axis(&self, mode: MathMode) -> Scaled {
        self.fonts.face(self.families[FontRole::Symbols as usize][mode.size()]).parameter(AXIS)
    }

    /// The items of a list, whose glue has yet to be set.
    pub(crate) fn list(&self, trees: &[Tree], mode: MathMode) -> Vec<HItem> {
        let is_gap = |tree: &Tree| matches!(tree.shape, Shape::Gap(_) | Shape::Space(_));
        let (mut items, mut before): (Vec<HItem>, Option<Class>) = (Vec::new(), None);
        for (index, tree) in trees.iter().enumerate() {
            if is_gap(tree) {
                items.extend(self.items(tree, mode));
                continue;
            }
            let after = trees[index + 1..].iter().find(|tree| !is_gap(tree)).map(|tree| tree.class);
            let has_operands = matches!(before, Some(Class::Ordinary | Class::Closing))
                && !matches!(after, None | Some(Class::Relation | Class::Closing | Class::Punctuation));
            let class =
                if matches!(tree.class, Class::Binary(_)) && !has_operands { Class::Ordinary } else { tree.class };
            let left = before.or((self.is_cell && class == Class::Relation).then_some(Class::Ordinary));
            items.extend(left.and_then(|left| self.space(left, class, mode, tree.span)));
            items.extend(self.items(tree, mode));
            let penalty = match class {
                _ if matches!(after, None | Some(Class::Relation)) => None,
                Class::Binary(penalty) => Some(penalty),
                Class::Relation => Some(RELATION_PENALTY),
                Class::Slash => Some(SLASH_PENALTY),
                _ => None,
            };
            items.extend(penalty.map(|penalty| HItem::Discretionary { penalty, sign: None }));
            before = Some(class);
        }
        items
    }

    fn space(&self, left: Class, right: Class, mode: MathMode, span: Span) -> Option<HItem> {
        use Class::*;
        let (origin, eighteenths) = match (left, right) {
            (Operator, Ordinary | Operator) | (Ordinary | Closing, Operator) => (GlueOrigin::ThinMuSkip, [3, 0, 0]),
            _ if mode >= MathMode::Script => return None,
            (Relation, Relation) | (Opening, _) | (_, Closing | Punctuation) => return None,
            (Relation, _) | (_, Relation) => (GlueOrigin::ThickMuSkip, [5, 2, 2]),
            (Binary(_), _) | (_, Binary(_)) => (GlueOrigin::MedMuSkip, [4, 1, 2]),
            (Punctuation, _) => (GlueOrigin::ThinMuSkip, [3, 0, 0]),
            _ => return None,
        };
        let [width, stretch, shrink] = eighteenths.map(|count| self.length(f64::from(count) * 10.0 / 18.0, mode));
        Some(HItem::Glue(Glue { spec: GlueSpec { stretch, shrink, ..GlueSpec::fixed(width) }, origin, span }, false))
    }

    fn items(&self, tree: &Tree, mode: MathMode) -> Vec<HItem> {
        match &tree.shape {
            Shape::Gap(item) => vec![item.clone()],
            Shape::Space(family) => {
                let spec = hlist::word_glue(self.fonts.face(family[mode.size()]));
                vec![HItem::Glue(Glue { spec, origin: GlueOrigin::Space, span: tree.span }, true)]
            }
            _ => self.nodes(tree, mode).into_iter().map(HItem::Node).collect(),
        }
    }

    fn boxed(&self, tree: &Tree, mode: MathMode) -> BoxNode {
        match &tree.shape {
            Shape::List(trees) => hbox(hlist::nodes(&self.list(trees, mode), self.fonts), self.fonts, tree.span),
            _ => hbox(hlist::nodes(&self.items(tree, mode), self.fonts), self.fonts, tree.span),
        }
    }

    fn nodes(&self, tree: &Tree, mode: MathMode) -> Vec<Node> {
        let span = tree.span;
        match &tree.shape {
            Shape::Glyph(..) | Shape::Large(..) | Shape::Word(_) => {
                let (node, slant) = self.base(tree, mode);
                [node].into_iter().chain((!slant.is_zero()).then(|| kern(slant, span))).collect()
            }
            Shape::Big(char) => vec![self.delimiter(*char, self.length(11.0, mode), mode, span)],
            Shape::Box(node) => vec![node.clone().into()],
            Shape::Table(node) => vec![self.on_axis(node.clone(), mode)],
            Shape::Shifted(shift, inner) => vec![lowered(self.boxed(inner, mode), *shift)],
            Shape::List(_) | Shape::Gap(_) | Shape::Space(_) => vec![self.boxed(tree, mode).into()],
            Shape::Scripts { base, sub, sup } => {
                let [sub, sup] = [sub, sup].map(|script| script.as_ref().map(|it| self.boxed(it, mode.of_scripts())));
                match base.has_limits && mode == MathMode::Display {
                    true => vec![self.limits(self.boxed(base, mode), sub, sup, mode)],
                    false => self.scripts(base, sub, sup, mode),
                }
            }
            Shape::Fraction(bar, parts) => self.fraction(*bar, parts, mode, span),
            Shape::Root(inner) => self.root(self.boxed(inner, mode.under_bar()), mode),
            Shape::Overline(inner) => {
                vec![self.overline(self.boxed(inner, mode.under_bar()), self.length(3.0 * RULE, mode), mode).into()]
            }
            Shape::Underline(inner) => {
                let inner = self.boxed(inner, mode);
                let (gap, drop) = (self.length(3.0 * RULE, mode), inner.depth + self.length(4.0 * RULE, mode));
                let rule = self.rule(inner.width, mode, span);
                vec![lowered(vbox(vec![inner.into(), kern(gap, span), rule], span), drop)]
            }
            Shape::Group(chars, inner) => self.group(*chars, self.boxed(inner, mode), mode),
        }
    }

    /// A tree as one node, and how far it leans to the right.
    fn base(&self, tree: &Tree, mode: MathMode) -> (Node, Scaled) {
        let glyph = |family: &Family, code: u8, span: Span| Char { font: family[mode.size()], code, span };
        let slant =
            |char: Char| self.fonts.face(char.font).metrics.glyph(char.code).map_or(Scaled::ZERO, |it| it.italic);
        match &tree.shape {
            Shape::Glyph(family, code) => {
                (Node::Char(glyph(family, *code, tree.span)), slant(glyph(family, *code, tree.span)))
            }
            Shape::Large(family, code) => {
                // The extension font has each sign's large form eight places on.
                let sign = glyph(family, code + if mode == MathMode::Display { 8 } else { 0 }, tree.span);
                (self.on_axis(hbox(vec![Node::Char(sign)], self.fonts, tree.span), mode), slant(sign))
            }
            Shape::Word(letters) => {
                let (mut nodes, mut last): (Vec<Node>, Option<Char>) = (Vec::new(), None);
                for letter in letters {
                    let Shape::Glyph(family, code) = &letter.shape else { continue };
                    let next = glyph(family, *code, letter.span);
                    let metrics = &self.fonts.face(next.font).metrics;
                    let pair = last
                        .filter(|last| last.font == next.font)
                        .and_then(|last| metrics.lig_kern(Some(last.code), next.code));
                    nodes.extend(if let Some(LigKern::Kern(width)) = pair {
                        Some(kern(width, next.span))
                    } else {
                        None
                    });
                    nodes.push(Node::Char(*last.insert(next)));
                }
                (hbox(nodes, self.fonts, tree.span).into(), Scaled::ZERO)
            }
            _ => (self.boxed(tree, mode).into(), Scaled::ZERO),
        }
    }

    fn on_axis(&self, node: BoxNode, mode: MathMode) -> Node {
        let shift = (node.height - node.depth).half() - self.axis(mode);
        lowered(node, shift)
    }

    fn rule(&self, width: Scaled, mode: MathMode, span: Span) -> Node {
        Node::Rule(Rule { width, height: self.length(RULE, mode), depth: Scaled::ZERO, span })
    }

    fn scripts(&self, tree: &Tree, sub: Option<BoxNode>, sup: Option<BoxNode>, mode: MathMode) -> Vec<Node> {
        let ((base, slant), span, length) = (self.base(tree, mode), tree.span, |points: f64| self.length(points, mode));
        let mut up = length(if mode == MathMode::Cramped { RAISED_WHEN_CRAMPED } else { RAISED });
        let mut down = length(if sup.is_some() { LOWERED_UNDER_SUPERSCRIPT } else { LOWERED });
        if let Node::Box(base) = &base
            && !matches!(tree.shape, Shape::Word(_))
        {
            up = up.max(base.height - base.shift - length(3.3));
            down = down.max(base.depth + base.shift + length(0.5));
        }
        up = up.max(sup.as_ref().map_or(up, |sup| sup.depth + length(1.0)));
        down = down.max(sub.as_ref().map_or(down, |sub| sub.height - length(3.8)));
        let scripts = match (sub, sup) {
            (Some(sub), Some(mut sup)) => {
                let gap = Some(up - sup.depth + down - sub.height).filter(|&gap| gap >= Scaled::ZERO);
                sup.shift = slant;
                vec![lowered(vbox(vec![sup.into(), kern(gap.unwrap_or(length(RULE)), span), sub.into()], span), down)]
            }
            (None, Some(sup)) => vec![kern(slant, span), lowered(sup, -up)],
            (sub, None) => Vec::from_iter(sub.map(|sub| lowered(sub, down))),
        };
        [vec![base], scripts, vec![kern(length(0.5), span)]].concat()
    }

    fn centred(&self, node: BoxNode, width: Scaled) -> BoxNode {
        let (span, fill) = (node.span, fill(GlueOrigin::Explicit, node.span));
        if node.width == width {
            return node;
        }
        let mut row = hbox(vec![fill.clone(), node.into(), fill], self.fonts, span);
        justify::justify(&mut row, Size::Exactly(width), self.fonts);
        row
    }

    fn limits(&self, base: BoxNode, sub: Option<BoxNode>, sup: Option<BoxNode>, mode: MathMode) -> Node {
        let (span, length) = (base.span, |points: f64| self.length(points, mode));
        let width = sub.iter().chain(&sup).fold(base.width, |width, script| width.max(script.width));
        let (mut nodes, mut drop): (Vec<Node>, Scaled) = (Vec::new(), Scaled::ZERO);
        if let Some(sup) = sup {
            let gap = length(1.1).max(length(2.0) - sup.depth);
            nodes.extend([self.centred(sup, width).into(), kern(gap, span)]);
        }
        let depth = base.depth;
        nodes.push(self.centred(base, width).into());
        if let Some(sub) = sub {
            let gap = length(1.7).max(length(6.0) - sub.height);
            drop = depth + gap + sub.height;
            nodes.extend([kern(gap, span), self.centred(sub, width).into()]);
        }
        lowered(vbox(nodes, span), drop)
    }

    fn fraction(&self, bar: Bar, parts: &[Tree; 2], mode: MathMode, span: Span) -> Vec<Node> {
        let ([upper, lower], length) = (mode.of_fraction(), |points: f64| self.length(points, mode));
        let (upper, lower) = (self.boxed(&parts[0], upper), self.boxed(&parts[1], lower));
        // How far the baselines lie from the formula's, and the least room beside the bar.
        let [up, down, room] = if mode == MathMode::Display { [6.8, 6.9, 1.2] } else { [3.9, 3.4, 0.5] }.map(length);
        let (width, axis, half) = (upper.width.max(lower.width), self.axis(mode), length(RULE / 2.0));
        let [above, below] =
            [up - upper.depth - axis - half, down - lower.height + axis - half].map(|gap| gap.max(room));
        let drop = half + below + lower.height - axis;
        let middle = if bar == Bar::Ruled { self.rule(width, mode, span) } else { kern(half * 2, span) };
        let (upper, lower) = (self.centred(upper, width).into(), self.centred(lower, width).into());
        let stack = lowered(vbox(vec![upper, kern(above, span), middle, kern(below, span), lower], span), drop);
        match bar {
            Bar::Binomial => self.group(['(', ')'], hbox(vec![stack], self.fonts, span), mode),
            _ => vec![kern(length(1.2), span), stack, kern(length(1.2), span)],
        }
    }

    fn overline(&self, inner: BoxNode, gap: Scaled, mode: MathMode) -> BoxNode {
        let span = inner.span;
        vbox(vec![self.rule(inner.width, mode, span), kern(gap, span), inner.into()], span)
    }

    fn root(&self, inner: BoxNode, mode: MathMode) -> Vec<Node> {
        let (span, gap) = (inner.span, self.length(if mode == MathMode::Display { 1.5 } else { 0.9 }, mode));
        let wanted = inner.height + inner.depth + gap + self.length(RULE, mode);
        let small = Char { font: self.families[FontRole::Symbols as usize][mode.size()], code: 0o160, span };
        let large = self.families[FontRole::Extension as usize][0];
        let sign = delimiters::at_least(wanted, delimiters::ROOT, small, large, self.fonts, span);
        let covered = self.overline(inner, gap + (sign.height + sign.depth - wanted).max(Scaled::ZERO).half(), mode);
        let shift = sign.height - covered.height;
        vec![lowered(sign, shift), covered.into()]
    }

    fn group(&self, [left, right]: [char; 2], inner: BoxNode, mode: MathMode) -> Vec<Node> {
        let (axis, span) = (self.axis(mode), inner.span);
        let whole = (inner.height - axis).max(inner.depth + axis) * 2;
        let wanted = (whole / 10 * 9).max(whole - self.length(5.0, mode));
        vec![self.delimiter(left, wanted, mode, span), inner.into(), self.delimiter(right, wanted, mode, span)]
    }

    fn delimiter(&self, char: char, wanted: Scaled, mode: MathMode, span: Span) -> Node {
        let Some((role, code, _)) = characters::in_formula(char).filter(|_| char != '.') else {
            return kern(Scaled::ZERO, span);
        };
        let small = Char { font: self.families[role as usize][mode.size()], code, span };
        let large = self.families[FontRole::Extension as usize][0];
        self.on_axis(delimiters::at_least(wanted, char, small, large, self.fonts, span), mode)
    }
}
