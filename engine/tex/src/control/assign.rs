//! Assignments, with their prefixes (TeX §1208-1280).

use std::rc::Rc;
use std::sync::Arc;

use quoin_boxes::GlueSpec;

use super::{arithmetic, boxes, define, fonts, patterns};
use crate::command::{Command, Extent, Kind, PenaltyList, Prefixes};
use crate::errors::{error, illegal, int_error};
use crate::expand;
use crate::host::Interaction;
use crate::input::Read;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, text};
use crate::scan::{self, Value};
use crate::state::groups::Destination;
use crate::state::parameters::{CodeTable, Int, Slot, Toks};
use crate::state::{Binding, StoredTokens};
use crate::token::{Category, Symbol, Token, TokenList, bare_list};

#[inline]
pub(crate) fn obey(tex: &mut Tex, read: Read) -> Flow {
    prefixed(tex, read, true)
}

/// Does the assignments that may stand before an accented character or the end of a display. Returns what follows.
pub(crate) fn pending(tex: &mut Tex) -> Flow<Read> {
    loop {
        let read = expand::next_nonblank_nonrelax(tex)?;
        if !read.command.is_assignment() {
            return Ok(read);
        }
        prefixed(tex, read, false)?;
    }
}

fn prefixed(tex: &mut Tex, mut read: Read, boxes_allowed: bool) -> Flow {
    let mut prefixes = Prefixes::default();
    while let Command::Prefix(prefix) = read.command {
        prefixes.0 |= prefix.0;
        read = expand::next_nonblank_nonrelax(tex)?;
        if !read.command.is_assignment() {
            return misplaced_prefix(tex, read);
        }
        if tex.env.int(Int::TracingCommands) > 2 && tex.env.dialect.is_extended() {
            tex.trace_command(read.command);
        }
    }
    if prefixes.0 & !Prefixes::GLOBAL.0 != 0 && !matches!(read.command, Command::Def { .. }) {
        prefix_without_macro(tex, read.command)?;
    }
    let global = match tex.env.int(Int::GlobalDefs) {
        0 => prefixes.has(Prefixes::GLOBAL) || matches!(read.command, Command::Def { global: true, .. }),
        forced => forced > 0,
    };
    match read.command {
        Command::Def { expand, .. } => define::macro_(tex, prefixes, expand, global)?,
        Command::Let => define::let_(tex, global)?,
        Command::SetBox => set_box(tex, global, boxes_allowed)?,
        _ => unprefixed(tex, read, global)?,
    }
    if let Some(token) = tex.job.after_assignment.take() {
        tex.input.back_up(token);
    }
    Ok(())
}

#[cold]
fn misplaced_prefix(tex: &mut Tex, read: Read) -> Flow {
    tex.input.back_up(read.token);
    let more = if tex.env.dialect.is_extended() { " or \\protected" } else { "" };
    let help = format!("I'll pretend you didn't say \\long or \\outer or \\global{more}.");
    error(tex, text!(&tex.env, "You can't use a prefix with `", read.command, "'"), &help)
}

#[cold]
fn prefix_without_macro(tex: &mut Tex, command: Command) -> Flow {
    let names = &["long", "outer", "protected"][..if tex.env.dialect.is_extended() { 3 } else { 2 }];
    let quoted: Vec<Vec<u8>> = names.iter().map(|name| text!(&tex.env, "`", Esc(name), "'")).collect();
    let message = text!(&tex.env, "You can't use ", quoted.join(&b" or "[..]), " with `", command, "'");
    error(tex, message, &format!("I'll pretend you didn't say \\{} here.", names.join(" or \\")))
}

fn unprefixed(tex: &mut Tex, read: Read, global: bool) -> Flow {
    match read.command {
        Command::Variable(kind, slot) => variable(tex, read.symbol(), kind, slot, global)?,
        Command::Register(kind) => {
            let slot = Slot::register(scan::register(tex)?);
            variable(tex, read.symbol(), kind, slot, global)?;
        }
        Command::Arithmetic(operation) => arithmetic::apply(tex, operation, global)?,
        Command::FutureLet => define::future_let(tex, global)?,
        Command::CharDef | Command::MathCharDef | Command::RegisterDef(_) => {
            define::shorthand(tex, read.command, global)?
        }
        Command::Read | Command::ReadLine => define::read(tex, read.command == Command::ReadLine, global)?,
        Command::Penalties(list) => penalties(tex, list, global)?,
        Command::FontCode(code) => crate::pdftex::set_font_code(tex, code)?,
        Command::Code(table) => code(tex, table, global)?,
        Command::SelectFont(font) => {
            tex.assign(Binding::Code(CodeTable::Font, CodeTable::CURRENT_FONT, font.0.into()), global)
        }
        Command::Family(size) => fonts::set_family(tex, size, global)?,
        Command::DefineFont => fonts::define(tex, global)?,
        Command::Pdf(action) => crate::pdftex::derive_font(tex, action, global)?,
        Command::FontDimen => fonts::set_dimen(tex)?,
        Command::HyphenChar | Command::SkewChar => fonts::set_character(tex, read.command)?,
        Command::ParShape => par_shape(tex, global)?,
        Command::BoxDimen(extent) => box_dimen(tex, extent)?,
        Command::Hyphenation => patterns::exceptions(tex)?,
        Command::Patterns => patterns::patterns(tex, read.symbol())?,
        Command::Interaction(mode) => set_interaction(tex, mode),
        command => list_or_page_state(tex, command)?,
    }
    Ok(())
}

