//! Math mode: from pure input to the trees of a formula.

use quoin_boxes::{Axis, MathKind, MathSwitch, Node, Scaled, Span, pack};

use super::align::{self, TablePart};
use super::groups::braced;
use super::vertical::{self, is_vertical};
use super::{boxes, command_or_brace, ends_paragraph, glyphs, horizontal, misplaced};
use crate::characters::{self, Class};
use crate::expand::{self, macros, scan};
use crate::interpreter::{Interpreter, OrStop, error, fatal};
use crate::layout::hlist::{HItem, HList};
use crate::layout::math::{self, Element, MathMode, Shape, Tree};
use crate::layout::vlist::VList;
use crate::limits::MAX_FORMULA_NESTING;
use crate::state::GroupKind;
use crate::tokens::primitives::{Place, Primitive, Skip};
use crate::tokens::{Name, Token, TokenKind, spell};

/// So many letters that spell a macro's name are not taken for a product.
const LETTERS_OF_A_NAME: usize = 3;

pub(super) fn is_at_double_dollar(tex: &mut Interpreter) -> bool {
    dollars_ahead(tex) > 1
}

pub(super) fn is_at_end_of_display(tex: &mut Interpreter) -> bool {
    tex.is_in_display && is_at_double_dollar(tex)
}

/// How many dollar signs come next, up to three.
fn dollars_ahead(tex: &mut Interpreter) -> usize {
    let mut signs = Vec::new();
    while signs.len() < 3 && tex.peek_raw().kind == TokenKind::Math {
        signs.push(tex.next_raw());
    }
    tex.input.put(&signs);
    signs.len()
}

/// After its `$`.
pub(super) fn in_text(tex: &mut Interpreter, span: Span) -> OrStop<Vec<HItem>> {
    let is_double = tex.peek_raw().kind == TokenKind::Math;
    if is_double {
        tex.next_raw();
        error(tex, span, "A formula can only be displayed in a paragraph", "It is set in the line.")?;
    }
    begin(tex, span)?;
    let items = tex
        .nested(span, |tex| list(tex, MathMode::Text))
        .and_then(|trees| lay_out(tex, &trees, MathMode::Text, false))?;
    let last = end(tex, is_double)?;
    let switch = |kind: MathKind, span: Span| HItem::Node(Node::Math(MathSwitch { kind, width: Scaled::ZERO, span }));
    Ok([vec![switch(MathKind::On, span)], items, vec![switch(MathKind::Off, last)]].concat())
}

pub(super) fn cell(tex: &mut Interpreter, mode: MathMode) -> OrStop<Vec<HItem>> {
    list(tex, mode).and_then(|trees| lay_out(tex, &trees, mode, true))
}

/// Ends the run if the boxes come out too deep. A box inside a formula counts as one tree, whatever it holds.
pub(super) fn lay_out(tex: &mut Interpreter, trees: &[Tree], mode: MathMode, is_cell: bool) -> OrStop<Vec<HItem>> {
    let items: Vec<HItem> = glyphs::lay_out(tex, trees, mode, is_cell);
    for item in &items {
        if let HItem::Node(node) = item
            && pack::nesting(node) > MAX_FORMULA_NESTING
        {
            let message: String = format!("Boxes are nested more than {MAX_FORMULA_NESTING} deep");
            return fatal(tex, node.span(), &message, "A macro probably puts a formula into another again and again.");
        }
    }
    Ok(items)
}

pub(super) fn begin(tex: &mut Interpreter, span: Span) -> OrStop {
    tex.open_group(GroupKind::Formula, span)?;
    tex.state.settings.has_chosen_font = false;
    Ok(())
}

