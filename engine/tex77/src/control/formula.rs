//! Math mode: from pure input to the trees of a formula.

use quoin_boxes::{Axis, MathKind, MathSwitch, Node, Scaled, Span};

use super::align::{self, Part};
use super::groups::braced;
use super::vertical::{self, is_vertical};
use super::{boxes, command_or_brace, ends_paragraph, horizontal, misplaced, signs};
use crate::hlist::{HList, Item};
use crate::input::{Kind, Name, Symbol, spell};
use crate::machine::{Flow, Tex};
use crate::math::{self, Class, Mode, Shape, Token, Tree};
use crate::primitives::{Place, Primitive};
use crate::report::error;
use crate::settings::{GroupKind, Skip};
use crate::vlist::VList;
use crate::{characters, expand, macros, scan};

/// So many letters that spell a macro's name are not taken for a product.
const LETTERS_OF_A_NAME: usize = 3;

pub(super) fn is_at_double_sign(tex: &mut Tex) -> bool {
    signs_ahead(tex) > 1
}

pub(super) fn is_at_end_of_display(tex: &mut Tex) -> bool {
    tex.is_in_display && is_at_double_sign(tex)
}

/// How many dollar signs come next, up to three.
fn signs_ahead(tex: &mut Tex) -> usize {
    let mut signs = Vec::new();
    while signs.len() < 3 && tex.peek_raw().kind == Kind::Math {
        signs.push(tex.next_raw());
    }
    tex.input.put(&signs);
    signs.len()
}

/// After its `$`.
pub(super) fn in_text(tex: &mut Tex, span: Span) -> Flow<Vec<Item>> {
    let is_double = tex.peek_raw().kind == Kind::Math;
    if is_double {
        tex.next_raw();
        error(tex, span, "A formula can only be displayed in a paragraph", "It is set in the line.")?;
    }
    begin(tex, span)?;
    let items =
        tex.nested(span, |tex| list(tex, Mode::Text)).map(|trees| signs::lay_out(tex, &trees, Mode::Text, false))?;
    let last = end(tex, is_double)?;
    let switch = |kind: MathKind, span: Span| Item::Solid(Node::Math(MathSwitch { kind, width: Scaled::ZERO, span }));
    Ok([vec![switch(MathKind::On, span)], items, vec![switch(MathKind::Off, last)]].concat())
}

pub(super) fn cell(tex: &mut Tex, mode: Mode) -> Flow<Vec<Item>> {
    list(tex, mode).map(|trees| signs::lay_out(tex, &trees, mode, true))
}

pub(super) fn begin(tex: &mut Tex, span: Span) -> Flow {
    tex.open_group(GroupKind::Formula, span)?;
    tex.scope.settings.has_chosen_font = false;
    Ok(())
}

/// Takes the `$` or `$$` that should come next, and returns its place.
pub(super) fn end(tex: &mut Tex, is_double: bool) -> Flow<Span> {
    let (span, wanted, found) = (tex.peek_raw().span, 1 + usize::from(is_double), signs_ahead(tex));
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
    tex.scope.close();
    Ok(span)
}

fn list(tex: &mut Tex, mode: Mode) -> Flow<Vec<Tree>> {
    list_after(tex, Vec::new(), mode)
}

/// `mode` is for the cells of alignments, which are set before the modes of trees are known.
pub(super) fn list_after(tex: &mut Tex, mut tokens: Vec<Token>, mode: Mode) -> Flow<Vec<Tree>> {
    while step(tex, &mut tokens, mode)? {}
    let (trees, mistakes) = math::parse(tokens);
    mistakes.into_iter().try_for_each(|(span, message, help)| error(tex, span, message, help))?;
    trees.iter().try_for_each(|tree| tex.check_depth(tree.depth, tree.span))?;
    Ok(trees)
}

