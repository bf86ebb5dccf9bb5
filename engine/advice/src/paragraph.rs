//! Edits that change a setting for one paragraph and no other.
//!
//! TeX breaks a paragraph with the values that hold at its end. So the neatest edit ends the paragraph inside a group
//! that has the setting. Where a display or a macro ends it, the group has to enclose all of it. The source does not
//! always show which is the case, so each way that is plausible becomes a variant.

use std::ops::Range;

use quoin_boxes::BoxNode;

use crate::{
    Adviser, Cure, Edit, locate,
    site::{Construct, Site},
    syntax::{Environment, Piece},
};

pub(crate) const HEADINGS: [&str; 7] =
    ["part", "chapter", "section", "subsection", "subsubsection", "paragraph", "subparagraph"];
/// Their last argument is set as paragraphs, inside a group.
const PARAGRAPH_COMMANDS: [&str; 7] =
    ["footnote", "footnotetext", "parbox", "marginpar", "thanks", "caption", "multicolumn"];
/// They stand inside a paragraph, as a word does.
const INLINE_ENVIRONMENTS: [&str; 8] =
    ["$", "\\(", "math", "minipage", "tabular", "tabularx", "tikzpicture", "picture"];
pub(crate) const DISPLAYS: [&str; 12] = [
    "\\[",
    "$$",
    "displaymath",
    "equation",
    "align",
    "alignat",
    "flalign",
    "gather",
    "multline",
    "eqnarray",
    "IEEEeqnarray",
    "dmath",
];
pub(crate) const TABLES: [&str; 7] =
    ["tabular", "tabularx", "tabulary", "longtable", "supertabular", "xltabular", "array"];

/// The source of the paragraph around a place.
pub(crate) struct Paragraph<'a> {
    site: Site<'a>,
    /// Without the white space around it.
    bytes: Range<usize>,
    /// It is in a group of its own, which ends after it does.
    is_enclosed: bool,
    has_display: bool,
    /// A group around it would hide its number from the `\label` after it.
    is_heading: bool,
}

