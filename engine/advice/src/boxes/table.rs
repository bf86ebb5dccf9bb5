//! A table that is too wide.

use std::ops::Range;

use quoin_boxes::{BoxNode, Node, Scaled};

use super::{
    BadLine,
    rows::{self, Rows},
    side_by_side::Thing,
    sizes,
};
use crate::{
    Adviser, Culprit, Cure, Diagnosis, Edit, Tier, add_package, has_package, locate,
    nodes::points,
    paragraph::TABLES,
    site::{Construct, Site},
    syntax::Piece,
};

/// Columns that are closer than twice this run into each other.
const LEAST_SEPARATION_PT: f64 = 2.0;
/// A column of paragraphs that is narrower than this holds hardly a word.
const LEAST_COLUMN_PT: f64 = 30.0;
const MOST_LIT_CELLS: usize = 100;

/// One column in a table's preamble.
#[derive(Clone)]
struct Column {
    letter: usize,
    width: Option<Range<usize>>,
    /// It is written once for several, with `*`.
    is_repeated: bool,
}

fn columns(site: &Site, preamble: Range<usize>) -> Vec<Column> {
    let pieces: Vec<Piece> = site.syntax.pieces(preamble).filter(|piece: &Piece| !piece.is_blank()).collect();
    let inside = |index: usize| {
        if let Some(Piece::Group(it)) = pieces.get(index) { Some(it.start + 1..it.end - 1) } else { None }
    };
    let mut found: Vec<Column> = Vec::new();
    let mut option_depth: i32 = 0;
    for (index, piece) in pieces.iter().enumerate() {
        match *piece {
            Piece::Byte(_, b'[') => option_depth += 1,
            Piece::Byte(_, b']') => option_depth -= 1,
            Piece::Byte(_, b'*') if let Some((count, each)) = inside(index + 1).zip(inside(index + 2)) => {
                let each = columns(site, each).into_iter().map(|column: Column| Column { is_repeated: true, ..column });
                found.extend(
                    std::iter::repeat_n(each, site.slice(count).trim().parse().unwrap_or(1).min(100))
                        .flatten()
                        .take(1000),
                );
            }
            Piece::Byte(letter, byte) if byte.is_ascii_alphabetic() && option_depth == 0 => {
                found.push(Column {
                    letter,
                    width: inside(index + 1).filter(|_| !b"Dw".contains(&byte)),
                    is_repeated: false,
                });
            }
            _ => {}
        }
    }
    found
}

fn preamble(table: &Construct) -> Option<Range<usize>> {
    table.argument(usize::from(["tabular*", "tabularx", "tabulary", "xltabular"].contains(&table.name)))
}

/// Where the width is given of the column whose cell a place is in.
pub(super) fn column_width_at(site: &Site) -> Option<Range<usize>> {
    let table: Construct = site.construct_of(&site.environment(|name: &str| TABLES.contains(&name))?);
    let before: Vec<Piece> = site.syntax.pieces(table.name_end..site.at).collect();
    let row = before.iter().rev().take_while(|piece: &&Piece| !piece.is_command(&["\\", "tabularnewline"]));
    let number: usize = row.filter(|piece: &&Piece| matches!(piece, Piece::Byte(_, b'&'))).count();
    columns(site, preamble(&table)?).get(number)?.width.clone()
}

/// A longtable, whose rows go straight on the page.
pub(super) fn across_pages(line: &BadLine) -> Option<Diagnosis> {
    let site: Site = line.adviser.site(line.report.span).filter(|_| line.report.message.contains(" in alignment"))?;
    let table: Construct = site.construct_of(&site.environment(|name: &str| TABLES.contains(&name))?);
    let (width, room): (Scaled, Scaled) = (line.subject.width + line.excess, line.subject.width);
    let cause: String = format!("The table is {} wide, and the line has only {}.", points(width), points(room));
    let mut diagnosis: Diagnosis = Diagnosis::because(cause).at(&site, table.head());
    if let Some(rows) = line.place.and_then(Rows::near) {
        WideTable { line, site: &site, table: &table, rows, over: line.excess, base: &[] }.explain(&mut diagnosis);
    }
    Some(diagnosis)
}

/// Adds what there is to say about a box in a line, if it is a table. `base` are edits that go with each cure.
pub(super) fn explain<'a>(
    line: &BadLine<'a, '_>,
    thing: &Thing<'a, '_>,
    over: Scaled,
    base: &[Edit],
    diagnosis: &mut Diagnosis,
) {
    let path: Vec<u32> = [line.place.map_or(&[][..], |place| place.path), &[thing.index as u32]].concat();
    let rows: Option<Rows> = Rows::inside(thing.content, path).filter(|_| TABLES.contains(&thing.construct.name));
    if let Some(rows) = rows.filter(|_| thing.content.width > line.subject.width - Scaled::POINT) {
        WideTable { line, site: &thing.site, table: &thing.construct, rows, over, base }.explain(diagnosis);
    }
}

struct WideTable<'a, 'r> {
    line: &'r BadLine<'a, 'r>,
    site: &'r Site<'a>,
    table: &'r Construct<'a>,
    rows: Rows<'r>,
    over: Scaled,
    base: &'r [Edit],
}

