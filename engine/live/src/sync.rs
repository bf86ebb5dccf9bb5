//! From a point of a page to the source, and from a place in the source to the page.
//!
//! Only *ink* counts: characters, rules and figures. What a macro or the output routine makes is traced to wherever TeX was
//! reading, so a page's number seems to come from a line of the next page. Hence a character that stands in the source
//! as itself is preferred to one that does not. Pages are [retraced](retrace) first, so the words of a slide do too.

use std::ops::Range;

use quoin_advice::SourceMap as _;
use quoin_boxes::{FileId, Span};
use quoin_compose::{is_ink, scene_of_sources, typed_bytes};
use quoin_scene::SourcedInk;

use crate::{
    Place, Snapshot, Source, Sources, characters,
    retrace::{self, Construct, Origins},
    tree::walk,
};

/// Of the pages that one construct has made, such as the overlays of a slide. Each has to be retraced.
const MOST_PAGES_RETRACED: usize = 64;
/// Of the rules and figures that lie behind the text at one point.
const MOST_BACKDROPS: usize = 16;
/// The title is sought on so many pages from the first.
const TITLE_PAGES: usize = 8;

/// Where some source text is on a page.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    /// An index into the snapshot's pages.
    pub page: usize,
    /// Left, top, width and height, in TeX points from the paper's top left corner. One for each line that the text
    /// runs over, and never none.
    pub rects_pt: Vec<[f64; 4]>,
    /// Of the ink that is nearest to the place sought.
    pub place: Place,
}

/// The source of the ink nearest to a point, in TeX points from the paper's top left corner. `page` counts from 0.
pub fn place_at(snapshot: &Snapshot, page: usize, [x, y]: [f64; 2]) -> Option<Place> {
    /// A click beside a short line means that line, not the longer one above it.
    const VERTICAL_WEIGHT: f64 = 32.0;
    let ink: Vec<SourcedInk> = ink_of(snapshot, page, &Origins::new(&snapshot.sources))?;
    let gap = |at: f64, start: f64, size: f64| (start - at).max(at - start - size).max(0.0);
    let candidates = ink.iter().filter(|piece| piece.nearest_span.file().is_some() && !piece.is_hidden).map(|piece| {
        // A letter reaches as high and low as its line, or a click above an `a` would go to the nearest `l`.
        let [left, top, width, height]: [f64; 4] = piece.reach_pt;
        let (across, down): (f64, f64) = (gap(x, left, width), gap(y, top, height));
        let (along, between): (f64, f64) = if piece.is_sideways { (down, across) } else { (across, down) };
        (along + VERTICAL_WEIGHT * between, piece.area_pt[2] * piece.area_pt[3], piece)
    });
    let mut candidates: Vec<(f64, f64, &SourcedInk)> = candidates.collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    // A click on a slide's background or a coloured box means the text on it.
    let is_backdrop = |piece: &SourcedInk| {
        piece.typed.is_none()
            && ink.iter().any(|it: &SourcedInk| it.typed.is_some() && holds(piece.area_pt, it.area_pt))
    };
    let (_, _, nearest) = candidates.iter().take(MOST_BACKDROPS).find(|it| !is_backdrop(it.2)).or(candidates.first())?;
    snapshot.sources.place(nearest.nearest_span)
}

/// The word at a column, or with no column the whole line. For a line that left no ink, the nearest that did.
///
/// Of a slide's overlays, it is on the first that shows it. This looks through every page.
pub fn find(snapshot: &Snapshot, file: FileId, line: usize, column: Option<usize>) -> Option<Region> {
    let target = SoughtPlace::new(&snapshot.sources, file, line, column)?;
    let origins: Origins = Origins::new(&snapshot.sources);
    let nearest_on = |page: usize| {
        let ink: Vec<SourcedInk> = ink_of(snapshot, page, &origins)?;
        let ranked = ink.iter().filter_map(|it| Some(((target.rank(it.span, it.typed)?, it.is_hidden), *it)));
        let ((rank, is_hidden), nearest) = ranked.min_by_key(|found| found.0)?;
        Some(((rank, is_hidden, page), nearest, ink))
    };
    let pages: Vec<usize> = likely_pages(snapshot, &target, &origins)?;
    let ((rank, _, page), nearest, ink) = pages.into_iter().filter_map(nearest_on).min_by_key(|found| found.0)?;
    let place = snapshot.sources.place(nearest.span)?;
    let line = target.source.line_range(place.line);
    let text = match column {
        Some(_) => word_around(target.offset_of(nearest.span)?, line, &target.source.bytes),
        None => line,
    };
    Some(Region { page, rects_pt: target.cover(&ink, &text, rank.is_generated), place })
}

