//! One node or word of a tree.

use std::{iter, ops::Range};

use quoin_boxes::{Axis, BoxNode, Node, PageFont, Scaled, Span, WhatsitKind, layout::Point, pdf::PdfWhatsit};
use quoin_scene::Transform;

use super::{BoxRole, ItemData, ItemId, ScaledRect, Tree};

/// What an [`Item`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ItemKind {
    Hbox,
    Vbox,
    /// Two or more characters of one font, with the kerns and discretionaries between them. In one of XeTeX's native
    /// fonts a word is one node of any length, and has no children.
    Word,
    /// In a native font, a glyph of a formula or of `\XeTeXglyph`.
    Character,
    Ligature,
    Glue,
    Kern,
    Penalty,
    Rule,
    Leaders,
    Discretionary,
    Math,
    Mark,
    Insert,
    Adjust,
    Special,
    /// `\write`, `\openout`, `\closeout`, `\setlanguage`, and those of PDF mode that have no kind of their own.
    Whatsit,
    /// `\pdfrefximage`, `\XeTeXpicfile` or `\XeTeXpdffile`.
    Image,
    /// `\pdfrefxform`.
    Form,
    /// `\pdfliteral`.
    Literal,
    /// `\pdfcolorstack`.
    Colour,
    /// `\pdfsetmatrix`, `\pdfsave` and `\pdfrestore`.
    Transform,
    /// The start or the end of one.
    Link,
    /// `\pdfannot`.
    Annotation,
    /// `\pdfdest`.
    Destination,
}

impl ItemKind {
    /// The `kind` in JSON.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hbox => "hbox",
            Self::Vbox => "vbox",
            Self::Word => "word",
            Self::Character => "char",
            Self::Ligature => "ligature",
            Self::Glue => "glue",
            Self::Kern => "kern",
            Self::Penalty => "penalty",
            Self::Rule => "rule",
            Self::Leaders => "leaders",
            Self::Discretionary => "discretionary",
            Self::Math => "math",
            Self::Mark => "mark",
            Self::Insert => "insert",
            Self::Adjust => "vadjust",
            Self::Special => "special",
            Self::Whatsit => "whatsit",
            Self::Image => "image",
            Self::Form => "form",
            Self::Literal => "literal",
            Self::Colour => "colour",
            Self::Transform => "transform",
            Self::Link => "link",
            Self::Annotation => "annotation",
            Self::Destination => "destination",
        }
    }

    fn of_whatsit(whatsit: &WhatsitKind) -> ItemKind {
        match whatsit {
            WhatsitKind::Special(_) | WhatsitKind::LateSpecial(_) => Self::Special,
            WhatsitKind::Pdf(PdfWhatsit::Image(..)) | WhatsitKind::Picture(_) => Self::Image,
            WhatsitKind::Pdf(PdfWhatsit::Form(..)) => Self::Form,
            WhatsitKind::Pdf(PdfWhatsit::Literal { .. }) => Self::Literal,
            WhatsitKind::Pdf(PdfWhatsit::ColourStack { .. }) => Self::Colour,
            WhatsitKind::Pdf(PdfWhatsit::SetMatrix(_) | PdfWhatsit::Save | PdfWhatsit::Restore) => Self::Transform,
            WhatsitKind::Pdf(PdfWhatsit::StartLink { .. } | PdfWhatsit::EndLink) => Self::Link,
            WhatsitKind::Pdf(PdfWhatsit::Annotation { .. }) => Self::Annotation,
            WhatsitKind::Pdf(PdfWhatsit::Destination { .. }) => Self::Destination,
            _ => Self::Whatsit,
        }
    }
}

/// Lengths are TeX's own. Names that end in `_pt` are in TeX points from the paper's top left corner, after
/// magnification and any rotation or scaling, and are `None` for what is not on the page, such as the hyphen of a break
/// that was not taken.
#[derive(Clone, Copy, Debug)]
pub struct Item<'a> {
    pub(super) tree: &'a Tree,
    pub(super) id: u32,
}

impl<'a> Item<'a> {
    /// For [`Tree::get`].
    pub fn id(self) -> ItemId {
        ItemId(self.id)
    }

