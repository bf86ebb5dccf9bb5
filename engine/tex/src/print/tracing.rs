//! The lines that `\tracingcommands`, `\tracingassigns` and `\tracinggroups` ask for.

use quoin_boxes::Node;
use quoin_boxes::outline::Outline;

use super::boxes::LogSink;
use super::printer::{Print, Printer};
use super::{say, say_line};
use crate::input::Condition;
use crate::language::{Branch, SourceLine};
use crate::lists::Mode;
use crate::show::{Esc, GroupName, Show, describe_binding, text};
use crate::state::{Binding, Group};

impl Printer<'_> {
    pub(crate) fn trace_command(&mut self, mode: Mode, command: impl Show) {
        self.trace(false, |printer| {
            say_line!(printer, "{");
            if std::mem::replace(&mut printer.job.shown_mode, mode) != mode {
                say!(printer, mode.name(), ": ");
            }
            say!(printer, command, "}");
        });
    }

    /// Prints the present value of the binding's variable.
    #[cold]
    pub(crate) fn trace_binding(&mut self, action: &str, binding: &Binding) {
        let mut binding = self.env.current(binding);
        if let Binding::Meaning(name, _, definition) = &mut binding {
            *definition = self.filled_definition(*name);
        }
        self.trace(false, |printer| {
            say!(printer, "{", action, " ", describe_binding(printer.env, &binding));
            if let Binding::Box(_, Some(content)) = binding {
                Outline::new(&mut LogSink::new(printer), 0, 1).list(&[Node::Box(content)]);
            }
            say!(printer, "}");
        });
    }

    /// Some words and a line's number, unless there is no line.
    pub(crate) fn on_line(&mut self, words: &str, line: SourceLine) -> String {
        match self.line_number(line) {
            0 => String::new(),
            number => format!("{words}{number}"),
        }
    }

    pub(crate) fn describe_condition(&mut self, condition: &Condition) -> Vec<u8> {
        let (line, env) = (self.on_line(" entered on line ", condition.line), &self.env);
        let branch = if condition.allows == Some(Branch::Fi) { text!(env, Esc("else")) } else { Vec::new() };
        text!(env, condition, branch, line)
    }

    #[cold]
    pub(crate) fn trace_group(&mut self, group: &Group, is_leaving: bool) {
        let (action, when) = if is_leaving { ("{leaving ", " entered at line ") } else { ("{entering ", " at line ") };
        let line = self.on_line(when, group.line);
        self.trace(false, |printer| say!(printer, action, GroupName(group), line, "}"));
    }
}
