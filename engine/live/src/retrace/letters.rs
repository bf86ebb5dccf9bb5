//! Reduces a page and a piece of source to what they have in common: letters and digits, and where words begin.
//!
//! Letters lose their case and accents, since a page may show them otherwise than they were typed. A picture counts as
//! a letter too.

use std::{borrow::Cow, ops::Range, slice};

use quoin_advice::syntax::{Argument, Syntax};
use quoin_boxes::{BoxNode, GlueOrigin, KernKind, Node, Span, WhatsitKind, pdf::PdfWhatsit};
use unicode_normalization::UnicodeNormalization;

use crate::{characters, font_text::FontTexts};

/// Boxes share their content, so a small document can describe a page that would not fit in memory.
const MAX_NODES: usize = 500_000;
const PICTURE: char = '\u{fffc}';
const PICTURE_COMMANDS: [&str; 2] = ["includegraphics", "pgfuseimage"];
/// Their first argument in braces is not printed.
const NAMING_COMMANDS: [&str; 12] =
    ["label", "ref", "eqref", "pageref", "cite", "color", "textcolor", "vspace", "hspace", "input", "href", "column"];
const LETTER_COMMANDS: [(&str, char); 10] = [
    ("i", 'i'),
    ("j", 'j'),
    ("ss", 'ß'),
    ("o", 'ø'),
    ("O", 'ø'),
    ("ae", 'æ'),
    ("oe", 'œ'),
    ("aa", 'a'),
    ("l", 'l'),
    ("L", 'l'),
];
/// In the order of Unicode's small letters from alpha on.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho varsigma \
    sigma tau upsilon phi chi psi omega";
const LONGEST_OVERLAY_BYTES: usize = 40;
const LONGEST_NAME_BYTES: usize = 80;

/// A character, a ligature or a picture.
pub struct PageGlyph {
    pub span: Span,
    pub typed: Option<u8>,
    /// A ligature has up to three.
    letters: [Option<char>; 3],
    begins_word: bool,
    is_symbol: bool,
}

#[derive(Clone, Copy)]
pub struct PageLetter {
    pub letter: char,
    pub begins_word: bool,
    /// In a formula it is a word by itself, whatever was typed beside it.
    pub is_symbol: bool,
    /// The index of its [`PageGlyph`].
    pub glyph: usize,
}

#[derive(Clone, Copy)]
pub struct SourceLetter {
    pub letter: char,
    pub begins_word: bool,
    pub offset: usize,
}

impl PageGlyph {
    /// `glyph` is its own index.
    pub fn letters(&self, glyph: usize) -> impl Iterator<Item = PageLetter> {
        self.letters.iter().flatten().enumerate().map(move |(index, &letter)| PageLetter {
            letter,
            begins_word: self.begins_word && index == 0,
            is_symbol: self.is_symbol,
            glyph,
        })
    }
}

/// Whether [`of_page`] lists it. A native word is listed by its characters.
pub fn is_glyph(node: &Node) -> bool {
    node.is_text() || is_picture(node)
}

fn is_picture(node: &Node) -> bool {
    matches!(node.as_pdf(), Some(PdfWhatsit::Image(..)))
        || matches!(node, Node::Whatsit(whatsit) if matches!(whatsit.kind, WhatsitKind::Picture(_)))
}

/// In the order of their lists, without those in leaders. `None` if there are too many nodes.
pub fn of_page(root: &BoxNode, texts: &FontTexts) -> Option<Vec<PageGlyph>> {
    let (mut glyphs, mut words): (Vec<PageGlyph>, WordEnds) = Default::default();
    let mut lists: Vec<slice::Iter<Node>> = vec![root.children.iter()];
    // After a hyphen, and after one that has ended a line.
    let (mut has_hyphen, mut is_hyphenated): (bool, bool) = (false, false);
    for _ in 0..MAX_NODES {
        let Some(list) = lists.last_mut() else { return Some(glyphs) };
        match list.next() {
            Some(_) if glyphs.len() > MAX_NODES => return None,
            Some(node) if is_glyph(node) => {
                let said: Cow<str> = texts.of_any(node).unwrap_or(if node.is_text() { "?" } else { "\u{fffc}" }.into());
                let is_word: bool = matches!(node, Node::NativeWord(_));
                let is_symbol: bool = !is_word && node.as_char().is_none_or(|it| texts.is_math_italic(it.font));
                let mut pieces = said.split_inclusive(|_| is_word);
                for (span, typed) in quoin_compose::typed_bytes(node, texts.fonts()) {
                    let text: &str = pieces.next().unwrap_or_default();
                    let mut plain = text.chars().filter_map(plain_letter);
                    let letters: [Option<char>; 3] = [(); 3].map(|()| plain.next());
                    let begins_word: bool = letters[0].is_some_and(|first: char| words.begins(first) || is_symbol);
                    if is_symbol || letters[0].is_none() && quoin_scene::combining(text).is_none() {
                        words.end();
                    }
                    glyphs.push(PageGlyph {
                        span,
                        typed,
                        letters,
                        begins_word: begins_word && !is_hyphenated,
                        is_symbol,
                    });
                    (has_hyphen, is_hyphenated) = (text == "-", false);
                }
            }
            Some(Node::Box(inner)) => {
                words.end();
                lists.push(inner.children.iter());
            }
            Some(Node::Glue(glue)) => {
                words.end();
                is_hyphenated |= has_hyphen && glue.origin == GlueOrigin::RightSkip;
            }
            Some(Node::Kern(kern)) if matches!(kern.kind, KernKind::Implicit | KernKind::Accent) => {}
            Some(Node::Math(_) | Node::Leaders(_) | Node::Rule(_)) => words.end(),
            Some(_) => {}
            None => {
                words.end();
                lists.pop();
            }
        }
    }
    None
}