impl<'a> Paragraph<'a> {
    /// That of a line of type, if candidates are wanted.
    pub fn for_cures(adviser: &Adviser<'a>, line: &BoxNode) -> Option<Paragraph<'a>> {
        let (site, _) = adviser.proposes.then(|| locate::text(adviser, &line.children)).flatten()?;
        Some(Paragraph::at(site))
    }

    pub fn at(site: Site<'a>) -> Paragraph<'a> {
        let (mut within, is_enclosed): (Range<usize>, bool) = container(&site);
        loop {
            let pieces: Vec<Piece> = site.syntax.pieces(within.clone()).collect();
            let own: usize = pieces.partition_point(|piece: &Piece| piece.bytes().end <= site.at);
            if let Some(inner) = pieces.get(own).and_then(|piece: &Piece| paragraphs_inside(&site, piece)) {
                within = inner;
                continue;
            }
            let is_boundary = |piece: &Piece| is_boundary(&site, piece);
            let (earlier, later): (&[Piece], &[Piece]) = (&pieces[..own], pieces.get(own + 1..).unwrap_or_default());
            let start: usize = earlier.iter().rfind(|it| is_boundary(it)).map_or(within.start, |it| start_after(it));
            let start: usize =
                pieces.get(own).filter(|it| it.is_command(&HEADINGS)).map_or(start, |it: &Piece| it.bytes().start);
            let end: usize = later.iter().find(|it| is_boundary(it)).map_or(within.end, |it: &Piece| it.bytes().start);
            let is_heading: bool = pieces.get(own).is_some_and(|it: &Piece| it.is_command(&HEADINGS));
            let has_display: bool = later.iter().take_while(|it| !is_boundary(it)).any(is_display);
            return Paragraph { bytes: site.syntax.trimmed(start..end), site, is_enclosed, has_display, is_heading };
        }
    }

    /// The ways to give it a setting such as `\tolerance=500`.
    pub fn with(&self, advice: &str, setting: &str) -> Vec<Cure> {
        let (site, bytes): (&Site, &Range<usize>) = (&self.site, &self.bytes);
        let cure = |text: &str, edits: Vec<Edit>| Cure::new(advice, text, edits);
        let first = |at: usize| cure(setting, vec![site.insert(at, format!("{setting} "))]);
        let ending: String = format!("{{{setting}\\par}}");
        let around: Cure = cure(&format!("{{{setting} … \\par}}"), site.wrap(bytes, format!("{{{setting} "), "\\par}"));
        let mut cures: Vec<Cure> = match (self.is_enclosed, self.has_display) {
            _ if self.is_heading => return Vec::new(),
            (true, _) => return vec![first(bytes.start)],
            (_, true) => vec![around],
            _ => vec![cure(&ending, vec![site.insert(bytes.end, &ending)]), around],
        };
        // The argument of a macro that is not known here, or the text of a drawing's node.
        cures.extend(
            site.syntax
                .groups_at(site.at)
                .take_while(|it| it.start >= bytes.start)
                .last()
                .map(|it| first(it.start + 1)),
        );
        cures
    }

    /// The cure that puts all of it in a group with a declaration such as `\small`.
    pub fn enclosed_with(&self, advice: &str, declaration: &str) -> Option<Cure> {
        let end: &str = if self.is_enclosed { "}" } else { "\\par}" };
        (!self.is_heading)
            .then(|| Cure::new(advice, declaration, self.site.wrap(&self.bytes, format!("{{{declaration} "), end)))
    }

    /// Whether it is a table's cell, or the argument of a command such as `\footnote`.
    pub fn is_enclosed(&self) -> bool {
        self.is_enclosed
    }

    pub fn has_text_before(&self, at: usize) -> bool {
        self.bytes.start < at
    }

    pub fn has_command(&self, names: &[&str]) -> bool {
        self.site.syntax.commands_in(self.bytes.clone()).any(|command| names.contains(&command.name))
    }

    /// The cure that has it come after a command, which gets a line of its own.
    pub fn after(&self, advice: &str, command: &str) -> Option<Cure> {
        let line: Range<usize> = self.site.moved_to(self.bytes.start).line();
        let at: usize = self.site.syntax.trimmed(line).start.min(self.bytes.start);
        (!self.is_enclosed).then(|| Cure::new(advice, command, vec![self.site.insert(at, format!("{command}\n"))]))
    }
}

/// The innermost argument, cell or environment that holds whole paragraphs, and whether it is one of the first two.
fn container(site: &Site) -> (Range<usize>, bool) {
    let inside = |construct: Construct| {
        let name: &str = construct.name.trim_end_matches('*');
        if !construct.is_environment {
            let text: Range<usize> = construct.arguments.last()?.inside.clone();
            return (PARAGRAPH_COMMANDS.contains(&name) && text.contains(&site.at)).then_some((text, true));
        }
        let environment: &Environment = site.syntax.environments_at(site.at).find(|it| it.whole == construct.whole)?;
        let body: Range<usize> = construct.head().end..environment.body.end;
        if TABLES.contains(&name) {
            let is_rule = |piece: &Piece| piece.is_command(&["hline", "toprule", "midrule", "cline", "cmidrule"]);
            let ends_cell = |it: &Piece| {
                matches!(it, Piece::Byte(_, b'&')) || it.is_command(&["\\", "tabularnewline"]) || is_rule(it)
            };
            return Some((site.syntax.split(body, ends_cell).into_iter().find(|cell| cell.contains(&site.at))?, true));
        }
        let is_inline: bool = name != "minipage" && INLINE_ENVIRONMENTS.contains(&name) || DISPLAYS.contains(&name);
        (!is_inline && body.contains(&site.at)).then_some((body, false))
    };
    let document = || site.environment(|name: &str| name == "document").map_or(0..site.text.len(), |it| it.body);
    site.constructs().into_iter().find_map(inside).unwrap_or_else(|| (document(), false))
}

/// The inside of a group around the place, if that has several paragraphs.
fn paragraphs_inside(site: &Site, piece: &Piece) -> Option<Range<usize>> {
    let group: &Range<usize> =
        site.syntax.groups_at(site.at).take_while(|it| it.start >= piece.bytes().start).last()?;
    let inside: Range<usize> = group.start + 1..group.end - 1;
    site.syntax.pieces(inside.clone()).any(|it: Piece| is_boundary(site, &it)).then_some(inside)
}

fn is_display(piece: &Piece) -> bool {
    matches!(piece, Piece::Environment(it) if DISPLAYS.contains(&it.name.trim_end_matches('*')))
}

fn is_boundary(site: &Site, piece: &Piece) -> bool {
    match piece {
        Piece::Environment(it) => !is_display(piece) && !INLINE_ENVIRONMENTS.contains(&it.name.trim_end_matches('*')),
        _ if piece.is_command(&["par", "item", "bibitem", "newpage", "clearpage", "bye", "end"]) => true,
        _ => site.is_blank_line_after(piece) || piece.is_command(&HEADINGS),
    }
}

/// Braces after `\item` are text, and no argument.
fn start_after(boundary: &Piece) -> usize {
    match boundary {
        Piece::Command(item) if ["item", "par"].contains(&item.name) => {
            item.options().map_or(item.whole.start + 1 + item.name.len(), |label: Range<usize>| label.end + 1)
        }
        _ => boundary.bytes().end,
    }
}