/// The page with the nearest ink by the engine's spans, and the pages whose untraced ink may be from the place.
///
/// A scene of each page would take too long in a book, and choosing among them needs no places.
fn likely_pages(snapshot: &Snapshot, target: &SoughtPlace, origins: &Origins) -> Option<Vec<usize>> {
    let mut best: Option<(Rank, usize, Option<usize>)> = None;
    let mut untraced: Vec<(usize, Span)> = Vec::new();
    for (index, page) in snapshot.pages.iter().enumerate() {
        let page: &quoin_boxes::Page = page.boxes.as_ref()?;
        walk::boxes(page, |list| {
            let mut last: Span = Span::NONE;
            let ink = list.node.children.iter().filter(|node| is_ink(node));
            for (span, typed) in ink.flat_map(|node| typed_bytes(node, &page.fonts)) {
                let rank: Option<Rank> = target.rank(span, typed);
                if let Some(rank) = rank.filter(|rank: &Rank| best.is_none_or(|(known, ..)| *rank < known)) {
                    best = Some((rank, index, target.offset_of(span)));
                }
                // In another file, only the start of a list and a repeated span are worth a look.
                let is_repeated: bool = last == Span::NONE || last == span;
                last = span;
                if rank.map_or(is_repeated, |it: Rank| it.is_generated) && untraced.last() != Some(&(index, last)) {
                    untraced.push((index, last));
                }
            }
        });
    }
    if let Some((Rank { is_off_the_line: false, is_generated: false, distance: 0 }, page, _)) = best {
        return Some(vec![page]);
    }
    let (mut pages, around): (Vec<usize>, Option<Range<usize>>) = target.pages_among(&untraced, origins);
    // The end of the slide before may be nearer than any word of this one.
    let is_inside = |offset: Option<usize>| around.as_ref().is_none_or(|it| offset.is_some_and(|at| it.contains(&at)));
    pages.extend(best.filter(|&(rank, _, offset)| !rank.is_off_the_line || is_inside(offset)).map(|(_, page, _)| page));
    pages.sort_unstable();
    pages.dedup();
    Some(pages)
}

/// The first difference in the first file on disk that both runs read and found different, as a place in `new`.
pub fn first_change(old: &Sources, new: &Sources) -> Option<Place> {
    new.iter().filter(|(_, source)| source.path.is_some()).find_map(|(file, source)| {
        let (_, before) = old.iter().find(|(_, before)| before.path == source.path)?;
        (before.bytes != source.bytes).then(|| {
            let same = before.bytes.iter().zip(source.bytes.iter()).take_while(|(old, new)| old == new).count();
            let (line, column) = source.line_and_column(same.try_into().unwrap_or(u32::MAX));
            Place { file, line, column }
        })
    })
}

fn ink_of(snapshot: &Snapshot, page: usize, origins: &Origins) -> Option<Vec<SourcedInk>> {
    let traced: quoin_boxes::Page = retrace::page_with(snapshot.pages.get(page)?.boxes.as_ref()?, origins);
    Some(scene_of_sources(&traced, snapshot.paper).sources)
}

/// What is at its end belongs to it. In a script that has no spaces, each character is a word.
fn word_around(offset: usize, line: Range<usize>, bytes: &[u8]) -> Range<usize> {
    let is_alone = |at: usize| characters::at(bytes, at).is_some_and(characters::is_unspaced);
    if is_alone(offset) {
        return offset..offset;
    }
    let is_outside = |at: &usize| bytes[*at].is_ascii_whitespace() || is_alone(*at);
    let start = (line.start..offset.min(line.end)).rfind(is_outside).map_or(line.start, |before| before + 1);
    start..(offset..line.end).find(is_outside).map_or(line.end, |after| after - usize::from(is_alone(after)))
}

/// The least is the best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    is_off_the_line: bool,
    is_generated: bool,
    /// In bytes, from the line if it is off it, and else from the column.
    distance: usize,
}

struct SoughtPlace<'a> {
    sources: &'a Sources,
    file: FileId,
    source: &'a Source,
    /// None for a blank line, whose `\par` may have set off the output routine.
    line: Option<Range<usize>>,
    offset: usize,
}

