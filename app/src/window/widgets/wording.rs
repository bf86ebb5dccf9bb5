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

/// Whether it tells someone at a terminal what to type.
pub fn is_for_prompt(text: &str) -> bool {
    const AT_A_PROMPT: &str = "<return>|<enter>|type h for|type x to|type q to|type s to|type r to|type `|typing `|try `i|\
        press return|press enter|hit return|hit enter|for immediate help|control-d|. proceed|. continue|but continue|\
        just proceed|just continue|simply proceed|may proceed|safely proceed|safe to proceed|try to go on|keep going|\
        delete and/or insert";
    let plain: String =
        text.split_whitespace().fold(".".into(), |all: String, word: &str| all + " " + &word.to_lowercase());
    AT_A_PROMPT.split('|').any(|words: &str| plain.contains(words))
}

/// Without the sentences that are for a terminal, and with the window's names for flags.
pub fn for_window(message: &str) -> String {
    let ends = message.match_indices(['.', '!', '?', ')', '\n']).filter(|&(at, end): &(usize, &str)| {
        match (end, &message.as_bytes()[at + 1..]) {
            ("\n", rest) => matches!(rest, [b'A'..=b'Z', b'a'..=b'z', ..]),
            (")", _) if !message[..at].ends_with('.') => false,
            (_, rest) => rest.first().is_none_or(u8::is_ascii_whitespace),
        }
    });
    let cuts: Vec<usize> = [0].into_iter().chain(ends.map(|(at, _)| at + 1)).chain([message.len()]).collect();
    let sentences = cuts.windows(2).map(|cut: &[usize]| &message[cut[0]..cut[1]]);
    let kept: String = sentences.filter(|sentence: &&str| !is_for_prompt(sentence)).collect();
    kept.trim().replace("--shell-escape", "File > Allow Commands in This Folder")
}

/// A problem's message as a sentence, which is never empty.
pub fn headline(message: &str) -> String {
    sentence(Some(for_window(message)).filter(|it: &String| !it.is_empty()).as_deref().unwrap_or("An error"))
}

/// egui shapes each word of Arabic or Hebrew, but sets the words from the left. This reverses each run of them.
pub fn in_visual_order(line: &str) -> String {
    let is_leftwards =
        |word: &str| word.contains(|it: char| matches!(it, '\u{590}'..='\u{8ff}' | '\u{fb1d}'..='\u{fdff}'));
    let mut words: Vec<&str> = line.split(' ').collect();
    words.chunk_by_mut(|one: &&str, next: &&str| is_leftwards(one) && is_leftwards(next)).for_each(<[&str]>::reverse);
    words.join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn hebrew_words_run_leftwards() {
        assert_eq!(in_visual_order("1 of שלום עולם now"), "1 of עולם שלום now");
    }

    #[test]
    fn advice_for_a_terminal_is_left_out() {
        for (message, shown) in [
            ("Mine. Type  H  for help", "Mine."),
            ("Press return to\ngo on. Or mend a.tex.", "Or mend a.tex."),
            ("Bad\nType X to quit\nUse the type here.", "Bad\nUse the type here."),
            (
                "It was never defined. If so (e.g., `a'), try typing\n`I}' now. (Or type `2'.) Mend it.",
                "It was never defined. Mend it.",
            ),
            ("Cannot proceed without it.", "Cannot proceed without it."),
            ("You left one out. Proceed, with fingers crossed.", "You left one out."),
            ("If you trust it, use --shell-escape", "If you trust it, use File > Allow Commands in This Folder"),
        ] {
            assert_eq!(for_window(message), shown);
        }
    }
}
