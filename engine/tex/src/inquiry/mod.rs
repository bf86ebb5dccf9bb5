//! Why a box is bad, and what would cure it.
//!
//! A remedy is only offered after breaking the paragraph again with it. That costs many times what the paragraph did,
//! so the engine merely hands over an [`Inquiry`], for the host to pursue once the pages are out.

mod hyphens;
mod meaning;
mod observer;
mod probe;

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use quoin_boxes::pack::{INFINITELY_BAD, Packed, Strain};
use quoin_boxes::{Diagnostic, Node, Remedy, Scaled, Span, explain};
use quoin_layout::linebreak;
use quoin_layout::linebreak::{Parameters, Weighing};
use rustc_hash::FxHashMap;

pub(crate) use self::meaning::as_source;
pub use self::meaning::{Meaning, MeaningKind};
pub(crate) use self::observer::InputMark;
pub use self::observer::{ObservedMacro, Observer, PageCandidate};
pub(crate) use self::probe::Reading;
pub use self::probe::{Arrival, Probe};
use crate::language::Dimen;
use crate::state::{Environment, ParagraphSetup};

/// A paragraph as it was just before it was broken.
#[derive(Debug)]
pub(crate) struct UnbrokenParagraph {
    list: Vec<Node>,
    env: Environment,
    setup: ParagraphSetup,
    start: Span,
    /// What it costs to break it as it is, in trial lines and nodes.
    cost: usize,
    /// How much more of that work its lines may have between them.
    allowance: Cell<usize>,
    /// Its lines share the attempts that change only a parameter.
    attempts: RefCell<FxHashMap<Setting, Rc<[LineOutcome]>>>,
}

/// A change to a paragraph's parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Setting {
    Unchanged,
    /// In tenths of a point.
    EmergencyStretch(i32),
    Tolerance(i32),
}

/// All that is needed to look into one bad line of a paragraph.
#[derive(Clone, Debug)]
pub struct Inquiry {
    pub(crate) paragraph: Rc<UnbrokenParagraph>,
    pub(crate) line: usize,
}

/// A line, known by the places of its first and last character.
#[derive(Clone, Copy, Debug, PartialEq)]
struct LineOutcome {
    ends: (Span, Span),
    strain: Strain,
    badness: i32,
    is_reported: bool,
}

impl LineOutcome {
    fn is_overfull(&self) -> bool {
        self.is_reported && matches!(self.strain, Strain::Overfull(_))
    }
}

/// The trial lines and nodes that a paragraph's remedies may cost in a run. This is a few milliseconds.
const ALLOWANCE: usize = 250_000;

impl Inquiry {
    /// Which of its paragraph's lines it is about, counted from 0.
    pub fn line(&self) -> usize {
        self.line
    }

    /// All the lines that were weighed for the paragraph.
    pub fn weigh(&self) -> Weighing {
        let UnbrokenParagraph { list, env, setup, .. } = &*self.paragraph;
        linebreak::weigh(list.clone(), &setup.parameters(env), &env.fonts, &mut env.hyphenation.clone())
    }

    /// Adds to the line's diagnostic what breaking its paragraph again has shown. The work on one paragraph is bounded,
    /// so in a long one with many bad lines only the first get remedies.
    pub fn complete(&self, diagnostic: &mut Diagnostic) {
        let paragraph = &*self.paragraph;
        let Some(before) = paragraph.with(Setting::Unchanged) else { return };
        let Some(&line) = before.get(self.line) else { return };
        let trial = Trial { paragraph, before: &before, line };
        let next_word = before.get(self.line + 1).and_then(|next| paragraph.word_at(next.ends.0));
        if let (Strain::Stretched, Some(word), Some(explanation)) =
            (line.strain, &next_word, &mut diagnostic.explanation)
            && !diagnostic.subject.as_ref().is_some_and(|subject| explain::is_forced(&subject.children))
        {
            *explanation +=
                &format!(" The next word, “{}”, did not fit.", explain::text(&paragraph.list[word.clone()]));
        }
        let words = paragraph.word_at(line.ends.1).into_iter().chain(next_word);
        diagnostic.remedies = words.filter_map(|word| hyphens::remedy(&trial, word)).take(1).collect();
        if line.is_overfull() {
            diagnostic.remedies.extend(trial.emergency_stretch().into_iter().chain(trial.tolerance()));
        }
    }
}

impl UnbrokenParagraph {
    /// `trials` is how many lines it took to break it.
    pub(crate) fn new(list: Vec<Node>, env: &Environment, setup: &ParagraphSetup, start: Span, trials: usize) -> Self {
        let (cost, allowance, attempts) = (trials + list.len(), Cell::new(ALLOWANCE), RefCell::default());
        UnbrokenParagraph { list, env: env.clone(), setup: setup.clone(), start, cost, allowance, attempts }
    }

    /// `None` once the allowance is spent.
    fn with(&self, setting: Setting) -> Option<Rc<[LineOutcome]>> {
        if let Some(known) = self.attempts.borrow().get(&setting) {
            return Some(known.clone());
        }
        let outcome: Rc<[LineOutcome]> = self.attempt(|| self.list.clone(), setting)?;
        self.attempts.borrow_mut().insert(setting, outcome.clone());
        Some(outcome)
    }