/// Takes the `$` or `$$` that should come next, and returns its place.
pub(super) fn end(tex: &mut Interpreter, is_double: bool) -> OrStop<Span> {
    let (span, wanted, found) = (tex.peek_raw().span, 1 + usize::from(is_double), dollars_ahead(tex));
    match found {
        0 => scan::missing(tex, &"$".repeat(wanted), "The formula ends here.")?,
        1 if is_double => error(tex, span, "A display must end with $$", "The second $ is put in here.")?,
        2 if !is_double => {
            let help = "A formula is still open, so a $ is missing somewhere before. The formula ends here.";
            error(tex, span, "Missing $ before $$", help)?;
        }
        _ => {}
    }
    let taken = if found == 2 && !is_double { 0 } else { found.min(wanted) };
    (0..taken).for_each(|_| _ = tex.next_raw());
    tex.state.close();
    Ok(span)
}

fn list(tex: &mut Interpreter, mode: MathMode) -> OrStop<Vec<Tree>> {
    list_after(tex, Vec::new(), mode)
}

/// `mode` is for the cells of alignments, which are set before the modes of trees are known.
pub(super) fn list_after(tex: &mut Interpreter, mut elements: Vec<Element>, mode: MathMode) -> OrStop<Vec<Tree>> {
    while step(tex, &mut elements, mode)? {}
    let (trees, mistakes) = math::parse(elements);
    mistakes.into_iter().try_for_each(|(span, message, help)| error(tex, span, message, help))?;
    trees.iter().try_for_each(|tree| tex.check_depth(tree.depth, tree.span))?;
    Ok(trees)
}

/// Reads one command, unless the list has ended.
fn step(tex: &mut Interpreter, elements: &mut Vec<Element>, mode: MathMode) -> OrStop<bool> {
    let next = command_or_brace(tex)?;
    let (span, is_in_cell) = (next.span, !tex.state.is_in_formula());
    let is_foreign = match next.kind {
        TokenKind::Close | TokenKind::End => return Ok(false),
        TokenKind::Open => {
            elements.push(Element::Tree(group(tex, mode)?));
            return Ok(true);
        }
        TokenKind::Primitive(Primitive::EquationNumber)
            if mode == MathMode::Display && tex.state.innermost() == Some(GroupKind::Formula) =>
        {
            return Ok(false);
        }
        TokenKind::Primitive(primitive) if is_vertical(primitive) => primitive != Primitive::Align(Axis::Vertical),
        _ => next.kind == TokenKind::Math || ends_paragraph(next),
    };
    if is_foreign && !is_in_cell {
        return Ok(false);
    }
    tex.next_raw();
    match next.kind {
        TokenKind::Math => misplaced(tex, next, "The entries of this alignment are formulas already. It is left out.")?,
        TokenKind::Space | TokenKind::Paragraph => {
            let is_text = tex.state.settings.has_chosen_font && matches!(elements.last(), Some(Element::Tree(_)));
            elements.extend((is_text && !is_operator_next(tex)).then(|| Element::Tree(glyphs::space(tex, span))));
        }
        TokenKind::Superscript | TokenKind::Subscript => {
            elements.push(Element::Script(next.kind == TokenKind::Superscript, span))
        }
        TokenKind::Primitive(primitive) => tex.nested(span, |tex| execute(tex, elements, primitive, next, mode))?,
        _ => run(tex, elements, next)?,
    }
    Ok(true)
}

fn is_operator_next(tex: &mut Interpreter) -> bool {
    matches!(tex.peek_raw().kind, TokenKind::Superscript | TokenKind::Subscript)
}

/// A list in braces is one tree.
fn group(tex: &mut Interpreter, mode: MathMode) -> OrStop<Tree> {
    let span = tex.peek_raw().span;
    let trees = braced(tex, |tex| list(tex, mode))?;
    Ok(match &trees[..] {
        [only @ Tree { shape: Shape::Glyph(..) | Shape::Word(_), .. }] => Tree::new(only.shape.clone(), only.span),
        _ => Tree::new(Shape::List(trees), span),
    })
}