#[inline]
fn variable(tex: &mut Tex, owner: Symbol, kind: Kind, slot: Slot, global: bool) -> Flow {
    scan::equals(tex)?;
    if kind == Kind::Tokens {
        return tokens(tex, owner, slot, global);
    }
    let value = scan_value(tex, kind)?;
    if kind < Kind::Glue || !tex.pace.glue_is_copy {
        store_new(tex, slot, value, global);
    } else if global || !tex.env.dialect.is_extended() || value != Value::of(tex, kind, slot) {
        store(tex, slot, value, global);
    } else if tex.env.int(Int::TracingAssigns) > 0 {
        let variable = if kind == Kind::Glue { Binding::Glue } else { Binding::MuGlue };
        crate::print::trace_binding(tex, "reassigning", &variable(slot, GlueSpec::ZERO));
    }
    Ok(())
}

#[inline]
pub(super) fn scan_value(tex: &mut Tex, kind: Kind) -> Flow<Value> {
    Ok(match kind {
        Kind::Int | Kind::Tokens => Value::Int(scan::int(tex)?),
        Kind::Dimen => Value::Dimen(scan::dimen(tex)?),
        Kind::Glue => Value::Glue(scan::glue(tex)?),
        Kind::MuGlue => Value::MuGlue(scan::mu_glue(tex)?),
    })
}

/// Stores a value that is not a copy of another variable's.
#[inline]
pub(super) fn store_new(tex: &mut Tex, slot: Slot, mut value: Value, global: bool) {
    if let Value::Glue(glue) | Value::MuGlue(glue) = &mut value
        && tex.env.dialect.is_extended()
    {
        glue.home = (slot.0 % 255) as u8 + 1;
    }
    store(tex, slot, value, global);
}

#[inline]
fn store(tex: &mut Tex, slot: Slot, value: Value, global: bool) {
    let tidy = |glue: GlueSpec| if glue.is_zero() { GlueSpec::ZERO } else { glue };
    match value {
        Value::Int(value) => tex.assign(Binding::Int(slot, value), global),
        Value::Dimen(value) => tex.assign(Binding::Dimen(slot, value), global),
        Value::Glue(value) => tex.assign(Binding::Glue(slot, tidy(value)), global),
        Value::MuGlue(value) => tex.assign(Binding::MuGlue(slot, tidy(value)), global),
    }
}

fn tokens(tex: &mut Tex, owner: Symbol, slot: Slot, global: bool) -> Flow {
    let read = expand::next_nonblank_nonrelax(tex)?;
    let list: TokenList = match read.command {
        Command::Variable(Kind::Tokens, source) => scan::stored_tokens(tex, source),
        Command::Register(Kind::Tokens) => {
            scan::register(tex).map(|number| scan::stored_tokens(tex, Slot::register(number)))?
        }
        command => {
            if !command.has(Category::BeginGroup) {
                tex.input.back_up(read.token);
                scan::left_brace(tex)?;
            }
            match scan::text_after_brace(tex, owner)? {
                list if slot != Toks::Output.into() || list.is_empty() => list,
                list => [Token::OPEN].iter().chain(&*list).chain(&[Token::CLOSE]).copied().collect(),
            }
        }
    };
    let has_stamps = list.iter().any(|token| token.stamp() != 0);
    let file = tex.input.file_id().filter(|_| has_stamps && slot.register_number().is_some());
    let list = if has_stamps && file.is_none() { bare_list(&list) } else { list };
    let stored =
        StoredTokens { list: (!list.is_empty()).then_some(list), stamped: file.map(|file| (file, tex.job.pages)) };
    tex.assign(Binding::Tokens(slot, stored), global);
    Ok(())
}

