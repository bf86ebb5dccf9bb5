//! Finds again where text was typed that has lost its place on the way to the page.
//!
//! Text keeps its span through a macro's arguments, but not through a macro's body. Beamer's frames, amsmath's displays
//! and tabularx store their content so, and all their characters get the span of the construct's end. A fragile frame
//! is written to a file and read back, and gets that file's spans. Keeping the true spans would cost every save time
//! and memory. Instead, a page that is asked about is compared with the source:
//!
//! 1. [`origins`] moves spans from written and installed files to the user's, and finds the construct that ends at one.
//! 2. [`letters`] reduces both the construct and the page's untraced characters to their letters and digits.
//! 3. [`alignment`] matches the two, word by word.
//! 4. [`respan`] copies the page with the new spans. What has no match takes that of its neighbour in the line.

mod alignment;
mod letters;
mod origins;
mod respan;

use std::sync::Arc;

use quoin_advice::SourceMap as _;
use quoin_boxes::{BoxNode, Page, PageFont, Span};
use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::origins::{Construct, Origins};
use self::{
    alignment::Alignment,
    letters::{PageGlyph, PageLetter, SourceLetter},
};
use crate::{Sources, font_text::FontTexts};

/// So many letters in a row are no coincidence.
const SURE_LETTERS: usize = 12;
/// A shorter word counts only where its neighbours vouch for it.
const DISTINCTIVE_LETTERS: usize = 4;
/// A letter may share its span with its accents. Among more glyphs, one equals the byte there only by chance.
const MOST_SHARING: usize = 3;

/// The same page, in which each node has the span at which the user typed it, as far as that can be told. Paths and
/// places stay as they are.
pub fn page(page: &Page, sources: &Sources) -> Page {
    page_with(page, &Origins::new(sources))
}

/// The same for one box, such as the subject of a diagnostic.
pub fn of_box(root: &Arc<BoxNode>, fonts: &Arc<[PageFont]>, sources: &Sources) -> Arc<BoxNode> {
    retraced(root, fonts, &Origins::new(sources))
}

pub(crate) fn page_with(page: &Page, origins: &Origins) -> Page {
    let mut traced: Page = page.clone();
    traced.root = retraced(&page.root, &page.fonts, origins);
    traced
}

fn retraced(root: &Arc<BoxNode>, fonts: &Arc<[PageFont]>, origins: &Origins) -> Arc<BoxNode> {
    let Some(mut glyphs) = letters::of_page(root, &FontTexts::new(fonts)) else { return root.clone() };
    let fallback: Span =
        origins.first_users([root.span].into_iter().chain(glyphs.iter().map(|it: &PageGlyph| it.span)));
    let mut untraced: FxHashMap<Construct, Vec<usize>> = FxHashMap::default();
    let mut typed: FxHashSet<Span> = FxHashSet::default();
    let mut sharing: FxHashMap<Span, usize> = FxHashMap::default();
    for glyph in &mut glyphs {
        glyph.span = origins.relocated(glyph.span, fallback);
        *sharing.entry(glyph.span).or_default() += 1;
    }
    for (index, glyph) in glyphs.iter().enumerate() {
        if sharing[&glyph.span] <= MOST_SHARING && is_typed(glyph, origins.sources) {
            typed.insert(glyph.span);
        } else if let Some(construct) = origins.construct_at(glyph.span) {
            untraced.entry(construct).or_default().push(index);
        }
    }
    let mut found: Vec<Span> = vec![Span::NONE; glyphs.len()];
    for (construct, members) in &untraced {
        let letters: Vec<PageLetter> = members.iter().flat_map(|&at: &usize| glyphs[at].letters(at)).collect();
        // The first letter of a ligature has the last word.
        for (letter, span) in letters.iter().zip(trace(&letters, construct, &typed, origins)).rev() {
            found[letter.glyph] = span.or(found[letter.glyph]);
        }
    }
    respan::copy(root, &found, fallback, origins)
}

/// Whether it stands in the source as itself.
fn is_typed(glyph: &PageGlyph, sources: &Sources) -> bool {
    let byte = |(file, offset): (_, u32)| sources.get(file)?.bytes.get(offset as usize).copied();
    glyph.typed.is_some_and(|typed: u8| Some(typed) == sources.offset(glyph.span).and_then(byte))
}

/// The span of each letter, or none. What is `typed` is on the page already.
fn trace(letters: &[PageLetter], construct: &Construct, typed: &FxHashSet<Span>, origins: &Origins) -> Vec<Span> {
    let mut spans: Vec<Span> = vec![Span::NONE; letters.len()];
    let mut body: Vec<SourceLetter> = origins.letters(construct);
    let all: usize = body.len();
    body.retain(|it: &SourceLetter| !typed.contains(&origins.sources.span(construct.file, it.offset)));
    // Such as a theorem, whose text has kept its place and whose heading is not in it.
    if all - body.len() > letters.len() && !construct.prints_title {
        return spans;
    }
    let mut alignment: Alignment = Alignment::new(letters, &body);
    alignment.match_runs(SURE_LETTERS);
    for field in origins.title_fields_for(construct) {
        let given: Vec<SourceLetter> = origins.letters(&field);
        let mut in_field: Alignment = alignment.rest_against(&given);
        in_field.match_runs(given.len().clamp(2, SURE_LETTERS));
        // A running head may share a long word with the title.
        if in_field.matches().count() < (given.len() / 2).min(2 * SURE_LETTERS) {
            continue;
        }
        for (at, letter) in in_field.matches() {
            spans[at] = origins.sources.span(field.file, letter.offset);
            alignment.leave_out(at);
        }
    }
    alignment.match_gaps();
    alignment.match_runs(DISTINCTIVE_LETTERS);
    alignment.match_gaps();
    alignment.matches().for_each(|(at, letter)| spans[at] = origins.sources.span(construct.file, letter.offset));
    spans
}
