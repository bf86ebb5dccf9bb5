//! Lays a box out as a [`Tree`], a level at a time.

use std::slice;

use quoin_boxes::{
    Axis, BoxNode, KernKind, Node, Page, PageFont, Scaled,
    layout::{self, Placed, Point},
    pdf::Extent,
};

use quoin_compose::{PageTransforms, TransformKey};

use super::{Item, ItemData, NodeFrame, PaperScale, ScaledRect, Tree, matching};
use crate::font_text::FontTexts;

/// Boxes share their content, so a small document can describe a page that would not fit in memory.
const MAX_ITEMS: usize = 2_000_000;
/// Of one box in leaders. More than these cannot be told apart on paper.
const MAX_COPIES: usize = 4096;

/// How to group an accent that `\accent` has placed between two kerns.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Accents {
    Apart,
    InWords,
}

pub(super) fn of_page(page: &Page, accents: Accents) -> Tree {
    let (fonts, transforms): (_, PageTransforms) = (&page.fonts, PageTransforms::of(page));
    let mut builder =
        TreeBuilder { entries: Vec::new(), fonts, transforms: &transforms, accents, unopened: Vec::new() };
    builder.push(0, 0, &Node::Box(page.root.clone()), Some(NodeFrame::of_box(&page.root, layout::root_origin(page))));
    let mut is_complete = true;
    let mut next = 0;
    while next < builder.entries.len() && is_complete {
        is_complete = builder.open(next as u32);
        next += 1;
    }
    let (entries, texts, scale) = (builder.entries, FontTexts::new(fonts), PaperScale::of(page));
    let mut tree = Tree { entries, fonts: fonts.clone(), texts, scale, transforms, roles: Vec::new(), is_complete };
    for id in (0..tree.entries.len()).rev() {
        let item = tree.at(id as u32);
        let reach = item.children().fold(item.area(), |reach, child| reach.union(child.entry().reach));
        let (fingerprint, has_ink): (u64, bool) = (matching::fingerprint(item), has_ink(item));
        let entry: &mut ItemData = &mut tree.entries[id];
        (entry.reach, entry.fingerprint, entry.has_ink) = (reach, fingerprint, has_ink);
    }
    tree
}

/// The children's must be known already.
fn has_ink(item: Item) -> bool {
    quoin_compose::is_ink(item.node())
        || item.as_box().is_some_and(|found: &BoxNode| found.id.is_some())
        || item.children().any(|child: Item| child.entry().has_ink)
}

struct TreeBuilder<'a> {
    entries: Vec<ItemData>,
    fonts: &'a [PageFont],
    transforms: &'a PageTransforms,
    accents: Accents,
    /// The words and leaders of the list being opened, with their children, which must follow the whole list.
    unopened: Vec<(u32, Vec<Child>)>,
}

/// An index in a list, the node there and its place.
type Child = (u32, Node, Option<NodeFrame>);

impl TreeBuilder<'_> {
    /// Adds an item's children. False if there is no room for them all.
    fn open(&mut self, id: u32) -> bool {
        let entry = &self.entries[id as usize];
        if !entry.children.is_empty() || entry.node.as_char().is_some() {
            return true;
        }
        let (node, origin) = (entry.node.clone(), entry.is_placed.then_some(entry.frame.origin));
        let first = self.next_id();
        match (&node, origin) {
            (Node::Box(found), Some(origin)) => self.push_list(id, found, origin),
            _ => {
                for (index, child) in unplaced(&node).into_iter().flatten().take(self.room()).enumerate() {
                    self.push(id, index as u32, child, None);
                }
            }
        }
        self.entries[id as usize].children = first..self.next_id();
        for (parent, children) in std::mem::take(&mut self.unopened) {
            let first = self.next_id();
            for (index, node, frame) in children.into_iter().take(self.room()) {
                self.push(parent, index, &node, frame);
            }
            self.entries[parent as usize].children = first..self.next_id();
        }
        self.room() > 0
    }

    fn push_list(&mut self, parent: u32, list: &BoxNode, origin: Point) {
        let mut placer = layout::children(list, origin, self.fonts);
        let (mut index, mut room) = (0, self.room());
        while room > 0
            && let Some(placed) = placer.next()
        {
            let length =
                if list.axis == Axis::Horizontal { word_length(&list.children[index..], self.accents) } else { 1 };
            let id = self.next_id();
            self.push(parent, index as u32, placed.node, Some(NodeFrame::of(&placed)));
            let inside: Vec<Child> = if length > 1 {
                let letters = std::iter::once(placed).chain(placer.by_ref().take(length - 1));
                let letters =
                    (index as u32..).zip(letters).map(|(index, at)| (index, at.node.clone(), Some(NodeFrame::of(&at))));
                let letters: Vec<Child> = letters.collect();
                let word = &mut self.entries[id as usize];
                if let Some(letter) = list.children.get(index + self.accents.length(&list.children[index..])) {
                    word.node = letter.clone();
                }
                (word.is_word, word.frame) = (true, word_frame(placed.origin, &letters));
                letters
            } else {
                repeated(&placed, &placer)
            };
            room = room.saturating_sub(1 + inside.len());
            if !inside.is_empty() {
                self.unopened.push((id, inside));
            }
            index += length;
        }
    }

    fn push(&mut self, parent: u32, index: u32, node: &Node, frame: Option<NodeFrame>) {
        // The letters of a word are counted in the list around it.
        let list: Option<&ItemData> = self.entries.get(parent as usize);
        let list = list.map(|it: &ItemData| if it.is_word { &self.entries[it.parent as usize] } else { it });
        let transform: TransformKey =
            list.map_or(self.transforms.root(), |it: &ItemData| self.transforms.child(it.transform, index));
        self.entries.push(ItemData {
            node: node.clone(),
            is_word: false,
            is_placed: frame.is_some(),
            parent,
            index,
            children: 0..0,
            frame: frame.unwrap_or_else(|| own_size(node, self.fonts)),
            transform,
            has_ink: false,
            reach: ScaledRect::NOWHERE,
            fingerprint: 0,
        });
    }

    fn next_id(&self) -> u32 {
        self.entries.len() as u32
    }

    fn room(&self) -> usize {
        MAX_ITEMS.saturating_sub(self.entries.len())
    }
}