fn code(tex: &mut Tex, table: CodeTable, global: bool) -> Flow {
    let code = scan::char_code(tex)?;
    scan::equals(tex)?;
    let mut value = scan::int(tex)?;
    if value > table.largest() || (value < 0 && table != CodeTable::Delimiter) {
        let range = if table == CodeTable::Delimiter { "at most " } else { "in the range 0.." };
        let message = text!(&tex.env, "Invalid code (", value, "), should be ", range, table.largest());
        error(tex, message, "I'm going to use 0 instead of that illegal code value.")?;
        value = 0;
    }
    tex.assign(Binding::Code(table, code, value), global);
    Ok(())
}

fn set_box(tex: &mut Tex, global: bool, is_allowed: bool) -> Flow {
    let number = scan::register(tex)?;
    scan::equals(tex)?;
    if is_allowed {
        return boxes::scan_box(tex, Destination::Register { number, global });
    }
    let help = "Sorry, \\setbox is not allowed after \\halign in a display,\n\
                or between \\accent and an accented character.";
    error(tex, text!(&tex.env, "Improper ", Esc("setbox")), help)
}

fn box_dimen(tex: &mut Tex, extent: Extent) -> Flow {
    let number = scan::register(tex)?;
    scan::equals(tex)?;
    let length = scan::dimen(tex)?;
    if let Some(content) = tex.env.box_mut(number).as_mut().map(Arc::make_mut) {
        match extent {
            Extent::Width => content.width = length,
            Extent::Height => content.height = length,
            Extent::Depth => content.depth = length,
        }
    }
    Ok(())
}

/// A count and that many values, or `None` if the count is not positive.
fn counted<T>(tex: &mut Tex, value: fn(&mut Tex) -> Flow<T>) -> Flow<Option<Rc<[T]>>> {
    scan::equals(tex)?;
    let count = scan::int(tex)?;
    if i64::from(count) > Tex::MAX_TOKENS as i64 / 2 {
        return crate::errors::overflow(tex, "main memory size", Tex::MAX_TOKENS);
    }
    let values: Rc<[T]> = (0..count).map(|_| value(tex)).collect::<Flow<_>>()?;
    Ok((count > 0).then_some(values))
}

fn par_shape(tex: &mut Tex, global: bool) -> Flow {
    let shape = counted(tex, |tex| Ok((scan::dimen(tex)?, scan::dimen(tex)?)))?;
    tex.assign(Binding::ParShape(shape), global);
    Ok(())
}

fn penalties(tex: &mut Tex, list: PenaltyList, global: bool) -> Flow {
    let values = counted(tex, scan::int)?;
    tex.assign(Binding::Penalties(list, values), global);
    Ok(())
}

pub(crate) fn set_interaction(tex: &mut Tex, mode: Interaction) {
    tex.out.end_line();
    tex.job.interaction = mode.min(tex.job.options.most_interaction);
    tex.out.set_terminal(mode > Interaction::Batch);
}

/// The quantities that belong to a list or to the page, and know nothing of groups.
fn list_or_page_state(tex: &mut Tex, command: Command) -> Flow {
    let mode = tex.lists.mode();
    if (command == Command::SpaceFactor && !mode.is_horizontal())
        || (command == Command::PrevDepth && !mode.is_vertical())
    {
        return illegal(tex, command);
    }
    scan::equals(tex)?;
    match command {
        Command::PrevDepth => tex.lists.current.prev_depth = scan::dimen(tex)?,
        Command::SpaceFactor => match scan::int(tex)? {
            factor @ 1..=32767 => tex.lists.current.space_factor = factor,
            other => int_error(tex, "Bad space factor", "I allow only values in the range 1..32767 here.", other)?,
        },
        Command::PrevGraf => match scan::int(tex)? {
            lines @ 0.. => *tex.lists.previous_lines() = lines,
            other => int_error(tex, text!(&tex.env, "Bad ", command), "I allow only nonnegative values here.", other)?,
        },
        Command::PageDimen(index) => {
            let length = scan::dimen(tex)?;
            tex.page.set_dimen(index, length);
        }
        Command::InteractionMode => match scan::int(tex)? {
            mode @ 0..=3 => {
                use Interaction::*;
                set_interaction(tex, [Batch, Nonstop, Scroll, ErrorStop][mode as usize]);
            }
            other => {
                let help =
                    "Modes are 0=batch, 1=nonstop, 2=scroll, and\n3=errorstop. Proceed, and I'll ignore this case.";
                int_error(tex, "Bad interaction mode", help, other)?;
            }
        },
        Command::DeadCycles => tex.page.dead_cycles = scan::int(tex)?,
        _ => tex.page.insert_penalties = scan::int(tex)?,
    }
    Ok(())
}
