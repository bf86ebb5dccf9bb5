//! Why a box is bad, and what would cure it.
//!
//! A remedy is only offered after breaking the paragraph again with it. That costs many times what the paragraph did,
//! so the engine merely hands over an [`Inquiry`], for the host to pursue once the pages are out.

mod hyphens;

use std::rc::Rc;

use quoin_boxes::pack::{Packed, Strain};
use quoin_boxes::{Diagnostic, Node, Remedy, Scaled, Span, explain};
use quoin_layout::linebreak;
use quoin_layout::linebreak::Parameters;

use crate::language::Dimen;
use crate::state::{Environment, ParagraphSetup};

/// A paragraph as it was just before it was broken.
#[derive(Debug)]
pub(crate) struct UnbrokenParagraph {
    pub(crate) list: Vec<Node>,
    pub(crate) env: Environment,
    pub(crate) setup: ParagraphSetup,
    pub(crate) start: Span,
}

/// All that is needed to look into one bad line of a paragraph.
#[derive(Clone, Debug)]
pub struct Inquiry {
    pub(crate) paragraph: Rc<UnbrokenParagraph>,
    pub(crate) line: usize,
}

/// A line, known by the places of its first and last character.
#[derive(Clone, Copy, PartialEq)]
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

/// Longer paragraphs take too long to break at a high tolerance.
const MOST_NODES: usize = 20_000;

impl Inquiry {
    /// Adds to the line's diagnostic what breaking its paragraph again has shown.
    pub fn complete(&self, diagnostic: &mut Diagnostic) {
        let paragraph = &*self.paragraph;
        if paragraph.list.len() > MOST_NODES {
            return;
        }
        let before = paragraph.attempt(paragraph.list.clone(), |_| {});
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
    fn attempt(&self, list: Vec<Node>, change: impl FnOnce(&mut Parameters)) -> Vec<LineOutcome> {
        let (env, mut hyphenation) = (&self.env, self.env.hyphenation.clone());
        let mut parameters = Parameters { tracing: false, ..self.setup.parameters(env) };
        change(&mut parameters);
        let lines = linebreak::break_into_lines(list, &parameters, &env.fonts, &mut hyphenation).lines;
        let judge = |line: linebreak::Line| {
            let mut spans = line.nodes.iter().filter_map(Node::as_char).map(|found| found.span);
            let first = spans.next().unwrap_or_default();
            let ends = (first, spans.next_back().unwrap_or(first));
            let packed: Packed =
                linebreak::justify(line.nodes, line.width, parameters.expansion, &env.fonts, Span::NONE).0;
            let is_reported = env.is_reported(&packed.node, packed.strain);
            LineOutcome { ends, strain: packed.strain, badness: packed.node.badness, is_reported }
        };
        lines.into_iter().map(judge).collect()
    }

    /// The nodes between the spaces around a character.
    fn word_at(&self, span: Span) -> Option<std::ops::Range<usize>> {
        span.file()?;
        let at = self.list.iter().position(|node| node.as_char().is_some_and(|found| found.span == span))?;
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
    /// or zero.
    fn cure(&self, list: Vec<Node>, change: impl FnOnce(&mut Parameters)) -> Option<i32> {
        let after = self.paragraph.attempt(list, change);
        let mut new = after.iter().filter(|outcome| self.is_new(outcome));
        new.try_fold(0, |worst, outcome| {
            (self.line.is_overfull() && !outcome.is_overfull()).then_some(worst.max(outcome.badness))
        })
    }

    /// The least value in `low + 1..=high` that cures the line, and what it leaves. More never hurts.
    fn least(&self, mut low: i32, high: i32, set: impl Fn(&mut Parameters, i32)) -> Option<(i32, i32)> {
        let with = |value: i32| self.cure(self.paragraph.list.clone(), |parameters| set(parameters, value));
        let mut best = (high, with(high).filter(|_| low < high)?);
        while low + 1 < best.0 {
            let middle = low + (best.0 - low) / 2;
            match with(middle) {
                Some(left) => best = (middle, left),
                None => low = middle,
            }
        }
        Some(best)
    }

    fn emergency_stretch(&self) -> Option<Remedy> {
        // Tenths of a point, rounded as TeX reads them.
        let length = |tenths: i32| Scaled(((i64::from(tenths) * 65536 + 5) / 10) as i32);
        let tenths = |parameter: Dimen| (self.paragraph.env.dimen(parameter).to_points() * 10.0).max(0.0) as i32;
        let (low, high) = (tenths(Dimen::EmergencyStretch), tenths(Dimen::HSize));
        let (least, left) = self.least(low, high, |parameters, value| parameters.emergency_stretch = length(value))?;
        let assignment = format!("\\emergencystretch={}pt", f64::from(least) / 10.0);
        Some(self.setting("Let this paragraph's lines stretch further", assignment, left))
    }

    fn tolerance(&self) -> Option<Remedy> {
        let low = self.paragraph.setup.parameters(&self.paragraph.env).tolerance.max(0);
        let (least, left) = self.least(low, 9999, |parameters, value| parameters.tolerance = value)?;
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
