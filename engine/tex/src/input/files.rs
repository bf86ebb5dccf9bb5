//! `\input`, and asking for another name when a file cannot be opened.

use super::{Input, Lines, Origin, Reader, Rescan, Task, runaway, terminal};
use crate::errors;
use crate::host::{FileError, FileKind, Interaction, Output};
use crate::job;
use crate::limits::FILE_STEPS;
use crate::machine::{Flow, Tex};
use crate::print::{self, say, text};
use crate::scan::{self, FileName};
use crate::state::parameters::{Int, Toks};

pub(crate) fn begin(tex: &mut Tex) -> Flow {
    let (start, mut name) = (tex.here(), scan::file_name(tex)?);
    check_depth(tex)?;
    tex.spend(FILE_STEPS)?;
    let file = loop {
        match tex.host.read(name.as_bytes(), FileKind::Source) {
            Ok(file) => break file,
            Err(cause) => {
                name = tex.as_if_at(start, |tex| ask_for_another(tex, &name, "input file name", "", cause))?
            }
        }
    };
    let shown = FileName::new(file.name.clone());
    let lines = Lines::new(file, tex.host);
    open_reader(tex, Origin::File(lines));
    if tex.job.name.is_none() {
        job::name_and_open_log(tex, name.stem())?;
    }
    tex.out.make_room(shown.as_bytes().len() + 2);
    say!(tex, "(", shown.as_bytes());
    tex.job.open_parentheses += 1;
    tex.flush();
    if tex.env.int(Int::TracingStackLevels) > 0 {
        trace_depth(tex, &name);
    }
    let end_of_line = tex.env.int(Int::EndLineChar);
    let reader = tex.input.reader_mut();
    reader.number = 1;
    if !reader.advance(end_of_line) {
        reader.set_line(b"", end_of_line);
    }
    terminal::offer_line(tex)
}

#[cold]
fn trace_depth(tex: &mut Tex, name: &FileName) {
    let depth = tex.input.views().count() - 2;
    let marks = if depth < tex.env.int(Int::TracingStackLevels) as usize { ".".repeat(depth) } else { "~".into() };
    let name = name.clone().with_default_ending(".tex");
    tex.trace(false, |tex| {
        tex.out.end_line();
        say!(tex, "~", marks, "INPUT ", &name.as_bytes()[name.area().len()..]);
    });
}

/// Makes sure that one more reader is allowed.
pub(crate) fn check_depth(tex: &mut Tex) -> Flow {
    if tex.input.readers().len() > Input::MAX_READERS {
        return errors::overflow(tex, "text input levels", Input::MAX_READERS);
    }
    Ok(())
}

pub(crate) fn open_reader(tex: &mut Tex, origin: Origin) {
    let mut reader = Reader::new(origin);
    (reader.groups, reader.conditions) = (tex.env.groups().len(), tex.conditions.len());
    tex.input.push_reader(reader);
}

/// `\scantokens`: begins to read text as if it were a file.
pub(crate) fn rescan(tex: &mut Tex, text: &[u8]) -> Flow {
    check_depth(tex)?;
    let new_line = tex.env.int(Int::NewLineChar);
    let mut lines: Vec<Vec<u8>> = text.rsplit(|&code| i32::from(code) == new_line).map(<[u8]>::to_vec).collect();
    if lines[0].is_empty() {
        lines.remove(0);
    }
    let is_traced = tex.env.int(Int::TracingScanTokens) > 0;
    open_reader(tex, Origin::Tokens(Rescan { lines, is_traced }));
    if is_traced {
        tex.out.make_room(3);
        say!(tex, "( ");
        tex.job.open_parentheses += 1;
    }
    Ok(())
}

pub(crate) fn next_line(tex: &mut Tex) -> Flow {
    let (end_of_line, is_cut_short) = (tex.env.int(Int::EndLineChar), std::mem::take(&mut tex.input.ends_after_line));
    tex.consider_pause();
    let reader = tex.input.reader_mut();
    reader.number += 1;
    if !is_cut_short && reader.advance(end_of_line) {
        if matches!(reader.origin, Origin::File(_)) {
            tex.pace.idling.end();
        }
        tex.tick()?;
        return terminal::offer_line(tex);
    }
    if !is_cut_short && tex.env.toks(Toks::EveryEof).is_some() && !std::mem::replace(&mut reader.has_ended, true) {
        reader.set_line(b"", -1);
        return super::begin_parameter(tex, Toks::EveryEof);
    }
    print::check_end_of_file(tex);
    if !matches!(tex.input.reader_mut().origin, Origin::Tokens(Rescan { is_traced: false, .. })) {
        say!(tex, ")");
        tex.job.open_parentheses -= 1;
    }
    let lines = tex.input.reader_mut().lines().cloned();
    tex.leave(lines);
    let is_scanning = tex.input.scanning.task != Task::Normal;
    if matches!(tex.input.readers(), [terminal, _] if terminal.is_at_line_end()) {
        tex.job.ending.place = tex.job.ending.place.or(tex.input.line().start);
        tex.job.ending.has_run_away |= is_scanning;
    }
    tex.input.pop();
    if is_scanning { runaway::interrupt(tex, None) } else { Ok(()) }
}

/// Opens a file for writing, under another name if need be. Returns the name to show.
pub(crate) fn create(tex: &mut Tex, output: Output, mut name: FileName, role: &str, ending: &str) -> Flow<FileName> {
    loop {
        match tex.host.open(output, name.as_bytes()) {
            Ok(shown) => return Ok(FileName::new(shown)),
            Err(cause) => name = ask_for_another(tex, &name, role, ending, cause)?,
        }
    }
}

fn ask_for_another(tex: &mut Tex, name: &FileName, role: &str, ending: &str, cause: FileError) -> Flow<FileName> {
    let problem = if role == "input file name" { "I can't find file `" } else { "I can't write on file `" };
    let message = text!(&tex.env, problem, name, "'");
    let log_start = tex.out.log_position();
    errors::print_heading(tex, &message);
    say!(tex, ".");
    if ending.is_empty() || ending == ".tex" {
        errors::show_context(tex);
    }
    errors::report(tex, &message, &cause.0, log_start);
    tex.out.end_line();
    say!(tex, "(Press Enter to retry, or Control-D to exit");
    if !ending.is_empty() {
        say!(tex, "; default file extension is `", ending, "'");
    }
    say!(tex, ")");
    tex.out.end_line();
    say!(tex, "Please type another ", role);
    if tex.job.interaction < Interaction::Scroll {
        return errors::fatal_after_report(tex, "*** (job aborted, file error in nonstop mode)");
    }
    let typed = FileName::from_typed(&terminal::ask(tex, ": ")?);
    Ok(if typed.as_bytes().is_empty() { name.clone() } else { typed.with_default_ending(ending) })
}
