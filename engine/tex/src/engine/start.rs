//! Start-up: the banner, the first line and the format (TeX §37, §1337).

use quoin_boxes::{DateTime, Diagnostic, DiagnosticKind, Paper, Scaled, Span};

use crate::control::Machine;
use crate::dump;
use crate::dump::Format;
use crate::flow::Flow;
use crate::host::FileKind;
use crate::job::banner;
use crate::language::{Category, Dialect, Dimen, Int, Interaction, Toks};
use crate::options::Options;
use crate::print::Print;
use crate::state::{Binding, Environment};
use crate::tokenize::{Tokenize, spelling};

/// Gets the first line and the format. If either cannot be had, says why and returns false.
pub(super) fn prepare(tex: &mut Machine) -> bool {
    let options = tex.job.options.clone();
    let label: Vec<u8> = match options.format.as_deref().filter(|_| !options.initial) {
        Some(name) => [b" (preloaded format=", name, b")"].concat(),
        None => b" (INITEX)".into(),
    };
    // The banner depends on the format, so it waits for that unless the user has to be asked first.
    let greet = |tex: &mut Machine, dialect: Dialect| {
        tex.job.out.print_uncounted(&[banner(dialect, &options).as_bytes(), &label, b"\n"].concat());
        if let Some(notice) = options.shell_escape_notice() {
            tex.job.out.print_uncounted(format!("{notice}\n").as_bytes());
        }
    };
    let must_ask = options.first_line.iter().all(|&code| code == b' ');
    if must_ask {
        greet(tex, options.dialect);
    }
    let Some(line) = first_line(tex) else { return false };
    let blanks = |from: usize| from + line[from..].iter().take_while(|&&code| code == b' ').count();
    let (mut at, mut named, mut dialect) = (blanks(0), None, options.dialect);
    if line[at] == b'&' {
        let end = line[at..].iter().position(|&code| code == b' ').map_or(line.len(), |length| at + length);
        (named, at) = (Some(&line[at + 1..end]), blanks(end));
    } else if line[at] == b'*' && options.initial {
        (dialect, at) = (dialect.max(Dialect::Extended), at + 1);
    }
    match named.or(options.format.as_deref()) {
        Some(name) => match load(tex, name) {
            Ok(format) => install(tex, format),
            Err(cause) => return refuse(tex, name, cause),
        },
        None => tex.env = Environment::initial(dialect),
    }
    tex.env.keep_primitives_of(options.pdftex_revision);
    tex.env.eight_bit |= options.eight_bit;
    tex.job.out.eight_bit = tex.env.eight_bit;
    tex.job.out.set_encoding(tex.env.encoding());
    if !must_ask {
        greet(tex, tex.env.dialect);
    }
    if tex.env.dialect.is_extended() {
        tex.job.out.print_uncounted(b"entering extended mode\n");
    }
    let end_of_line = tex.env.int(Int::EndLineChar);
    let reader = tex.input.reader_mut();
    reader.set_line(&line, end_of_line);
    reader.skip_to(at);
    true
}

fn first_line(tex: &mut Machine) -> Option<Vec<u8>> {
    let mut line = tex.job.options.first_line.clone();
    let mut has_asked = false;
    while line.iter().all(|&code| code == b' ') {
        if std::mem::replace(&mut has_asked, true) {
            tex.job.out.print_uncounted(b"Please type the name of your input file.\n");
        }
        tex.job.out.print_uncounted(b"**");
        tex.flush();
        let Some(typed) = tex.host.read_terminal() else {
            tex.job.out.print_uncounted(b"\n! End of file on the terminal... why?\n");
            return None;
        };
        line = typed;
    }
    line.truncate(line.iter().rposition(|&code| code != b' ')? + 1);
    Some(line)
}

fn load(tex: &mut Machine, name: &[u8]) -> Result<Format, String> {
    let file = tex.host.read(name, FileKind::Format).map_err(|cause| cause.0)?;
    dump::read(&file.bytes).map_err(|cause| format!("{}: {cause}", String::from_utf8_lossy(&file.name)))
}

fn install(tex: &mut Machine, format: Format) {
    (tex.env, tex.job.format) = (format.env, format.identifier);
    tex.job.interaction =
        tex.job.options.interaction.unwrap_or(format.interaction).min(tex.job.options.most_interaction);
}

fn refuse(tex: &mut Machine, name: &[u8], cause: String) -> bool {
    let message = format!("I can't load the format `{}'", String::from_utf8_lossy(name));
    tex.job.out.print_uncounted(format!("{message}!\n").as_bytes());
    tex.flush();
    let mut diagnostic = Diagnostic::new(DiagnosticKind::Error, message, Span::NONE);
    diagnostic.help = vec![cause];
    tex.host.report(diagnostic);
    false
}

/// Sets the clock, and opens the file that the first line names, unless that starts with a command.
pub(super) fn begin(tex: &mut Machine) -> Flow {
    let now: DateTime = tex.host.now();
    for (part, value) in [(Int::Year, now.year), (Int::Month, now.month), (Int::Day, now.day), (Int::Time, now.minutes)]
    {
        tex.env.assign(Binding::Int(part.into(), value), true);
    }
    if tex.env.dialect.is_pdftex() {
        set_output_parameters(&mut tex.env, &tex.job.options);
    }
    tex.job.out.set_terminal(tex.job.interaction > Interaction::Batch);
    tex.input.joins_accents = tex.job.options.joins_accents && !tex.env.dialect.is_xetex();
    if tex.job.options.reads_utf8 && !tex.env.dialect.is_xetex() {
        tex.input.reads_utf8 = true;
        spelling::keep_meanings(&mut tex.env);
    }
    let first = tex.input.readers()[0].unread(tex.env.int(Int::EndLineChar)).first();
    if first.is_some_and(|&code| tex.env.categories()[usize::from(code)] != Category::Escape) {
        tex.scanner().input_file()?;
    }
    tex.begin_parameter(Toks::EveryJob)
}

fn set_output_parameters(env: &mut Environment, options: &Options) {
    let switches: [(Int, Option<bool>); 2] =
        [(Int::PdfOutput, options.writes_pdf), (Int::PdfDraftMode, options.is_draft.then_some(true))];
    for (parameter, is_on) in switches.into_iter().filter_map(|(parameter, value)| Some((parameter, value?))) {
        env.assign(Binding::Int(parameter.into(), is_on.into()), true);
    }
    if let Some(Paper { width_pt, height_pt }) = options.paper {
        for (parameter, points) in [(Dimen::PdfPageWidth, width_pt), (Dimen::PdfPageHeight, height_pt)] {
            env.assign(Binding::Dimen(parameter.into(), Scaled::round(points * 65536.0).min(Scaled::MAX)), true);
        }
    }
}
