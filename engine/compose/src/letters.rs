//! The single characters of text in native fonts: where each is in its word, and what was typed for it.
//!
//! A word's glyphs do not match its characters one to one. They form clusters, each of which stands for a run of the
//! text: a ligature, a letter with its marks, an Indic syllable. A cluster's width is shared out evenly among its
//! letters, in the direction of reading, and a mark has the room of the letter that it is on.

use std::ops::Range;

use quoin_boxes::{NativeGlyph, NativeWord, Node, PageFont, Span, characters_of};
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

/// The blocks of the living scripts that run from right to left.
const HEBREW_TO_ARABIC: Range<u16> = 0x0590..0x0900;

/// What a glyph that is set by its number says, as far as its name tells.
pub fn native_glyph_text(glyph: &NativeGlyph, fonts: &[PageFont]) -> Option<String> {
    quoin_scene::glyph_text("", &fonts.get(usize::from(glyph.font.0))?.metrics.native()?.glyph_name(glyph.glyph))
}

/// The span of each character of a node that is [ink](crate::is_ink), with the first byte that was typed for it. Only a
/// native word has more than one, and a rule or a figure has no byte.
pub fn typed_bytes(node: &Node, fonts: &[PageFont]) -> impl Iterator<Item = (Span, Option<u8>)> {
    let whole: Option<Option<u8>> = match node {
        Node::NativeWord(_) => None,
        // In a formula, `x` comes out as `𝑥`.
        Node::NativeGlyph(glyph) => Some(native_glyph_text(glyph, fonts).and_then(|text: String| {
            text.nfkc().next().map(|letter: char| if letter == '−' { b'-' } else { first_byte(letter) })
        })),
        _ => Some(typed_byte(node)),
    };
    let letters = node.native_letters().map(|(letter, span): (char, Span)| (span, Some(first_byte(letter))));
    whole.map(|byte: Option<u8>| (node.span(), byte)).into_iter().chain(letters)
}

/// The byte that was typed for a character, or the first for a ligature.
pub fn typed_byte(node: &Node) -> Option<u8> {
    node.typed_codes().first().copied()
}

fn first_byte(letter: char) -> u8 {
    letter.encode_utf8(&mut [0; 4]).as_bytes()[0]
}

/// The glyphs that stand for one run of a word's text.
struct Cluster {
    first_unit: usize,
    /// In scaled points from the word's left end.
    across: Range<i32>,
    is_right_to_left: bool,
}

/// For each character in the order of reading: its left and right edge, in scaled points from the word's left end.
pub(crate) fn edges_in(word: &NativeWord) -> Vec<[f64; 2]> {
    let (clusters, mut edges): (Vec<Cluster>, Vec<[f64; 2]>) = (clusters_of(word), Vec::new());
    for (index, cluster) in clusters.iter().enumerate() {
        let start: usize = if index == 0 { 0 } else { cluster.first_unit };
        let end: usize = clusters.get(index + 1).map_or(word.text.len(), |next: &Cluster| next.first_unit);
        let is_letter = |(at, code): (usize, u32)| at == 0 || !char::from_u32(code).is_some_and(is_combining_mark);
        let letters = || characters_of(word.text.get(start..end).unwrap_or_default()).map(is_letter);
        let [left, right]: [f64; 2] = [cluster.across.start, cluster.across.end].map(f64::from);
        let (share, mut count): (f64, f64) = ((right - left) / letters().filter(|it: &bool| *it).count() as f64, 0.0);
        for is_letter in letters() {
            count += f64::from(u8::from(is_letter));
            let from: f64 = if cluster.is_right_to_left { right - share * count } else { left + share * (count - 1.0) };
            edges.push([from, from + share]);
        }
    }
    // A word of characters that have no glyphs.
    edges.resize(word.characters().count(), [0.0, word.width.0.into()]);
    edges
}

/// In the order of reading.
fn clusters_of(word: &NativeWord) -> Vec<Cluster> {
    let (mut clusters, mut right): (Vec<Cluster>, i32) = (Vec::new(), word.width.0);
    let mut groups = word.shaped.glyphs.chunk_by(|one, other| one.cluster == other.cluster).rev().peekable();
    while let Some(glyphs) = groups.next() {
        let first_unit: usize = glyphs[0].cluster as usize;
        let to_the_left: Option<usize> = groups.peek().map(|next| next[0].cluster as usize);
        let is_right_to_left: bool = match (to_the_left, clusters.last()) {
            (Some(neighbour), _) => neighbour > first_unit,
            (None, Some(neighbour)) => neighbour.first_unit < first_unit,
            (None, None) => word.text.first().is_some_and(|unit: &u16| HEBREW_TO_ARABIC.contains(unit)),
        };
        // Marks may hang over the edge. They follow their letter in the text, and so are to its left in such a run.
        let base = if is_right_to_left { glyphs[glyphs.len() - 1] } else { glyphs[0] };
        let left: i32 = if to_the_left.is_some() { base.x.min(right) } else { right.min(0) };
        clusters.push(Cluster { first_unit, across: left..std::mem::replace(&mut right, left), is_right_to_left });
    }
    clusters.sort_by_key(|cluster: &Cluster| cluster.first_unit);
    clusters
}