impl<'a> SoughtPlace<'a> {
    fn new(sources: &'a Sources, file: FileId, line: usize, column: Option<usize>) -> Option<SoughtPlace<'a>> {
        let source = sources.get(file)?;
        let offset = source.offset_of(line, column.unwrap_or(1));
        let line = Some(source.line_range(line)).filter(|line| !source.bytes[line.clone()].trim_ascii().is_empty());
        Some(SoughtPlace { sources, file, source, line, offset })
    }

    fn offset_of(&self, span: Span) -> Option<usize> {
        let (file, offset) = self.sources.offset(span)?;
        (file == self.file).then_some(offset as usize)
    }

    fn rank(&self, span: Span, typed: Option<u8>) -> Option<Rank> {
        let offset = self.offset_of(span)?;
        let is_generated = !self.is_typed(typed, offset);
        let is_off_the_line = !self.line.as_ref().is_some_and(|line| (line.start..=line.end).contains(&offset));
        let from = match &self.line {
            Some(line) if offset > line.end => line.end,
            Some(line) if offset < line.start => line.start,
            _ => self.offset,
        };
        Some(Rank { is_off_the_line, is_generated, distance: offset.abs_diff(from) })
    }

    /// The pages on which one of these spans is owed to a construct around the place, and the bytes of the innermost.
    fn pages_among(&self, untraced: &[(usize, Span)], origins: &Origins) -> (Vec<usize>, Option<Range<usize>>) {
        let line: Range<usize> = self.line.clone().unwrap_or(self.offset..self.offset + 1);
        let is_around = |it: &Construct| it.file == self.file && it.bytes.start < line.end && line.start < it.bytes.end;
        let surroundings: Range<usize> = origins.surroundings(self.file, line.clone());
        let is_in_title: bool = origins.title_fields().iter().any(is_around);
        let (mut pages, mut innermost): (Vec<usize>, Option<Range<usize>>) = (Vec::new(), None);
        for &(page, span) in untraced {
            let span: Span = origins.relocated(span, Span::NONE);
            let may_show_title: bool = is_in_title && page < TITLE_PAGES;
            let is_near: bool = may_show_title
                || self.offset_of(span).is_some_and(|offset: usize| surroundings.contains(&offset))
                || span.file() != Some(self.file) && origins.ends_file(span);
            let Some(construct) = is_near.then(|| origins.construct_at(span)).flatten() else { continue };
            let shows_title: bool = may_show_title && construct.prints_title;
            if (is_around(&construct) || shows_title)
                && pages.last() != Some(&page)
                && pages.len() < MOST_PAGES_RETRACED
            {
                pages.push(page);
            }
            if is_around(&construct) {
                innermost = innermost.into_iter().chain([construct.bytes]).min_by_key(Range::len);
            }
        }
        (pages, innermost)
    }

    fn is_typed(&self, typed: Option<u8>, offset: usize) -> bool {
        typed.is_some() && typed.as_ref() == self.source.bytes.get(offset)
    }

    /// The rectangles around the ink from `text`. Generated ink counts only near typed ink, if there is any.
    fn cover(&self, ink: &[SourcedInk], text: &Range<usize>, is_generated: bool) -> Vec<[f64; 4]> {
        let mut rows: Vec<([f64; 4], bool)> = Vec::new();
        for &SourcedInk { span, typed, area_pt: rect, is_sideways, .. } in ink {
            let [start, size]: [usize; 2] = if is_sideways { [0, 2] } else { [1, 3] };
            let offset = self.offset_of(span).filter(|offset| (text.start..=text.end).contains(offset));
            let Some(is_typed) = offset.map(|offset| self.is_typed(typed, offset)) else { continue };
            match rows.last_mut() {
                Some((row, has_typed))
                    if rect[start] <= row[start] + row[size] && row[start] <= rect[start] + rect[size] =>
                {
                    (*row, *has_typed) = (union(*row, rect), *has_typed || is_typed);
                }
                _ => rows.push((rect, is_typed)),
            }
        }
        rows.into_iter().filter(|&(_, has_typed)| has_typed || is_generated).map(|(row, _)| row).collect()
    }
}

fn holds(outer: [f64; 4], inner: [f64; 4]) -> bool {
    (0..2)
        .all(|axis: usize| outer[axis] <= inner[axis] && inner[axis] + inner[axis + 2] <= outer[axis] + outer[axis + 2])
}

fn union(a: [f64; 4], b: [f64; 4]) -> [f64; 4] {
    let (left, top) = (a[0].min(b[0]), a[1].min(b[1]));
    [left, top, (a[0] + a[2]).max(b[0] + b[2]) - left, (a[1] + a[3]).max(b[1] + b[3]) - top]
}