    /// A word, or the kind of its node.
    pub fn kind(self) -> ItemKind {
        match self.node() {
            _ if self.entry().is_word => ItemKind::Word,
            Node::Box(found) if found.axis == Axis::Horizontal => ItemKind::Hbox,
            Node::Box(_) => ItemKind::Vbox,
            Node::NativeWord(_) => ItemKind::Word,
            Node::Char(_) | Node::ExpandedChar(..) | Node::NativeGlyph(_) => ItemKind::Character,
            Node::Ligature(_) | Node::ExpandedLigature(..) => ItemKind::Ligature,
            Node::Glue(_) => ItemKind::Glue,
            Node::Kern(_) => ItemKind::Kern,
            Node::Penalty(_) => ItemKind::Penalty,
            Node::Rule(_) => ItemKind::Rule,
            Node::Leaders(_) => ItemKind::Leaders,
            Node::Discretionary(..) => ItemKind::Discretionary,
            Node::Math(_) => ItemKind::Math,
            Node::Mark(_) => ItemKind::Mark,
            Node::Insert(_) => ItemKind::Insert,
            Node::Adjust(_) | Node::PreAdjust(_) => ItemKind::Adjust,
            Node::Whatsit(whatsit) => ItemKind::of_whatsit(&whatsit.kind),
            _ => ItemKind::Whatsit,
        }
    }

    /// What a box is to a reader, if that is known. See [`Tree::traced`].
    pub fn role(self) -> Option<BoxRole> {
        *self.tree.roles.get(self.id as usize)?
    }

    /// Whether it is a whatsit that is no figure, a mark, a penalty, a space of no size, or a box of no size with no
    /// ink in it.
    pub fn is_bookkeeping(self) -> bool {
        match self.node() {
            Node::Box(_) => !self.entry().has_ink && self.size().iter().all(|length: &Scaled| length.is_zero()),
            Node::Glue(glue) => glue.spec.width.is_zero() && self.length().is_none_or(Scaled::is_zero),
            Node::Kern(kern) => kern.width.is_zero(),
            Node::Math(switch) => switch.width.is_zero(),
            Node::Whatsit(_) => !self.entry().has_ink,
            Node::Mark(_) | Node::Penalty(_) => true,
            _ => false,
        }
    }

    /// Whether it keeps its room but is not shown, like text that a slide uncovers later.
    pub fn is_hidden(self) -> bool {
        self.transform().hides
    }