/// Characters that make one tree together: text in a chosen font, a number, or a word such as `log`.
fn run(tex: &mut Interpreter, elements: &mut Vec<Element>, first: Token) -> OrStop {
    let (is_text, is_script) =
        (tex.state.settings.has_chosen_font, matches!(elements.last(), Some(Element::Script(..))));
    let is_digit = |token: Token| token.char.is_ascii_digit();
    let joins = |tex: &Interpreter, token: Token| match first.is_letter() {
        _ if is_text => !is_script && glyphs::text_glyph(tex, token.char, token.span).is_some(),
        true => token.is_letter(),
        false => !is_script && is_digit(token),
    };
    let mut run = vec![first];
    while let next @ Token { kind: TokenKind::Other, .. } = tex.peek_raw()
        && joins(tex, first)
        && joins(tex, next)
    {
        run.push(tex.next_raw());
    }
    let spelling = spell(&run);
    let forgotten = tex.state.macro_named(Name::of(&spelling)).filter(|_| run.len() >= LETTERS_OF_A_NAME);
    match first.is_letter() && !is_text {
        true if let Some(word) = glyphs::word(tex, &spelling, first.span) => elements.push(Element::Tree(word)),
        true if let Some(definition) = forgotten => {
            let help = format!("\\{spelling} is assumed. If the letters are meant, put spaces between them.");
            error(tex, first.span, &format!("Missing escape character before “{spelling}”"), &help)?;
            macros::call(tex, spelling, &definition, first.span)?;
        }
        false if run.len() > 1 => {
            let glyphs = run.iter().filter_map(|token| glyphs::in_formula(tex, token.char, token.span)).collect();
            elements.push(Element::Tree(Tree::new(Shape::Word(glyphs), first.span)));
        }
        _ => run.iter().for_each(|token| character(tex, elements, token.char, token.span)),
    }
    Ok(())
}

fn character(tex: &mut Interpreter, elements: &mut Vec<Element>, char: char, span: Span) {
    elements.extend(glyphs::in_formula(tex, char, span).map(if char == '′' {
        Element::Prime
    } else {
        Element::Tree
    }));
}

fn execute(
    tex: &mut Interpreter,
    elements: &mut Vec<Element>,
    primitive: Primitive,
    token: Token,
    mode: MathMode,
) -> OrStop {
    let span = token.span;
    let mut add = |shape: Shape| elements.push(Element::Tree(Tree::new(shape, span)));
    match primitive {
        Primitive::Underline => add(Shape::Underline(operand(tex, token, mode)?.into())),
        Primitive::Group => add(Shape::Group([bracket(tex)?, bracket(tex)?], operand(tex, token, mode)?.into())),
        Primitive::Move(Axis::Horizontal, is_upwards) => {
            add(Shape::Shifted(vertical::shift(tex, is_upwards)?, operand(tex, token, mode)?.into()));
        }
        Primitive::Align(Axis::Vertical) => {
            let parts = align::read(tex, Axis::Vertical, Some(mode), span)?;
            elements.push(Element::Tree(table(tex, parts, span)?));
        }
        Primitive::Operator => {
            let tree = operand(tex, token, mode)?.with_class(Class::Operator);
            elements.push(Element::Tree(Tree { has_limits: true, ..tree }));
        }
        Primitive::BigCharacter(char) => elements.push(Element::Tree(glyphs::big(char, span))),
        Primitive::Space => elements.push(Element::Tree(glyphs::space(tex, span))),
        Primitive::Word(word) => elements.extend(glyphs::word(tex, word, span).map(Element::Tree)),
        Primitive::Character(char) => character(tex, elements, char, span),
        Primitive::Ascii if !tex.state.settings.has_chosen_font => {
            scan::octal(tex)?.into_iter().for_each(|code| character(tex, elements, characters::with_code(code), span));
        }
        Primitive::Fraction(bar) => elements.push(Element::Fraction(bar, span)),
        Primitive::Root => elements.push(Element::Prefix(Shape::Root, span)),
        Primitive::Overline => elements.push(Element::Prefix(Shape::Overline, span)),
        Primitive::Place(Axis::Horizontal, place) => {
            elements.extend(placed(tex, place, mode, span)?.map(Element::Tree))
        }
        _ => {
            let mut list = HList::default();
            horizontal::execute(tex, &mut list, primitive, token)?;
            let shape = |item: HItem| match item {
                HItem::Node(Node::Box(node)) => Shape::Box(std::sync::Arc::unwrap_or_clone(node)),
                HItem::Letter(..) | HItem::Node(Node::Char(_)) => Shape::Box(boxes::pack(tex, &[item], span)),
                other => Shape::Gap(other),
            };
            list.items.into_iter().map(shape).for_each(add);
        }
    }
    Ok(())
}

