//! Finding the glyph for a character, in the fonts that the settings name.

use quoin_boxes::{Char, Diagnostic, DiagnosticKind, FontId, Glue, GlueOrigin, GlueSpec, Span};

use crate::characters::{self, Class, ELLIPSES, Encoding, FontRole, NEGATIONS, WORDS};
use crate::interpreter::{Interpreter, report};
use crate::layout::hlist::HItem;
use crate::layout::math::{Family, FormulaLayout, MathMode, Shape, Tree};

/// In a symbol font.
pub(super) const TIMES: u8 = 0o2;
const STRIKE: u8 = 0o66;
const MOD_PENALTY: i32 = 80;

fn family(tex: &Interpreter, nickname: u8) -> Family {
    let settings = &tex.state.settings;
    let [second, third] = settings.families[usize::from(nickname)].unwrap_or([nickname; 2]);
    let first = settings.fonts[usize::from(nickname)].unwrap_or(FontId::NULL);
    [nickname, second, third].map(|nickname| settings.fonts[usize::from(nickname)].unwrap_or(first))
}

pub(super) fn math_family(tex: &mut Interpreter, role: FontRole) -> Family {
    let [roman, italic, symbols] = tex.state.settings.math_fonts;
    let nickname = match role {
        FontRole::Roman | FontRole::Typewriter => roman,
        FontRole::Italic | FontRole::Greek => italic,
        FontRole::Symbols => symbols,
        FontRole::Extension => 0,
    };
    family(tex, nickname).map(|font| tex.fonts.for_role(font, role))
}

pub(super) fn lay_out(tex: &mut Interpreter, trees: &[Tree], mode: MathMode, is_cell: bool) -> Vec<HItem> {
    let families = FontRole::ALL.map(|role| math_family(tex, role));
    FormulaLayout { fonts: &tex.fonts, families, is_cell }.list(trees, mode)
}

/// If the current font has the character.
pub(super) fn text_glyph(tex: &Interpreter, char: char, span: Span) -> Option<Char> {
    let code = characters::in_text(char, tex.face().encoding)?;
    tex.face().metrics.glyph(code).map(|_| Char { font: tex.font(), code, span })
}

/// In a font whose characters are unknown, a code stands for itself.
pub(super) fn glyph_by_code(tex: &Interpreter, code: u8, span: Span) -> Option<Char> {
    let face = tex.face();
    (face.encoding == Encoding::Own && face.metrics.glyph(code).is_some()).then(|| Char {
        font: tex.font(),
        code,
        span,
    })
}

/// For text whose font lacks a character: that of a math font of the same size.
pub(super) fn from_math_font(tex: &mut Interpreter, char: char, span: Span) -> Vec<HItem> {
    let font = tex.font();
    let tree = tree(tex, char, span, &|tex, role| [tex.fonts.for_role(font, role); 3]);
    lay_out(tex, tree.as_slice(), MathMode::Text, false)
}

pub(super) fn in_formula(tex: &mut Interpreter, char: char, span: Span) -> Option<Tree> {
    match text_glyph(tex, char, span).filter(|_| tex.state.settings.has_chosen_font) {
        Some(glyph) => Some(Tree::new(Shape::Glyph(family(tex, tex.state.settings.font), glyph.code), span)),
        None => tree(tex, char, span, &math_family),
    }
}

/// Warns if there is no such character.
fn tree(
    tex: &mut Interpreter,
    char: char,
    span: Span,
    family: &dyn Fn(&mut Interpreter, FontRole) -> Family,
) -> Option<Tree> {
    if let Some(&(.., relation)) = NEGATIONS.iter().find(|(known, ..)| *known == char) {
        let strike = Tree::new(Shape::Glyph(family(tex, FontRole::Symbols), STRIKE), span);
        let both = vec![strike, tree(tex, relation, span, family)?];
        return Some(Tree::new(Shape::Word(both), span).with_class(Class::Relation));
    }
    if let Some(&(.., dot)) = ELLIPSES.iter().find(|(known, ..)| *known == char) {
        let (dot, spec) =
            (tree(tex, dot, span, family)?.with_class(Class::Ordinary), GlueSpec::fixed(tex.face().quad() / 12));
        let side = Tree::glue(Glue { spec, origin: GlueOrigin::ThinMuSkip, span }, false);
        return Some(Tree::new(Shape::List([side.clone(), dot, side].into_iter().cycle().take(9).collect()), span));
    }
    let found = characters::in_formula(char).map(|(role, code, class)| (family(tex, role), code, class));
    let Some((family, code, class)) =
        found.filter(|(family, code, _)| tex.fonts.face(family[0]).metrics.glyph(*code).is_some())
    else {
        let font = String::from_utf8_lossy(tex.face().metrics.name());
        let message = format!("Missing character: There is no {char} (U+{:04X}) in font {font}", u32::from(char));
        report(tex, Diagnostic::new(DiagnosticKind::MissingCharacter, message, span));
        return None;
    };
    let shape = if class == Class::Operator { Shape::Large(family, code) } else { Shape::Glyph(family, code) };
    Some(Tree { class, has_limits: class == Class::Operator && char != '∫', ..Tree::new(shape, span) })
}

/// If it is one that a formula sets in roman type.
pub(super) fn word(tex: &mut Interpreter, spelling: &str, span: Span) -> Option<Tree> {
    let &(_, has_limits) = WORDS.iter().find(|(known, _)| *known == spelling)?;
    let family = math_family(tex, FontRole::Roman);
    let letters = spelling.bytes().map(|code| Tree::new(Shape::Glyph(family, code), span)).collect();
    let class = if spelling == "mod" { Class::Binary(MOD_PENALTY) } else { Class::Operator };
    Some(Tree { class, has_limits, ..Tree::new(Shape::Word(letters), span) })
}

pub(super) fn space(tex: &mut Interpreter, span: Span) -> Tree {
    let settings = &tex.state.settings;
    let nickname = if settings.has_chosen_font { settings.font } else { settings.math_fonts[FontRole::Roman as usize] };
    Tree::new(Shape::Space(family(tex, nickname)), span)
}

pub(super) fn big(char: char, span: Span) -> Tree {
    Tree::new(Shape::Big(char), span).with_class(if char == '(' { Class::Opening } else { Class::Closing })
}

pub(super) fn big_in_text(tex: &mut Interpreter, char: char, span: Span) -> Vec<HItem> {
    lay_out(tex, &[big(char, span)], MathMode::Text, false)
}
