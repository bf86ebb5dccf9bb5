//! What e-TeX says about groups and conditionals that a file's end cuts across.

use super::tokenizer::Tokenizer;
use crate::host::Verdict;
use crate::input::{Condition, Origin};
use crate::language::Int;
use crate::print::{Print, say_line};
use crate::show::{GroupName, text};
use crate::state::Group;

impl Tokenizer<'_> {
    pub(crate) fn show_conditionals(&mut self) {
        self.job.out.start_line();
        self.job.out.end_line();
        if self.input.conditions.is_empty() {
            say_line!(self, "### no active conditionals");
        }
        for (index, condition) in self.input.conditions.clone().iter().enumerate().rev() {
            let description = self.printer().describe_condition(condition);
            say_line!(self, "### level ", index as i32 + 1, ": ", description);
        }
    }

    /// A group has ended that was open when the current file began.
    #[cold]
    pub(crate) fn group_crossed_file(&mut self, group: &Group) {
        if self.input.lower_nesting(self.env.groups().len(), usize::MAX) && self.env.int(Int::TracingNesting) > 0 {
            let line = self.printer().on_line(" entered at line ", group.line);
            say_line!(self, "Warning: end of ", GroupName(group), line, " of a different file");
            finish_warning(self);
        }
    }

    #[cold]
    pub(crate) fn conditional_crossed_file(&mut self, condition: &Condition) {
        if self.input.lower_nesting(usize::MAX, self.input.conditions.len()) && self.env.int(Int::TracingNesting) > 0 {
            let line = self.printer().on_line(" entered on line ", condition.line);
            say_line!(self, "Warning: end of ", condition, line, " of a different file");
            finish_warning(self);
        }
    }

    /// Under `\tracingnesting`, names what the file that is ending has left open.
    pub(super) fn check_end_of_file(&mut self) {
        let Some(reader) = self.input.readers().last() else { return };
        debug_assert!(matches!(reader.origin, Origin::File(_) | Origin::Tokens(_)));
        let (groups, conditions) = (&self.env.groups()[reader.groups..], &self.input.conditions[reader.conditions..]);
        if self.env.int(Int::TracingNesting) <= 0 || groups.len() + conditions.len() == 0 {
            return;
        }
        let (groups, conditions, mut open) = (groups.to_vec(), conditions.to_vec(), Vec::new());
        for group in groups.iter().rev() {
            let line = self.printer().on_line(" entered at line ", group.line);
            open.push(text!(self.env, GroupName(group), line));
        }
        open.extend(conditions.iter().rev().map(|condition| self.printer().describe_condition(condition)));
        open.iter().for_each(|name| say_line!(self, "Warning: end of file when ", name, " is incomplete"));
        finish_warning(self);
    }
}

fn finish_warning(tokenizer: &mut Tokenizer) {
    tokenizer.job.out.end_line();
    if tokenizer.env.int(Int::TracingNesting) > 1 {
        tokenizer.show_context();
    }
    tokenizer.job.verdict = tokenizer.job.verdict.max(Verdict::Warnings);
}