impl Accents {
    /// How many of the first nodes are an accent that belongs to the word of the letter after it.
    fn length(self, nodes: &[Node]) -> usize {
        let places = |node: &Node| matches!(node, Node::Kern(kern) if kern.kind == KernKind::Accent);
        let is_accent: bool = matches!(nodes, [before, _, after, letter, ..]
            if places(before) && places(after) && letter.as_char().is_some());
        if is_accent && self == Accents::InWords { 3 } else { 0 }
    }
}

/// How many nodes make up the word that `nodes` begins with: characters of one font, and the font's kerns and the
/// discretionaries between them. 1 for anything else.
fn word_length(nodes: &[Node], accents: Accents) -> usize {
    let Some(first) = nodes.get(accents.length(nodes)).and_then(Node::as_char) else { return 1 };
    let (mut length, mut accent_end): (usize, usize) = (1, 0);
    for (index, node) in nodes.iter().enumerate() {
        accent_end = if index < accent_end { accent_end } else { index + accents.length(&nodes[index..]) };
        match (node, node.as_char()) {
            _ if index < accent_end => {}
            (_, Some(letter)) if letter.font == first.font => length = index + 1,
            (Node::Kern(kern), _) if kern.kind == KernKind::Implicit => {}
            (Node::Glue(glue), _) if glue.origin == quoin_boxes::GlueOrigin::Letter => {}
            (Node::Discretionary(..), _) => {}
            _ => break,
        }
    }
    length
}

fn word_frame(origin: Point, letters: &[Child]) -> NodeFrame {
    letters.iter().filter_map(|(_, _, frame)| *frame).fold(
        NodeFrame { origin, ..NodeFrame::default() },
        |word, letter| NodeFrame {
            // In right-to-left text the last letter is the leftmost.
            origin: Point { h: word.origin.h.min(letter.origin.h), ..origin },
            width: word.width + letter.width,
            height: word.height.max(letter.height),
            depth: word.depth.max(letter.depth),
        },
    )
}

/// What leaders put on the page: their rule, or each copy of their box.
fn repeated(placed: &Placed, placer: &layout::Children) -> Vec<Child> {
    let Node::Leaders(leaders) = placed.node else { return Vec::new() };
    let Node::Box(content) = &leaders.content else {
        return vec![(0, leaders.content.clone(), Some(NodeFrame::of(placed)))];
    };
    let copies = (0..).zip(placer.leader_copies(placed).take(MAX_COPIES));
    copies.map(|(index, origin)| (index, leaders.content.clone(), Some(NodeFrame::of_box(content, origin)))).collect()
}

/// A node's lists, for when they are not on the page.
fn unplaced(node: &Node) -> [&[Node]; 2] {
    match node {
        Node::Box(found) => [&found.children, &[]],
        Node::Leaders(leaders) => [slice::from_ref(&leaders.content), &[]],
        Node::Discretionary(discretionary, _) => [&discretionary.pre_break, &discretionary.post_break],
        Node::Insert(insert) => [&insert.content, &[]],
        Node::Adjust(list) | Node::PreAdjust(list) => [list, &[]],
        _ => [&[], &[]],
    }
}

fn own_size(node: &Node, fonts: &[PageFont]) -> NodeFrame {
    let glyph = node.as_char().and_then(|found| fonts.get(usize::from(found.font.0))?.metrics.glyph(found.code));
    let [width, height, depth] = match (node, glyph) {
        (Node::Box(found), _) => [found.width, found.height, found.depth],
        (_, Some(glyph)) => [glyph.width.expanded(node.expansion()), glyph.height, glyph.depth],
        _ => node.whatsit_extent().map_or([Scaled::ZERO; 3], |it: Extent| [it.width, it.height, it.depth]),
    };
    NodeFrame { origin: Point::default(), width, height, depth }
}
