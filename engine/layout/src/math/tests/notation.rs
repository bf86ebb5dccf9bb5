//! Reads the formulas of `cases.tex`: TeX's own notation, with a space after every word and lengths in `sp` or `mu`.

use std::mem::take;
use std::str::SplitWhitespace;

use quoin_boxes::pack::Size;
use quoin_boxes::{GlueOrigin, GlueSpec, KernKind, Node, Rule, Scaled, Span, pack};

use crate::math::{AccentStyle, Atom, AtomKind, Delimiter, Field, Fraction, Item, Limits, MathChar, Side, Style};

const SPAN: Span = Span::NONE;
const CLASSES: [(&str, AtomKind); 10] = [
    (r"\mathord", AtomKind::Ord),
    (r"\mathop", AtomKind::Op(Limits::Display)),
    (r"\mathbin", AtomKind::Bin),
    (r"\mathrel", AtomKind::Rel),
    (r"\mathopen", AtomKind::Open),
    (r"\mathclose", AtomKind::Close),
    (r"\mathpunct", AtomKind::Punct),
    (r"\mathinner", AtomKind::Inner),
    (r"\overline", AtomKind::Over),
    (r"\underline", AtomKind::Under),
];

pub(super) fn parse(source: &str) -> Vec<Item> {
    Reader(source.split_whitespace()).list().0
}

fn char_of(code: u32) -> MathChar {
    MathChar { family: (code >> 8) as u8 % 16, code: code % 256 }
}

fn atom(kind: AtomKind, nucleus: Field) -> Item {
    Item::Atom(Atom::new(kind, nucleus, SPAN))
}

fn last_atom(list: &mut [Item]) -> &mut Atom {
    let Some(Item::Atom(atom)) = list.last_mut() else { panic!("no atom") };
    atom
}

struct Reader<'a>(SplitWhitespace<'a>);

impl Reader<'_> {
    /// Reads up to `}` or `\right`, and tells whether it was `\middle` instead.
    fn list(&mut self) -> (Vec<Item>, bool) {
        let mut list = Vec::new();
        while let Some(word) = self.0.next() {
            match word {
                "}" | r"\right" | r"\middle" => return (list, word == r"\middle"),
                "^" => last_atom(&mut list).superscript = self.field(),
                "_" => last_atom(&mut list).subscript = self.field(),
                r"\limits" => last_atom(&mut list).kind = AtomKind::Op(Limits::Always),
                r"\nolimits" => last_atom(&mut list).kind = AtomKind::Op(Limits::Never),
                r"\over" | r"\abovewithdelims" => {
                    let (left, right, thickness) = match word {
                        r"\over" => Default::default(),
                        _ => (self.delimiter(), self.delimiter(), Some(self.length())),
                    };
                    let (denominator, goes_on) = self.list();
                    let (numerator, denominator) = (take(&mut list), Some(denominator));
                    let fraction = Fraction { numerator, denominator, thickness, left, right, span: SPAN };
                    return (vec![Item::Fraction(fraction.into())], goes_on);
                }
                _ => list.push(self.item(word)),
            }
        }
        (list, false)
    }

    fn item(&mut self, word: &str) -> Item {
        if let Some(&(_, kind)) = CLASSES.iter().find(|(name, _)| *name == word) {
            return atom(kind, self.field());
        }
        match word {
            "{" => atom(AtomKind::Ord, self.rest_of_field()),
            r"\m" => {
                let code = self.hex();
                atom(CLASSES[code as usize >> 12].1, Field::Char(char_of(code)))
            }
            r"\radical" => atom(AtomKind::Radical(self.delimiter_code()), self.field()),
            r"\mathaccent" => atom(AtomKind::Accent(char_of(self.hex()), AccentStyle::default()), self.field()),
            r"\hat" | r"\fixed" | r"\below" => {
                let style = AccentStyle { is_fixed: word == r"\fixed", is_bottom: word == r"\below" };
                atom(AtomKind::Accent(MathChar { family: 0, code: 0x302 }, style), self.field())
            }
            r"\left" => self.fenced(),
            r"\centered" => {
                let rule = Rule { width: Scaled::POINT, height: self.length(), depth: Scaled::ZERO, span: SPAN };
                let stacked = pack::vertical(vec![Node::Rule(rule)], Size::NATURAL, Scaled::MAX, SPAN).node;
                atom(AtomKind::VCenter, Field::Box(stacked.into()))
            }
            r"\mathchoice" => Item::Choice(Box::new(std::array::from_fn(|_| {
                self.0.next();
                self.list().0
            }))),
            r"\displaystyle" => Item::Style(Style::Display),
            r"\textstyle" => Item::Style(Style::Text),
            r"\scriptstyle" => Item::Style(Style::Script),
            r"\scriptscriptstyle" => Item::Style(Style::ScriptScript),
            r"\nonscript" => Item::Node(Node::glue(GlueSpec::ZERO, GlueOrigin::NonScript, SPAN)),
            r"\mskip" => Item::Node(Node::glue(GlueSpec::fixed(self.length()), GlueOrigin::Mu, SPAN)),
            r"\mkern" => Item::Node(Node::kern(self.length(), KernKind::Mu, SPAN)),
            r"\nobreak" => Item::Node(Node::penalty(10_000, SPAN)),
            "+" => atom(AtomKind::Bin, Field::Char(char_of(0x2B))),
            "=" => atom(AtomKind::Rel, Field::Char(char_of(0x3D))),
            letter => atom(AtomKind::Ord, Field::Char(MathChar { family: 1, code: letter.as_bytes()[0].into() })),
        }
    }

    fn fenced(&mut self) -> Item {
        let (mut items, mut side) = (Vec::new(), Side::Left);
        loop {
            items.push(Item::Boundary { side, delimiter: self.delimiter(), span: SPAN });
            if side == Side::Right {
                return atom(AtomKind::Inner, Field::List(items));
            }
            let (inner, goes_on) = self.list();
            items.extend(inner);
            side = if goes_on { Side::Middle } else { Side::Right };
        }
    }

    fn field(&mut self) -> Field {
        assert_eq!(self.0.next(), Some("{"));
        self.rest_of_field()
    }

    fn rest_of_field(&mut self) -> Field {
        match &mut self.list().0 {
            list if list.len() != 1 => Field::List(take(list)),
            list => match &mut list[0] {
                Item::Atom(only) if only.kind == AtomKind::Ord && !only.has_scripts() => take(&mut only.nucleus),
                _ => Field::List(take(list)),
            },
        }
    }

    fn hex(&mut self) -> u32 {
        u32::from_str_radix(&self.0.next().unwrap()[1..], 16).unwrap()
    }

    fn delimiter(&mut self) -> Delimiter {
        assert_eq!(self.0.next(), Some(r"\d"));
        self.delimiter_code()
    }

    fn delimiter_code(&mut self) -> Delimiter {
        let code = self.hex();
        Delimiter { small: char_of(code >> 12), large: char_of(code) }
    }

    fn length(&mut self) -> Scaled {
        let word = self.0.next().unwrap();
        let (number, unit) = word.split_at(word.len() - 2);
        Scaled(number.parse().unwrap()) * if unit == "sp" { 1 } else { 1 << 16 }
    }
}