/// Reads one command, unless the list has ended.
fn step(tex: &mut Tex, tokens: &mut Vec<Token>, mode: Mode) -> Flow<bool> {
    let next = command_or_brace(tex)?;
    let (span, is_in_cell) = (next.span, !tex.scope.is_in_formula());
    let is_foreign = match next.kind {
        Kind::Close | Kind::End => return Ok(false),
        Kind::Open => {
            tokens.push(Token::Tree(group(tex, mode)?));
            return Ok(true);
        }
        Kind::Primitive(Primitive::EquationNumber)
            if mode == Mode::Display && tex.scope.innermost() == Some(GroupKind::Formula) =>
        {
            return Ok(false);
        }
        Kind::Primitive(primitive) if is_vertical(primitive) => primitive != Primitive::Align(Axis::Vertical),
        _ => next.kind == Kind::Math || ends_paragraph(next),
    };
    if is_foreign && !is_in_cell {
        return Ok(false);
    }
    tex.next_raw();
    match next.kind {
        Kind::Math => misplaced(tex, next, "The entries of this alignment are formulas already. It is left out.")?,
        Kind::Space | Kind::Paragraph => {
            let is_text = tex.scope.settings.has_chosen_font && matches!(tokens.last(), Some(Token::Tree(_)));
            tokens.extend((is_text && !is_operator_next(tex)).then(|| Token::Tree(signs::space(tex, span))));
        }
        Kind::Superscript | Kind::Subscript => tokens.push(Token::Script(next.kind == Kind::Superscript, span)),
        Kind::Primitive(primitive) => tex.nested(span, |tex| obey(tex, tokens, primitive, next, mode))?,
        _ => run(tex, tokens, next)?,
    }
    Ok(true)
}

fn is_operator_next(tex: &mut Tex) -> bool {
    matches!(tex.peek_raw().kind, Kind::Superscript | Kind::Subscript)
}

/// A list in braces is one tree.
fn group(tex: &mut Tex, mode: Mode) -> Flow<Tree> {
    let span = tex.peek_raw().span;
    let trees = braced(tex, |tex| list(tex, mode))?;
    Ok(match &trees[..] {
        [only @ Tree { shape: Shape::Glyph(..) | Shape::Word(_), .. }] => Tree::new(only.shape.clone(), only.span),
        _ => Tree::new(Shape::List(trees), span),
    })
}

/// Characters that make one tree together: text in a chosen font, a number, or a word such as `log`.
fn run(tex: &mut Tex, tokens: &mut Vec<Token>, first: Symbol) -> Flow {
    let (is_text, is_script) = (tex.scope.settings.has_chosen_font, matches!(tokens.last(), Some(Token::Script(..))));
    let is_digit = |symbol: Symbol| symbol.char.is_ascii_digit();
    let joins = |tex: &Tex, symbol: Symbol| match first.is_letter() {
        _ if is_text => !is_script && signs::text_glyph(tex, symbol.char, symbol.span).is_some(),
        true => symbol.is_letter(),
        false => !is_script && is_digit(symbol),
    };
    let mut run = vec![first];
    while let next @ Symbol { kind: Kind::Other, .. } = tex.peek_raw()
        && joins(tex, first)
        && joins(tex, next)
    {
        run.push(tex.next_raw());
    }
    let spelling = spell(&run);
    let forgotten = tex.scope.macro_named(Name::of(&spelling)).filter(|_| run.len() >= LETTERS_OF_A_NAME);
    match first.is_letter() && !is_text {
        true if let Some(word) = signs::word(tex, &spelling, first.span) => tokens.push(Token::Tree(word)),
        true if let Some(definition) = forgotten => {
            let help = format!("\\{spelling} is assumed. If the letters are meant, put spaces between them.");
            error(tex, first.span, &format!("Missing escape character before “{spelling}”"), &help)?;
            macros::call(tex, spelling, &definition, first.span)?;
        }
        false if run.len() > 1 => {
            let glyphs = run.iter().filter_map(|symbol| signs::in_formula(tex, symbol.char, symbol.span)).collect();
            tokens.push(Token::Tree(Tree::new(Shape::Word(glyphs), first.span)));
        }
        _ => run.iter().for_each(|symbol| character(tex, tokens, symbol.char, symbol.span)),
    }
    Ok(())
}

fn character(tex: &mut Tex, tokens: &mut Vec<Token>, char: char, span: Span) {
    tokens.extend(signs::in_formula(tex, char, span).map(if char == '′' { Token::Prime } else { Token::Tree }));
}

