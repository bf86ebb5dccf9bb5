//! The commands that do the same in every mode and change no list.
//!
//! They are most of what LaTeX runs, so one [`Scanner`] is kept for as long as nothing else comes.

use super::messages;
use super::output::streams;
use crate::assign::ListAssignment;
use crate::flow::Flow;
use crate::input::{Purpose, Read};
use crate::language::{Category, CodeTable, Command, Int, Spelling, Symbol, Token, assignments};
use crate::scan::Scanner;
use crate::state::{GroupKind, Hint};
use crate::tokenize::Tokenize;
use crate::{assign, input};

/// What a [`Scanner`] has to leave to the whole machine.
pub(super) enum ListWork {
    Pause,
    Assignment(ListAssignment),
    /// It has been traced, and its step counted.
    Command(Read),
}

/// Obeys commands until one needs the lists. `first` is one that has been read already.
#[inline(always)]
pub(super) fn obey_commands(scanner: &mut Scanner, mut first: Option<Read>) -> Flow<ListWork> {
    use Command::*;
    loop {
        let read: input::Read = match first.take() {
            Some(read) => read,
            None if scanner.job.work.wants_pause && !scanner.lists.is_output_active() => return Ok(ListWork::Pause),
            None => scanner.next_expanded_inline()?,
        };
        scanner.tick()?;
        scanner.input.locate(read.token);
        if scanner.env.int(Int::TracingCommands) > 0 {
            scanner.trace_command(read.command);
        }
        match read.command {
            Relax | Shielded => {}
            assignments!() => {
                if let Some(rest) = assign::obey(scanner, read)? {
                    return Ok(ListWork::Assignment(rest));
                }
            }
            Character(Category::BeginGroup, _) if !scanner.lists.mode().is_math() => {
                scanner.begin_group(GroupKind::Simple)?;
            }
            Character(Category::EndGroup, _) if matches!(scanner.env.group(), Some(GroupKind::Simple)) => {
                scanner.end_group();
            }
            BeginGroup => scanner.begin_group(GroupKind::SemiSimple)?,
            EndGroup if matches!(scanner.env.group(), Some(GroupKind::SemiSimple)) => scanner.end_group(),
            IgnoreSpaces => first = Some(scanner.next_nonblank()?),
            AfterAssignment => scanner.job.after_assignment = Some(scanner.next_unexpanded()?.token),
            AfterGroup => {
                let token: Token = scanner.next_unexpanded()?.token;
                scanner.env.save_for_after_group(token.bare());
            }
            ChangeCase(table) => change_case(scanner, read.symbol(), table)?,
            Message => messages::message(scanner, read.symbol())?,
            ErrorMessage => messages::error_message(scanner, read.symbol())?,
            OpenIn => streams::open_in(scanner)?,
            CloseIn => streams::close_in(scanner)?,
            ParTokenName => set_par_token(scanner)?,
            _ => return Ok(ListWork::Command(read)),
        }
    }
}

fn set_par_token(scanner: &mut Scanner) -> Flow {
    let token: Option<Token> = Some(scanner.next_unexpanded()?.token).filter(|token| token.symbol().is_some());
    scanner.input.par = token.unwrap_or(scanner.input.par);
    scanner.env.hints.add(scanner.input.par, Hint::PAR);
    Ok(())
}

fn change_case(scanner: &mut Scanner, owner: Symbol, table: CodeTable) -> Flow {
    let tokens = scanner.text(owner, false)?;
    let tokens = if scanner.input.reads_utf8 { scanner.change_utf8_case(&tokens, table) } else { tokens };
    let changed = |code: u32| Some(scanner.env.code(table, code) as u32).filter(|&new| new != 0).unwrap_or(code);
    let change = |token: Token| match token.symbol().map(|symbol: Symbol| scanner.env.spelling(symbol)) {
        None => token.with_code(changed(token.code())),
        Some(Spelling::Active(code)) => scanner.env.active_symbol(changed(code)).token(),
        Some(_) => token,
    };
    let tokens = tokens.into_iter().map(change).collect();
    scanner.input.push_list(tokens, Purpose::BackedUp);
    Ok(())
}
