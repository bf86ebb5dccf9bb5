//! Names the boxes of a page as its author would: header, footnote, figure, equation.
//!
//! TeX's boxes have no names. Some are told by the glue that TeX puts around them or by their place on the page. The
//! others are told by the environment or command in which all their text was typed.

use std::ops::Range;

use quoin_advice::{
    SourceMap as _,
    syntax::{Command, Environment, Syntax},
};
use quoin_boxes::{FileId, GlueOrigin, Node};
use rustc_hash::FxHashMap;

use super::{Item, ItemKind, Tree};
use crate::retrace::Origins;

/// How deep below the root a page's body is looked for.
const MOST_WRAPPERS: usize = 12;

/// What a box is to the reader of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum BoxRole {
    Page,
    Header,
    Body,
    Footer,
    Heading,
    /// Of a paragraph.
    Line,
    Footnote,
    MarginNote,
    Figure,
    Table,
    Caption,
    Drawing,
    Minipage,
    /// A display, or one row of it.
    Equation,
    /// The rows of a table or a matrix, without a caption.
    Tabular,
    TableRow,
    TableCell,
}

impl BoxRole {
    /// The `role` in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Page => "page",
            Self::Header => "header",
            Self::Body => "body",
            Self::Footer => "footer",
            Self::Heading => "heading",
            Self::Line => "line",
            Self::Footnote => "footnote",
            Self::MarginNote => "margin note",
            Self::Figure => "figure",
            Self::Table => "table",
            Self::Caption => "caption",
            Self::Drawing => "drawing",
            Self::Minipage => "minipage",
            Self::Equation => "equation",
            Self::Tabular => "tabular",
            Self::TableRow => "table row",
            Self::TableCell => "table cell",
        }
    }

    fn of_environment(name: &str) -> Option<BoxRole> {
        match name.trim_end_matches('*') {
            "figure" | "subfigure" | "wrapfigure" | "sidewaysfigure" => Some(Self::Figure),
            "table" | "subtable" | "wraptable" | "sidewaystable" => Some(Self::Table),
            "tikzpicture" | "picture" | "pgfpicture" => Some(Self::Drawing),
            "minipage" => Some(Self::Minipage),
            _ => None,
        }
    }

    fn of_command(name: &str) -> Option<BoxRole> {
        match name {
            "footnote" | "footnotetext" | "thanks" => Some(Self::Footnote),
            "marginpar" | "marginnote" => Some(Self::MarginNote),
            "caption" | "captionof" => Some(Self::Caption),
            "part" | "chapter" | "section" | "subsection" | "subsubsection" | "frametitle" => Some(Self::Heading),
            _ => None,
        }
    }

    /// A line of text may hold nothing but a minipage, or a footnote's mark, and is not that thing.
    fn suits(self, item: Item) -> bool {
        match self {
            Self::Figure | Self::Table | Self::Minipage | Self::MarginNote => item.kind() == ItemKind::Vbox,
            Self::Drawing => item.kind() == ItemKind::Hbox && !is_line(item),
            _ => is_line(item) || item.parent().is_some_and(|around: Item| around.kind() == ItemKind::Vbox),
        }
    }
}

/// For each item in turn.
pub(super) fn of(tree: &Tree, origins: &Origins) -> Vec<Option<BoxRole>> {
    let mut roles: Vec<Option<BoxRole>> = vec![None; tree.entries.len()];
    name_page_parts(tree, &mut roles);
    let (typed, mut named): (Vec<Option<TypedRange>>, NamedConstructs) =
        (typed_ranges(tree, origins), Default::default());
    // For each item: the construct that has named it, or else the nearest box around it.
    let mut owners: Vec<Option<(FileId, Range<usize>)>> = vec![None; tree.entries.len()];
    for list in (0..tree.entries.len() as u32).map(|id: u32| tree.at(id)).filter(|it: &Item| it.as_box().is_some()) {
        let mut is_in_display: bool = false;
        for item in list.children() {
            is_in_display = begins_display(item).unwrap_or(is_in_display);
            let (id, outer): (usize, usize) = (item.id as usize, list.id as usize);
            owners[id] = owners[outer].clone();
            if item.as_box().is_none() || roles[id].is_some() {
                continue;
            }
            let construct = typed[id]
                .as_ref()
                .filter(|it: &&TypedRange| it.has_text)
                .and_then(|range| named.find(range, item, owners[id].as_ref(), origins));
            roles[id] = match construct {
                _ if is_in_display && item.kind() == ItemKind::Hbox => Some(BoxRole::Equation),
                Some((role, owner)) => {
                    owners[id] = Some(owner);
                    Some(role)
                }
                None => by_glue(item, roles[outer]),
            };
        }
    }
    roles
}

/// The body is found by way of the tallest box at each level, as the first that has text above or below it.
fn name_page_parts(tree: &Tree, roles: &mut [Option<BoxRole>]) {
    let extent = |item: &Item| i64::from(item.size()[1].0) + i64::from(item.size()[2].0);
    let has_text = |item: &Item| item.as_box().is_some() && !item.reading(1).is_empty();
    let mut list: Item = tree.root();
    roles[0] = Some(BoxRole::Page);
    for _ in 0..MOST_WRAPPERS {
        let boxes = list.children().filter(|it: &Item| it.as_box().is_some());
        let Some(body) = boxes.max_by_key(extent).filter(|it: &Item| 2 * extent(it) > extent(&list)) else { return };
        if list.children().any(|it: Item| is_glue(Some(it), GlueOrigin::TopSkip) || is_line(it)) {
            roles[list.id as usize].get_or_insert(BoxRole::Body);
            return;
        }
        let others: Vec<Item> = list.children().filter(|it: &Item| it.id != body.id && has_text(it)).collect();
        if list.kind() == ItemKind::Vbox && !others.is_empty() {
            for other in others {
                roles[other.id as usize] = Some(if other.id < body.id { BoxRole::Header } else { BoxRole::Footer });
            }
            roles[body.id as usize] = Some(BoxRole::Body);
            return;
        }
        list = body;
    }
}

