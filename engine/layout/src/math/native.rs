//! The glyphs of XeTeX's native fonts in a formula: symbols, larger operators, accents, and the kerns before scripts.

use quoin_boxes::{Axis, BoxNode, FontId, NativeGlyph, Node, Scaled, Span, WordStyle};
use quoin_shaping::{MathConstant, MathVariant, NativeFont, ScriptPlace, ShapedGlyph, StretchAxis};

use super::assembly::Assembly;
use super::boxes::kern;
use super::constants::MathFont;
use super::style::Setting;
use super::{AccentStyle, Atom, AtomKind, Field, Item, Layout, MathChar, Notice};

/// A glyph, with the font that its node names.
pub(super) struct NativeSymbol<'a> {
    pub(super) font: &'a NativeFont,
    pub(super) node: NativeGlyph,
}

impl<'a> NativeSymbol<'a> {
    pub(super) fn new(id: FontId, font: &'a NativeFont, glyph: u16, span: Span) -> Self {
        Self { font, node: NativeGlyph::new(id, font, glyph, true, span) }
    }

    pub(super) fn italic(&self) -> Scaled {
        Scaled(self.font.math_italic(self.node.glyph))
    }

    /// The glyph, and then its italic correction unless that is zero.
    pub(super) fn corrected(&self) -> Vec<Node> {
        let correction: Option<Scaled> = Some(self.italic()).filter(|italic: &Scaled| !italic.is_zero());
        [self.node.clone().into()].into_iter().chain(correction.map(|it: Scaled| kern(it, self.node.span))).collect()
    }

    /// A box of just its size, which may be negative.
    pub(super) fn boxed(&self, axis: Axis) -> BoxNode {
        let NativeGlyph { width, height, depth, span, .. }: NativeGlyph = self.node;
        let mut boxed: BoxNode = BoxNode::empty(axis, span);
        (boxed.width, boxed.height, boxed.depth) = (width, height, depth);
        boxed.natural = if axis == Axis::Vertical { height } else { width };
        boxed.children = vec![self.node.clone().into()];
        boxed
    }

    /// The sizes that have a length, up to the first that reaches `wanted`, and whether one does.
    fn variants_up_to(&self, wanted: Scaled, axis: StretchAxis) -> (Vec<MathVariant>, bool) {
        let mut variants: Vec<MathVariant> = self.font.math_variants(self.node.glyph, axis).collect();
        let enough: Option<usize> = variants.iter().position(|variant: &MathVariant| variant.length >= wanted.0);
        variants.truncate(enough.map_or(usize::MAX, |index: usize| index + 1));
        variants.retain(|variant: &MathVariant| variant.length > 0);
        (variants, enough.is_some())
    }

    fn as_variant(&self, variant: Option<&MathVariant>) -> Self {
        Self::new(self.node.font, self.font, variant.map_or(self.node.glyph, |it| it.glyph), self.node.span)
    }

    /// Its pieces, inside a horizontal box of their size.
    fn assembled(&self, wanted: Scaled, axis: StretchAxis) -> Option<BoxNode> {
        let inner: BoxNode =
            Assembly::of(self.node.font, self.font, self.node.glyph, axis)?.build(wanted, self.node.span);
        let mut boxed: BoxNode = BoxNode::empty(Axis::Horizontal, self.node.span);
        (boxed.width, boxed.natural, boxed.height, boxed.depth) = (inner.width, inner.width, inner.height, inner.depth);
        (boxed.children, boxed.nesting) = (vec![inner.into()], 1);
        Some(boxed)
    }

    /// As an operator, with its italic correction. That counts for nothing in the box's width.
    pub(super) fn operator(&self, is_display: bool) -> (BoxNode, Scaled) {
        let mut variants: Vec<MathVariant> = Vec::new();
        if is_display {
            let size: Scaled = self.node.height + self.node.depth;
            let wanted: Scaled = MathFont(self.font).get(MathConstant::DisplayOperatorMinHeight).max(size + size / 4);
            let has_enough: bool;
            (variants, has_enough) = self.variants_up_to(wanted, StretchAxis::Vertical);
            if !has_enough && let Some(assembled) = self.assembled(wanted, StretchAxis::Vertical) {
                return (assembled, Scaled::ZERO);
            }
        }
        let chosen: Self = self.as_variant(variants.last());
        let mut boxed: BoxNode = chosen.boxed(Axis::Horizontal);
        // XeTeX leaves the small symbol's correction in the box, where it widens what limits are centred on.
        boxed.children.extend(self.corrected().into_iter().skip(1));
        (boxed, chosen.italic())
    }

