//! A line that is mostly boxes: figures, minipages or a table, with an indent before them or spaces between.

use std::ops::Range;

use quoin_boxes::{BoxNode, GlueOrigin, Node, Scaled};

use super::{BadLine, sizes, table};
use crate::{
    Cure, Diagnosis, Edit, Tier, locate,
    nodes::{self, points},
    site::{BOX_MAKERS, Construct, Site, capitalised},
    syntax::Piece,
};

/// A narrower box is no more than a word.
const LEAST_SHARE: f64 = 0.08;
/// LaTeX's `\hfuzz`.
const FUZZ: Scaled = Scaled(6554);

/// The widest that one is likely to be.
const WORD_SPACE: Scaled = Scaled(5 << 16);

/// A box in the line.
pub(super) struct Thing<'a, 'r> {
    pub index: usize,
    pub content: &'r BoxNode,
    pub site: Site<'a>,
    pub construct: Construct<'a>,
}

/// What takes up a line's width.
struct Widths {
    room: Scaled,
    things: Scaled,
    /// With its index.
    indent: Option<(usize, Scaled)>,
    /// Those between the boxes.
    spaces: Vec<(usize, Scaled)>,
}

pub(super) fn diagnose(line: &BadLine) -> Option<Diagnosis> {
    let things: Vec<Thing> = things(line);
    let widths: Widths = Widths::of(line, &things)?;
    let has_text: bool = line.subject.children.iter().any(|node: &Node| node.is_text());
    let is_word = |it: &Thing| {
        ["mbox", "$", "\\("].contains(&it.construct.name) || has_text && !BOX_MAKERS.contains(&it.construct.name)
    };
    if things.iter().all(is_word)
        || things.windows(2).any(|pair| pair[0].construct.whole.end > pair[1].construct.whole.start)
    {
        return None;
    }
    let spaces: Scaled = widths.spaces.iter().fold(Scaled::ZERO, |sum, (_, width)| sum + *width);
    let indent: Scaled = widths.indent.map_or(Scaled::ZERO, |(_, width)| width);
    let over: Scaled = widths.things - widths.room;
    let mut diagnosis: Diagnosis = Diagnosis::default();
    let lit =
        things.iter().map(|it: &Thing| line.culprit(it.index..it.index + 1, Some((it.site.file, it.construct.head()))));
    diagnosis.culprits.extend(lit);
    diagnosis.source = Some((things[0].site.file, things[0].construct.whole.clone()));
    diagnosis
        .culprits
        .extend(widths.indent.iter().chain(&widths.spaces).map(|&(at, _)| line.culprit(at..at + 1, None)));
    let first: &Thing = &things[0];
    let unindented: Vec<Edit> =
        Vec::from_iter(widths.indent.map(|_| first.site.insert_command(first.construct.whole.start, "\\noindent")));
    let joined: Vec<Edit> =
        things.windows(2).filter(|_| !spaces.is_zero()).flat_map(|pair| without_spaces(&pair[0], &pair[1])).collect();
    let sizes: String = format!("{} {} wide", subject(&things), points(widths.things));
    if over <= FUZZ {
        let extras: Vec<String> = [
            (!indent.is_zero()).then(|| format!("the paragraph's indent puts {} before", points(indent))),
            (!spaces.is_zero())
                .then(|| format!("{} puts a space of {} between", gap_name(&things, &joined), points(spaces))),
        ]
        .into_iter()
        .flatten()
        .collect();
        let them: &str = if things.len() > 1 { "them" } else { "it" };
        let is_enough: bool = widths.things + indent + spaces > widths.room;
        diagnosis.cause = Some(match extras.is_empty() || !is_enough {
            true => format!("{sizes} and cannot be broken, and the rest of the line does not fit beside {them}."),
            false => format!("{sizes}, which would fit. But {} {them}.", extras.join(&format!(" {them}, and "))),
        });
        offer_removals(line, unindented.clone(), joined.clone(), &mut diagnosis);
        if is_enough && line.excess <= indent + spaces.min(WORD_SPACE * joined.len() as i32) + FUZZ {
            return Some(diagnosis);
        }
        let own_line: Cure = Cure::new(
            format!("Give {them} a paragraph of {} own.", if things.len() > 1 { "their" } else { "its" }),
            "\\par\\noindent",
            vec![first.site.insert_command(first.construct.whole.start, "\\par\\noindent")],
        );
        line.adviser.offer(&mut diagnosis, Tier::Spacing, || has_text.then_some(own_line));
    } else {
        let besides: String =
            if indent.is_zero() { String::new() } else { format!(" The paragraph's indent adds {}.", points(indent)) };
        diagnosis.cause = Some(format!("{sizes}, and the line has only {}.{besides}", points(widths.room)));
    }
    let base: Vec<Edit> = [unindented, joined].concat();
    let over: Scaled = if over > FUZZ { over } else { line.excess };
    if let [only] = &things[..] {
        table::explain(line, only, over, &base, &mut diagnosis);
    }
    sizes::explain(line, &things, [widths.room, over], &base, &mut diagnosis);
    if let Some(before) = first.construct.whole.start.checked_sub(1).filter(|_| things.len() == 1) {
        sizes::offer_wider_container(line, &first.site.moved_to(before), Tier::LastResort, &mut diagnosis);
    }
    Some(diagnosis)
}

