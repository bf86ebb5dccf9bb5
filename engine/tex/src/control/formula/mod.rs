//! Reading formulas (TeX §1136-1206): their beginning and end here, and their content in [`atoms`] and [`groups`].

pub(crate) mod atoms;
pub(crate) mod display;
mod display_line;
pub(crate) mod groups;

use quoin_boxes::pack::Size;
use quoin_boxes::{BoxNode, MathKind, MathSwitch, Node, Span, pack};
use quoin_layout::fonts::LoadedFont;
use quoin_layout::math;
use quoin_layout::math::{Item, MathChar, Notice, Style};

use super::machine::Machine;
use super::reports::{missing, recover};
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Category, Dimen, Int, Toks};
use crate::lists::{LineShape, Mode};
use crate::show::{Esc, text};
use crate::state::{FormulaKind, GroupKind};
use crate::tokenize::{Raise, Tokenize, Tokenizer};

const SYMBOL_FAMILY: u8 = 2;
const EXTENSION_FAMILY: u8 = 3;

/// A `$` in horizontal mode.
pub(super) fn enter(tex: &mut Machine) -> Flow {
    let span = tex.here();
    let next = tex.next_unexpanded()?;
    if next.command.has(Category::MathShift) && tex.lists.mode() == Mode::Horizontal {
        return display::begin(tex, span);
    }
    tex.input.back_up(next.token);
    begin_inline(tex, FormulaKind::Inline, span)
}

/// Begins a formula in a line, or the equation number on one side of a display.
fn begin_inline(tex: &mut Machine, kind: FormulaKind, span: Span) -> Flow {
    groups::begin(tex, GroupKind::MathShift(kind))?;
    tex.lists.current.span = span;
    tex.scanner().set_int(Int::Fam, -1, false);
    tex.begin_parameter(Toks::EveryMath)
}

/// A `$` in math mode.
pub(super) fn leave(tex: &mut Machine, read: Read) -> Flow {
    let Some(GroupKind::MathShift(kind)) = tex.env.group() else {
        return recover::mismatched(&mut tex.tokenizer(), read);
    };
    let formula = take_formula(tex)?;
    if kind == FormulaKind::Inline {
        return finish_inline(tex, formula);
    }
    display::expect_second_dollar(&mut tex.scanner())?;
    let FormulaKind::EquationNumber(side) = kind else { return display::finish(tex, formula, None) };
    let nodes = lay_out(tex, formula.items, Style::Text, false)?;
    let mut number = pack_naturally(tex, nodes, formula.span);
    number.is_display = tex.env.dialect.is_extended();
    tex.scanner().end_group();
    let formula = take_formula(tex)?;
    display::finish(tex, formula, Some((number, side)))
}

/// A math list that has been read to its end.
struct Formula {
    items: Vec<Item>,
    span: Span,
    /// Without enough font parameters, nothing is left of the formula.
    has_fonts: bool,
    line_before: Option<Box<LineShape>>,
}

fn take_formula(tex: &mut Machine) -> Flow<Formula> {
    let (has_fonts, span) = (check_fonts(&mut tex.tokenizer())?, tex.lists.current.span);
    let line_before = tex.lists.current.line_before.take();
    let items = groups::take_items(tex);
    Ok(Formula { items: if has_fonts { items } else { Vec::new() }, span, has_fonts, line_before })
}

fn check_fonts(tokenizer: &mut Tokenizer) -> Flow<bool> {
    for (family, needed, role) in [(SYMBOL_FAMILY, 22, "symbol"), (EXTENSION_FAMILY, 13, "extension")] {
        let lacks =
            |font: &LoadedFont| font.parameters.len() < needed && !font.metrics.native().is_some_and(|it| it.is_math());
        if (0..3).any(|size| lacks(tokenizer.env.fonts.get(tokenizer.env.family(size, family)))) {
            let help = format!(
                "Sorry, but I can't typeset math unless \\textfont {family}\n\
                 and \\scriptfont {family} and \\scriptscriptfont {family} have all\n\
                 the \\fontdimen values needed in math {role} fonts."
            );
            tokenizer.error(format!("Math formula deleted: Insufficient {role} fonts"), &help)?;
            return Ok(false);
        }
    }
    Ok(true)
}

fn finish_inline(tex: &mut Machine, formula: Formula) -> Flow {
    let (width, end) = (tex.env.dimen(Dimen::MathSurround), tex.here());
    let nodes = lay_out(tex, formula.items, Style::Text, tex.lists.mode() == Mode::Horizontal)?;
    let list = &mut tex.lists.current;
    list.nodes.push(Node::Math(MathSwitch { kind: MathKind::On, width, span: formula.span }));
    list.nodes.extend(nodes);
    list.nodes.push(Node::Math(MathSwitch { kind: MathKind::Off, width, span: end }));
    list.space_factor = 1000;
    tex.scanner().end_group();
    Ok(())
}

fn pack_naturally(tex: &mut Machine, nodes: Vec<Node>, span: Span) -> BoxNode {
    tex.lists.last_badness = 0;
    pack::horizontal(nodes, Size::NATURAL, &tex.env.fonts, span).node
}

fn lay_out(tex: &mut Machine, items: Vec<Item>, style: Style, penalties: bool) -> Flow<Vec<Node>> {
    let parameters: math::Parameters = tex.env.math_parameters(tex.lists.last_math_font);
    let formula = math::lay_out(items, style, penalties, &parameters, &tex.env.fonts);
    tex.lists.last_math_font = formula.last_math_font;
    for notice in formula.notices {
        match notice {
            Notice::MissingChar(char) => missing::missing_character(&mut tex.tokenizer(), char)?,
            Notice::UndefinedFamily { size, char } => undefined_family(&mut tex.tokenizer(), size, char)?,
        }
    }
    if formula.packed_a_box {
        tex.lists.last_badness = 0;
    }
    Ok(formula.nodes)
}

fn undefined_family(tokenizer: &mut Tokenizer, size: usize, char: MathChar) -> Flow {
    let font = Esc(["textfont", "scriptfont", "scriptscriptfont"][size]);
    let message = text!(tokenizer.env, font, " ", i32::from(char.family), " is undefined (character ", char.code, ")");
    let help = "Somewhere in the math formula just ended, you used the\n\
                stated character from an undefined font family. For example,\n\
                plain TeX doesn't allow \\it or \\sl in subscripts. Proceed,\n\
                and I'll try to forget that I needed that character.";
    tokenizer.error(message, help)
}