    /// For a word that is made of characters, the first of them.
    pub fn node(self) -> &'a Node {
        &self.entry().node
    }

    /// `None` unless it is an hbox or a vbox.
    pub fn as_box(self) -> Option<&'a BoxNode> {
        if let Node::Box(found) = self.node() { Some(found) } else { None }
    }

    /// By how many thousandths font expansion has widened a character, or narrowed it if negative. For a word or a
    /// line, that of its most expanded character.
    pub fn expansion(self) -> i16 {
        match self.node() {
            Node::Box(found) => found.expansion(),
            _ if self.kind() == ItemKind::Word => {
                let amounts = self.children().map(|letter: Item| letter.node().expansion());
                amounts.max_by_key(|amount: &i16| amount.unsigned_abs()).unwrap_or(0)
            }
            other => other.expansion(),
        }
    }

    /// Of a character, ligature or word.
    pub fn font(self) -> Option<&'a PageFont> {
        self.tree.fonts.get(usize::from(self.node().text_font()?.0))
    }

    /// Where it came from. What a format made has the span of the nearest item around it that has one.
    pub fn span(self) -> Span {
        self.ancestry().map(|item| item.node().span()).find(|span| span.file().is_some()).unwrap_or_default()
    }

    /// The last step of its path.
    pub fn index(self) -> u32 {
        self.entry().index
    }

    /// For a word, that of its first character.
    pub fn path(self) -> Vec<u32> {
        let steps = self.ancestry().filter(|item| item.id != 0 && (item.id == self.id || !item.entry().is_word));
        let mut path: Vec<u32> = steps.map(Item::index).collect();
        path.reverse();
        path
    }

    /// `None` for the root.
    pub fn parent(self) -> Option<Item<'a>> {
        (self.id != 0).then(|| self.tree.at(self.entry().parent))
    }

    /// This item, its parent, and so on to the root.
    pub fn ancestry(self) -> impl Iterator<Item = Item<'a>> {
        iter::successors(Some(self), |item| item.parent())
    }

    /// The box whose list holds it.
    pub fn list(self) -> Option<&'a BoxNode> {
        let parent = self.parent()?;
        if parent.entry().is_word { parent.parent()?.as_box() } else { parent.as_box() }
    }

    /// In the order of their list.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Item<'a>> + ExactSizeIterator {
        self.entry().children.clone().map(move |id| self.tree.at(id))
    }

    /// Counted from 0, with a word as one child.
    pub fn child(self, number: usize) -> Option<Item<'a>> {
        self.entry().children.clone().nth(number).map(|id| self.tree.at(id))
    }

    /// The item so many places later under the same parent, or earlier if negative.
    pub fn sibling(self, steps: i32) -> Option<Item<'a>> {
        let id = self.id.checked_add_signed(steps)?;
        self.parent()?.entry().children.contains(&id).then(|| self.tree.at(id))
    }

    /// This item and those inside it, in order, each with its depth below this one. The children of an item come
    /// only if `enter` accepts it.
    pub fn descend(self, mut enter: impl FnMut(Item<'a>) -> bool) -> impl Iterator<Item = (usize, Item<'a>)> {
        let mut lists: Vec<Range<u32>> = iter::once(self.id..self.id + 1).collect();
        iter::from_fn(move || {
            loop {
                let Some(id) = lists.last_mut()?.next() else {
                    lists.pop();
                    continue;
                };
                let (depth, item) = (lists.len() - 1, self.tree.at(id));
                if !item.entry().children.is_empty() && enter(item) {
                    lists.push(item.entry().children.clone());
                }
                return Some((depth, item));
            }
        })
    }

    /// Its width, height and depth, with glue set and running dimensions filled in.
    pub fn size(self) -> [Scaled; 3] {
        let frame = self.entry().frame;
        [frame.width, frame.height, frame.depth]
    }

    /// The room that glue, leaders, a kern or a math node takes along its list.
    pub fn length(self) -> Option<Scaled> {
        let is_space = matches!(self.node(), Node::Glue(_) | Node::Leaders(_) | Node::Kern(_) | Node::Math(_));
        let (list, frame) = (self.list().filter(|_| is_space && self.entry().is_placed)?, self.entry().frame);
        Some(if list.axis == Axis::Horizontal { frame.width } else { frame.height })
    }

    /// The left end of its baseline, as in the DVI file.
    pub fn origin(self) -> Option<Point> {
        self.entry().is_placed.then_some(self.entry().frame.origin)
    }

    /// Its [origin](Item::origin), on the paper.
    pub fn origin_pt(self) -> Option<[f64; 2]> {
        self.origin().map(|origin| self.tree.scale.drawn_point_pt(origin, self.transform()))
    }

    /// The two ends of its baseline.
    pub fn baseline_pt(self) -> Option<[[f64; 2]; 2]> {
        let start: Point = self.origin()?;
        let end: Point = Point { h: Scaled(start.h.0.saturating_add(self.size()[0].0)), ..start };
        Some([start, end].map(|point: Point| self.tree.scale.drawn_point_pt(point, self.transform())))
    }

    /// Its left, top, width and height plus depth. The sizes may be zero or negative. If it is turned, scaled or moved,
    /// this is the least upright rectangle around it.
    pub fn rect_pt(self) -> Option<[f64; 4]> {
        self.entry().is_placed.then(|| self.tree.scale.drawn_rect_pt(self.entry().frame, self.transform()))
    }

    /// What stands for it on the page: its rectangle with no negative size, where glue, kerns, penalties and the like
    /// reach across their box or word.
    pub fn area_pt(self) -> Option<[f64; 4]> {
        self.entry().is_placed.then(|| self.tree.scale.area_pt(self.area()))
    }

    /// Where a part of it is drawn, or something that sticks out of it. The part is a left, top, width and height in
    /// TeX's own points, from the item's top left corner.
    pub fn part_pt(self, [left, top, width, height]: [f64; 4]) -> Option<[f64; 4]> {
        let origin: Point = self.origin()?;
        let (left, top): (f64, f64) =
            (origin.h.to_points() + left, origin.v.to_points() - self.size()[1].to_points() + top);
        let [left, top, right, bottom]: [i32; 4] =
            [left, top, left + width, top + height].map(|pt: f64| (pt * f64::from(Scaled::POINT.0)).round() as i32);
        Some(self.tree.scale.area_pt(ScaledRect { left, top, right, bottom }.transformed(self.transform())))
    }

    pub(super) fn area(self) -> ScaledRect {
        if self.entry().is_placed { self.own_area().transformed(self.transform()) } else { ScaledRect::NOWHERE }
    }

    /// The area of a slanting item has corners that are not part of it.
    pub(super) fn meets_exactly(self, [x, y]: [f64; 2]) -> bool {
        let point: ScaledRect = self.tree.scale.extent([x, y, 0.0, 0.0]);
        self.transform().inverse().is_none_or(|back: Transform| self.own_area().meets(point.transformed(back)))
    }

    /// Where TeX put it.
    fn own_area(self) -> ScaledRect {
        let entry = self.entry();
        let own = entry.frame.extent();
        let is_solid: bool = matches!(entry.node, Node::Box(_) | Node::Rule(_)) || entry.node.figure_extent().is_some();
        if is_solid || entry.node.is_text() {
            return own;
        }
        let around = self.tree.entries[entry.parent as usize].frame.extent();
        match self.list().map(|list| list.axis) {
            Some(Axis::Vertical) => ScaledRect { left: around.left, right: around.right, ..own },
            _ => ScaledRect { top: around.top, bottom: around.bottom, ..own },
        }
    }

    fn transform(self) -> Transform {
        self.tree.transforms.get(self.entry().transform)
    }

    pub(super) fn entry(self) -> &'a ItemData {
        &self.tree.entries[self.id as usize]
    }
}