fn obey(tex: &mut Tex, tokens: &mut Vec<Token>, primitive: Primitive, symbol: Symbol, mode: Mode) -> Flow {
    let span = symbol.span;
    let mut add = |shape: Shape| tokens.push(Token::Tree(Tree::new(shape, span)));
    match primitive {
        Primitive::Underline => add(Shape::Underline(operand(tex, symbol, mode)?.into())),
        Primitive::Group => add(Shape::Group([bracket(tex)?, bracket(tex)?], operand(tex, symbol, mode)?.into())),
        Primitive::Move(Axis::Horizontal, is_upwards) => {
            add(Shape::Shifted(vertical::shift(tex, is_upwards)?, operand(tex, symbol, mode)?.into()));
        }
        Primitive::Align(Axis::Vertical) => {
            let parts = align::read(tex, Axis::Vertical, Some(mode), span)?;
            tokens.push(Token::Tree(table(tex, parts, span)?));
        }
        Primitive::Operator => {
            let tree = operand(tex, symbol, mode)?.with_class(Class::Operator);
            tokens.push(Token::Tree(Tree { has_limits: true, ..tree }));
        }
        Primitive::BigCharacter(char) => tokens.push(Token::Tree(signs::big(char, span))),
        Primitive::Space => tokens.push(Token::Tree(signs::space(tex, span))),
        Primitive::Word(word) => tokens.extend(signs::word(tex, word, span).map(Token::Tree)),
        Primitive::Character(char) => character(tex, tokens, char, span),
        Primitive::Ascii if !tex.scope.settings.has_chosen_font => {
            scan::octal(tex)?.into_iter().for_each(|code| character(tex, tokens, characters::with_code(code), span));
        }
        Primitive::Fraction(bar) => tokens.push(Token::Fraction(bar, span)),
        Primitive::Root => tokens.push(Token::Cover(Shape::Root, span)),
        Primitive::Overline => tokens.push(Token::Cover(Shape::Overline, span)),
        Primitive::Place(Axis::Horizontal, place) => tokens.extend(placed(tex, place, mode, span)?.map(Token::Tree)),
        _ => {
            let mut list = HList::default();
            horizontal::obey(tex, &mut list, primitive, symbol)?;
            let shape = |item: Item| match item {
                Item::Solid(Node::Box(node)) => Shape::Box(std::sync::Arc::unwrap_or_clone(node)),
                Item::Letter(..) | Item::Solid(Node::Char(_)) => Shape::Box(boxes::pack(tex, &[item], span)),
                other => Shape::Gap(other),
            };
            list.items.into_iter().map(shape).for_each(add);
        }
    }
    Ok(())
}

fn placed(tex: &mut Tex, place: Place, mode: Mode, span: Span) -> Flow<impl Iterator<Item = Tree> + use<>> {
    let trees = braced(tex, |tex| list(tex, mode))?;
    let [before, after] = horizontal::fills(place, span).map(|glue| glue.map(|glue| Tree::glue(glue, false)));
    Ok(before.into_iter().chain(trees).chain(after))
}

/// An alignment as one tree.
pub(super) fn table(tex: &mut Tex, parts: Vec<Part>, span: Span) -> Flow<Tree> {
    for part in &parts {
        if let Part::Row(_, Some(number)) = part {
            let help = "A row can have one only if the alignment is the whole display. It is left out.";
            error(tex, number.span, "Misplaced \\eqno", help)?;
        }
    }
    let mut list = VList::default();
    align::add_rows(parts, &mut list, tex.scope.settings[Skip::Line]);
    Ok(Tree::new(Shape::Table(boxes::take(tex, &mut list, span)), span))
}

/// The group, or the first character, that comes next.
fn operand(tex: &mut Tex, command: Symbol, mode: Mode) -> Flow<Tree> {
    scan::spaces(tex)?;
    // After a script's sign, characters are taken one by one.
    let mut tokens = vec![Token::Script(true, command.span)];
    match expand::next_if(tex, Symbol::is_letter)? {
        Some(letter) => character(tex, &mut tokens, letter.char, letter.span),
        None => _ = step(tex, &mut tokens, mode)?,
    }
    let mut trees = Vec::from_iter(tokens.into_iter().filter_map(Token::into_tree));
    if trees.is_empty() {
        let message = format!("{} lacks the character or group that it applies to", command.describe());
        error(tex, command.span, &message, "An empty one is assumed.")?;
    }
    Ok(if trees.len() == 1 { trees.remove(0) } else { Tree::new(Shape::List(trees), command.span) })
}

/// One of the two that follow `\group`.
fn bracket(tex: &mut Tex) -> Flow<char> {
    scan::spaces(tex)?;
    let next = expand::next_if(tex, |it| {
        matches!(it.kind, Kind::Other | Kind::Primitive(Primitive::Character(_) | Primitive::Ascii))
    })?;
    let char = match next.map(|next| (next.kind, next.char)) {
        Some((Kind::Primitive(Primitive::Character(char)), _)) => Some(char),
        Some((Kind::Primitive(_), _)) => scan::octal(tex)?.map(characters::with_code),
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
