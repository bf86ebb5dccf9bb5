//! Trying a `\-` in a word.

use std::ops::Range;
use std::sync::Arc;

use quoin_boxes::explain::text;
use quoin_boxes::{Char, Discretionary, KernKind, Node, Remedy, Span};
use quoin_layout::fonts::LoadedFont;
use quoin_layout::hyphenation::UnicodeLetters as _;

use super::{Setting, Trial, side_effect};
use crate::state::Environment;

/// The consonants that can begin an English syllable together.
const ONSETS: &str = "bl br ch chr cl cr dr fl fr gl gr ph phr pl pr qu sc sch scr sh shr sk sl sm sn sp sph spl spr \
                      st str sw th thr tr tw wh wr";

/// More without a space are no word, and each of their letters would cost a walk along the paragraph.
const MOST_NODES: usize = 400;

/// A character or a ligature, or one character of a native word.
struct Letter {
    /// The index of its node, and of its first unit in a native word.
    node: usize,
    unit: usize,
    span: Span,
    /// What it was typed as, in lowercase. There is a zero for what is no letter.
    lowercase: Vec<u32>,
}

/// The most plausible place in the word at which a `\-` cures the line.
pub(super) fn remedy(trial: &Trial, word: Range<usize>) -> Option<Remedy> {
    let list = &trial.paragraph.list;
    let length: usize = list[word.clone()].iter().map(|node: &Node| node.text_spans().len().max(1)).sum();
    if trial.paragraph.allowance.get() < trial.paragraph.cost || length > MOST_NODES {
        return None;
    }
    let letters: Vec<Letter> = letters_of(&trial.paragraph.env, list, word.clone());
    places(trial, &letters).into_iter().find_map(|(right, is_known): (&Letter, bool)| {
        let (before, hyphen, after): (Vec<Node>, Option<Node>, Vec<Node>) =
            divide(&trial.paragraph.env, list, word.clone(), right)?;
        let discretionary: Discretionary = Discretionary { pre_break: Vec::from_iter(hyphen), ..Default::default() };
        let discretionary: Node = Node::Discretionary(Arc::new(discretionary), right.span);
        let changed = || [&list[..word.start], &before, &[discretionary], &after, &list[word.end..]].concat();
        let left = trial.cure(&trial.paragraph.attempt(changed, Setting::Unchanged)?)?;
        let trim = |nodes: &[Node]| text(nodes).trim_matches(|c: char| !c.is_alphanumeric()).to_owned();
        let (before, after) = (trim(&before), trim(&after));
        let doubt = if is_known { "" } else { ", if the word may be divided there" };
        let advice = format!("Allow a hyphen between “{before}” and “{after}”{doubt}.{}", side_effect(left));
        Some(Remedy::new(advice, format!("{before}\\-{after}"), vec![(right.span, "\\-".to_owned())]))
    })
}

/// The word's nodes before a letter, its font's hyphen, and the nodes from the letter on.
fn divide(
    env: &Environment,
    list: &[Node],
    word: Range<usize>,
    right: &Letter,
) -> Option<(Vec<Node>, Option<Node>, Vec<Node>)> {
    let font: &LoadedFont = env.fonts.get(list[right.node].text_font()?);
    let (mut before, mut after): (Vec<Node>, Vec<Node>) =
        (list[word.start..right.node].into(), list[right.node..word.end].into());
    let hyphen: Option<Node> = match &list[right.node] {
        Node::NativeWord(whole) => {
            let part = |units: Range<usize>| Some(Node::from(whole.part(font.metrics.native()?, units)));
            before.extend(part(0..right.unit).filter(|_| right.unit > 0));
            after[0] = part(right.unit..whole.text.len())?;
            let set = |code: u32| env.fonts.native_character(whole.font, code, whole.style, right.span);
            u32::try_from(font.hyphen_char).ok().and_then(set).map(|(hyphen, _)| hyphen.into())
        }
        other => {
            before.pop_if(|node: &mut Node| is_font_kern(node));
            let code: Option<u8> = u8::try_from(font.hyphen_char).ok().filter(|&it| font.metrics.glyph(it).is_some());
            code.zip(other.as_char()).map(|(code, right): (u8, &Char)| Node::Char(Char { code, ..*right }))
        }
    };
    Some((before, hyphen, after))
}

