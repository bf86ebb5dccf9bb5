//! Trying a `\-` in a word.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::explain::text;
use quoin_boxes::{Char, Discretionary, KernKind, Node, Remedy};

use super::{Setting, Trial, side_effect};

/// The consonants that can begin an English syllable together.
const ONSETS: &str = "bl br ch chr cl cr dr fl fr gl gr ph phr pl pr qu sc sch scr sh shr sk sl sm sn sp sph spl spr \
                      st str sw th thr tr tw wh wr";

/// More without a space are no word, and each of their letters would cost a walk along the paragraph.
const MOST_NODES: usize = 400;

/// The most plausible place in the word at which a `\-` cures the line.
pub(super) fn remedy(trial: &Trial, word: Range<usize>) -> Option<Remedy> {
    let list = &trial.paragraph.list;
    if trial.paragraph.allowance.get() < trial.paragraph.cost || word.len() > MOST_NODES {
        return None;
    }
    places(trial, word.clone()).into_iter().find_map(|(at, is_known)| {
        let right = *list[at].as_char()?;
        let left_end = if is_font_kern(&list[at - 1]) { at - 1 } else { at };
        let font = trial.paragraph.env.fonts.get(right.font);
        let hyphen = u8::try_from(font.hyphen_char).ok().filter(|&code| font.metrics.glyph(code).is_some());
        let pre_break = hyphen.map(|code| Node::Char(Char { code, ..right })).into_iter().collect();
        let discretionary =
            Node::Discretionary(Arc::new(Discretionary { pre_break, ..Default::default() }), right.span);
        let changed = || [&list[..left_end], &[discretionary], &list[at..]].concat();
        let left = trial.cure(&trial.paragraph.attempt(changed, Setting::Unchanged)?)?;
        let trim = |nodes: &[Node]| text(nodes).trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
        let (before, after) = (trim(&list[word.start..at]), trim(&list[at..word.end]));
        let doubt = if is_known { "" } else { ", if the word may be divided there" };
        let advice = format!("Allow a hyphen between “{before}” and “{after}”{doubt}.{}", side_effect(left));
        Some(Remedy::new(advice, format!("{before}\\-{after}"), vec![(right.span, "\\-".to_owned())]))
    })
}

fn is_font_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(kern) if kern.kind == KernKind::Implicit)
}

/// The nodes before which a `\-` could be typed, best first, and whether the language's patterns agree.
fn places(trial: &Trial, word: Range<usize>) -> Vec<(usize, bool)> {
    let (env, language) = (&trial.paragraph.env, trial.paragraph.setup.language);
    let list = &trial.paragraph.list;
    let letters_of = |node: &Node| -> Vec<u8> {
        let typed: &[u8] = match node {
            Node::Char(found) => &[found.code],
            Node::Ligature(ligature) => &ligature.originals,
            _ => &[0],
        };
        typed.iter().map(|&code| env.lowercase()[usize::from(code)]).collect()
    };
    // Text that a macro made has one place for all of its characters, and cannot be edited there.
    let is_typed =
        |at: usize| list.iter().filter(|node| node.as_char().is_some() && node.span() == list[at].span()).count() == 1;
    let nodes: Vec<(usize, Vec<u8>)> =
        word.filter(|&at| !is_font_kern(&list[at])).map(|at| (at, letters_of(&list[at]))).collect();
    let mut found: Vec<(usize, bool, usize)> = Vec::new();
    for run in nodes.split(|(_, letters)| letters.contains(&0)).filter(|run| run.len() < 64) {
        let letters: Vec<u8> = run.iter().flat_map(|(_, letters)| letters.clone()).collect();
        let (known, mut before) = (env.hyphenation.places(language.number, &letters), 0);
        for (at, own) in run {
            if before >= 2 && letters.len() - before >= 3 && is_typed(*at) {
                let (is_known, onset) = (known.contains(&before), onset(&letters, before));
                found.extend((is_known || onset > 0).then_some((*at, is_known, onset)));
            }
            before += own.len();
        }
    }
    found.sort_by_key(|&(_, is_known, onset)| std::cmp::Reverse((is_known, onset)));
    found.into_iter().take(12).map(|(at, is_known, _)| (at, is_known)).collect()
}

/// How many consonants begin the syllable that would start here, or zero if none plausibly does.
fn onset(letters: &[u8], at: usize) -> usize {
    let is_vowel = |letter: &u8| b"aeiouy".contains(letter);
    let Some(length) = letters[at..].iter().position(is_vowel).filter(|_| letters[..at].iter().any(is_vowel)) else {
        return 0;
    };
    let cluster = &letters[at..at + length];
    if length == 1 || ONSETS.split(' ').any(|known| known.as_bytes() == cluster) { length } else { 0 }
}