fn things<'a, 'r>(line: &BadLine<'a, 'r>) -> Vec<Thing<'a, 'r>> {
    let is_wide = |found: &BoxNode| {
        found.width.to_points() > LEAST_SHARE * line.subject.width.to_points() && !found.children.is_empty()
    };
    let boxes =
        line.subject.children.iter().enumerate().filter_map(|(index, node)| Some((index, &**nodes::as_box(node)?)));
    let thing = |(earlier, (index, content)): (usize, (usize, &'r BoxNode))| {
        let (site, construct): (Site, Construct) = locate::maker(line.adviser, content, line.report.end, earlier)?;
        Some(Thing { index, content, site, construct })
    };
    let mut things: Vec<Thing> = boxes.filter(|(_, found)| is_wide(found)).enumerate().filter_map(thing).collect();
    things.truncate(if things.iter().all(|it: &Thing| it.site.file == things[0].site.file) { usize::MAX } else { 1 });
    things
}

impl Widths {
    /// `None` if the line is mostly text.
    fn of(line: &BadLine, things: &[Thing]) -> Option<Widths> {
        let list: &[Node] = &line.subject.children;
        let sum = |widths: &mut dyn Iterator<Item = Scaled>| {
            Scaled(widths.fold(0, |sum: i32, it: Scaled| sum.saturating_add(it.0)))
        };
        let margins =
            list.iter().filter(|it: &&Node| nodes::has_origin(it, &[GlueOrigin::LeftSkip, GlueOrigin::RightSkip]));
        let room: Scaled = line.subject.width - sum(&mut margins.map(|margin: &Node| nodes::width(margin, &[])));
        let (first, last): (usize, usize) = (things.first()?.index, things.last()?.index);
        let is_indent =
            |node: &Node| nodes::as_box(node).is_some_and(|it| it.children.is_empty() && it.width > Scaled::ZERO);
        let has_text: bool = list[..first].iter().any(|node: &Node| node.is_text());
        let sized = |at: usize| (at, nodes::width(&list[at], &[]));
        let spaces = (first..last).filter(|&at: &usize| list[at].as_glue().is_some()).map(sized);
        let widths: Widths = Widths {
            room,
            things: sum(&mut things.iter().map(|thing: &Thing| thing.content.width)),
            indent: list[..first].iter().position(is_indent).filter(|_| !has_text).map(sized),
            spaces: spaces.filter(|(_, width)| *width > Scaled::ZERO).collect(),
        };
        (widths.things > room.half()).then_some(widths)
    }
}

/// With its verb, as in "The two minipages together are".
fn subject(things: &[Thing]) -> String {
    let count: String = ["two", "three", "four"]
        .get(things.len().wrapping_sub(2))
        .map_or(things.len().to_string(), |it| it.to_string());
    match (things, things[0].construct.name) {
        ([only], _) => format!("{} is", capitalised(&only.construct.title(&only.site))),
        (_, name) if things.iter().any(|it: &Thing| it.construct.name != name) => {
            let titles: Vec<String> = things.iter().take(4).map(|it: &Thing| it.construct.title(&it.site)).collect();
            format!("{} together are", capitalised(&titles.join(" and ")))
        }
        (_, "includegraphics") => format!("The {count} figures together are"),
        (_, name) if things[0].construct.is_environment => format!("The {count} {name}s together are"),
        (_, name) => format!("The {count} boxes of \\{name} together are"),
    }
}

/// The edits that take away the spaces between two boxes. White space after a command's name or a comment makes none.
fn without_spaces(left: &Thing, right: &Thing) -> Vec<Edit> {
    let site: &Site = &left.site;
    let pieces: Vec<Piece> = site.syntax.pieces(left.construct.whole.end..right.construct.whole.start).collect();
    let is_white = |piece: &Piece| matches!(piece, Piece::Byte(..)) && piece.is_blank();
    let is_silent = |piece: &Piece| {
        matches!(piece, Piece::Unread(_)) || matches!(piece, Piece::Command(it) if it.arguments.is_empty())
    };
    let mut edits: Vec<Edit> = Vec::new();
    let mut before: Option<&Piece> = None;
    for run in pieces.chunk_by(|one: &Piece, other: &Piece| is_white(one) == is_white(other)) {
        if is_white(&run[0]) && !before.is_some_and(is_silent) {
            let bytes: Range<usize> = run[0].bytes().start..run[run.len() - 1].bytes().end;
            let line_end: usize = site.moved_to(bytes.start).line().end;
            edits.push(if line_end < bytes.end {
                site.replace(bytes.start..line_end, "%")
            } else {
                site.replace(bytes, "")
            });
        }
        before = run.last();
    }
    edits
}

fn gap_name(things: &[Thing], joined: &[Edit]) -> String {
    let between: Range<usize> = things[0].construct.whole.end..things[things.len() - 1].construct.whole.start;
    let explicit = things[0].site.constructs_in(&between, &["hspace", "quad", "qquad", "hskip"]).into_iter().next();
    match (explicit, joined.first()) {
        (Some(command), _) => format!("the {} with any blanks around it", things[0].site.quote(command.whole)),
        (None, Some(edit)) if edit.text == "%" => "a line end in the source".to_owned(),
        _ => "a blank in the source".to_owned(),
    }
}

fn offer_removals(line: &BadLine, unindented: Vec<Edit>, joined: Vec<Edit>, diagnosis: &mut Diagnosis) {
    let has_percent: bool = joined.iter().any(|edit: &Edit| edit.text == "%");
    let join: &str = if has_percent { "End the line with %, so that it makes no space" } else { "Take away the space" };
    let both: Cure =
        Cure::new(format!("{join}, and leave out the indent."), "\\noindent", [&unindented[..], &joined[..]].concat());
    let (unindent, join): (Cure, Cure) = (
        Cure::new("Leave out the indent.", "\\noindent", unindented),
        Cure::new(format!("{join}."), if has_percent { "%" } else { "" }, joined),
    );
    line.adviser.offer(diagnosis, Tier::Cause, || [unindent, join, both]);
}