impl WideTable<'_, '_> {
    fn explain(&self, diagnosis: &mut Diagnosis) -> Option<()> {
        let adviser: &Adviser = self.line.adviser;
        let (_, fullest) = self.rows.rows.iter().rev().max_by_key(|(_, row)| rows::cells(row).count())?;
        let cells: Vec<(usize, &BoxNode)> = rows::cells(fullest).map(|(index, cell)| (index, &**cell)).collect();
        let number: usize = (0..cells.len()).rev().max_by_key(|&number: &usize| cells[number].1.width)?;
        let (index, widest): (usize, &BoxNode) = cells[number];
        let column: Option<Column> = columns(self.site, preamble(self.table)?).get(number).cloned();
        let heading: String = locate::typed(adviser, &widest.children)
            .map(|(_, bytes)| self.site.quote(bytes))
            .filter(|it| !it.is_empty())
            .map(|it| format!(" (“{it}”)"))
            .unwrap_or_default();
        let sentence: String = format!(
            " Column {}{heading} is the widest of its {}, at {}.",
            number + 1,
            cells.len(),
            points(widest.width)
        );
        diagnosis.cause.iter_mut().filter(|_| cells.len() > 1).for_each(|cause: &mut String| *cause += &sentence);
        diagnosis.culprits.clear();
        let source = column
            .as_ref()
            .map(|it: &Column| it.letter..it.width.as_ref().map_or(it.letter + 1, |width| width.end + 1));
        diagnosis.culprits.push(Culprit::in_source(self.site.file, source.unwrap_or(self.table.head())));
        let lit = (0..self.rows.rows.len().min(MOST_LIT_CELLS))
            .filter(|&row| self.line.place.is_some() && index < self.rows.rows[row].1.children.len());
        diagnosis
            .culprits
            .extend(lit.map(|row: usize| Culprit::new(None, Some((self.rows.path_of(row), index..index + 1)))));
        let separation: Scaled = cells.iter().filter_map(|(_, cell)| separation(cell)).max().unwrap_or_default();
        adviser.offer(diagnosis, Tier::Cause, || self.narrower_column(column?, number, widest.width - separation * 2));
        adviser.offer(diagnosis, Tier::Cause, || self.closer_columns(separation, cells.len()));
        adviser.offer(diagnosis, Tier::LastResort, || {
            ["\\small", "\\footnotesize"].map(|size: &str| self.with_setting(format!("Set the table in {size}."), size))
        });
        Some(())
    }

    fn cure(&self, advice: String, text: &str, edits: Vec<Edit>) -> Cure {
        Cure::new(advice, text, [self.base, &edits].concat())
    }

    /// `content` is the column's width without the space at its sides.
    fn narrower_column(&self, column: Column, number: usize, content: Scaled) -> Option<Cure> {
        let wanted: f64 =
            Some((content - self.over).to_points()).filter(|&it: &f64| it > LEAST_COLUMN_PT && !column.is_repeated)?;
        if let Some(width) = column.width {
            let length: String = sizes::scaled(&self.site.slice(width.clone()), wanted / content.to_points())?;
            return Some(self.cure(
                format!("Make column {} narrower.", number + 1),
                &length,
                vec![self.site.replace(width, &length)],
            ));
        }
        let alignment: &str = match self.site.text[column.letter] {
            b'l' => "raggedright",
            b'c' => "centering",
            b'r' => "raggedleft",
            _ => return None,
        };
        let length: String = sizes::scaled("\\linewidth", wanted / self.line.subject.width.to_points())?;
        let written: String = format!(">{{\\{alignment}\\arraybackslash}}p{{{length}}}");
        let sources = self.line.adviser.sources;
        let package: Option<Edit> = add_package(sources, "array", "").filter(|_| !has_package(sources, "array"));
        let edits: Vec<Edit> =
            package.into_iter().chain([self.site.replace(column.letter..column.letter + 1, written)]).collect();
        Some(self.cure(
            format!("Let the text of column {} run over several lines.", number + 1),
            &format!("p{{{length}}}"),
            edits,
        ))
    }

    fn closer_columns(&self, separation: Scaled, count: usize) -> Vec<Cure> {
        let cure = |gaps: usize| {
            let less: f64 = ((separation.to_points() - self.over.to_points() / gaps.max(1) as f64) * 2.0).floor() / 2.0;
            let advice: String =
                format!("Put the columns closer, with {less}pt at each side in place of {}.", points(separation));
            (less >= LEAST_SEPARATION_PT)
                .then(|| self.with_setting(advice, &format!("\\setlength{{\\tabcolsep}}{{{less}pt}}")))
        };
        [2 * count, 2 * count - 2].into_iter().filter_map(cure).collect()
    }

    fn with_setting(&self, advice: String, setting: &str) -> Cure {
        self.cure(advice, setting, self.site.wrap(&self.table.whole, format!("{{{setting}"), "}"))
    }
}

/// `\tabcolsep`, which is the first space in a cell that has any width.
fn separation(cell: &BoxNode) -> Option<Scaled> {
    let spaces = cell.children.iter().take(6).filter_map(Node::as_glue);
    spaces.map(|glue| glue.width).find(|&width: &Scaled| width > Scaled::POINT.half())
}