fn is_font_kern(node: &Node) -> bool {
    matches!(node, Node::Kern(kern) if kern.kind == KernKind::Implicit)
}

fn letters_of(env: &Environment, list: &[Node], word: Range<usize>) -> Vec<Letter> {
    let mut letters: Vec<Letter> = Vec::new();
    for node in word.filter(|&at: &usize| !is_font_kern(&list[at])) {
        let typed: &[u8] = match &list[node] {
            Node::NativeWord(word) => {
                letters.extend(word.characters().map(|(unit, code): (usize, u32)| Letter {
                    node,
                    unit,
                    span: word.spans[unit],
                    lowercase: vec![env.lowercase_of(code)],
                }));
                continue;
            }
            Node::Char(found) => &[found.code],
            Node::Ligature(ligature) => &ligature.originals,
            _ => &[0],
        };
        let lowercase: Vec<u32> = typed.iter().map(|&code: &u8| env.lowercase()[usize::from(code)].into()).collect();
        letters.push(Letter { node, unit: 0, span: list[node].span(), lowercase });
    }
    letters
}

/// The letters before which a `\-` could be typed, best first, and whether the language's patterns agree.
fn places<'a>(trial: &Trial, letters: &'a [Letter]) -> Vec<(&'a Letter, bool)> {
    let (env, language, list) = (&trial.paragraph.env, trial.paragraph.setup.language.number, &trial.paragraph.list);
    // Text that a macro made has one place for all of its characters, and cannot be edited there.
    let is_typed = |letter: &Letter| {
        let units: usize = list.iter().flat_map(Node::text_spans).filter(|span: &&Span| **span == letter.span).count();
        units <= units_of(&letter.lowercase[..1])
    };
    let mut found: Vec<(&Letter, bool, usize)> = Vec::new();
    for run in letters.split(|letter: &Letter| letter.lowercase.contains(&0)).filter(|run| run.len() < 64) {
        let codes: Vec<u32> = run.iter().flat_map(|letter: &Letter| letter.lowercase.clone()).collect();
        let bytes: Vec<u8> = codes.iter().map(|&code: &u32| u8::try_from(code).unwrap_or(0)).collect();
        let known: Vec<usize> = match env.dialect.is_xetex() {
            true => env.hyphenation.unicode_places(language, codes.iter().copied()),
            false => env.hyphenation.places(language, &bytes),
        };
        let mut before: usize = 0;
        for letter in run {
            if before >= 2 && codes.len() - before >= 3 && is_typed(letter) {
                let (is_known, onset) = (known.contains(&units_of(&codes[..before])), onset(&bytes, before));
                found.extend((is_known || onset > 0).then_some((letter, is_known, onset)));
            }
            before += letter.lowercase.len();
        }
    }
    found.sort_by_key(|&(_, is_known, onset)| std::cmp::Reverse((is_known, onset)));
    found.into_iter().take(12).map(|(letter, is_known, _)| (letter, is_known)).collect()
}

/// In UTF-16.
fn units_of(codes: &[u32]) -> usize {
    codes.iter().map(|&code: &u32| 1 + usize::from(code > 0xFFFF)).sum()
}

/// How many consonants begin the syllable that would start here, or zero if none plausibly does.
fn onset(letters: &[u8], at: usize) -> usize {
    let is_vowel = |letter: &u8| b"aeiouy".contains(letter);
    let Some(length) = letters[at..].iter().position(is_vowel).filter(|_| letters[..at].iter().any(is_vowel)) else {
        return 0;
    };
    let cluster = &letters[at..at + length];
    if length == 1 && cluster[0].is_ascii_alphabetic() || ONSETS.split(' ').any(|known| known.as_bytes() == cluster) {
        length
    } else {
        0
    }
}
