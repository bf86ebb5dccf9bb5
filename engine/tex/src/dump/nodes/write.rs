//! Boxes to bytes.

use std::sync::Arc;

use quoin_boxes::{BoxNode, Char, Node, TokenText, WhatsitKind, stack};
use rustc_hash::FxHashMap;

use super::{BOX_KINDS, GLUE_ORIGINS, GLUE_SIGNS, KERN_KINDS, LEADER_KINDS, MATH_KINDS, NEW_BOX, tag};
use crate::dump::bytes::{GLUE_ORDERS, Writer};
use crate::dump::tokens;
use crate::language::Token;

#[derive(Default)]
pub(crate) struct BoxWriter {
    /// Boxes are numbered from 1, in the order in which they end.
    numbers: FxHashMap<*const BoxNode, usize>,
}

impl BoxWriter {
    pub(crate) fn shared(&mut self, out: &mut Writer, node: &Arc<BoxNode>) {
        if let Some(&number) = self.numbers.get(&Arc::as_ptr(node)) {
            return out.count(number);
        }
        out.u32(NEW_BOX);
        let is_expanded: bool = node.expansion_ratio != 0 && !node.is_display;
        out.choice(BOX_KINDS, &(node.axis, node.is_display, is_expanded || node.is_upwards));
        if is_expanded {
            out.i16(node.expansion_ratio);
        }
        out.dimens(&[node.width, node.height, node.depth, node.shift, node.natural]);
        out.i32(node.badness);
        out.choice(GLUE_SIGNS, &node.glue.sign);
        out.choice(GLUE_ORDERS, &node.glue.order);
        out.raw(&node.glue.ratio.to_le_bytes());
        stack::descend(node.nesting.into(), || self.list(out, &node.children));
        self.numbers.insert(Arc::as_ptr(node), self.numbers.len() + 1);
    }

    fn list(&mut self, out: &mut Writer, nodes: &[Node]) {
        out.count(nodes.len());
        nodes.iter().for_each(|node| self.node(out, node));
    }

    fn node(&mut self, out: &mut Writer, node: &Node) {
        match node {
            Node::Box(inner) => {
                out.u8(tag::BOX);
                self.shared(out, inner);
            }
            Node::Leaders(leaders) => {
                out.u8(tag::LEADERS);
                out.glue(&leaders.spec);
                out.choice(LEADER_KINDS, &leaders.kind);
                self.list(out, std::slice::from_ref(&leaders.content));
            }
            Node::Discretionary(discretionary, _) => {
                out.u8(tag::DISCRETIONARY);
                out.u16(discretionary.replace_count);
                self.list(out, &discretionary.pre_break);
                self.list(out, &discretionary.post_break);
            }
            Node::Insert(insert) => {
                out.raw(&[tag::INSERT, insert.class]);
                out.dimens(&[insert.size, insert.split_max_depth]);
                out.glue(&insert.split_top_skip);
                out.i32(insert.float_cost);
                stack::with_room(|| self.list(out, &insert.content));
            }
            Node::Adjust(list) | Node::PreAdjust(list) => {
                out.u8(if matches!(node, Node::Adjust(_)) { tag::ADJUST } else { tag::PRE_ADJUST });
                self.list(out, list);
            }
            _ => leaf(out, node),
        }
    }
}

/// An unset box never comes here: it exists only inside an alignment, where nothing can be dumped.
fn leaf(out: &mut Writer, node: &Node) {
    if node.expansion() != 0 {
        out.u8(tag::EXPANDED);
        out.i16(node.expansion());
    }
    match node {
        Node::Char(found) | Node::ExpandedChar(found, _) => character(out, tag::CHAR, found),
        Node::Ligature(ligature) | Node::ExpandedLigature(ligature, _) => {
            character(out, tag::LIGATURE, &ligature.char);
            out.string(&ligature.originals);
            out.flag(ligature.left_boundary);
            out.flag(ligature.right_boundary);
        }
        Node::Rule(rule) => {
            out.u8(tag::RULE);
            out.dimens(&[rule.width, rule.height, rule.depth]);
        }
        Node::Glue(glue) => {
            out.u8(tag::GLUE);
            out.glue(&glue.spec);
            out.choice(GLUE_ORIGINS, &glue.origin);
        }
        Node::Kern(kern) => {
            out.u8(tag::KERN);
            out.i32(kern.width.0);
            out.choice(KERN_KINDS, &kern.kind);
        }
        Node::Penalty(penalty) => {
            out.u8(tag::PENALTY);
            out.i32(penalty.value);
        }
        Node::Math(switch) => {
            out.u8(tag::MATH);
            out.i32(switch.width.0);
            out.choice(MATH_KINDS, &switch.kind);
        }
        Node::Mark(mark) => {
            out.u8(tag::MARK);
            out.u16(mark.class);
            token_text(out, &mark.content);
        }
        Node::Whatsit(found) => whatsit(out, &found.kind),
        _ => out.unknown(),
    }
}

fn character(out: &mut Writer, tag: u8, found: &Char) {
    out.u8(tag);
    out.u16(found.font.0);
    out.u8(found.code);
}

fn whatsit(out: &mut Writer, kind: &WhatsitKind) {
    match kind {
        WhatsitKind::Open { stream, name } => {
            out.raw(&[tag::OPEN, *stream]);
            out.string(name);
        }
        WhatsitKind::Write { stream, content } => {
            out.raw(&[tag::WRITE, *stream]);
            token_text(out, content);
        }
        WhatsitKind::Close { stream } => out.raw(&[tag::CLOSE, *stream]),
        WhatsitKind::Special(content) => {
            out.u8(tag::SPECIAL);
            token_text(out, content);
        }
        WhatsitKind::Language { number, left_min, right_min } => {
            out.raw(&[tag::LANGUAGE, *number, *left_min, *right_min]);
        }
        WhatsitKind::LateSpecial(content) => {
            out.u8(tag::LATE_SPECIAL);
            token_text(out, content);
        }
        WhatsitKind::Pdf(whatsit) => {
            out.u8(tag::PDF);
            super::pdf::write(out, whatsit, token_text);
        }
        WhatsitKind::Picture(picture) => {
            out.u8(tag::PICTURE);
            out.string(&picture.path);
            out.flag(picture.is_pdf);
            out.i32(picture.page);
            out.choice(super::PAGE_BOXES, &picture.page_box);
            out.dimens(&picture.matrix);
            out.dimens(&[picture.width, picture.height]);
        }
        WhatsitKind::SavePosition => out.u8(tag::SAVE_POSITION),
        _ => out.unknown(),
    }
}

fn token_text(out: &mut Writer, content: &TokenText) {
    tokens::write(out, content.tokens.iter().map(|&bits| Token(bits)));
    out.string(&content.text);
}