fn by_glue(item: Item, around: Option<BoxRole>) -> Option<BoxRole> {
    let is_row = |item: Item| item.kind() == ItemKind::Hbox && is_glue(item.child(0), GlueOrigin::TabSkip);
    if around == Some(BoxRole::TableRow) {
        Some(BoxRole::TableCell)
    } else if is_row(item) {
        Some(BoxRole::TableRow)
    } else if is_line(item) {
        Some(BoxRole::Line)
    } else {
        // Text with a display or a long table in it has rows too.
        (item.children().any(is_row) && !item.children().any(is_line)).then_some(BoxRole::Tabular)
    }
}

/// `Some(false)` if it ends one.
fn begins_display(item: Item) -> Option<bool> {
    match item.node() {
        Node::Glue(glue) => match glue.origin {
            GlueOrigin::AboveDisplaySkip | GlueOrigin::AboveDisplayShortSkip => Some(true),
            GlueOrigin::BelowDisplaySkip | GlueOrigin::BelowDisplayShortSkip => Some(false),
            _ => None,
        },
        _ => is_line(item).then_some(false),
    }
}

/// The rule that marks an overfull line follows its `\rightskip`.
fn is_line(item: Item) -> bool {
    item.children().rev().take(2).any(|last: Item| is_glue(Some(last), GlueOrigin::RightSkip))
}

fn is_glue(item: Option<Item>, origin: GlueOrigin) -> bool {
    matches!(item.map(Item::node), Some(Node::Glue(glue)) if glue.origin == origin)
}

/// From the first to the last byte at which an item's ink was typed, in the file of its first.
#[derive(Clone)]
struct TypedRange {
    file: FileId,
    bytes: Range<usize>,
    /// Some of it stands in the source as itself. A number or a mark does not, and names no box.
    has_text: bool,
}

fn typed_ranges(tree: &Tree, origins: &Origins) -> Vec<Option<TypedRange>> {
    let own = |node: &Node| {
        let (file, offset): (FileId, u32) = origins.sources.offset(node.span())?;
        let byte: Option<u8> = origins.sources.get(file)?.bytes.get(offset as usize).copied();
        let has_text: bool = !node.is_text() || byte == quoin_compose::typed_bytes(node, &tree.fonts).next()?.1;
        Some(TypedRange { file, bytes: offset as usize..offset as usize + 1, has_text })
    };
    let join = |one: TypedRange, other: TypedRange| match (one.has_text, other.has_text) {
        (false, true) => other,
        (true, false) => one,
        _ if one.file != other.file => one,
        _ => TypedRange { bytes: one.bytes.start.min(other.bytes.start)..one.bytes.end.max(other.bytes.end), ..one },
    };
    let mut ranges: Vec<Option<TypedRange>> = vec![None; tree.entries.len()];
    for item in (0..tree.entries.len() as u32).rev().map(|id: u32| tree.at(id)) {
        let is_glyph: bool = item.node().is_text() || item.kind() == ItemKind::Image;
        let inside = item.children().filter_map(|child: Item| ranges[child.id as usize].clone());
        ranges[item.id as usize] = inside.reduce(join).or_else(|| is_glyph.then(|| own(item.node())).flatten());
    }
    ranges
}

/// For each file: the environments and commands that name boxes, outer ones first.
#[derive(Default)]
struct NamedConstructs(FxHashMap<FileId, Vec<(Range<usize>, BoxRole)>>);

impl NamedConstructs {
    /// The outermost that holds all of `range`, suits the item, and lies inside the construct of the box around it.
    fn find(
        &mut self,
        range: &TypedRange,
        item: Item,
        outer: Option<&(FileId, Range<usize>)>,
        origins: &Origins,
    ) -> Option<(BoxRole, (FileId, Range<usize>))> {
        let file: FileId = range.file;
        let named = self.0.entry(file).or_insert_with(|| origins.syntax(file).map_or_else(Vec::new, |it| list(&it)));
        let after: Option<usize> = outer.filter(|(other, _)| *other == file).map(|(_, bytes)| bytes.start);
        let (bytes, role) =
            named.iter().take_while(|(bytes, _)| bytes.start <= range.bytes.start).find(|(bytes, role)| {
                range.bytes.end <= bytes.end && after.is_none_or(|start: usize| start < bytes.start) && role.suits(item)
            })?;
        Some((*role, (file, bytes.clone())))
    }
}

fn list(syntax: &Syntax) -> Vec<(Range<usize>, BoxRole)> {
    let of_environment = |it: &Environment| Some((it.whole.clone(), BoxRole::of_environment(it.name)?));
    let commands = syntax.commands().filter_map(|it: Command| Some((it.whole, BoxRole::of_command(it.name)?)));
    let mut named: Vec<(Range<usize>, BoxRole)> =
        syntax.environments().iter().filter_map(of_environment).chain(commands).collect();
    named.sort_by_key(|(bytes, _)| bytes.start);
    named
}