/// Those among these bytes that may be printed. A word may begin after any other character or command.
pub fn of_source(syntax: &Syntax, bytes: Range<usize>) -> Vec<SourceLetter> {
    let text: &[u8] = syntax.text();
    let (mut letters, mut words): (Vec<SourceLetter>, WordEnds) = Default::default();
    let mut at: usize = bytes.start;
    while at < bytes.end {
        let unread: Option<Range<usize>> = syntax.unread_at(at);
        let (letter, end): (Option<char>, usize) = match (text[at], unread) {
            (b'%', Some(comment)) if comment.start == at => (None, comment.end),
            (b'\\', None) => command(syntax, at, &mut words),
            (byte, _) => {
                let char: Option<char> = characters::at(text, at);
                // What is not UTF-8 is taken for Latin-1.
                let letter: Option<char> = plain_letter(char.unwrap_or(byte.into()));
                if letter.is_none() {
                    words.end();
                }
                (letter, at + char.map_or(1, char::len_utf8))
            }
        };
        letters.extend(letter.map(|letter: char| SourceLetter {
            letter,
            begins_word: words.begins(letter),
            offset: at,
        }));
        if letter == Some(PICTURE) {
            words.end();
        }
        at = end;
    }
    letters
}

/// The letter that the command at `start` prints, and where it ends with those arguments that are not printed.
fn command(syntax: &Syntax, start: usize, words: &mut WordEnds) -> (Option<char>, usize) {
    let rest: &[u8] = &syntax.text()[start + 1..];
    let length: usize = rest.iter().take_while(|byte: &&u8| byte.is_ascii_alphabetic()).count();
    let length: usize = length.max(usize::from(rest.first().is_some_and(u8::is_ascii_graphic)));
    let (name, end): (&str, usize) = (str::from_utf8(&rest[..length]).unwrap_or_default(), start + 1 + length);
    let named: Option<char> = LETTER_COMMANDS.iter().find(|(known, _)| *known == name).map(|&(_, letter)| letter);
    words.end();
    let is_picture: bool = PICTURE_COMMANDS.contains(&name);
    let mut end: usize = after_settings(syntax, end);
    if matches!(name, "begin" | "end") {
        let mut near = syntax.text()[end..].iter().take(LONGEST_NAME_BYTES);
        end = after_settings(syntax, near.position(|&byte: &u8| byte == b'}').map_or(end, |at: usize| end + at + 1));
    } else if is_picture || NAMING_COMMANDS.contains(&name) {
        let arguments: Vec<Argument> = syntax.arguments_at(end);
        let first: Option<&Argument> = arguments.iter().find(|it: &&Argument| !it.is_optional);
        end = after_settings(syntax, first.map_or(end, |it: &Argument| it.inside.end + 1));
    }
    (is_picture.then_some(PICTURE).or(named).or_else(|| greek_letter(name)), end)
}

/// Passes a star, overlays such as `<2->`, and options such as `[width=3cm]`.
fn after_settings(syntax: &Syntax, mut at: usize) -> usize {
    let text: &[u8] = syntax.text();
    at += usize::from(text.get(at) == Some(&b'*'));
    let mut overlay = text[at..].iter().take(LONGEST_OVERLAY_BYTES).take_while(|byte: &&u8| !b"$\\\n".contains(byte));
    if text.get(at) == Some(&b'<') {
        at += overlay.position(|&byte: &u8| byte == b'>').map_or(0, |length: usize| length + 1);
    }
    let options: Option<Argument> = syntax.arguments_at(at).into_iter().next();
    let settings = options.filter(|it: &Argument| it.is_optional && text[it.inside.clone()].contains(&b'='));
    settings.map_or(at, |it: Argument| it.inside.end + 1)
}

fn greek_letter(command: &str) -> Option<char> {
    let is_it = |name: &str| name.eq_ignore_ascii_case(command) || command.strip_prefix("var") == Some(name);
    ('α'..='ω').zip(GREEK.split(' ')).find(|(_, name)| is_it(name)).and_then(|(letter, _)| plain_letter(letter))
}

/// Small, and without accents. `None` for what is neither a letter, a digit nor a picture.
fn plain_letter(char: char) -> Option<char> {
    if char.is_ascii() {
        return char.is_ascii_alphanumeric().then(|| char.to_ascii_lowercase());
    }
    let is_letter: bool = char.is_alphanumeric() && quoin_scene::combining(char.encode_utf8(&mut [0; 4])).is_none();
    match char.nfkd().next()?.to_lowercase().next()? {
        'ı' => Some('i'),
        'ȷ' => Some('j'),
        'ł' => Some('l'),
        plain => (is_letter || char == PICTURE).then_some(plain),
    }
}

/// Tells where words begin. They also do between a letter and a digit, where a formula changes its font. In a
/// script that has no spaces, each character is a word.
#[derive(Default)]
struct WordEnds {
    /// Whether the word so far is of digits.
    open: Option<bool>,
}

impl WordEnds {
    fn begins(&mut self, letter: char) -> bool {
        if characters::is_unspaced(letter) {
            self.end();
            return true;
        }
        self.open.replace(letter.is_ascii_digit()) != Some(letter.is_ascii_digit())
    }

    fn end(&mut self) {
        self.open = None;
    }
}
