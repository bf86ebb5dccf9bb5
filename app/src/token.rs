//! How much of a source line a caret marks, in the terminal and in the window alike.

/// The bytes of the control word or character that the text starts with. XeTeX's words have letters of any script.
pub fn token_length(text: &str) -> usize {
    match text.strip_prefix('\\') {
        Some(name) => 1 + name.find(|it: char| !it.is_alphabetic() && it != '@').unwrap_or(name.len()),
        None => text.chars().next().map_or(0, char::len_utf8),
    }
}
