//! The commands of math mode, and the atoms that they make (TeX §1150-1177).

use quoin_boxes::{GlueOrigin, GlueSpec, Node, Span};
use quoin_layout::math::{AccentStyle, Atom, AtomKind, Delimiter, Field, Item, Limits, MathChar, Side};

use super::groups;
use crate::control::formula;
use crate::control::machine::Machine;
use crate::control::reports::recover;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::{Category, CodeTable, Command, Int, MathClass, MathCode, Notation, Symbol, UNICODE_DELIMITER};
use crate::lists::Mode;
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::state::{AtomPart, FormulaKind, GroupKind};
use crate::tokenize::{Raise, Tokenize};

/// The class whose family is `\fam`, if that names one.
const VARIABLE_CLASS: u8 = 7;

/// Obeys a command that is special to math mode. Says whether it was one.
pub(crate) fn obey(tex: &mut Machine, read: Read) -> Flow<bool> {
    let span = tex.input.locate(read.token);
    match read.command {
        Command::Character(Category::BeginGroup, _) => {
            push(tex, AtomKind::Ord, Field::Empty, span);
            groups::begin(tex, GroupKind::MathField(AtomPart::Nucleus))?;
        }
        Command::Character(Category::Superscript, _) => script(tex, AtomPart::Superscript, span)?,
        Command::Character(Category::Subscript, _) => script(tex, AtomPart::Subscript, span)?,
        Command::MathClass(class) => begin_atom(tex, kind_of(class), span)?,
        Command::Limits(limits) => set_limits(tex, limits)?,
        Command::Radical(notation) => {
            let scanner: &mut Scanner = &mut tex.scanner();
            let sign = delimiter(if notation == Notation::Classic {
                scanner.delimiter_code()?
            } else {
                scanner.unicode_delimiter()?
            });
            begin_atom(tex, AtomKind::Radical(sign), span)?;
        }
        Command::Accent | Command::MathAccent(_) => accent(tex, read.command, span)?,
        Command::VCenter => groups::begin_vcenter(tex, span)?,
        Command::Style(style) => tex.lists.current.items.push(Item::Style(style)),
        Command::NonScript => tex.lists.current.push(Node::glue(GlueSpec::ZERO, GlueOrigin::NonScript, span)),
        Command::MathChoice => {
            tex.lists.current.items.push(Item::Choice(Box::default()));
            groups::begin_choice(tex, 0)?;
        }
        Command::Fraction(bar, is_delimited) => groups::fraction(tex, bar, is_delimited, span)?,
        Command::Fence(Side::Left) => groups::left(tex, span)?,
        Command::Fence(side) if tex.env.group() == Some(GroupKind::MathLeft) => groups::right(tex, side, span)?,
        Command::Fence(side) if matches!(tex.env.group(), Some(GroupKind::MathShift(_))) => {
            groups::extra_right(tex, side)?
        }
        Command::Fence(_) => recover::mismatched(&mut tex.tokenizer(), read)?,
        Command::EquationNumber(side) => equation_number(tex, read, side, span)?,
        _ => match math_code(&mut tex.scanner(), read)? {
            Code::Math(code) => push(tex, class_of(code), Field::Char(math_char(tex, code)), span),
            Code::Activated => {}
            Code::None => return Ok(false),
        },
    }
    Ok(true)
}

fn equation_number(tex: &mut Machine, read: Read, side: Side, span: Span) -> Flow {
    match tex.env.group() {
        _ if tex.lists.mode() != Mode::DisplayMath => recover::illegal(tex, read.command),
        Some(GroupKind::MathShift(_)) => formula::begin_inline(tex, FormulaKind::EquationNumber(side), span),
        _ => recover::mismatched(&mut tex.tokenizer(), read),
    }
}

enum Code {
    Math(MathCode),
    /// What the active character stands for is waiting to be read.
    Activated,
    /// The command is not a character of any kind.
    None,
}

