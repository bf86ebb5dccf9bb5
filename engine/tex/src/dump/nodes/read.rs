//! Bytes to boxes, with each node checked against the list that it stands in.

use std::ops::RangeInclusive;
use std::sync::Arc;

use quoin_boxes::{
    Axis, BoxNode, Char, Discretionary, GlueSet, Insert, Leaders, Ligature, Mark, MathSwitch, Node, Picture, Rule,
    Span, TokenText, Whatsit, WhatsitKind, stack,
};
use quoin_layout::fonts::ExpansionLimits;

use super::{BOX_KINDS, GLUE_ORIGINS, GLUE_SIGNS, KERN_KINDS, LEADER_KINDS, MATH_KINDS, NEW_BOX, tag};
use crate::dump::bytes::{DumpError, GLUE_ORDERS, Reader, Result, require};
use crate::dump::tokens::Bounds;

/// Somewhat more than the engine builds.
const MAX_NESTING: u16 = 11_000;
const TOO_DEEP: &str = "boxes nested too deeply";
const MISPLACED: &str = "a node out of place";

/// The kinds of list, by what they may hold.
#[derive(Clone, Copy)]
enum ListKind {
    Along(Axis),
    Discretionary,
    Leaders,
}

impl ListKind {
    fn admits(self, tag: u8) -> bool {
        use tag::*;
        match self {
            Self::Along(Axis::Horizontal) => true,
            Self::Along(Axis::Vertical) => {
                !matches!(tag, CHAR | LIGATURE | EXPANDED | DISCRETIONARY | MATH | ADJUST | PRE_ADJUST)
            }
            Self::Discretionary => matches!(tag, CHAR | LIGATURE | EXPANDED | BOX | RULE | KERN),
            Self::Leaders => matches!(tag, BOX | RULE),
        }
    }
}

pub(crate) struct BoxReader {
    bounds: Bounds,
    finished: Vec<Arc<BoxNode>>,
    open_lists: u16,
}

impl BoxReader {
    pub(crate) fn new(bounds: Bounds) -> Self {
        Self { bounds, finished: Vec::new(), open_lists: 0 }
    }

    pub(crate) fn shared(&mut self, input: &mut Reader) -> Result<Arc<BoxNode>> {
        let number = input.u32()?;
        if number != NEW_BOX {
            return self.finished.get(number as usize - 1).cloned().ok_or(DumpError::Damaged("an unknown box"));
        }
        let mut node = BoxNode::default();
        let is_expanded: bool;
        (node.axis, node.is_display, is_expanded) = input.choice(BOX_KINDS)?;
        node.is_upwards = is_expanded && node.axis == Axis::Vertical;
        if is_expanded && !node.is_upwards {
            node.expansion_ratio = input.i16_in(-1000..=1000)?;
        }
        for field in [&mut node.width, &mut node.height, &mut node.depth, &mut node.shift, &mut node.natural] {
            *field = input.dimen()?;
        }
        node.badness = input.i32()?;
        let (sign, order) = (input.choice(GLUE_SIGNS)?, input.choice(GLUE_ORDERS)?);
        node.glue = GlueSet { sign, order, ratio: f64::from_le_bytes(input.raw()?) };
        require(node.glue.ratio.is_finite(), "a bad glue ratio")?;
        node.children = self.list(input, ListKind::Along(node.axis))?;
        node.measure_nesting();
        require(node.nesting <= MAX_NESTING, TOO_DEEP)?;
        let node = Arc::new(node);
        self.finished.push(node.clone());
        Ok(node)
    }

    fn list(&mut self, input: &mut Reader, place: ListKind) -> Result<Vec<Node>> {
        require(self.open_lists <= MAX_NESTING, TOO_DEEP)?;
        self.open_lists += 1;
        let nodes = stack::descend(self.open_lists.into(), || input.list(|input| self.node(input, place)))?;
        self.open_lists -= 1;
        let overreaches = |(following, node): (usize, &Node)| match node {
            Node::Discretionary(found, _) => usize::from(found.replace_count) > following,
            _ => false,
        };
        require(!nodes.iter().rev().enumerate().any(overreaches), MISPLACED)?;
        Ok(nodes)
    }

