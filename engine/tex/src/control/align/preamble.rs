//! The templates of an alignment's columns, and the glue between them (TeX §777-784).

use quoin_boxes::GlueSpec;

use crate::columns::Column;
use crate::command::{Command, Kind};
use crate::errors::{self, error};
use crate::input::{self, Input, Read, Scanning, Task};
use crate::machine::{Flow, Tex};
use crate::state::Binding;
use crate::state::parameters::{Int, Skip};
use crate::token::{Category, Symbol, TokenList};
use crate::{expand, scan};

/// What comes before and after a column's `#`.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Template {
    pub(super) start: TokenList,
    /// Ends in [`Symbol::END_TEMPLATE`].
    pub(super) end: TokenList,
}

/// There is at least one column, and a template for each.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Preamble {
    pub(super) first_tab_skip: GlueSpec,
    pub(super) templates: Vec<Template>,
    pub(super) columns: Vec<Column>,
    /// After `&&`: the column that the next new one will be a copy of.
    repeated: Option<usize>,
}

impl Preamble {
    /// Says whether there is such a column, which is at most one beyond the last, making it if the preamble repeats.
    pub(super) fn provide(&mut self, column: usize) -> bool {
        if column == self.columns.len()
            && let Some(model) = self.repeated
        {
            self.templates.push(self.templates[model].clone());
            self.columns.push(Column::new(self.columns[model].tab_skip));
            self.repeated = Some(model + 1);
        }
        column < self.columns.len()
    }
}

const ONE_PARAMETER: &str = "There should be exactly one # between &'s, when an\n\
                             \\halign or \\valign is being set up. In this case you had";

pub(super) fn scan(tex: &mut Tex, owner: Symbol) -> Flow<Preamble> {
    let base = tex.collected.len();
    tex.input.scanning = Scanning { task: Task::Preamble, owner, start: base as u32 };
    tex.input.balance = -Input::NO_CELL;
    let first_tab_skip = tex.env.skip(Skip::Tab);
    let mut preamble = Preamble { first_tab_skip, templates: Vec::new(), columns: Vec::new(), repeated: None };
    loop {
        scan_start(tex, base, &mut preamble)?;
        let start = tex.collected.drain(base..).collect();
        let separator = scan_end(tex)?;
        preamble.templates.push(Template { start, end: tex.collected.drain(base..).collect() });
        preamble.columns.push(Column::new(tex.env.skip(Skip::Tab)));
        if matches!(separator, Command::Cr | Command::CrCr) {
            tex.input.scanning = Scanning::NORMAL;
            return Ok(preamble);
        }
        if preamble.columns.len() > Tex::MAX_TOKENS / 16 {
            return errors::overflow(tex, "main memory size", Tex::MAX_TOKENS);
        }
    }
}

fn ends_template(tex: &Tex, command: Command) -> bool {
    matches!(command, Command::Tab(_) | Command::Cr | Command::CrCr) && tex.input.balance == -Input::NO_CELL
}

/// Collects the tokens up to the `#`, without leading spaces.
fn scan_start(tex: &mut Tex, base: usize, preamble: &mut Preamble) -> Flow {
    loop {
        let Read { token, command } = next(tex)?;
        let is_first = tex.collected.len() == base;
        if command.has(Category::Parameter) {
            return Ok(());
        }
        if !ends_template(tex, command) {
            if !(is_first && command.is_space()) {
                tex.collected.push(token.bare());
            }
        } else if is_first && preamble.repeated.is_none() && matches!(command, Command::Tab(_)) {
            preamble.repeated = Some(preamble.columns.len());
        } else {
            tex.input.back_up(token);
            let help = format!("{ONE_PARAMETER}\nnone, so I've put one in; maybe that will work.");
            return error(tex, "Missing # inserted in alignment preamble", &help);
        }
    }
}

/// Collects the tokens after the `#`, and returns the `&` or `\cr` that ends them.
fn scan_end(tex: &mut Tex) -> Flow<Command> {
    loop {
        let Read { token, command } = next(tex)?;
        if ends_template(tex, command) {
            tex.collected.push(Symbol::END_TEMPLATE.token());
            return Ok(command);
        }
        if command.has(Category::Parameter) {
            let help = format!("{ONE_PARAMETER}\nmore than one, so I'm ignoring all but the first.");
            error(tex, "Only one # is allowed per tab", &help)?;
        } else {
            tex.collected.push(token.bare());
        }
    }
}

/// The next token of the preamble, where `\span` expands and `\tabskip` is assigned at once.
fn next(tex: &mut Tex) -> Flow<Read> {
    loop {
        tex.tick()?;
        let mut read = input::next(tex)?;
        while read.command == Command::Span {
            read = input::next(tex)?;
            if read.command.is_expandable() {
                expand::once(tex, read)?;
                read = input::next(tex)?;
            }
        }
        match read.command {
            Command::EndCell => return errors::interwoven(tex),
            Command::Variable(Kind::Glue, slot) if slot == Skip::Tab.into() => {
                scan::equals(tex)?;
                // Unlike in other assignments, zero glue does not become the stock zero.
                let glue = scan::glue(tex)?;
                tex.assign(Binding::Glue(slot, glue), tex.env.int(Int::GlobalDefs) > 0);
            }
            _ => return Ok(read),
        }
    }
}
