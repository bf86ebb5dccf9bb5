//! Reading formulas (TeX §1136-1206): their beginning and end here, and their content in [`atoms`] and [`groups`].

mod atoms;
mod display;
mod display_line;
mod groups;

use std::array::from_fn;

use quoin_boxes::{BoxNode, MathKind, MathSwitch, Node, Span};

pub(crate) use self::atoms::obey;
pub(crate) use self::display::finish_display_alignment;
pub(crate) use self::display_line::LineShape;
pub(crate) use self::groups::finish_group;
use super::{recover, word};
use crate::errors::error;
use crate::input::{self, Read};
use crate::lists::Mode;
use crate::machine::{Flow, Tex};
use crate::math::{self, Item, MathChar, Notice, Parameters, Side, Style};
use crate::pack::{self, Size};
use crate::print::{Esc, text};
use crate::state::Environment;
use crate::state::groups::GroupKind;
use crate::state::parameters::{Dimen, Int, MuSkip, Toks};
use crate::token::Category;

const SYMBOL_FAMILY: u8 = 2;
const EXTENSION_FAMILY: u8 = 3;

/// A `$` in horizontal mode.
pub(crate) fn enter(tex: &mut Tex) -> Flow {
    let span = tex.here();
    let next = input::next(tex)?;
    if next.command.has(Category::MathShift) && tex.lists.mode() == Mode::Horizontal {
        return display::begin(tex, span);
    }
    tex.input.back_up(next.token);
    begin_inline(tex, None, span)
}

/// Begins a formula in a line, or the equation number on one side of a display.
fn begin_inline(tex: &mut Tex, number: Option<Side>, span: Span) -> Flow {
    groups::begin(tex, GroupKind::MathShift(number))?;
    tex.lists.current.span = span;
    tex.set_int(Int::Fam, -1, false);
    input::begin_parameter(tex, Toks::EveryMath)
}

/// A `$` in math mode.
pub(crate) fn leave(tex: &mut Tex, read: Read) -> Flow {
    let Some(GroupKind::MathShift(number_side)) = tex.env.group() else {
        return recover::mismatched(tex, read);
    };
    let is_display = tex.lists.mode() == Mode::DisplayMath;
    let formula = take_formula(tex)?;
    if !is_display && number_side.is_none() {
        return finish_inline(tex, formula);
    }
    display::expect_second_dollar(tex)?;
    let Some(side) = number_side else { return display::finish(tex, formula, None) };
    let nodes = lay_out(tex, formula.items, Style::Text, false)?;
    let mut number = pack_naturally(tex, nodes, formula.span);
    number.is_display = tex.env.dialect.is_extended();
    tex.end_group();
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

fn take_formula(tex: &mut Tex) -> Flow<Formula> {
    let (has_fonts, span) = (check_fonts(tex)?, tex.lists.current.span);
    let line_before = tex.lists.current.line_before.take();
    let items = groups::take_items(tex);
    Ok(Formula { items: if has_fonts { items } else { Vec::new() }, span, has_fonts, line_before })
}

fn check_fonts(tex: &mut Tex) -> Flow<bool> {
    for (family, needed, role) in [(SYMBOL_FAMILY, 22, "symbol"), (EXTENSION_FAMILY, 13, "extension")] {
        if (0..3).any(|size| tex.env.fonts.get(tex.env.family(size, family)).parameters.len() < needed) {
            let help = format!(
                "Sorry, but I can't typeset math unless \\textfont {family}\n\
                 and \\scriptfont {family} and \\scriptscriptfont {family} have all\n\
                 the \\fontdimen values needed in math {role} fonts."
            );
            error(tex, format!("Math formula deleted: Insufficient {role} fonts"), &help)?;
            return Ok(false);
        }
    }
    Ok(true)
}

fn finish_inline(tex: &mut Tex, formula: Formula) -> Flow {
    let (width, end) = (tex.env.dimen(Dimen::MathSurround), tex.here());
    let nodes = lay_out(tex, formula.items, Style::Text, tex.lists.mode() == Mode::Horizontal)?;
    let list = &mut tex.lists.current;
    list.nodes.push(Node::Math(MathSwitch { kind: MathKind::On, width, span: formula.span }));
    list.nodes.extend(nodes);
    list.nodes.push(Node::Math(MathSwitch { kind: MathKind::Off, width, span: end }));
    list.space_factor = 1000;
    tex.end_group();
    Ok(())
}

fn pack_naturally(tex: &mut Tex, nodes: Vec<Node>, span: Span) -> BoxNode {
    tex.lists.last_badness = 0;
    pack::horizontal(nodes, Size::NATURAL, &tex.env.fonts, span).node
}

fn lay_out(tex: &mut Tex, items: Vec<Item>, style: Style, penalties: bool) -> Flow<Vec<Node>> {
    let formula = math::lay_out(items, style, penalties, &parameters(&tex.env), &tex.env.fonts);
    for notice in formula.notices {
        match notice {
            Notice::MissingChar(char) => word::missing_character(tex, char)?,
            Notice::UndefinedFamily { size, char } => undefined_family(tex, size, char)?,
        }
    }
    if formula.packed_a_box {
        tex.lists.last_badness = 0;
    }
    Ok(formula.nodes)
}

fn undefined_family(tex: &mut Tex, size: usize, char: MathChar) -> Flow {
    let font = Esc(["textfont", "scriptfont", "scriptscriptfont"][size]);
    let message = text!(&tex.env, font, " ", i32::from(char.family), " is undefined (character ", char.code, ")");
    let help = "Somewhere in the math formula just ended, you used the\n\
                stated character from an undefined font family. For example,\n\
                plain TeX doesn't allow \\it or \\sl in subscripts. Proceed,\n\
                and I'll try to forget that I needed that character.";
    error(tex, message, help)
}

fn parameters(env: &Environment) -> Parameters {
    Parameters {
        families: from_fn(|size| from_fn(|family| env.family(size as u8, family as u8))),
        thin_mu_skip: env.mu_skip(MuSkip::Thin),
        med_mu_skip: env.mu_skip(MuSkip::Medium),
        thick_mu_skip: env.mu_skip(MuSkip::Thick),
        script_space: env.dimen(Dimen::ScriptSpace),
        null_delimiter_space: env.dimen(Dimen::NullDelimiterSpace),
        delimiter_shortfall: env.dimen(Dimen::DelimiterShortfall),
        delimiter_factor: env.int(Int::DelimiterFactor),
        bin_op_penalty: env.int(Int::BinOpPenalty),
        rel_penalty: env.int(Int::RelPenalty),
        fences_reset_style: env.dialect.is_pdftex(),
    }
}
