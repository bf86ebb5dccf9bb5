//! The parts of a running engine, and the few operations that need two of them at once.

use quoin_boxes::{Scaled, Span};

use crate::command::Command;
use crate::control::align::Alignment;
use crate::control::streams::Streams;
use crate::errors;
use crate::expand::conditionals::Condition;
use crate::host::{Excess, Host, Output, Verdict};
use crate::input::{Input, Line};
use crate::job::Job;
use crate::limits::{self, Idling};
use crate::lists::Lists;
use crate::page::PageBuilder;
use crate::print::{self, Transcript};
use crate::state::groups::GroupKind;
use crate::state::parameters::{CodeTable, Int, Slot};
use crate::state::{Binding, Environment, Saved};
use crate::token::{Symbol, Token, TokenList};

/// The run cannot go on: it was cancelled, or a fatal error has been reported.
#[derive(Debug)]
pub(crate) struct Stop;

pub(crate) type Flow<T = ()> = Result<T, Stop>;

/// An engine while it runs.
pub(crate) type Tex<'host> = Machine<&'host mut dyn Host>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Machine<H> {
    pub(crate) input: Input,
    pub(crate) env: Environment,
    pub(crate) conditions: Vec<Condition>,
    pub(crate) lists: Lists,
    pub(crate) alignments: Vec<Alignment>,
    pub(crate) page: PageBuilder,
    pub(crate) streams: Streams,
    pub(crate) job: Job,
    pub(crate) pdf: crate::pdftex::State,
    pub(crate) out: Transcript,
    /// The token lists being scanned, one after another. Empty between commands.
    pub(crate) collected: Vec<Token>,
    pub(crate) pace: Pace,
    pub(crate) host: H,
}

/// What matters only within one stretch of running.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Pace {
    /// Steps since the host was last asked whether to go on.
    pub(crate) steps: u32,
    pub(crate) polls: u32,
    pub(crate) idling: Idling,
    /// How deeply expansion and scanning are nested on the Rust stack.
    depth: u32,
    pub(crate) is_cancelled: bool,
    /// The main loop is to pause once no output routine is active.
    pub(crate) wants_pause: bool,
    /// An error has arisen in the middle of reading a token, so the user cannot delete any.
    pub(crate) is_mid_token: bool,
    /// The glue last scanned was a variable's own, with no arithmetic done on it. To e-TeX it is the same object.
    pub(crate) glue_is_copy: bool,
    /// The definition being scanned has [blanks](crate::resume::blanks).
    pub(crate) has_blanks: bool,
    /// Where the skipping of a conditional's branch began.
    pub(crate) skipping_from: Line,
}

impl Pace {
    /// For steps that are known to come to an end.
    #[inline(always)]
    pub(crate) fn count(&mut self, steps: u32) {
        self.steps += steps;
    }
}

impl<H> Machine<H> {
    pub(crate) fn with_host<New>(self, host: New) -> Machine<New> {
        let Self { input, env, conditions, lists, alignments, page, streams, job, pdf, out, collected, pace, .. } =
            self;
        Machine { input, env, conditions, lists, alignments, page, streams, job, pdf, out, collected, pace, host }
    }
}

