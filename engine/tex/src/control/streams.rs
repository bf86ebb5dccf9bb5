//! The files that a document has open, and `\read` (TeX §482-486, §1275).

use crate::errors::{self, error};
use crate::host::{FileKind, Interaction, Output};
use crate::input::{self, Input, Lines, Origin, Scanning, Task, files, runaway, terminal};
use crate::limits::FILE_STEPS;
use crate::machine::{Flow, Tex};
use crate::print::{Esc, say, text};
use crate::scan::{self, FileName};
use crate::state::parameters::Int;
use crate::token::{Symbol, Token, TokenList};

/// Streams below this number can be files.
pub(crate) const FILE_COUNT: u8 = 16;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Streams {
    reading: [Option<Lines>; FILE_COUNT as usize],
    writing: [bool; FILE_COUNT as usize],
}

impl Streams {
    pub(crate) fn reading(&self) -> impl Iterator<Item = &Lines> {
        self.reading.iter().flatten()
    }

    pub(crate) fn reading_mut(&mut self) -> impl Iterator<Item = &mut Lines> {
        self.reading.iter_mut().flatten()
    }

    /// `\ifeof`.
    pub(crate) fn is_closed(&self, stream: u8) -> bool {
        self.reading.get(usize::from(stream)).is_none_or(Option::is_none)
    }

    pub(crate) fn is_writing(&self, stream: u8) -> bool {
        self.writing.get(usize::from(stream)) == Some(&true)
    }
}

pub(crate) fn open_in(tex: &mut Tex) -> Flow {
    let stream = usize::from(scan::four_bits(tex)?);
    stop_reading(tex, stream);
    scan::equals(tex)?;
    let name = scan::file_name(tex)?;
    let file = tex.host.read(name.as_bytes(), FileKind::Source).ok();
    if let (None, Some(command)) = (&file, name.as_bytes().strip_prefix(b"|")) {
        errors::shell_escape(tex, command, tex.out.log_position());
    }
    tex.streams.reading[stream] = file.map(|file| Lines::new(file, tex.host));
    tex.spend(FILE_STEPS)
}

pub(crate) fn close_in(tex: &mut Tex) -> Flow {
    let stream = usize::from(scan::four_bits(tex)?);
    stop_reading(tex, stream);
    Ok(())
}

fn stop_reading(tex: &mut Tex, stream: usize) {
    let lines = tex.streams.reading[stream].take();
    tex.leave(lines);
}

pub(crate) fn open_out(tex: &mut Tex, stream: u8, name: &[u8]) -> Flow {
    close_out(tex, stream);
    let name = FileName::new(name.to_vec()).with_default_ending(".tex");
    let name = files::create(tex, Output::Stream(stream), name, "output file name", ".tex")?;
    if tex.env.dialect.is_pdftex() && tex.out.has_log() {
        let was_on_terminal = tex.out.set_terminal(tex.env.int(Int::TracingOnline) > 0);
        crate::print::say_line!(tex, "\\openout", i32::from(stream), " = `", name, "'.");
        tex.out.start_line();
        tex.out.end_line();
        tex.out.set_terminal(was_on_terminal);
    }
    if let Some(is_writing) = tex.streams.writing.get_mut(usize::from(stream)) {
        *is_writing = true;
    }
    tex.spend(FILE_STEPS)
}

pub(crate) fn close_out(tex: &mut Tex, stream: u8) {
    if tex.streams.writing.get_mut(usize::from(stream)).is_some_and(std::mem::take) {
        tex.host.close(Output::Stream(stream));
    }
}

pub(crate) fn close_all(tex: &mut Tex) {
    (0..FILE_COUNT).for_each(|stream| close_out(tex, stream));
}

/// The definition that `\read` gives to `name`: a line, or as many as it takes to balance the braces.
pub(crate) fn read_line(tex: &mut Tex, stream: i32, name: Symbol, is_verbatim: bool) -> Flow<TokenList> {
    let base = tex.collected.len();
    tex.input.scanning = Scanning { task: Task::Definition, owner: name, start: base as u32 };
    tex.collected.push(Token::ARROW);
    let outer_balance = std::mem::replace(&mut tex.input.balance, Input::NO_CELL);
    let mut prompt = (stream >= 0).then_some(name);
    let stream = u8::try_from(stream).map_or(FILE_COUNT, |stream| stream.min(FILE_COUNT));
    loop {
        files::check_depth(tex)?;
        files::open_reader(tex, Origin::Stream(stream));
        if tex.streams.is_closed(stream) {
            fetch_typed_line(tex, prompt.take())?;
        } else {
            fetch_file_line(tex, usize::from(stream))?;
        }
        if is_verbatim {
            tex.collected.extend(tex.input.reader_mut().text(-1).iter().copied().map(Token::printed));
        } else {
            collect_line(tex)?;
        }
        tex.input.pop();
        if tex.input.balance == Input::NO_CELL {
            break;
        }
    }
    (tex.input.scanning, tex.input.balance) = (Scanning::NORMAL, outer_balance);
    Ok(tex.collected.drain(base..).collect())
}

fn fetch_typed_line(tex: &mut Tex, prompt: Option<Symbol>) -> Flow {
    if tex.job.interaction <= Interaction::Nonstop {
        return errors::fatal(tex, "*** (cannot \\read from terminal in nonstop modes)");
    }
    if let Some(name) = prompt {
        tex.out.end_line();
        say!(tex, name, "=");
    }
    let line = terminal::ask(tex, "")?;
    tex.input.reader_mut().set_line(&line, tex.env.int(Int::EndLineChar));
    Ok(())
}

/// A file has one empty line after its last.
fn fetch_file_line(tex: &mut Tex, stream: usize) -> Flow {
    let end_of_line = tex.env.int(Int::EndLineChar);
    if let Some(line) = tex.streams.reading[stream].as_mut().and_then(Lines::next) {
        tex.input.reader_mut().set_line(line, end_of_line);
        return Ok(());
    }
    stop_reading(tex, stream);
    if tex.input.balance != Input::NO_CELL {
        runaway::show(tex);
        tex.input.balance = Input::NO_CELL;
        let message = text!(&tex.env, "File ended within ", Esc("read"));
        error(tex, message, "This \\read has unbalanced braces.")?;
    }
    tex.input.reader_mut().set_line(b"", end_of_line);
    Ok(())
}

/// An unmatched `}` is dropped, with the rest of its line.
fn collect_line(tex: &mut Tex) -> Flow {
    let mut is_dropping = false;
    loop {
        let token = input::next(tex)?.token;
        if token == Token::END_OF_LINE {
            break;
        }
        is_dropping |= tex.input.balance < Input::NO_CELL;
        if !is_dropping {
            tex.collected.push(token.bare());
        }
    }
    if is_dropping {
        tex.input.balance = Input::NO_CELL;
    }
    tex.tick()
}
