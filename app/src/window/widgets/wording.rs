//! Small helps for writing messages.

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `message`, trimmed and with a capital first letter, which pdfTeX never has.
pub fn sentence(message: &str) -> String {
    if message.starts_with("pdfTeX") {
        return message.trim().to_owned();
    }
    let mut chars = message.trim().chars();
    chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect()
}