#[inline]
fn math_code(scanner: &mut Scanner, read: Read) -> Flow<Code> {
    let character = match read.command {
        _ if scanner.respell_read(read)? => return Ok(Code::Activated),
        command if let Some(code) = command.as_glyph() => code,
        Command::CharNumber => scanner.short_char_code()?.into(),
        Command::GivenMathChar(code) => return Ok(Code::Math(MathCode::from_classic(code.into()))),
        Command::GivenUnicodeMathChar(handle) => return Ok(Code::Math(MathCode(scanner.env.names.number_of(handle)))),
        Command::Delimiter(Notation::Classic) => {
            return Ok(Code::Math(MathCode::from_classic(scanner.delimiter_code()? >> 12)));
        }
        Command::MathCharNumber(notation) | Command::Delimiter(notation) => {
            return scanner.math_code(notation).map(Code::Math);
        }
        _ => return Ok(Code::None),
    };
    let code: MathCode = scanner.env.math_code(character);
    if !code.is_active() {
        return Ok(Code::Math(code));
    }
    let symbol: Symbol = scanner.env.active_symbol(character);
    let read = scanner.expand_from(Read { token: symbol.token(), command: scanner.env.command(symbol) })?;
    scanner.input.back_up(read.token);
    Ok(Code::Activated)
}

fn math_char(tex: &Machine, code: MathCode) -> MathChar {
    let family: u8 = match u8::try_from(tex.env.int(Int::Fam)) {
        Ok(family) if code.class() == VARIABLE_CLASS && (family < 16 || tex.env.dialect.is_xetex()) => family,
        _ => code.family(),
    };
    MathChar { family, code: code.character() }
}

fn class_of(code: MathCode) -> AtomKind {
    match code.class() {
        1 => AtomKind::Op(Limits::Display),
        2 => AtomKind::Bin,
        3 => AtomKind::Rel,
        4 => AtomKind::Open,
        5 => AtomKind::Close,
        6 => AtomKind::Punct,
        _ => AtomKind::Ord,
    }
}

fn kind_of(class: MathClass) -> AtomKind {
    match class {
        MathClass::Ord => AtomKind::Ord,
        MathClass::Op => AtomKind::Op(Limits::Display),
        MathClass::Bin => AtomKind::Bin,
        MathClass::Rel => AtomKind::Rel,
        MathClass::Open => AtomKind::Open,
        MathClass::Close => AtomKind::Close,
        MathClass::Punct => AtomKind::Punct,
        MathClass::Inner => AtomKind::Inner,
        MathClass::Under => AtomKind::Under,
        MathClass::Over => AtomKind::Over,
    }
}

#[inline]
pub(super) fn push(tex: &mut Machine, kind: AtomKind, nucleus: Field, span: Span) {
    tex.lists.current.items.push(Item::Atom(Atom::new(kind, nucleus, span)));
}

fn begin_atom(tex: &mut Machine, kind: AtomKind, span: Span) -> Flow {
    push(tex, kind, Field::Empty, span);
    scan_field(tex, AtomPart::Nucleus)
}

/// A part of the atom that the current list ends with.
pub(super) fn last_field<'a>(tex: &'a mut Machine, part: AtomPart) -> Option<&'a mut Field> {
    let Some(Item::Atom(atom)) = tex.lists.current.items.last_mut() else { return None };
    Some(match part {
        AtomPart::Nucleus => &mut atom.nucleus,
        AtomPart::Superscript => &mut atom.superscript,
        AtomPart::Subscript => &mut atom.subscript,
    })
}

/// Reads a character into a part of the last atom, or begins the group that will fill it.
fn scan_field(tex: &mut Machine, part: AtomPart) -> Flow {
    loop {
        let read = tex.scanner().next_nonblank_nonrelax()?;
        match math_code(&mut tex.scanner(), read)? {
            Code::Activated => tex.tick()?,
            Code::Math(code) => {
                let char = math_char(tex, code);
                if let Some(field) = last_field(tex, part) {
                    *field = Field::Char(char);
                }
                return Ok(());
            }
            Code::None => {
                if !read.command.has(Category::BeginGroup) {
                    tex.input.back_up(read.token);
                    tex.scanner().left_brace()?;
                }
                return groups::begin(tex, GroupKind::MathField(part));
            }
        }
    }
}