impl Tex<'_> {
    /// TeX Live's limits. It counts words of memory, which hold one token each.
    const MAX_DEPTH: u32 = 10_000;
    pub(crate) const MAX_TOKENS: usize = 5_000_000;

    /// Counts a step of something that might never end.
    #[inline(always)]
    pub(crate) fn tick(&mut self) -> Flow {
        self.pace.steps += 1;
        if self.pace.steps >= 4096 { self.poll() } else { Ok(()) }
    }

    /// Counts work that is worth many steps, so that the host is asked, and limits are checked, as often as ever.
    #[inline(always)]
    pub(crate) fn spend(&mut self, steps: usize) -> Flow {
        self.pace.steps += steps as u32;
        self.tick()
    }

    #[cold]
    fn poll(&mut self) -> Flow {
        let steps = std::mem::take(&mut self.pace.steps);
        self.pace.polls = self.pace.polls.saturating_add(1);
        if self.out.is_overfull() {
            let help = "A box that holds copies of copies is probably being shown in full.";
            return limits::exceed(
                self,
                Excess::new("megabytes printed at once", Transcript::MAX_PENDING as u64 >> 20, help),
            );
        }
        if self.out.has_much_pending() {
            self.flush();
        }
        if self.host.is_cancelled() {
            self.pace.is_cancelled = true;
            return Err(Stop);
        }
        if self.env.saved_count() > Environment::MAX_SAVED {
            return errors::overflow(self, "save size", Environment::MAX_SAVED);
        }
        if self.env.names.is_full() {
            return errors::overflow(self, "number of strings", self.env.names.count());
        }
        if self.lists.current.len().max(self.conditions.len()).max(self.page.len()) > Self::MAX_TOKENS {
            return errors::overflow(self, "main memory size", Self::MAX_TOKENS);
        }
        self.check_input_size()?;
        limits::check_progress(self, steps)
    }

    #[inline(always)]
    pub(crate) fn check_input_size(&mut self) -> Flow {
        if self.input.level_count() > Input::MAX_LEVELS {
            return errors::overflow(self, "input stack size", Input::MAX_LEVELS);
        }
        if self.input.height() as usize + self.collected.len() > Self::MAX_TOKENS {
            return errors::overflow(self, "main memory size", Self::MAX_TOKENS);
        }
        Ok(())
    }

    /// Runs something that may come to call itself.
    #[inline(always)]
    pub(crate) fn nested<T>(&mut self, run: impl FnOnce(&mut Self) -> Flow<T>) -> Flow<T> {
        if self.pace.depth >= Self::MAX_DEPTH {
            return errors::overflow(self, "expansion depth", Self::MAX_DEPTH as usize);
        }
        self.pace.depth += 1;
        let result = run(self);
        self.pace.depth -= 1;
        result
    }

    /// The place in the source that a node made now is owed to.
    #[inline(always)]
    pub(crate) fn here(&self) -> Span {
        self.input.origin
    }

    /// Lets an error point at the command that it is about, although scanning has gone past that.
    pub(crate) fn as_if_at<T>(&mut self, span: Span, run: impl FnOnce(&mut Self) -> T) -> T {
        let origin = std::mem::replace(&mut self.input.origin, span);
        let result = run(self);
        self.input.origin = origin;
        result
    }

    /// Hands what has been printed to the host.
    pub(crate) fn flush(&mut self) {
        let host = &mut *self.host;
        if let (Some(script), Some(journal)) = (self.out.take_script(), host.journal()) {
            return journal.record(script);
        }
        self.out
            .drain(|is_log, bytes| if is_log { host.write(Output::Log, bytes) } else { host.write_terminal(bytes) });
    }

    pub(crate) fn log_only<T>(&mut self, print: impl FnOnce(&mut Self) -> T) -> T {
        let shown = self.out.set_terminal(false);
        let result = print(self);
        self.out.set_terminal(shown);
        result
    }

    /// Prints tracing output, which the terminal only gets under `\tracingonline`, and ends its line.
    pub(crate) fn trace<T>(&mut self, blank_line_after: bool, print: impl FnOnce(&mut Self) -> T) -> T {
        let hide = self.env.int(Int::TracingOnline) <= 0 && self.out.has_log() && self.out.has_terminal();
        let shown = self.out.set_terminal(self.out.has_terminal() && !hide);
        if hide {
            self.job.verdict = self.job.verdict.max(Verdict::Warnings);
        }
        let result = print(self);
        self.out.start_line();
        if blank_line_after {
            self.out.end_line();
        }
        self.out.set_terminal(shown);
        result
    }

    /// The common kinds each have one copy of the code, made for them. A copy in each caller would crowd the
    /// processor's cache.
    #[inline(always)]
    pub(crate) fn assign(&mut self, binding: Binding, global: bool) {
        #[inline(never)]
        fn meaning(tex: &mut Tex, name: Symbol, command: Command, body: Option<TokenList>, global: bool) {
            tex.assign_here(Binding::Meaning(name, command, body), global);
        }
        #[inline(never)]
        fn int(tex: &mut Tex, slot: Slot, value: i32, global: bool) {
            tex.assign_here(Binding::Int(slot, value), global);
        }
        #[inline(never)]
        fn dimen(tex: &mut Tex, slot: Slot, value: Scaled, global: bool) {
            tex.assign_here(Binding::Dimen(slot, value), global);
        }
        #[inline(never)]
        fn code(tex: &mut Tex, table: CodeTable, character: u8, value: i32, global: bool) {
            tex.assign_here(Binding::Code(table, character, value), global);
        }
        #[inline(never)]
        fn other(tex: &mut Tex, binding: Binding, global: bool) {
            tex.assign_here(binding, global);
        }
        match binding {
            Binding::Meaning(name, command, body) => meaning(self, name, command, body, global),
            Binding::Int(slot, value) => int(self, slot, value, global),
            Binding::Dimen(slot, value) => dimen(self, slot, value, global),
            Binding::Code(table, character, value) => code(self, table, character, value, global),
            binding => other(self, binding, global),
        }
    }

    #[inline(always)]
    fn assign_here(&mut self, binding: Binding, global: bool) {
        if self.may_trace(Int::TracingAssigns, &binding) {
            self.assign_traced(binding, global);
        } else if global || !self.env.dialect.is_extended() || !self.env.holds(&binding) {
            self.env.assign(binding, global);
        }
    }

    /// Whether this kind of tracing is on, or may be once the value is stored.
    #[inline(always)]
    fn may_trace(&self, switch: Int, binding: &Binding) -> bool {
        self.env.int(switch) > 0 || matches!(binding, Binding::Int(slot, _) if *slot == switch.into())
    }

    #[cold]
    fn restore_traced(&mut self, binding: Binding, depth: u8) {
        let action = if self.env.restore(binding.clone(), depth) { "restoring" } else { "retaining" };
        if self.env.int(Int::TracingRestores) > 0 {
            print::trace_binding(self, action, &binding);
        }
    }

    #[cold]
    fn assign_traced(&mut self, binding: Binding, global: bool) {
        let variable = self.env.current(&binding);
        let trace = |tex: &mut Self, action: &str| {
            if tex.env.int(Int::TracingAssigns) > 0 {
                print::trace_binding(tex, action, &variable);
            }
        };
        if !global && self.env.holds(&binding) {
            return trace(self, "reassigning");
        }
        trace(self, if global { "globally changing" } else { "changing" });
        self.env.assign(binding, global);
        trace(self, "into");
    }

    pub(crate) fn set_int(&mut self, parameter: Int, value: i32, global: bool) {
        self.assign(Binding::Int(parameter.into(), value), global);
    }

    #[inline]
    pub(crate) fn begin_group(&mut self, kind: GroupKind) -> Flow {
        if self.env.groups().len() + 1 >= Environment::MAX_GROUPS {
            return errors::overflow(self, "grouping levels", Environment::MAX_GROUPS);
        }
        self.env.open_group(kind, self.input.line());
        if self.env.int(Int::TracingGroups) > 0
            && let Some(&group) = self.env.groups().last()
        {
            print::trace_group(self, &group, false);
        }
        Ok(())
    }

    /// Undoes the innermost group's assignments, and unreads its `\aftergroup` tokens.
    pub(crate) fn end_group(&mut self) {
        let Some(&group) = self.env.groups().last() else { return };
        if self.env.int(Int::TracingRestores) > 0 {
            self.env.gather_high_registers();
        }
        let mut has_unread = false;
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
            print::trace_group(self, &group, true);
        }
        if self.input.reader_mut().groups > self.env.groups().len() {
            print::group_crossed_file(self, &group);
        }
    }

    /// Under `\tracingcommands`, shows a command about to be obeyed.
    #[cold]
    pub(crate) fn trace_command(&mut self, command: Command) {
        print::trace_command(self, command);
    }
}
