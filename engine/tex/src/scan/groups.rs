//! Storing a value and opening and closing a group, with what tracing says of that.

use quoin_boxes::Scaled;

use super::scanner::Scanner;
use crate::flow::Flow;
use crate::language::{CodeTable, Command, Int, Slot, Symbol, TokenList};
use crate::print::Print;
use crate::state::{Binding, Environment, GroupKind, Saved};
use crate::tokenize::{Raise, Tokenize};

impl Scanner<'_> {
    /// The common kinds each have one copy of the code, made for them. A copy in each caller would crowd the
    /// processor's cache.
    #[inline(always)]
    pub(crate) fn assign(&mut self, binding: Binding, global: bool) {
        #[inline(never)]
        fn meaning(scanner: &mut Scanner, name: Symbol, command: Command, body: Option<TokenList>, global: bool) {
            scanner.assign_here(Binding::Meaning(name, command, body), global);
        }
        #[inline(never)]
        fn int(scanner: &mut Scanner, slot: Slot, value: i32, global: bool) {
            scanner.assign_here(Binding::Int(slot, value), global);
        }
        #[inline(never)]
        fn dimen(scanner: &mut Scanner, slot: Slot, value: Scaled, global: bool) {
            scanner.assign_here(Binding::Dimen(slot, value), global);
        }
        #[inline(never)]
        fn code(scanner: &mut Scanner, table: CodeTable, character: u32, value: i32, global: bool) {
            scanner.assign_here(Binding::Code(table, character, value), global);
        }
        #[inline(never)]
        fn other(scanner: &mut Scanner, binding: Binding, global: bool) {
            scanner.assign_here(binding, global);
        }
        match binding {
            Binding::Meaning(name, command, body) => meaning(self, name, command, body, global),
            Binding::Int(slot, value) => int(self, slot, value, global),
            Binding::Dimen(slot, value) => dimen(self, slot, value, global),
            Binding::Code(table, character, value) => code(self, table, character, value, global),
            binding => other(self, binding, global),
        }
    }

    pub(crate) fn set_int(&mut self, parameter: Int, value: i32, global: bool) {
        self.assign(Binding::Int(parameter.into(), value), global);
    }

    #[inline(always)]
    fn assign_here(&mut self, binding: Binding, global: bool) {
        if self.may_trace(Int::TracingAssigns, &binding) {
            self.assign_traced(binding, global);
        } else if global || !self.env.dialect.is_extended() || self.must_not_look(&binding) || !self.env.holds(&binding)
        {
            self.env.assign(binding, global);
        }
    }

    /// e-TeX saves nothing if a register has the value already. Looking would make a run that is kept depend on the old
    /// value, and saving it all the same only shows if `\tracingrestores` is turned on before the group ends. It never
    /// fills the save stack.
    #[inline(always)]
    fn must_not_look(&self, binding: &Binding) -> bool {
        binding.is_of_register()
            && self.job.out.is_recording()
            && self.env.int(Int::TracingRestores) <= 0
            && self.env.saved_count() < Environment::MAX_SAVED / 2
    }

    /// Whether this kind of tracing is on, or may be once the value is stored.
    #[inline]
    fn may_trace(&self, switch: Int, binding: &Binding) -> bool {
        self.env.int(switch) > 0 || matches!(binding, Binding::Int(slot, _) if *slot == switch.into())
    }

    #[cold]
    fn assign_traced(&mut self, binding: Binding, global: bool) {
        let variable: Binding = self.env.current(&binding);
        let trace = |scanner: &mut Self, action: &str| {
            if scanner.env.int(Int::TracingAssigns) > 0 {
                scanner.printer().trace_binding(action, &variable);
            }
        };
        if !global && self.env.holds(&binding) {
            return trace(self, "reassigning");
        }
        trace(self, if global { "globally changing" } else { "changing" });
        self.env.assign(binding, global);
        trace(self, "into");
    }

    #[inline]
    pub(crate) fn begin_group(&mut self, kind: GroupKind) -> Flow {
        if self.env.groups().len() + 1 >= Environment::MAX_GROUPS {
            return self.overflow("grouping levels", Environment::MAX_GROUPS);
        }
        self.env.open_group(kind, self.input.line());
        self.job.consider_pause_at_group();
        if self.env.int(Int::TracingGroups) > 0
            && let Some(&group) = self.env.groups().last()
        {
            self.printer().trace_group(&group, false);
        }
        Ok(())
    }

    /// Undoes the innermost group's assignments, and unreads its `\aftergroup` tokens.
    pub(crate) fn end_group(&mut self) {
        let Some(&group) = self.env.groups().last() else { return };
        if self.env.int(Int::TracingRestores) > 0 {
            self.env.gather_high_registers();
        }
        let mut has_unread: bool = false;
        while let Some(saved) = self.env.unwind() {
            match saved {
                Saved::AfterGroup(token) if has_unread => self.input.back_up_further(token),
                Saved::AfterGroup(token) => {
                    self.input.back_up(token);
                    has_unread = self.env.dialect.is_extended();
                }
                Saved::Entry(binding, depth) if self.may_trace(Int::TracingRestores, &binding) => {
                    self.restore_traced(binding, depth);
                }
                Saved::Entry(binding, depth) => _ = self.env.restore(binding, depth),
            }
        }
        if self.env.int(Int::TracingGroups) > 0 {
            self.printer().trace_group(&group, true);
        }
        if self.input.reader_mut().groups > self.env.groups().len() {
            self.tokenizer().group_crossed_file(&group);
        }
    }

    #[cold]
    fn restore_traced(&mut self, binding: Binding, depth: u8) {
        let action: &str = if self.env.restore(binding.clone(), depth) { "restoring" } else { "retaining" };
        if self.env.int(Int::TracingRestores) > 0 {
            self.printer().trace_binding(action, &binding);
        }
    }
}