fn script(tex: &mut Machine, part: AtomPart, span: Span) -> Flow {
    let is_free = last_field(tex, part).map(|field| field.is_empty());
    if is_free != Some(true) {
        push(tex, AtomKind::Ord, Field::Empty, span);
    }
    match (is_free, part) {
        (Some(false), AtomPart::Superscript) => {
            tex.error("Double superscript", "I treat `x^1^2' essentially like `x^1{}^2'.")?;
        }
        (Some(false), _) => tex.error("Double subscript", "I treat `x_1_2' essentially like `x_1{}_2'.")?,
        _ => {}
    }
    scan_field(tex, part)
}

fn set_limits(tex: &mut Machine, wanted: Limits) -> Flow {
    if let Some(Item::Atom(Atom { kind: AtomKind::Op(limits), .. })) = tex.lists.current.items.last_mut() {
        *limits = wanted;
        return Ok(());
    }
    let help = "I'm ignoring this misplaced \\limits or \\nolimits command.";
    tex.error("Limit controls must follow a math operator", help)
}

fn accent(tex: &mut Machine, command: Command, span: Span) -> Flow {
    if command == Command::Accent {
        let message = text!(&tex.env, "Please use ", Esc("mathaccent"), " for accents in math mode");
        let help = "I'm changing \\accent to \\mathaccent here; wish me luck.\n\
                    (Accents are not the same in formulas as they are in text.)";
        tex.error(message, help)?;
    }
    let (scanner, mut style): (&mut Scanner, AccentStyle) = (&mut tex.scanner(), AccentStyle::default());
    let notation: Notation = if let Command::MathAccent(notation) = command { notation } else { Notation::Classic };
    if notation == Notation::Parts {
        style.is_fixed = scanner.keyword("fixed")?;
        style.is_bottom = !style.is_fixed && scanner.keyword("bottom")?;
        style.is_fixed |= style.is_bottom && scanner.keyword("fixed")?;
    }
    let code: MathCode = scanner.math_code(notation)?;
    begin_atom(tex, AtomKind::Accent(math_char(tex, code), style), span)
}

fn delimiter(code: i32) -> Delimiter {
    if code >= UNICODE_DELIMITER {
        let small: MathChar = MathChar { family: (code >> 21) as u8, code: MathCode(code as u32).character() };
        return Delimiter { small, large: MathChar::default() };
    }
    let char = |bits: i32| MathChar { family: (bits >> 8) as u8 & 15, code: bits as u32 & 255 };
    Delimiter { small: char(code >> 12), large: char(code) }
}

pub(super) fn scan_delimiter(scanner: &mut Scanner) -> Flow<Delimiter> {
    let mut read = scanner.next_nonblank_nonrelax()?;
    while scanner.respell_read(read)? {
        read = scanner.next_nonblank_nonrelax()?;
    }
    let code = match read.command {
        command if let Some((Category::Letter | Category::Other, code)) = command.as_character() => {
            scanner.env.code(CodeTable::Delimiter, code)
        }
        Command::Delimiter(Notation::Classic) => scanner.delimiter_code()?,
        Command::Delimiter(notation) => {
            let code: MathCode = scanner.math_code(notation)?;
            UNICODE_DELIMITER + (i32::from(code.family()) << 21) + code.character() as i32
        }
        _ => -1,
    };
    if code >= 0 {
        return Ok(delimiter(code));
    }
    scanner.input.back_up(read.token);
    let help = "I was expecting to see something like `(' or `\\{' or\n\
                `\\}' here. If you typed, e.g., `{' instead of `\\{', you\n\
                should probably delete the `{' by typing `1' now, so that\n\
                braces don't get unbalanced. Otherwise just proceed.\n\
                Acceptable delimiters are characters whose \\delcode is\n\
                nonnegative, or you can use `\\delimiter <delimiter code>'.";
    scanner.error("Missing delimiter (. inserted)", help)?;
    Ok(Delimiter::default())
}
