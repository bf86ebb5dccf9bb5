//! Paragraphs and pieces of TeX, in Markdown or as plain text.

use serde_json::{Value, json};

/// A text for the editor to show.
#[derive(Default)]
pub(super) struct Markup(Vec<Block>);

enum Block {
    Prose(String),
    Code(String),
}

impl Markup {
    /// Adds a paragraph, unless it is empty.
    pub fn prose(&mut self, text: impl Into<String>) -> &mut Markup {
        self.0.extend(Some(text.into()).filter(|text: &String| !text.is_empty()).map(Block::Prose));
        self
    }

    pub fn code(&mut self, text: impl Into<String>) -> &mut Markup {
        self.0.push(Block::Code(text.into()));
        self
    }

    /// In the first of the client's `formats`, and in Markdown if it names none.
    pub fn content(&self, formats: &Value) -> Value {
        let is_plain: bool = formats[0] == "plaintext";
        let text = |block: &Block| match block {
            Block::Prose(text) | Block::Code(text) if is_plain => text.clone(),
            Block::Prose(text) => escaped(text),
            Block::Code(text) => {
                let fence: &str = if text.contains("```") { "~~~~" } else { "```" };
                format!("{fence}latex\n{text}\n{fence}")
            }
        };
        let value: String = self.0.iter().map(text).collect::<Vec<String>>().join("\n\n");
        json!({ "kind": if is_plain { "plaintext" } else { "markdown" }, "value": value })
    }
}

/// Some editors show the backslashes of escapes, so a word that needs any is set as code.
fn escaped(text: &str) -> String {
    let word = |word: &str| {
        let core: &str = word.trim_end_matches(['.', ',']);
        match core.contains(['\\', '*', '_', '<', '#', '$', '`', '~']) {
            true if core.contains('`') => format!("`` {core} ``{}", &word[core.len()..]),
            true => format!("`{core}`{}", &word[core.len()..]),
            false => word.to_owned(),
        }
    };
    text.split(' ').map(word).collect::<Vec<String>>().join(" ")
}