    /// As an accent for a nucleus that is `room` wide, shifted so that its own place for accents is at `place`.
    pub(super) fn accent(&self, style: AccentStyle, room: Scaled, place: Scaled) -> BoxNode {
        let (variants, has_enough): (Vec<MathVariant>, bool) =
            if style.is_fixed { (Vec::new(), true) } else { self.variants_up_to(room, StretchAxis::Horizontal) };
        let mut mark: BoxNode;
        if !has_enough && let Some(assembled) = self.assembled(room, StretchAxis::Horizontal) {
            mark = assembled;
            mark.shift = place - mark.width.half();
        } else {
            let chosen: Self = self.as_variant(variants.iter().rfind(|it: &&MathVariant| it.length <= room.0));
            mark = chosen.boxed(Axis::Horizontal);
            mark.shift = place - chosen.accent_position();
        }
        let facing: &mut Scaled = if style.is_bottom { &mut mark.height } else { &mut mark.depth };
        *facing = (*facing).max(Scaled::ZERO);
        mark
    }

    fn accent_position(&self) -> Scaled {
        Scaled(self.font.accent_position(self.node.glyph))
    }
}

impl<'a> Layout<'a> {
    pub(super) fn math_font(&self, font: FontId) -> Option<MathFont<'a>> {
        self.fonts.metrics(font).native().filter(|font: &&NativeFont| font.is_math()).map(MathFont)
    }

    /// Finds a character whose family has a native font. For any other it does nothing.
    pub(super) fn look_up_native(&mut self, char: MathChar, setting: Setting, span: Span) -> Option<NativeSymbol<'a>> {
        let symbol: NativeSymbol = self.native_symbol(self.family(char.family, setting.size()), char.code, span)?;
        self.last_font = symbol.node.font;
        Some(symbol)
    }

    /// The character is shaped as a word, which is how a script's font comes to its smaller forms. One that the font
    /// lacks leaves a notice each time, and is still set.
    pub(super) fn native_symbol(&mut self, id: FontId, code: u32, span: Span) -> Option<NativeSymbol<'a>> {
        let font: &NativeFont = self.fonts.metrics(id).native()?;
        let (word, missing) = self.fonts.native_character(id, code, WordStyle::default(), span)?;
        self.notices.extend(missing.into_iter().map(Notice::MissingChar));
        Some(NativeSymbol::new(id, font, word.shaped.glyphs.first().map_or(0, |glyph: &ShapedGlyph| glyph.id), span))
    }

    /// Where a native accent goes over a character, also over one that has accents already.
    pub(super) fn accent_position(&mut self, mut nucleus: &Field, setting: Setting, span: Span) -> Option<Scaled> {
        while let Field::List(items) = nucleus
            && let [Item::Atom(Atom { kind: AtomKind::Accent(..), nucleus: inner, .. }), ..] = &items[..]
        {
            nucleus = inner;
        }
        let &Field::Char(char) = nucleus else { return None };
        Some(self.look_up_native(char, setting, span)?.accent_position())
    }

    /// The glyph with which a script starts, if its font has a MATH table.
    pub(super) fn first_symbol(
        &mut self,
        script: &mut Field,
        setting: Setting,
        span: Span,
    ) -> Option<NativeSymbol<'a>> {
        let (first, setting): (&mut Field, Setting) = match script {
            Field::List(items) => first_nucleus(items, setting)?,
            other => (other, setting),
        };
        let Field::Char(char) = *first else { return None };
        let (font, own_font): (FontId, FontId) = (self.family(char.family, setting.size()), self.last_font);
        if self.math_font(font).is_some() {
            return self.native_symbol(font, char.code, span);
        }
        // XeTeX drops a missing character here, and so its font never counts as the last.
        if self.math_font(own_font).is_some() && !self.is_native(font) {
            if self.look_up(char, setting, span).is_none() {
                *first = Field::Empty;
            }
            self.last_font = own_font;
        }
        None
    }

    /// What lets a script into a corner of its nucleus, or keeps it out.
    pub(super) fn script_kern(&self, nucleus: &[Node], first: Option<&NativeSymbol>, place: ScriptPlace) -> Scaled {
        let ([Node::NativeGlyph(base), ..], Some(first)) = (nucleus, first) else { return Scaled::ZERO };
        let kern = |font: MathFont| Scaled(font.0.script_kern(base.glyph, first.font, first.node.glyph, place));
        self.math_font(base.font).map_or(Scaled::ZERO, kern)
    }
}

/// Only spaces and changes of style may come before it. XeTeX does not look beyond a choice.
fn first_nucleus(items: &mut [Item], mut setting: Setting) -> Option<(&mut Field, Setting)> {
    use AtomKind::{Bin, Close, Op, Open, Ord, Punct, Rel};
    let mut items: std::slice::IterMut<Item> = items.iter_mut();
    loop {
        match items.next()? {
            Item::Node(Node::Glue(_) | Node::Leaders(_) | Node::Kern(_)) => {}
            Item::Style(style) => setting = (*style).into(),
            Item::Choice(lists) => items = lists[setting.style as usize].iter_mut(),
            Item::Atom(Atom { kind: Ord | Op(_) | Bin | Rel | Open | Close | Punct, nucleus, .. }) => {
                return Some((nucleus, setting));
            }
            _ => return None,
        }
    }
}
