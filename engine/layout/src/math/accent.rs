//! What goes over or under a nucleus: accents, lines and radical signs (TeX §734-742).

use std::mem::{replace, take};

use quoin_boxes::{Axis, BoxNode, Char, FontId, Glyph, LigKern, Scaled, Span};
use quoin_fonts::CharTag;
use quoin_shaping::MathConstant;

use super::boxes::{bar, kern, stack};
use super::constants::MathFont;
use super::style::{Extension, Setting, Symbol};
use super::{AccentStyle, Atom, AtomKind, Delimiter, Field, Item, Layout, MathChar};
use crate::fonts::dimen;

fn under_bar(body: BoxNode, gap: Scaled, thickness: Scaled, span: Span) -> BoxNode {
    stack(vec![kern(thickness, span), bar(thickness, span), kern(gap, span), body.into()], span)
}

/// The mark's baseline is `overlap` below the body's top.
fn mark_above(mark: BoxNode, body: BoxNode, overlap: Scaled, span: Span) -> BoxNode {
    let (width, height) = (body.width, body.height);
    let mut accented = stack(vec![mark.into(), kern(-overlap, span), body.into()], span);
    accented.width = width;
    if accented.height < height {
        accented.children.insert(0, kern(height - accented.height, span));
        (accented.height, accented.natural) = (height, height);
    }
    accented
}

/// The stack is lowered, so that the body keeps its baseline.
fn mark_below(mark: BoxNode, body: BoxNode, span: Span) -> BoxNode {
    let (width, height): (Scaled, Scaled) = (body.width, body.height);
    let mut accented: BoxNode = stack(vec![body.into(), mark.into()], span);
    (accented.width, accented.shift) = (width, accented.height - height);
    accented
}

impl Layout<'_> {
    pub(super) fn overline(&mut self, nucleus: Field, setting: Setting, span: Span) -> BoxNode {
        let thickness = self.extension(Extension::RuleThickness, setting);
        under_bar(self.field_box(nucleus, setting.cramped(), span), thickness * 3, thickness, span)
    }

    pub(super) fn underline(&mut self, nucleus: Field, setting: Setting, span: Span) -> BoxNode {
        let thickness = self.extension(Extension::RuleThickness, setting);
        let body = self.field_box(nucleus, setting, span);
        let height = body.height;
        let mut lined = stack(vec![body.into(), kern(thickness * 3, span), bar(thickness, span)], span);
        lined.depth += lined.height - height + thickness;
        (lined.height, lined.natural) = (height, height);
        lined
    }

    pub(super) fn radical(&mut self, sign: Delimiter, nucleus: Field, setting: Setting, span: Span) -> BoxNode {
        let body = self.field_box(nucleus, setting.cramped(), span);
        let table: Option<MathFont> = self.math_font(self.family(sign.small.family, setting.size()));
        let (thickness, least_gap): (Scaled, Scaled) = self.radical_thickness_and_gap(table, setting);
        let covered = body.height + body.depth + least_gap;
        let mut sign = self.delimiter(sign, covered + thickness, setting, span);
        if table.is_some() {
            // Only a TFM font's sign is drawn to hang from its bar.
            let lowered: Scaled = sign.height - thickness;
            (sign.height, sign.depth) = (thickness, sign.depth + lowered);
            sign.natural -= if sign.axis == Axis::Vertical { lowered } else { Scaled::ZERO };
        }
        let gap = least_gap + (sign.depth - covered).max(Scaled::ZERO).half();
        sign.shift = -(body.height + gap);
        // The sign's height is the thickness of the bar that continues it.
        let body = under_bar(body, gap, sign.height, span);
        self.row(vec![sign.into(), body.into()], span)
    }

    fn radical_thickness_and_gap(&self, table: Option<MathFont>, setting: Setting) -> (Scaled, Scaled) {
        use MathConstant::{RadicalDisplayStyleVerticalGap, RadicalRuleThickness, RadicalVerticalGap};
        if let Some(table) = table {
            let gap: MathConstant =
                if setting.is_display() { RadicalDisplayStyleVerticalGap } else { RadicalVerticalGap };
            return (table.get(RadicalRuleThickness), table.get(gap));
        }
        let thickness: Scaled = self.extension(Extension::RuleThickness, setting);
        let airiness: Scaled = if setting.is_display() { self.symbol(Symbol::XHeight, setting) } else { thickness };
        (thickness, thickness + airiness.abs() / 4)
    }

    /// Puts the accent on the atom's nucleus. The scripts of a single character move inside, to stay close to it.
    pub(super) fn accent(&mut self, accent: MathChar, style: AccentStyle, atom: &mut Atom, setting: Setting) {
        let span: Span = atom.span;
        let found: Option<(Char, &Glyph)> = self.look_up(accent, setting, span);
        let font: FontId = self.last_font;
        if found.is_none() && !self.is_native(font) {
            return;
        }
        let base: Option<Char> = self.look_up_nucleus(atom, setting).map(|(char, _)| char);
        let is_placed: bool = found.is_none() && !style.is_bottom;
        let place: Option<Scaled> = is_placed.then(|| self.accent_position(&atom.nucleus, setting, span)).flatten();
        let is_char: bool = matches!(atom.nucleus, Field::Char(_));
        let bare: Field = if is_char { atom.nucleus.clone() } else { take(&mut atom.nucleus) };
        let mut body: BoxNode = self.field_box(bare, setting.cramped(), span);

        let width: Scaled = body.width;
        let base_height: Scaled = match self.math_font(font) {
            Some(table) => table.get(MathConstant::AccentBaseHeight),
            None => self.fonts.get(font).parameter(dimen::X_HEIGHT),
        };
        let mut overlap: Scaled = body.height.min(base_height);
        if is_char && atom.has_scripts() {
            let scripted = Atom { kind: AtomKind::Ord, ..replace(atom, Atom::new(atom.kind, Field::Empty, span)) };
            let scripted = self.field_box(Field::List(vec![Item::Atom(scripted)]), setting, span);
            overlap += scripted.height - body.height;
            body = scripted;
        }
        let mut mark: BoxNode;
        if let Some((accent, _)) = found {
            mark = self.char_box(self.widest_variant(accent, width));
            mark.shift = base.map_or(Scaled::ZERO, |base| self.skew(base)) + (width - mark.width).half();
        } else {
            let Some(symbol) = self.native_symbol(font, accent.code, span) else { return };
            mark = symbol.accent(style, width, place.unwrap_or(width.half()));
        }
        mark.width = Scaled::ZERO;
        let accented: BoxNode =
            if style.is_bottom { mark_below(mark, body, span) } else { mark_above(mark, body, overlap, span) };
        atom.nucleus = Field::Box(accented.into());
    }

    fn widest_variant(&self, mut accent: Char, room: Scaled) -> Char {
        let font = self.fonts.metrics(accent.font);
        while let Some(CharTag::Larger(next)) = font.glyph(accent.code).map(|glyph| glyph.tag)
            && font.glyph(next).is_some_and(|glyph| glyph.width <= room)
        {
            accent.code = next;
        }
        accent
    }

    /// How far right of centre an accent sits. Fonts store it as the kern before their `\skewchar`.
    fn skew(&self, base: Char) -> Scaled {
        let font = self.fonts.get(base.font);
        match u8::try_from(font.skew_char).ok().and_then(|skew| font.metrics.lig_kern(Some(base.code), skew)) {
            Some(LigKern::Kern(amount)) => amount,
            _ => Scaled::ZERO,
        }
    }
}