    fn node(&mut self, input: &mut Reader, place: ListKind) -> Result<Node> {
        let (tag, span) = (input.u8()?, Span::NONE);
        require(place.admits(tag), MISPLACED)?;
        Ok(match tag {
            tag::BOX => Node::Box(self.shared(input)?),
            tag::LEADERS => {
                let (spec, kind) = (input.glue()?, input.choice(LEADER_KINDS)?);
                let [content] =
                    self.list(input, ListKind::Leaders)?.try_into().map_err(|_| DumpError::Damaged(MISPLACED))?;
                Node::Leaders(Arc::new(Leaders { spec, kind, content, span }))
            }
            tag::DISCRETIONARY => Node::Discretionary(
                Arc::new(Discretionary {
                    replace_count: input.u16()?,
                    pre_break: self.list(input, ListKind::Discretionary)?,
                    post_break: self.list(input, ListKind::Discretionary)?,
                }),
                span,
            ),
            tag::INSERT => Node::Insert(Arc::new(Insert {
                class: byte_in(input, 0..=254)?,
                size: input.dimen()?,
                split_max_depth: input.dimen()?,
                split_top_skip: input.glue()?,
                float_cost: input.i32()?,
                content: self.list(input, ListKind::Along(Axis::Vertical))?,
                span,
            })),
            tag::PRE_ADJUST => Node::PreAdjust(Arc::new(self.list(input, ListKind::Along(Axis::Vertical))?)),
            tag::ADJUST => Node::Adjust(Arc::new(self.list(input, ListKind::Along(Axis::Vertical))?)),
            _ => self.leaf(input, tag)?,
        })
    }

    fn leaf(&self, input: &mut Reader, tag: u8) -> Result<Node> {
        let span = Span::NONE;
        Ok(match tag {
            tag::CHAR => Node::Char(self.character(input)?),
            tag::LIGATURE => Node::Ligature(Arc::new(Ligature {
                char: self.character(input)?,
                originals: input.string()?.into(),
                left_boundary: input.flag()?,
                right_boundary: input.flag()?,
            })),
            tag::EXPANDED => {
                let expansion: i16 = input.i16_in(-ExpansionLimits::MOST_SHRINK..=ExpansionLimits::MOST_STRETCH)?;
                let inner: u8 = byte_in(input, tag::CHAR..=tag::LIGATURE)?;
                let mut node: Node = self.leaf(input, inner)?;
                node.expand(expansion);
                node
            }
            tag::RULE => {
                Node::Rule(Rule { width: input.dimen()?, height: input.dimen()?, depth: input.dimen()?, span })
            }
            tag::GLUE => Node::glue(input.glue()?, input.choice(GLUE_ORIGINS)?, span),
            tag::KERN => Node::kern(input.dimen()?, input.choice(KERN_KINDS)?, span),
            tag::PENALTY => Node::penalty(input.i32()?, span),
            tag::MATH => Node::Math(MathSwitch { width: input.dimen()?, kind: input.choice(MATH_KINDS)?, span }),
            tag::MARK => Node::Mark(Arc::new(Mark { class: input.u16()?, content: self.token_text(input)?, span })),
            _ => Node::Whatsit(Arc::new(Whatsit { kind: self.whatsit(input, tag)?, span })),
        })
    }

    fn character(&self, input: &mut Reader) -> Result<Char> {
        Ok(Char { font: self.bounds.font(input.u16()?.into())?, code: input.u8()?, span: Span::NONE })
    }

    fn whatsit(&self, input: &mut Reader, tag: u8) -> Result<WhatsitKind> {
        Ok(match tag {
            tag::OPEN => WhatsitKind::Open { stream: byte_in(input, 0..=15)?, name: input.string()?.into() },
            tag::WRITE => WhatsitKind::Write { stream: byte_in(input, 0..=18)?, content: self.token_text(input)? },
            tag::CLOSE => WhatsitKind::Close { stream: byte_in(input, 0..=18)? },
            tag::SPECIAL => WhatsitKind::Special(self.token_text(input)?),
            tag::LANGUAGE => WhatsitKind::Language {
                number: input.u8()?,
                left_min: byte_in(input, 1..=63)?,
                right_min: byte_in(input, 1..=63)?,
            },
            tag::LATE_SPECIAL => WhatsitKind::LateSpecial(self.token_text(input)?),
            tag::PDF => WhatsitKind::Pdf(super::pdf::read(input, |input: &mut Reader| self.token_text(input))?),
            tag::PICTURE => WhatsitKind::Picture(Arc::new(picture(input)?)),
            tag::SAVE_POSITION => WhatsitKind::SavePosition,
            _ => return Err(DumpError::Damaged("an unknown node")),
        })
    }

    fn token_text(&self, input: &mut Reader) -> Result<TokenText> {
        let tokens = self.bounds.text(input)?.iter().map(|token| token.0).collect();
        Ok(TokenText { tokens, text: input.string()?.into() })
    }
}

fn byte_in(input: &mut Reader, range: RangeInclusive<u8>) -> Result<u8> {
    Some(input.u8()?).filter(|value| range.contains(value)).ok_or(DumpError::Damaged("a number out of range"))
}

fn picture(input: &mut Reader) -> Result<Picture> {
    let mut picture: Picture = Picture::default();
    (picture.path, picture.is_pdf, picture.page) = (input.string()?.into(), input.flag()?, input.i32()?);
    picture.page_box = input.choice(super::PAGE_BOXES)?;
    for length in picture.matrix.iter_mut().chain([&mut picture.width, &mut picture.height]) {
        *length = input.dimen()?;
    }
    Ok(picture)
}
