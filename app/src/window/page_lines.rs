//! A page's text as lines of words, and the line that holds its number.

use quoin_render::{PageText, TextRect};

use super::document::roman;

/// A head or a foot stands at least so many of its own heights away from the text.
const LEAST_GAP: f64 = 0.5;
/// Lines whose edges differ by less are in one row.
const ROW_PT: f64 = 3.0;
const LONGEST_PREFIX: usize = 6;

/// Left, top, right and bottom, in TeX points from the paper's top left corner.
pub type Edges = [f64; 4];

#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub edges: Edges,
}

#[derive(Clone, Debug)]
pub struct Line {
    /// There is at least one.
    pub words: Vec<Word>,
    pub edges: Edges,
}

/// How a page's counter is printed.
#[derive(Clone, Debug, PartialEq)]
pub enum Numbering {
    /// With what stands before the digits, such as `A-`.
    Arabic(String),
    Roman,
    CapitalRoman,
    Letter,
    CapitalLetter,
}

impl Numbering {
    pub fn spell(&self, count: i32) -> String {
        let letter =
            || ('a'..='z').nth(count.unsigned_abs().wrapping_sub(1) as usize).map_or(count.to_string(), String::from);
        match self {
            Numbering::Arabic(prefix) => format!("{prefix}{count}"),
            Numbering::Roman => roman(count.saturating_abs()),
            Numbering::CapitalRoman => roman(count.saturating_abs()).to_uppercase(),
            Numbering::Letter => letter(),
            Numbering::CapitalLetter => letter().to_uppercase(),
        }
    }

    /// The one in which `word` spells `count`, with how doubtful that is.
    fn of(word: &str, count: i32, is_alone: bool) -> Option<(u8, Numbering)> {
        let word: &str = word.split('/').next()?.trim_matches(|it: char| !it.is_alphanumeric());
        let is_prefix = |it: &&str| it.len() <= LONGEST_PREFIX && !it.ends_with(|last: char| last.is_ascii_digit());
        if let Some(prefix) = word.strip_suffix(&count.to_string()).filter(is_prefix) {
            return Some((if prefix.is_empty() { 0 } else { 2 }, Numbering::Arabic(prefix.into())));
        }
        let styles: &[Numbering] =
            &[Numbering::Roman, Numbering::CapitalRoman, Numbering::Letter, Numbering::CapitalLetter];
        styles[..if is_alone { 4 } else { 2 }].iter().find(|it| it.spell(count) == word).map(|it| (1, it.clone()))
    }
}

impl Line {
    pub fn text(&self) -> String {
        self.words.iter().map(|word: &Word| word.text.as_str()).collect::<Vec<&str>>().join(" ")
    }
}

/// In the order of reading.
pub fn lines_of(text: &PageText) -> Vec<Line> {
    let line = |(chars, rects): (&[char], &[TextRect])| {
        let placed: Vec<(char, Edges)> = chars.iter().copied().zip(rects.iter().copied().map(edges_of)).collect();
        let word = |chars: &[(char, Edges)]| {
            let edges: Edges = chars.iter().map(|it| it.1).reduce(union)?;
            Some(Word { text: chars.iter().map(|it| it.0).collect(), edges })
        };
        let words: Vec<Word> = placed.split(|(char, _)| char.is_whitespace()).filter_map(word).collect();
        Some(Line { edges: words.iter().map(|word: &Word| word.edges).reduce(union)?, words })
    };
    text.lines().filter_map(line).collect()
}

/// Whether each line is in the topmost or the lowest row, and set apart as a head or a foot is.
pub fn in_head_or_foot(lines: &[Line]) -> Vec<bool> {
    let top: f64 = lines.iter().map(|line: &Line| line.edges[3]).fold(f64::INFINITY, f64::min);
    let bottom: f64 = lines.iter().map(|line: &Line| line.edges[1]).fold(f64::NEG_INFINITY, f64::max);
    let is_in_row = |edges: Edges, [above, below]: [f64; 2]| edges[1] < below - ROW_PT && edges[3] > above + ROW_PT;
    let is_apart = |&Line { edges: [_, above, _, below], .. }: &Line| {
        let reach: f64 = (below - above) * LEAST_GAP;
        let is_near = |it: &Line| it.edges[3] > above - reach && it.edges[1] < below + reach;
        (above < top || below > bottom) && lines.iter().all(|it| is_in_row(it.edges, [above, below]) || !is_near(it))
    };
    lines.iter().map(is_apart).collect()
}

/// The line that prints `count`, which is the page's `\count0`, and how.
pub fn folio(lines: &[Line], count: i32) -> Option<(usize, Numbering)> {
    let rows =
        lines.iter().enumerate().zip(in_head_or_foot(lines)).filter_map(|(line, is_apart)| is_apart.then_some(line));
    let found = rows.flat_map(|(index, line): (usize, &Line)| {
        let is_alone: bool =
            line.words.iter().filter(|it: &&Word| it.text.contains(char::is_alphanumeric)).count() == 1;
        let styles = line.words.iter().filter_map(move |word: &Word| Numbering::of(&word.text, count, is_alone));
        styles.map(move |(doubt, style)| ((!is_alone, doubt, std::cmp::Reverse(index)), index, style))
    });
    found.min_by_key(|(rank, ..)| *rank).map(|(_, index, style)| (index, style))
}

/// The lines but for the one with the page's number.
pub fn body_of(text: &PageText, count: i32) -> Vec<Line> {
    let mut lines: Vec<Line> = lines_of(text);
    folio(&lines, count).into_iter().for_each(|(index, _)| _ = lines.remove(index));
    lines
}

/// Each word's letters and digits, in lower case, for comparing printed text with typed.
pub fn plain_words(text: &str) -> Vec<String> {
    text.split(|it: char| !it.is_alphanumeric()).filter(|it: &&str| !it.is_empty()).map(str::to_lowercase).collect()
}

/// The share of `sought` that is among `words`.
pub fn share_found(sought: &[String], words: &[String]) -> f64 {
    sought.iter().filter(|word: &&String| words.contains(word)).count() as f64 / sought.len().max(1) as f64
}

pub fn edges_of(TextRect { left, top, right, bottom }: TextRect) -> Edges {
    [left, top, right, bottom].map(f64::from)
}

pub fn union(one: Edges, other: Edges) -> Edges {
    std::array::from_fn(|side: usize| if side < 2 { one[side].min(other[side]) } else { one[side].max(other[side]) })
}

pub fn contains([left, top, right, bottom]: Edges, [x, y]: [f64; 2]) -> bool {
    (left..=right).contains(&x) && (top..=bottom).contains(&y)
}

/// Left, top, width and height.
pub fn rect_of([left, top, right, bottom]: Edges) -> [f64; 4] {
    [left, top, right - left, bottom - top]
}
