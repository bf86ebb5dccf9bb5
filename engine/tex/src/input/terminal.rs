//! Lines typed by the user.

use crate::errors;
use crate::host::Interaction;
use crate::job;
use crate::machine::{Flow, Tex};
use crate::print::{Show, say};
use crate::state::parameters::Int;

/// Asks for a line, and echoes it to the log.
pub(crate) fn ask(tex: &mut Tex, prompt: impl Show) -> Flow<Vec<u8>> {
    say!(tex, prompt);
    tex.flush();
    let Some(mut line) = tex.host.read_terminal() else {
        return errors::fatal(tex, "End of file on the terminal!");
    };
    line.truncate(line.iter().rposition(|&code| code != b' ').map_or(0, |last| last + 1));
    tex.out.note_typed_line();
    tex.log_only(|tex| {
        say!(tex, line);
        tex.out.end_line();
    });
    Ok(line)
}

/// Goes on when all files have ended and the job has not.
pub(super) fn next_line(tex: &mut Tex) -> Flow {
    job::ensure_log(tex)?;
    if tex.job.options.ends_unfinished && super::unfinished::carry_on(tex)? {
        return Ok(());
    }
    if tex.job.interaction <= Interaction::Nonstop {
        return errors::fatal(tex, "*** (job aborted, no legal \\end found)");
    }
    let end_of_line = tex.env.int(Int::EndLineChar);
    if tex.input.reader_mut().line.len() == usize::from((0..256).contains(&end_of_line)) {
        tex.out.start_line();
        say!(tex, "(Please type a command or say `\\end')");
    }
    tex.out.end_line();
    tex.input.reader_mut().set_line(b"", -1);
    let line = ask(tex, "*")?;
    tex.input.reader_mut().set_line(&line, end_of_line);
    Ok(())
}

/// Under `\pausing`, lets the user replace the line just read.
pub(super) fn offer_line(tex: &mut Tex) -> Flow {
    if tex.env.int(Int::Pausing) <= 0 || tex.job.interaction <= Interaction::Nonstop {
        return Ok(());
    }
    let end_of_line = tex.env.int(Int::EndLineChar);
    let line = tex.input.reader_mut().text(end_of_line).to_vec();
    tex.out.end_line();
    say!(tex, line);
    let replacement = ask(tex, "=>")?;
    if !replacement.is_empty() {
        tex.input.reader_mut().set_line(&replacement, end_of_line);
    }
    Ok(())
}
