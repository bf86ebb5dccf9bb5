//! The templates of an alignment's columns, and the glue between them (TeX §777-784).

use quoin_layout::alignment::Column;

use crate::flow::Flow;
use crate::input::{Input, Read, Scanning, Task};
use crate::language::{Category, Command, Int, Kind, Skip, Symbol};
use crate::lists::{Preamble, Template};
use crate::scan::Scanner;
use crate::state::Binding;
use crate::tokenize::{Raise, Tokenize};

const ONE_PARAMETER: &str = "There should be exactly one # between &'s, when an\n\
                             \\halign or \\valign is being set up. In this case you had";

pub(super) fn scan(scanner: &mut Scanner, owner: Symbol) -> Flow<Preamble> {
    let base = scanner.input.collected.len();
    scanner.input.scanning = Scanning { task: Task::Preamble, owner, start: base as u32 };
    scanner.input.balance = -Input::NO_CELL;
    let first_tab_skip = scanner.env.skip(Skip::Tab);
    let mut preamble = Preamble { first_tab_skip, templates: Vec::new(), columns: Vec::new(), repeated: None };
    loop {
        scan_start(scanner, base, &mut preamble)?;
        let start = scanner.input.collected.drain(base..).collect();
        let separator = scan_end(scanner)?;
        preamble.templates.push(Template { start, end: scanner.input.collected.drain(base..).collect() });
        preamble.columns.push(Column::new(scanner.env.skip(Skip::Tab)));
        if matches!(separator, Command::Cr | Command::CrCr) {
            scanner.input.scanning = Scanning::NORMAL;
            return Ok(preamble);
        }
        if preamble.columns.len() > Input::MAX_TOKENS / 16 {
            return scanner.overflow("main memory size", Input::MAX_TOKENS);
        }
    }
}

fn ends_template(scanner: &Scanner, command: Command) -> bool {
    matches!(command, Command::Tab(_) | Command::Cr | Command::CrCr) && scanner.input.balance == -Input::NO_CELL
}

/// Collects the tokens up to the `#`, without leading spaces.
fn scan_start(scanner: &mut Scanner, base: usize, preamble: &mut Preamble) -> Flow {
    loop {
        let Read { token, command } = next(scanner)?;
        let is_first = scanner.input.collected.len() == base;
        if command.has(Category::Parameter) {
            return Ok(());
        }
        if !ends_template(scanner, command) {
            if !(is_first && command.is_space()) {
                scanner.input.collected.push(token.bare());
            }
        } else if is_first && preamble.repeated.is_none() && matches!(command, Command::Tab(_)) {
            preamble.repeated = Some(preamble.columns.len());
        } else {
            scanner.input.back_up(token);
            let help = format!("{ONE_PARAMETER}\nnone, so I've put one in; maybe that will work.");
            return scanner.error("Missing # inserted in alignment preamble", &help);
        }
    }
}

/// Collects the tokens after the `#`, and returns the `&` or `\cr` that ends them.
fn scan_end(scanner: &mut Scanner) -> Flow<Command> {
    loop {
        let Read { token, command } = next(scanner)?;
        if ends_template(scanner, command) {
            scanner.input.collected.push(Symbol::END_TEMPLATE.token());
            return Ok(command);
        }
        if command.has(Category::Parameter) {
            let help = format!("{ONE_PARAMETER}\nmore than one, so I'm ignoring all but the first.");
            scanner.error("Only one # is allowed per tab", &help)?;
        } else {
            scanner.input.collected.push(token.bare());
        }
    }
}

/// The next token of the preamble, where `\span` expands and `\tabskip` is assigned at once.
fn next(scanner: &mut Scanner) -> Flow<Read> {
    loop {
        scanner.tick()?;
        let mut read = scanner.next_unexpanded()?;
        while read.command == Command::Span {
            read = scanner.next_unexpanded()?;
            if read.command.is_expandable() {
                scanner.expand_once(read)?;
                read = scanner.next_unexpanded()?;
            }
        }
        match read.command {
            Command::EndCell => return scanner.tokenizer().interwoven(),
            Command::Variable(Kind::Glue, slot) if slot == Skip::Tab.into() => {
                scanner.equals()?;
                // Unlike in other assignments, zero glue does not become the stock zero.
                let glue = scanner.glue()?;
                scanner.assign(Binding::Glue(slot, glue), scanner.env.int(Int::GlobalDefs) > 0);
            }
            _ => return Ok(read),
        }
    }
}