    fn attempt(&self, list: impl FnOnce() -> Vec<Node>, setting: Setting) -> Option<Rc<[LineOutcome]>> {
        let allowance: usize = self.allowance.get().checked_sub(self.cost)?;
        let (env, mut hyphenation) = (&self.env, self.env.hyphenation.clone());
        let mut parameters = Parameters { tracing: false, ..self.setup.parameters(env) };
        match setting {
            Setting::Unchanged => {}
            // Rounded as TeX reads it.
            Setting::EmergencyStretch(tenths) => {
                parameters.emergency_stretch = Scaled(((i64::from(tenths) * 65536 + 5) / 10) as i32)
            }
            Setting::Tolerance(value) => parameters.tolerance = value,
        }
        let broken = linebreak::break_into_lines(list(), &parameters, &env.fonts, &mut hyphenation);
        self.allowance.set(allowance.min(self.allowance.get().saturating_sub(broken.trials + self.list.len())));
        let judge = |line: linebreak::Line| {
            let mut spans = line.nodes.iter().flat_map(Node::text_spans).copied();
            let first = spans.next().unwrap_or_default();
            let ends = (first, spans.next_back().unwrap_or(first));
            let packed: Packed =
                linebreak::justify(line.nodes, line.width, parameters.expansion, &env.fonts, Span::NONE).0;
            let is_reported = env.is_reported(&packed.node, packed.strain);
            LineOutcome { ends, strain: packed.strain, badness: packed.node.badness, is_reported }
        };
        Some(broken.lines.into_iter().map(judge).collect())
    }

    /// The nodes between the spaces around a character.
    fn word_at(&self, span: Span) -> Option<std::ops::Range<usize>> {
        span.file()?;
        let at = self.list.iter().position(|node| node.text_spans().contains(&span))?;
        let is_space = |node: &Node| node.as_glue().is_some();
        let start = self.list[..at].iter().rposition(is_space).map_or(0, |space| space + 1);
        Some(start..self.list[at..].iter().position(is_space).map_or(self.list.len(), |length| at + length))
    }
}

struct Trial<'a> {
    paragraph: &'a UnbrokenParagraph,
    before: &'a [LineOutcome],
    line: LineOutcome,
}

impl Trial<'_> {
    fn is_new(&self, outcome: &LineOutcome) -> bool {
        outcome.is_reported && (outcome.ends == self.line.ends || !self.before.contains(outcome))
    }

    /// If the warning is gone, with none as bad in its place: the badness of the worst new line that TeX will report,
    /// or zero. A line of the greatest badness is as bad as an overfull one.
    fn cure(&self, after: &[LineOutcome]) -> Option<i32> {
        let mut new = after.iter().filter(|outcome| self.is_new(outcome));
        new.try_fold(0, |worst, outcome| {
            let is_milder: bool = self.line.is_overfull() && outcome.badness < INFINITELY_BAD;
            is_milder.then_some(worst.max(outcome.badness))
        })
    }

    /// The least value in `low + 1..=high` that leaves no overfull line in its place, if that cures the line, and what
    /// it leaves. More never hurts.
    fn least(&self, mut low: i32, mut high: i32, set: fn(i32) -> Setting) -> Option<(i32, i32)> {
        let is_enough = |value: i32| {
            let after: Rc<[LineOutcome]> = self.paragraph.with(set(value))?;
            Some(!after.iter().any(|outcome: &LineOutcome| outcome.is_overfull() && self.is_new(outcome)))
        };
        (low < high && is_enough(high)?).then_some(())?;
        while low + 1 < high {
            let middle: i32 = low + (high - low) / 2;
            *if is_enough(middle)? { &mut high } else { &mut low } = middle;
        }
        Some((high, self.cure(&self.paragraph.with(set(high))?)?))
    }

    fn emergency_stretch(&self) -> Option<Remedy> {
        let tenths = |parameter: Dimen| (self.paragraph.env.dimen(parameter).to_points() * 10.0).max(0.0) as i32;
        let (low, high) = (tenths(Dimen::EmergencyStretch), tenths(Dimen::HSize));
        let (least, left) = self.least(low, high, Setting::EmergencyStretch)?;
        let assignment = format!("\\emergencystretch={}pt", f64::from(least) / 10.0);
        Some(self.setting("Let this paragraph's lines stretch further", assignment, left))
    }

    fn tolerance(&self) -> Option<Remedy> {
        let low = self.paragraph.setup.parameters(&self.paragraph.env).tolerance.max(0);
        let (least, left) = self.least(low, 9999, Setting::Tolerance)?;
        Some(self.setting("Accept looser lines in this paragraph", format!("\\tolerance={least}"), left))
    }

    /// A setting is best made in a group around the `\par`. Where a display or a macro ends the paragraph, there is
    /// no place for that, and it goes at the start.
    fn setting(&self, purpose: &str, assignment: String, left: i32) -> Remedy {
        let UnbrokenParagraph { list, setup, start, .. } = self.paragraph;
        let end = setup.end_span;
        let is_typed_end =
            !setup.before_display && end.file() == start.file() && list.iter().all(|node| node.span() != end);
        let (place, text, how) = if is_typed_end {
            (end, format!("{{{assignment}\\par}}"), "end it with this")
        } else {
            (*start, format!("{assignment} "), "begin it with this, which holds to the end of the group")
        };
        let advice = format!("{purpose}: {how}. No smaller value will do.{}", side_effect(left));
        let insertions = place.file().map(|_| (place, text.clone())).into_iter().collect();
        Remedy::new(advice, text.trim_end().to_owned(), insertions)
    }
}

fn side_effect(badness: i32) -> String {
    match badness {
        0 => String::new(),
        _ => format!(" TeX will then report a line of badness {badness} instead."),
    }
}
