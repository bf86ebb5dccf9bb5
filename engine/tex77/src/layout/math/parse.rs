//! How the operators of a formula bind: first `↑` and `↓`, then `\sqrt`, then `\over`. Each takes single trees.

use std::iter::Peekable;
use std::vec::IntoIter;

use quoin_boxes::Span;

use super::{Shape, Tree};
use crate::characters::Class;
use crate::limits::MAX_DEPTH;
use crate::tokens::primitives::Bar;

pub(crate) enum Element {
    Tree(Tree),
    /// With whether it is a superscript.
    Script(bool, Span),
    /// After a tree it is a superscript.
    Prime(Tree),
    /// `\sqrt` or `\vinc`.
    Prefix(fn(Box<Tree>) -> Shape, Span),
    Fraction(Bar, Span),
}

impl Element {
    pub(crate) fn into_tree(self) -> Option<Tree> {
        if let Self::Tree(tree) | Self::Prime(tree) = self { Some(tree) } else { None }
    }
}

/// With its message and its help.
pub(crate) type SyntaxError = (Span, &'static str, &'static str);

/// A formula that is nested too deeply is cut short, with a tree that shows it.
pub(crate) fn parse(elements: Vec<Element>) -> (Vec<Tree>, Vec<SyntaxError>) {
    let (mut parser, mut trees) =
        (Parser { elements: elements.into_iter().peekable(), mistakes: Vec::new() }, Vec::new());
    while parser.elements.peek().is_some() {
        let mut tree = parser.prefixed(Span::NONE, 0);
        while tree.depth <= MAX_DEPTH
            && let Some(Element::Fraction(bar, span)) =
                parser.elements.next_if(|element| matches!(element, Element::Fraction(..)))
        {
            tree = Tree::new(Shape::Fraction(bar, Box::new([tree, parser.prefixed(span, 0)])), span);
        }
        trees.push(tree);
    }
    (trees, parser.mistakes)
}

struct Parser {
    elements: Peekable<IntoIter<Element>>,
    mistakes: Vec<SyntaxError>,
}

impl Parser {
    /// `asker` is the place of the operator that needs the tree, if any does.
    fn prefixed(&mut self, operator: Span, depth: usize) -> Tree {
        match self.elements.next_if(|element| matches!(element, Element::Prefix(..))) {
            Some(Element::Prefix(_, span)) if depth > MAX_DEPTH => Tree::empty(span),
            Some(Element::Prefix(shape, span)) => Tree::new(shape(Box::new(self.prefixed(span, depth + 1))), span),
            _ => self.scripted(operator, depth),
        }
    }

    fn single(&mut self, operator: Span) -> Tree {
        if let Some(Element::Tree(tree) | Element::Prime(tree)) =
            self.elements.next_if(|element| matches!(element, Element::Tree(_) | Element::Prime(_)))
        {
            return tree;
        }
        let span = match self.elements.peek() {
            Some(&Element::Script(_, span)) if operator == Span::NONE => return Tree::empty(span),
            Some(&Element::Fraction(_, span)) => operator.or(span),
            _ => operator,
        };
        self.mistakes.push((
            span,
            "An operator lacks the character or group that it applies to",
            "An empty one is assumed.",
        ));
        Tree::empty(span)
    }

    fn scripted(&mut self, operator: Span, depth: usize) -> Tree {
        let base = self.single(operator);
        // The operands of the subscripts and of the superscripts, and which came last.
        let (mut chains, mut primes, mut last): ([Vec<Tree>; 2], Vec<Tree>, Option<bool>) = Default::default();
        while let Some(element) =
            self.elements.next_if(|element| matches!(element, Element::Script(..) | Element::Prime(_)))
        {
            let Element::Script(is_up, span) = element else {
                primes.extend(element.into_tree());
                continue;
            };
            if last.replace(is_up) != Some(is_up) && !chains[usize::from(is_up)].is_empty() {
                let help = "Braces must show what it belongs to. It is put on the script of its kind.";
                self.mistakes.push((span, "A script comes back to a level that has been left", help));
            }
            let is_prefixed = matches!(self.elements.peek(), Some(Element::Prefix(..)));
            let operand = if is_prefixed { self.prefixed(span, depth + 1) } else { self.single(span) };
            if operand.class == Class::Punctuation {
                let help = "The script was probably left out. If the mark is meant, put it in braces.";
                self.mistakes.push((span, "A comma or semicolon stands where a script should", help));
            }
            chains[usize::from(is_up)].push(operand);
        }
        let [sub, sup] = [false, true].map(|is_up| nest(std::mem::take(&mut chains[usize::from(is_up)]), is_up));
        let sup = if primes.is_empty() {
            sup
        } else {
            Some(Tree::new(Shape::List(primes.into_iter().chain(sup).collect()), base.span))
        };
        if sub.is_none() && sup.is_none() { base } else { attach(base, sub, sup) }
    }
}

/// Each tree becomes the script of the one before.
fn nest(chain: Vec<Tree>, is_up: bool) -> Option<Tree> {
    chain.into_iter().rev().reduce(|script, base| match is_up {
        _ if script.depth > MAX_DEPTH => script,
        true => attach(base, None, Some(script)),
        false => attach(base, Some(script), None),
    })
}

fn attach(base: Tree, sub: Option<Tree>, sup: Option<Tree>) -> Tree {
    let (class, span) = (base.class, base.span);
    Tree::new(Shape::Scripts { base: Box::new(base), sub: sub.map(Box::new), sup: sup.map(Box::new) }, span)
        .with_class(class)
}
