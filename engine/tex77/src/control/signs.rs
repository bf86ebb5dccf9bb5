//! Finding the glyph for a character, in the fonts that the settings name.

use quoin_boxes::{Char, Diagnostic, DiagnosticKind, FontId, Glue, GlueOrigin, GlueSpec, Span};

use crate::characters::{self, ELLIPSES, NEGATIONS, WORDS};
use crate::fonts::Encoding;
use crate::hlist::Item;
use crate::machine::Tex;
use crate::math::{Class, Family, Layout, Mode, Shape, Source, Tree};
use crate::report;

/// In a symbol font.
pub(super) const TIMES: u8 = 0o2;
const STRIKE: u8 = 0o66;
const MOD_PENALTY: i32 = 80;

fn family(tex: &Tex, nickname: u8) -> Family {
    let settings = &tex.scope.settings;
    let [second, third] = settings.families[usize::from(nickname)].unwrap_or([nickname; 2]);
    let first = settings.fonts[usize::from(nickname)].unwrap_or(FontId::NULL);
    [nickname, second, third].map(|nickname| settings.fonts[usize::from(nickname)].unwrap_or(first))
}

pub(super) fn math_family(tex: &mut Tex, source: Source) -> Family {
    let [roman, italic, symbols] = tex.scope.settings.math_fonts;
    let nickname = match source {
        Source::Roman | Source::Typewriter => roman,
        Source::Italic | Source::Greek => italic,
        Source::Symbols => symbols,
        Source::Extension => 0,
    };
    family(tex, nickname).map(|font| tex.fonts.companion(font, source))
}

pub(super) fn lay_out(tex: &mut Tex, trees: &[Tree], mode: Mode, is_cell: bool) -> Vec<Item> {
    let families = Source::ALL.map(|source| math_family(tex, source));
    Layout { fonts: &tex.fonts, families, is_cell }.list(trees, mode)
}

/// If the current font has the character.
pub(super) fn text_glyph(tex: &Tex, char: char, span: Span) -> Option<Char> {
    let code = characters::in_text(char, tex.face().encoding)?;
    tex.face().metrics.glyph(code).map(|_| Char { font: tex.font(), code, span })
}

/// In a font whose characters are unknown, a code stands for itself.
pub(super) fn own_glyph(tex: &Tex, code: u8, span: Span) -> Option<Char> {
    let face = tex.face();
    (face.encoding == Encoding::Own && face.metrics.glyph(code).is_some()).then(|| Char {
        font: tex.font(),
        code,
        span,
    })
}

/// For text whose font lacks a character: that of a math font of the same size.
pub(super) fn borrowed(tex: &mut Tex, char: char, span: Span) -> Vec<Item> {
    let font = tex.font();
    let tree = tree(tex, char, span, &|tex, source| [tex.fonts.companion(font, source); 3]);
    lay_out(tex, tree.as_slice(), Mode::Text, false)
}

pub(super) fn in_formula(tex: &mut Tex, char: char, span: Span) -> Option<Tree> {
    match text_glyph(tex, char, span).filter(|_| tex.scope.settings.has_chosen_font) {
        Some(glyph) => Some(Tree::new(Shape::Glyph(family(tex, tex.scope.settings.font), glyph.code), span)),
        None => tree(tex, char, span, &math_family),
    }
}

/// Warns if there is no such character.
fn tree(tex: &mut Tex, char: char, span: Span, family: &dyn Fn(&mut Tex, Source) -> Family) -> Option<Tree> {
    if let Some(&(.., relation)) = NEGATIONS.iter().find(|(known, ..)| *known == char) {
        let strike = Tree::new(Shape::Glyph(family(tex, Source::Symbols), STRIKE), span);
        let both = vec![strike, tree(tex, relation, span, family)?];
        return Some(Tree::new(Shape::Word(both), span).with_class(Class::Relation));
    }
    if let Some(&(.., dot)) = ELLIPSES.iter().find(|(known, ..)| *known == char) {
        let (dot, spec) =
            (tree(tex, dot, span, family)?.with_class(Class::Ordinary), GlueSpec::fixed(tex.face().quad() / 12));
        let side = Tree::glue(Glue { spec, origin: GlueOrigin::ThinMuSkip, span }, false);
        return Some(Tree::new(Shape::List([side.clone(), dot, side].into_iter().cycle().take(9).collect()), span));
    }
    let found = characters::in_formula(char).map(|(source, code, class)| (family(tex, source), code, class));
    let Some((family, code, class)) =
        found.filter(|(family, code, _)| tex.fonts.face(family[0]).metrics.glyph(*code).is_some())
    else {
        let font = String::from_utf8_lossy(tex.face().metrics.name());
        let message = format!("Missing character: There is no {char} (U+{:04X}) in font {font}", u32::from(char));
        report::tell(tex, Diagnostic::new(DiagnosticKind::MissingCharacter, message, span));
        return None;
    };
    let shape = if class == Class::Operator { Shape::Large(family, code) } else { Shape::Glyph(family, code) };
    Some(Tree { class, has_limits: class == Class::Operator && char != '∫', ..Tree::new(shape, span) })
}

/// If it is one that a formula sets in roman type.
pub(super) fn word(tex: &mut Tex, spelling: &str, span: Span) -> Option<Tree> {
    let &(_, has_limits) = WORDS.iter().find(|(known, _)| *known == spelling)?;
    let family = math_family(tex, Source::Roman);
    let letters = spelling.bytes().map(|code| Tree::new(Shape::Glyph(family, code), span)).collect();
    let class = if spelling == "mod" { Class::Binary(MOD_PENALTY) } else { Class::Operator };
    Some(Tree { class, has_limits, ..Tree::new(Shape::Word(letters), span) })
}

pub(super) fn space(tex: &mut Tex, span: Span) -> Tree {
    let settings = &tex.scope.settings;
    let nickname = if settings.has_chosen_font { settings.font } else { settings.math_fonts[Source::Roman as usize] };
    Tree::new(Shape::Space(family(tex, nickname)), span)
}

pub(super) fn big(char: char, span: Span) -> Tree {
    Tree::new(Shape::Big(char), span).with_class(if char == '(' { Class::Opening } else { Class::Closing })
}

pub(super) fn big_in_text(tex: &mut Tex, char: char, span: Span) -> Vec<Item> {
    lay_out(tex, &[big(char, span)], Mode::Text, false)
}
