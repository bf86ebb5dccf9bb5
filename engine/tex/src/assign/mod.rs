//! Assignments, with their prefixes (TeX §1208-1280).

mod arithmetic;
mod define;
pub(crate) mod font_expansion;
mod fonts;
mod native_fonts;
mod patterns;
mod pdf_fonts;
pub(crate) mod read;
mod variables;
mod xetex_codes;

use crate::flow::Flow;
use crate::input::Read;
use crate::language::{CodeTable, Command, Int, Interaction, Prefixes, Slot};
use crate::scan::Scanner;
use crate::show::{Esc, text};
use crate::state::Binding;
use crate::tokenize::Raise;

/// An assignment to a box register, a list or the page, whose prefixes have been read. A [`Scanner`] cannot change
/// those, so the caller does the rest, and then calls [`finish`].
#[derive(Clone, Copy)]
pub(crate) struct ListAssignment {
    pub(crate) command: Command,
    pub(crate) global: bool,
}

/// Does an assignment, or returns what is left of it to do.
pub(crate) fn obey(scanner: &mut Scanner, mut read: Read) -> Flow<Option<ListAssignment>> {
    let mut prefixes = Prefixes::default();
    while let Command::Prefix(prefix) = read.command {
        prefixes.0 |= prefix.0;
        read = scanner.next_nonblank_nonrelax()?;
        if !read.command.is_assignment() {
            return misplaced_prefix(scanner, read).map(|()| None);
        }
        if scanner.env.int(Int::TracingCommands) > 2 && scanner.env.dialect.is_extended() {
            scanner.trace_command(read.command);
        }
    }
    if prefixes.0 & !Prefixes::GLOBAL.0 != 0 && !matches!(read.command, Command::Def { .. }) {
        prefix_without_macro(scanner, read.command)?;
    }
    let global = match scanner.env.int(Int::GlobalDefs) {
        0 => prefixes.has(Prefixes::GLOBAL) || matches!(read.command, Command::Def { global: true, .. }),
        forced => forced > 0,
    };
    match read.command {
        Command::Def { expand, .. } => define::macro_(scanner, prefixes, expand, global)?,
        Command::Let => define::let_(scanner, global)?,
        command if !unprefixed(scanner, read, global)? => return Ok(Some(ListAssignment { command, global })),
        _ => {}
    }
    finish(scanner);
    Ok(None)
}

/// Unreads the token of `\afterassignment`.
#[inline]
pub(crate) fn finish(scanner: &mut Scanner) {
    if let Some(token) = scanner.job.after_assignment.take() {
        scanner.input.back_up(token);
    }
}

#[cold]
fn misplaced_prefix(scanner: &mut Scanner, read: Read) -> Flow {
    scanner.input.back_up(read.token);
    let more = if scanner.env.dialect.is_extended() { " or \\protected" } else { "" };
    let help = format!("I'll pretend you didn't say \\long or \\outer or \\global{more}.");
    scanner.error(text!(scanner.env, "You can't use a prefix with `", read.command, "'"), &help)
}

#[cold]
fn prefix_without_macro(scanner: &mut Scanner, command: Command) -> Flow {
    let names = &["long", "outer", "protected"][..if scanner.env.dialect.is_extended() { 3 } else { 2 }];
    let quoted: Vec<Vec<u8>> = names.iter().map(|name| text!(scanner.env, "`", Esc(name), "'")).collect();
    let message = text!(scanner.env, "You can't use ", quoted.join(&b" or "[..]), " with `", command, "'");
    scanner.error(message, &format!("I'll pretend you didn't say \\{} here.", names.join(" or \\")))
}

/// Says whether the assignment is one that a scanner can do.
fn unprefixed(scanner: &mut Scanner, read: Read, global: bool) -> Flow<bool> {
    match read.command {
        Command::Variable(kind, slot) => variables::variable(scanner, read.symbol(), kind, slot, global)?,
        Command::Register(kind) => {
            let slot = Slot::register(scanner.register()?);
            variables::variable(scanner, read.symbol(), kind, slot, global)?;
        }
        Command::Arithmetic(operation) => arithmetic::apply(scanner, operation, global)?,
        Command::FutureLet => define::future_let(scanner, global)?,
        Command::CharDef | Command::MathCharDef(_) | Command::RegisterDef(_) => {
            define::shorthand(scanner, read.command, global)?
        }
        Command::Read | Command::ReadLine => define::read(scanner, read.command == Command::ReadLine, global)?,
        Command::Penalties(list) => variables::penalties(scanner, list, global)?,
        Command::FontCode(code) => pdf_fonts::set_font_code(scanner, code)?,
        Command::Code(table) => variables::code(scanner, table, global)?,
        Command::UnicodeCode(table, notation) => xetex_codes::set_code(scanner, table, notation, global)?,
        Command::CharClass => xetex_codes::set_class(scanner, global)?,
        Command::InterCharTokens => xetex_codes::set_inter_char_tokens(scanner, read.symbol(), global)?,
        Command::SelectFont(font) => {
            scanner.assign(Binding::Code(CodeTable::Font, CodeTable::CURRENT_FONT, font.0.into()), global)
        }
        Command::Family(size) => fonts::set_family(scanner, size, global)?,
        Command::DefineFont => fonts::define(scanner, global)?,
        Command::Pdf(action) => pdf_fonts::derive_font(scanner, action, global)?,
        Command::FontDimen => fonts::set_dimen(scanner)?,
        Command::HyphenChar | Command::SkewChar => fonts::set_character(scanner, read.command)?,
        Command::ParShape => variables::par_shape(scanner, global)?,
        Command::BoxDimen(extent) => variables::box_dimen(scanner, extent)?,
        Command::Hyphenation => patterns::exceptions(scanner)?,
        Command::Patterns => patterns::patterns(scanner, read.symbol())?,
        Command::Interaction(mode) => set_interaction(scanner, mode),
        Command::InteractionMode => interaction_mode(scanner)?,
        _ => return Ok(false),
    }
    Ok(true)
}

fn set_interaction(scanner: &mut Scanner, mode: Interaction) {
    scanner.job.out.end_line();
    scanner.job.interaction = mode.min(scanner.job.options.most_interaction);
    scanner.job.out.set_terminal(mode > Interaction::Batch);
}

fn interaction_mode(scanner: &mut Scanner) -> Flow {
    use Interaction::*;
    scanner.equals()?;
    match scanner.int()? {
        mode @ 0..=3 => set_interaction(scanner, [Batch, Nonstop, Scroll, ErrorStop][mode as usize]),
        other => {
            let help: &str =
                "Modes are 0=batch, 1=nonstop, 2=scroll, and\n3=errorstop. Proceed, and I'll ignore this case.";
            scanner.int_error("Bad interaction mode", help, other)?;
        }
    }
    Ok(())
}
