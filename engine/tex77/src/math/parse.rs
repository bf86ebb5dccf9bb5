//! How the operators of a formula bind: first `↑` and `↓`, then `\sqrt`, then `\over`. Each takes single trees.

use std::iter::Peekable;
use std::vec::IntoIter;

use quoin_boxes::Span;

use super::{Bar, Class, Shape, Tree};
use crate::machine::MAX_DEPTH;

pub(crate) enum Token {
    Tree(Tree),
    /// With whether it is a superscript.
    Script(bool, Span),
    /// After a tree it is a superscript.
    Prime(Tree),
    /// `\sqrt` or `\vinc`.
    Cover(fn(Box<Tree>) -> Shape, Span),
    Fraction(Bar, Span),
}

impl Token {
    pub(crate) fn into_tree(self) -> Option<Tree> {
        if let Self::Tree(tree) | Self::Prime(tree) = self { Some(tree) } else { None }
    }
}

/// With its message and its help.
pub(crate) type Mistake = (Span, &'static str, &'static str);

/// A formula that is nested too deeply is cut short, with a tree that shows it.
pub(crate) fn parse(tokens: Vec<Token>) -> (Vec<Tree>, Vec<Mistake>) {
    let (mut parser, mut trees) = (Parser { tokens: tokens.into_iter().peekable(), mistakes: Vec::new() }, Vec::new());
    while parser.tokens.peek().is_some() {
        let mut tree = parser.covered(Span::NONE, 0);
        while tree.depth <= MAX_DEPTH
            && let Some(Token::Fraction(bar, span)) =
                parser.tokens.next_if(|token| matches!(token, Token::Fraction(..)))
        {
            tree = Tree::new(Shape::Fraction(bar, Box::new([tree, parser.covered(span, 0)])), span);
        }
        trees.push(tree);
    }
    (trees, parser.mistakes)
}

struct Parser {
    tokens: Peekable<IntoIter<Token>>,
    mistakes: Vec<Mistake>,
}

impl Parser {
    /// `asker` is the place of the operator that needs the tree, if any does.
    fn covered(&mut self, asker: Span, depth: usize) -> Tree {
        match self.tokens.next_if(|token| matches!(token, Token::Cover(..))) {
            Some(Token::Cover(_, span)) if depth > MAX_DEPTH => Tree::empty(span),
            Some(Token::Cover(shape, span)) => Tree::new(shape(Box::new(self.covered(span, depth + 1))), span),
            _ => self.scripted(asker, depth),
        }
    }

    fn single(&mut self, asker: Span) -> Tree {
        if let Some(Token::Tree(tree) | Token::Prime(tree)) =
            self.tokens.next_if(|token| matches!(token, Token::Tree(_) | Token::Prime(_)))
        {
            return tree;
        }
        let span = match self.tokens.peek() {
            Some(&Token::Script(_, span)) if asker == Span::NONE => return Tree::empty(span),
            Some(&Token::Fraction(_, span)) => asker.or(span),
            _ => asker,
        };
        self.mistakes.push((
            span,
            "An operator lacks the character or group that it applies to",
            "An empty one is assumed.",
        ));
        Tree::empty(span)
    }

    fn scripted(&mut self, asker: Span, depth: usize) -> Tree {
        let base = self.single(asker);
        // The operands of the subscripts and of the superscripts, and which came last.
        let (mut chains, mut primes, mut last): ([Vec<Tree>; 2], Vec<Tree>, Option<bool>) = Default::default();
        while let Some(token) = self.tokens.next_if(|token| matches!(token, Token::Script(..) | Token::Prime(_))) {
            let Token::Script(is_up, span) = token else {
                primes.extend(token.into_tree());
                continue;
            };
            if last.replace(is_up) != Some(is_up) && !chains[usize::from(is_up)].is_empty() {
                let help = "Braces must show what it belongs to. It is put on the script of its kind.";
                self.mistakes.push((span, "A script comes back to a level that has been left", help));
            }
            let is_covered = matches!(self.tokens.peek(), Some(Token::Cover(..)));
            let operand = if is_covered { self.covered(span, depth + 1) } else { self.single(span) };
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