fn placed(
    tex: &mut Interpreter,
    place: Place,
    mode: MathMode,
    span: Span,
) -> OrStop<impl Iterator<Item = Tree> + use<>> {
    let trees = braced(tex, |tex| list(tex, mode))?;
    let [before, after] = horizontal::fills(place, span).map(|glue| glue.map(|glue| Tree::glue(glue, false)));
    Ok(before.into_iter().chain(trees).chain(after))
}

/// An alignment as one tree.
pub(super) fn table(tex: &mut Interpreter, parts: Vec<TablePart>, span: Span) -> OrStop<Tree> {
    for part in &parts {
        if let TablePart::Row(_, Some(number)) = part {
            let help = "A row can have one only if the alignment is the whole display. It is left out.";
            error(tex, number.span, "Misplaced \\eqno", help)?;
        }
    }
    let mut list = VList::default();
    align::add_rows(parts, &mut list, tex.state.settings[Skip::Line]);
    Ok(Tree::new(Shape::Table(boxes::take(tex, &mut list, span)), span))
}

/// The group, or the first character, that comes next.
fn operand(tex: &mut Interpreter, command: Token, mode: MathMode) -> OrStop<Tree> {
    scan::spaces(tex)?;
    // After a script's sign, characters are taken one by one.
    let mut elements = vec![Element::Script(true, command.span)];
    match expand::next_if(tex, Token::is_letter)? {
        Some(letter) => character(tex, &mut elements, letter.char, letter.span),
        None => _ = step(tex, &mut elements, mode)?,
    }
    let mut trees = Vec::from_iter(elements.into_iter().filter_map(Element::into_tree));
    if trees.is_empty() {
        let message = format!("{} lacks the character or group that it applies to", command.describe());
        error(tex, command.span, &message, "An empty one is assumed.")?;
    }
    Ok(if trees.len() == 1 { trees.remove(0) } else { Tree::new(Shape::List(trees), command.span) })
}

/// One of the two that follow `\group`.
fn bracket(tex: &mut Interpreter) -> OrStop<char> {
    scan::spaces(tex)?;
    let next = expand::next_if(tex, |it| {
        matches!(it.kind, TokenKind::Other | TokenKind::Primitive(Primitive::Character(_) | Primitive::Ascii))
    })?;
    let char = match next.map(|next| (next.kind, next.char)) {
        Some((TokenKind::Primitive(Primitive::Character(char)), _)) => Some(char),
        Some((TokenKind::Primitive(_), _)) => scan::octal(tex)?.map(characters::with_code),
        Some((_, '<')) => Some('⟨'),
        Some((_, '>')) => Some('⟩'),
        other => other.map(|(_, char)| char),
    };
    if let Some(char) = char.filter(|&char| math::is_delimiter(char)) {
        return Ok(char);
    }
    let span = next.unwrap_or_else(|| tex.peek_raw()).span;
    error(
        tex,
        span,
        "\\group needs two brackets, as in \\group(){...}",
        "A period, which stands for none, is assumed.",
    )?;
    Ok('.')
}
