//! The assignments that need the lists: `\setbox`, `\prevdepth`, `\pagegoal` and their kind.

use super::boxes;
use crate::assign;
use crate::assign::ListAssignment;
use crate::control::machine::Machine;
use crate::control::reports::recover;
use crate::flow::Flow;
use crate::input::Read;
use crate::language::Command;
use crate::show::{Esc, text};
use crate::state::Destination;
use crate::tokenize::Raise;

/// Does the part of an assignment that a scanner has left.
pub(crate) fn to_list(
    tex: &mut Machine,
    ListAssignment { command, global }: ListAssignment,
    boxes_allowed: bool,
) -> Flow {
    match command {
        Command::SetBox => set_box(tex, global, boxes_allowed)?,
        _ => list_or_page_state(tex, command)?,
    }
    assign::finish(&mut tex.scanner());
    Ok(())
}

/// Does the assignments that may stand before an accented character or the end of a display. Returns what follows.
pub(crate) fn pending(tex: &mut Machine) -> Flow<Read> {
    loop {
        let read = tex.scanner().next_nonblank_nonrelax()?;
        if !read.command.is_assignment() {
            return Ok(read);
        }
        if let Some(rest) = assign::obey(&mut tex.scanner(), read)? {
            to_list(tex, rest, false)?;
        }
    }
}

fn set_box(tex: &mut Machine, global: bool, is_allowed: bool) -> Flow {
    let number = tex.scanner().register()?;
    tex.scanner().equals()?;
    if is_allowed {
        return boxes::scan_box(tex, Destination::Register { number, global });
    }
    let help = "Sorry, \\setbox is not allowed after \\halign in a display,\n\
                or between \\accent and an accented character.";
    tex.error(text!(&tex.env, "Improper ", Esc("setbox")), help)
}

/// The quantities that belong to a list or to the page, and know nothing of groups.
fn list_or_page_state(tex: &mut Machine, command: Command) -> Flow {
    let mode = tex.lists.mode();
    if (command == Command::SpaceFactor && !mode.is_horizontal())
        || (command == Command::PrevDepth && !mode.is_vertical())
    {
        return recover::illegal(tex, command);
    }
    tex.scanner().equals()?;
    match command {
        Command::PrevDepth => tex.lists.current.prev_depth = tex.scanner().dimen()?,
        Command::SpaceFactor => match tex.scanner().int()? {
            factor @ 1..=32767 => tex.lists.current.space_factor = factor,
            other => tex.int_error("Bad space factor", "I allow only values in the range 1..32767 here.", other)?,
        },
        Command::PrevGraf => match tex.scanner().int()? {
            lines @ 0.. => *tex.lists.previous_lines_mut() = lines,
            other => tex.int_error(text!(&tex.env, "Bad ", command), "I allow only nonnegative values here.", other)?,
        },
        Command::PageDimen(index) => {
            let length = tex.scanner().dimen()?;
            tex.lists.page.set_dimen(index, length);
        }
        Command::DeadCycles => tex.lists.page.dead_cycles = tex.scanner().int()?,
        _ => tex.lists.page.insert_penalties = tex.scanner().int()?,
    }
    Ok(())
}
