//! Matches a rule's pattern: codes, classes and groups of alternatives, each repeated as often as lets the rest match.

use super::table::Table;

/// Its least and most repeats in four bits each, its kind, and two bytes that depend on the kind.
pub(super) type Element = [u8; 4];

const NEGATED: u8 = 0x80;
const NOT_LITERAL: u8 = 0x40;
const CLASS: u8 = NOT_LITERAL | 1;
const GROUP_START: u8 = NOT_LITERAL | 2;
const GROUP_END: u8 = NOT_LITERAL | 3;
const OR: u8 = NOT_LITERAL | 4;
const ANY: u8 = NOT_LITERAL | 5;
const EDGE_OF_TEXT: u8 = NOT_LITERAL | 6;

/// Bounds the stack. Each element, and each repeat of a group, takes one level.
const MOST_DEPTH: usize = 512;

/// What an element matched, as distances from where the pattern starts.
#[derive(Clone, Copy, Default)]
struct Capture {
    start: usize,
    end: usize,
    /// Of a group, how often it has matched.
    repeats: usize,
}

pub(super) struct Matcher<'a> {
    table: &'a Table<'a>,
    pub text: &'a [u32],
    steps_left: usize,
    ahead: Attempt<'a>,
    /// Only its memory is kept from one rule to the next.
    behind: Attempt<'a>,
}

#[derive(Default)]
struct Attempt<'a> {
    pattern: &'a [Element],
    start: usize,
    is_backward: bool,
    captures: Vec<Capture>,
    /// The element at which the context starts, and the distance at which it was last reached.
    context: (usize, usize),
}

impl<'a> Matcher<'a> {
    /// After so many `steps`, nothing matches.
    pub fn new(table: &'a Table<'a>, text: &'a [u32], steps: usize) -> Matcher<'a> {
        let behind: Attempt = Attempt { is_backward: true, ..Attempt::default() };
        Matcher { table, text, steps_left: steps, ahead: Attempt::default(), behind }
    }

    pub fn take_step(&mut self) -> Option<()> {
        self.steps_left = self.steps_left.checked_sub(1)?;
        Some(())
    }

    /// Where the first `replaced_count` elements end, if the whole pattern matches from `start`.
    pub fn match_ahead(&mut self, pattern: &'a [Element], replaced_count: usize, start: usize) -> Option<usize> {
        let mut attempt: Attempt = std::mem::take(&mut self.ahead);
        attempt.restart(pattern, replaced_count, start);
        let is_match: bool = self.matches(&mut attempt, 0, 0, 0);
        self.ahead = attempt;
        is_match.then(|| self.text.len().min(start + self.ahead.context.1))
    }

    pub fn matches_behind(&mut self, pattern: &'a [Element], start: usize) -> bool {
        let mut attempt: Attempt = std::mem::take(&mut self.behind);
        attempt.restart(pattern, 0, start);
        let is_match: bool = self.matches(&mut attempt, 0, 0, 0);
        self.behind = attempt;
        is_match
    }

    /// The text that an element of the last pattern ahead matched.
    pub fn matched(&self, index: usize) -> &[u32] {
        let rest: &[u32] = &self.text[self.ahead.start..];
        let text = |capture: &Capture| rest.get(capture.start..capture.end.min(rest.len()));
        self.ahead.captures.get(index).and_then(text).unwrap_or_default()
    }

    /// Which member of its class that element matched first.
    pub fn place_in_class(&self, index: usize) -> Option<usize> {
        let &[_, _, high, low]: &Element = self.ahead.pattern.get(index)?;
        self.table.place_in_class(u16::from_be_bytes([high, low]), *self.matched(index).first()?)
    }

    /// Whether the elements from `index` on match, at `distance` from the pattern's start.
    fn matches(&mut self, attempt: &mut Attempt, index: usize, distance: usize, depth: usize) -> bool {
        if self.take_step().is_none() || depth > MOST_DEPTH {
            return false;
        }
        if index == attempt.context.0 {
            attempt.context.1 = distance;
        }
        let Some(&element) = attempt.pattern.get(index) else { return true };
        match element[1] & !NEGATED {
            GROUP_START => {
                let fresh: Capture = Capture { start: distance, end: distance, repeats: 0 };
                self.matches_group(attempt, index, fresh, depth + 1)
            }
            GROUP_END | OR => index.checked_sub(element[3].into()).is_some_and(|group: usize| {
                let Capture { start, repeats, .. }: Capture = attempt.captures[group];
                self.matches_group(attempt, group, Capture { start, end: distance, repeats: repeats + 1 }, depth + 1)
            }),
            _ => {
                let (least, most): (usize, usize) = repeat_range(element);
                let is_accepted = |&more: &usize| self.accepts(element, attempt.code(self.text, distance + more));
                let longest: usize = (0..most).take_while(is_accepted).count();
                let is_match: bool = (least..=longest).rev().any(|count: usize| {
                    // As in TECkit, a copy has one code too many where the rest of the pattern has taken some back.
                    let end: usize = distance + longest.min(count + 1);
                    attempt.captures[index] = Capture { start: distance, end, repeats: 0 };
                    self.matches(attempt, index + 1, distance + count, depth + 1)
                });
                if !is_match {
                    attempt.captures[index] = Capture::default();
                }
                is_match
            }
        }
    }

    /// Tries each alternative of a group that has matched `so_far`, and then what follows the group.
    fn matches_group(&mut self, attempt: &mut Attempt, group: usize, so_far: Capture, depth: usize) -> bool {
        let element: Element = attempt.pattern[group];
        let (least, most): (usize, usize) = repeat_range(element);
        let before: Capture = std::mem::replace(&mut attempt.captures[group], so_far);
        let mut opener: Option<usize> = (so_far.repeats < most).then_some(group);
        while let Some(index) = opener {
            if self.matches(attempt, index + 1, so_far.end, depth) {
                return true;
            }
            let next: usize = index + usize::from(attempt.pattern[index][2]);
            opener = attempt.pattern.get(next).filter(|it: &&Element| next > index && it[1] == OR).map(|_| next);
        }
        if so_far.repeats >= least && self.matches(attempt, group + usize::from(element[3]), so_far.end, depth) {
            return true;
        }
        attempt.captures[group] = before;
        false
    }

    /// There is no `code` beyond the ends of the text.
    fn accepts(&self, element: Element, code: Option<u32>) -> bool {
        let is_in_class =
            |code: u32| self.table.place_in_class(u16::from_be_bytes([element[2], element[3]]), code).is_some();
        let is_equal: bool = match element[1] & !NEGATED {
            CLASS => code.is_some_and(is_in_class),
            ANY => code.is_some(),
            EDGE_OF_TEXT => code.is_none(),
            kind => kind & NOT_LITERAL == 0 && code == Some(self.table.literal(element)),
        };
        is_equal != (element[1] & NEGATED != 0)
    }
}

impl<'a> Attempt<'a> {
    fn restart(&mut self, pattern: &'a [Element], context_index: usize, start: usize) {
        (self.pattern, self.start, self.context) = (pattern, start, (context_index, 0));
        self.captures.clear();
        self.captures.resize(pattern.len(), Capture::default());
    }

    fn code(&self, text: &[u32], distance: usize) -> Option<u32> {
        text.get(if self.is_backward { self.start.checked_sub(distance + 1)? } else { self.start + distance }).copied()
    }
}

fn repeat_range(element: Element) -> (usize, usize) {
    ((element[0] >> 4).into(), (element[0] & 0xF).into())
}
