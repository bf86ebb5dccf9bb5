//! What goes over or under a nucleus: accents, lines and radical signs (TeX §734-742).

use std::mem::{replace, take};

use quoin_boxes::{BoxNode, Char, LigKern, Scaled, Span};
use quoin_fonts::CharTag;

use super::boxes::{bar, kern, stack};
use super::style::{Extension, Setting, Symbol};
use super::{Atom, AtomKind, Delimiter, Field, Item, Layout, MathChar};
use crate::fonts::dimen;

fn under_bar(body: BoxNode, gap: Scaled, thickness: Scaled, span: Span) -> BoxNode {
    stack(vec![kern(thickness, span), bar(thickness, span), kern(gap, span), body.into()], span)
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
        let thickness = self.extension(Extension::RuleThickness, setting);
        let airiness = if setting.is_display() { self.symbol(Symbol::XHeight, setting) } else { thickness };
        let least_gap = thickness + airiness.abs() / 4;
        let covered = body.height + body.depth + least_gap;
        let mut sign = self.delimiter(sign, covered + thickness, setting, span);
        let gap = least_gap + (sign.depth - covered).max(Scaled::ZERO).half();
        sign.shift = -(body.height + gap);
        // The sign's height is the thickness of the bar that continues it.
        let body = under_bar(body, gap, sign.height, span);
        self.row(vec![sign.into(), body.into()], span)
    }

    /// Puts the accent on the atom's nucleus. The scripts of a single character move inside, to stay close to it.
    pub(super) fn accent(&mut self, accent: MathChar, atom: &mut Atom, setting: Setting) {
        let span = atom.span;
        let Some((accent, _)) = self.look_up(accent, setting, span) else { return };
        let base = self.look_up_nucleus(atom, setting).map(|(char, _)| char);
        let bare = if base.is_some() { atom.nucleus.clone() } else { take(&mut atom.nucleus) };
        let mut body = self.field_box(bare, setting.cramped(), span);

        let mut mark = self.char_box(self.widest_variant(accent, body.width));
        mark.shift = base.map_or(Scaled::ZERO, |base| self.skew(base)) + (body.width - mark.width).half();
        mark.width = Scaled::ZERO;
        let mut overlap = body.height.min(self.fonts.get(accent.font).parameter(dimen::X_HEIGHT));
        if base.is_some() && atom.has_scripts() {
            let scripted = Atom { kind: AtomKind::Ord, ..replace(atom, Atom::new(atom.kind, Field::Empty, span)) };
            let scripted = self.field_box(Field::List(vec![Item::Atom(scripted)]), setting, span);
            overlap += scripted.height - body.height;
            body = scripted;
        }

        let (width, height) = (body.width, body.height);
        let mut accented = stack(vec![mark.into(), kern(-overlap, span), body.into()], span);
        accented.width = width;
        if accented.height < height {
            accented.children.insert(0, kern(height - accented.height, span));
            (accented.height, accented.natural) = (height, height);
        }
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
