//! Items as text.

use quoin_boxes::{FontId, GlueOrigin, KernKind, Node, PageFont, TokenText, outline};
use unicode_normalization::UnicodeNormalization;

use super::{Item, ItemKind};

/// How many nodes a drawing or a page's frame may have before its first word.
const NODES_BEFORE_TEXT: usize = 500;

impl Item<'_> {
    /// Its line in `\showbox`. A word has the form of a character: its font, then its text.
    pub fn describe(self) -> String {
        let mut text = TextSink { fonts: &self.tree.fonts, text: String::new() };
        text.describe(self);
        text.text
    }

    /// It and all inside it, as `\showbox` prints them with no limit on depth, breadth or the length of a line.
    pub fn showbox(self) -> String {
        let mut text = TextSink { fonts: &self.tree.fonts, text: String::new() };
        let is_copy = |item: Item| {
            item.id != self.id && item.index() > 0 && item.parent().is_some_and(|up| up.kind() == ItemKind::Leaders)
        };
        // The prefix's length at each depth, which words do not add to.
        let (mut prefix, mut lengths) = (String::new(), Vec::new());
        for (depth, item) in self.descend(|item| !is_copy(item)).filter(|&(_, item)| !is_copy(item)) {
            lengths.truncate(depth);
            prefix.truncate(lengths.last().copied().unwrap_or(0));
            match item.parent().filter(|parent| depth > 0 && !parent.entry().is_word).map(Item::node) {
                Some(Node::Discretionary(both, _)) if item.index() as usize >= both.pre_break.len() => prefix.push('|'),
                Some(_) => prefix.push('.'),
                None => {}
            }
            lengths.push(prefix.len());
            if !item.entry().is_word {
                text.text += &prefix;
                text.describe(item);
                text.text.push('\n');
            }
        }
        text.text
    }

    /// The characters in it as they were typed, with a space for glue between words. It ends with `…` if there are more
    /// than `limit`, and looks at a number of nodes in proportion to that.
    pub fn text(self, limit: usize) -> String {
        let mut text = String::new();
        let is_read = |item: Item| item.id == self.id || item.kind() != ItemKind::Discretionary;
        for (_, item) in self.descend(is_read).take(limit.saturating_mul(8)) {
            match item.node() {
                _ if item.entry().is_word => {}
                node @ (Node::NativeWord(_) | Node::NativeGlyph(_)) => text.extend(self.tree.texts.of_any(node)),
                Node::Glue(glue) if glue.origin == GlueOrigin::Letter => {}
                Node::Glue(_) if !text.is_empty() && !text.ends_with(' ') => text.push(' '),
                other => other.typed_codes().iter().for_each(|&code: &u8| push_code(&mut text, code)),
            }
            if text.len() > limit
                && let Some((end, _)) = text.trim_end().char_indices().nth(limit)
            {
                text.truncate(end);
                return text + "…";
            }
        }
        text.truncate(text.trim_end().len());
        text
    }

    /// What it says to a reader, in Unicode: accents are on their letters, and lines and cells are parted by a space.
    /// It is cut off like [`Item::text`], and a character of unknown meaning is U+FFFD.
    pub fn reading(self, limit: usize) -> String {
        let (mut text, mut count): (String, usize) = (String::new(), 0);
        // An accent comes before its letter, between two kerns.
        let (mut accent, mut is_at_accent): (Option<char>, bool) = (None, false);
        let is_read =
            |item: Item| item.id == self.id || !matches!(item.kind(), ItemKind::Discretionary | ItemKind::Leaders);
        let shown = self.descend(is_read).map(|(_, item)| item).filter(|item: &Item| !item.entry().is_word);
        for item in shown.take(limit.saturating_mul(8).saturating_add(NODES_BEFORE_TEXT)) {
            match item.node() {
                Node::Kern(kern) if kern.kind == KernKind::Accent => is_at_accent = !is_at_accent,
                Node::Glue(glue) if glue.origin == GlueOrigin::Letter => {}
                Node::Glue(_) | Node::Leaders(_) if !text.is_empty() && !text.ends_with(' ') => text.push(' '),
                node if node.is_text() && count == limit => {
                    return text.trim_end().nfc().chain(['…']).collect();
                }
                node @ Node::NativeWord(_) if !is_at_accent => {
                    for (letter, _) in node.native_letters() {
                        if count == limit {
                            return text.nfc().chain(['…']).collect();
                        }
                        text.extend([letter].into_iter().chain(accent.take()));
                        count += 1;
                    }
                }
                node if node.is_text() => {
                    let said: &str = &self.tree.texts.of_any(node).unwrap_or("\u{fffd}".into());
                    match quoin_scene::combining(said).filter(|_| is_at_accent) {
                        Some(mark) => accent = Some(mark),
                        None if accent.is_some() => text.extend(said.replace('ı', "i").chars().chain(accent.take())),
                        None => text += said,
                    }
                    count += 1;
                }
                _ => {}
            }
        }
        text.trim_end().nfc().collect()
    }
}

/// In TeX's `^^` notation where it is not printable ASCII.
fn push_code(text: &mut String, code: u8) {
    match code {
        b' '..=b'~' => text.push(code.into()),
        128.. => *text += &format!("^^{code:02x}"),
        _ => text.extend(['^', '^', char::from(code ^ 64)]),
    }
}

struct TextSink<'a> {
    fonts: &'a [PageFont],
    text: String,
}

impl TextSink<'_> {
    /// XeTeX, which alone has native fonts, keeps names and tokens in UTF-8.
    fn push_bytes(&mut self, bytes: &[u8]) {
        let is_of_xetex = || self.fonts.iter().any(|font: &PageFont| font.metrics.native().is_some());
        match str::from_utf8(bytes).ok().filter(|text: &&str| !text.is_ascii() && is_of_xetex()) {
            Some(text) => self.text += text,
            None => bytes.iter().for_each(|&code: &u8| push_code(&mut self.text, code)),
        }
    }

    fn describe(&mut self, item: Item) {
        match item.node().as_char().filter(|_| item.kind() == ItemKind::Word) {
            Some(first) => {
                match item.expansion() {
                    0 => outline::Sink::font(self, first.font),
                    expansion => outline::Sink::expanded_font(self, first.font, expansion),
                }
                self.text += &format!(" {}", item.text(usize::MAX));
            }
            None => outline::describe(self, item.node()),
        }
    }
}

impl outline::Sink for TextSink<'_> {
    fn text(&mut self, text: &str) {
        self.text += text;
    }

    fn character(&mut self, code: u8) {
        push_code(&mut self.text, code);
    }

    fn escaped(&mut self, name: &str) {
        self.text.push('\\');
        self.text += name;
    }

    fn end_line(&mut self) {
        self.text.push('\n');
    }

    fn font(&mut self, font: FontId) {
        self.text.push('\\');
        let name = self.fonts.get(usize::from(font.0)).map_or(&[][..], |font| &font.identifier);
        self.push_bytes(name);
    }

    fn file_name(&mut self, name: &[u8], _is_verbatim: bool) {
        self.push_bytes(name);
    }

    fn tokens(&mut self, content: &TokenText) {
        self.push_bytes(&content.text);
    }
}
