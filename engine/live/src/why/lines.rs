//! The breaks that were weighed for one line of a paragraph.

use quoin_boxes::Node;
use quoin_tex::{Inquiry, WeighedLine, Weighing};

/// Why a line ends where it does.
#[derive(Debug)]
#[non_exhaustive]
pub struct LineReasons {
    /// Which line of its paragraph it is, counted from 0.
    pub number: usize,
    /// The lines that could have begun where it does, the shortest first.
    pub endings: Vec<LineChoice>,
    /// The paragraph as it was set.
    pub paragraph: Vec<LineChoice>,
    /// The next best paragraph, with its demerits. `None` if there was no other way.
    pub runner_up: Option<(Vec<LineChoice>, i64)>,
    /// Those of the paragraph as it was set.
    pub demerits: i64,
}

/// A line that TeX considered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LineChoice {
    /// With a hyphen if it ends inside a word.
    pub text: String,
    /// `None` if it is overfull.
    pub badness: Option<i32>,
    pub penalty: i32,
    /// `None` if it was taken for want of any other.
    pub demerits: Option<i32>,
    /// It is in the paragraph as that was set.
    pub is_chosen: bool,
}

impl LineReasons {
    pub(super) fn of(line: &Inquiry, text: &dyn Fn(&[Node]) -> String) -> Option<LineReasons> {
        let Weighing { list, lines, chosen, runner_up, .. } = line.weigh();
        let own: &WeighedLine = &lines[*chosen.get(line.line())?];
        let choice = |weighed: &WeighedLine| {
            let WeighedLine { badness, penalty, demerits, .. } = *weighed;
            let ((pre_break, ..), (_, post_break, skipped)) =
                (parts(list.get(weighed.nodes.end)), parts(list.get(weighed.nodes.start)));
            let inside: &[Node] = list.get(weighed.nodes.start + skipped..weighed.nodes.end).unwrap_or_default();
            let is_chosen: bool = chosen.iter().any(|&index: &usize| lines[index].nodes == weighed.nodes);
            LineChoice { text: text(&[post_break, inside, pre_break].concat()), badness, penalty, demerits, is_chosen }
        };
        let all =
            |indexes: &[usize]| indexes.iter().map(|&index: &usize| choice(&lines[index])).collect::<Vec<LineChoice>>();
        let from_same_break = lines.iter().filter(|other: &&WeighedLine| other.has_same_start(own));
        Some(LineReasons {
            number: line.line(),
            endings: from_same_break.map(choice).collect(),
            paragraph: all(&chosen),
            runner_up: runner_up.as_ref().map(|(indexes, demerits)| (all(indexes), *demerits)),
            demerits: lines[*chosen.last()?].total_demerits,
        })
    }
}

/// For a break at a node: what ends the line before, what begins the next, and how many nodes those stand for.
fn parts(node: Option<&Node>) -> (&[Node], &[Node], usize) {
    match node {
        Some(Node::Discretionary(both, _)) => (&both.pre_break, &both.post_break, 1 + usize::from(both.replace_count)),
        _ => (&[], &[], 0),
    }
}
