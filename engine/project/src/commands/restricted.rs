//! The commands that TeX Live lets any document run, as far as Quoin follows it.
//!
//! MakeIndex, `extractbb` and `repstopdf` are not here, since Quoin supplies their results when they are looked for.

use super::shell::quoted;
use crate::tools::process;

/// Those that only ask. Others make it run scripts.
const KPSEWHICH_OPTIONS: [&str; 8] =
    ["all", "expand-braces", "expand-path", "expand-var", "format", "progname", "var-value", "version"];

/// Quoin runs BibTeX between passes in any case.
pub fn is_bibtex(command: &[u8]) -> bool {
    !command.iter().any(|byte: &u8| b";&|>".contains(byte))
        && [&b"bibtex "[..], b"bibtex8 "].iter().any(|start: &&[u8]| command.trim_ascii_start().starts_with(start))
}

/// A question to `kpsewhich`, spelled so that the shell can take it for nothing else. `None` for any other command.
pub fn safe_query(command: &[u8]) -> Option<Vec<u8>> {
    let words: Vec<String> = words(command)?;
    let program: String = quoted(process::find("kpsewhich")?.to_str()?);
    Some(words.iter().fold(program, |line: String, word: &String| format!("{line} {}", quoted(word))).into_bytes())
}

fn words(command: &[u8]) -> Option<Vec<String>> {
    let rest: &str = str::from_utf8(command).ok()?.trim_start().strip_prefix("kpsewhich ")?;
    let words: Vec<String> = rest.split_whitespace().map(|word: &str| word.replace(['"', '\''], "")).collect();
    let is_plain = |word: &str| word.chars().all(|it: char| it.is_alphanumeric() || "-_=./$".contains(it));
    let is_known =
        |word: &str| KPSEWHICH_OPTIONS.contains(&word.trim_start_matches('-').split('=').next().unwrap_or(""));
    words.iter().all(|word: &String| is_plain(word) && (!word.starts_with('-') || is_known(word))).then_some(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_plain_questions_pass() {
        assert_eq!(words(b"kpsewhich --var-value \"LC_ALL\"").unwrap(), ["--var-value", "LC_ALL"]);
        assert_eq!(words(b" kpsewhich -expand-var=$TEXMFHOME a.sty").unwrap().len(), 2);
        for other in ["kpsewhich a; date", "kpsewhich $(date)", "kpsewhich -mktex=tfm a", "kpsewhichever a", "date"] {
            assert_eq!(words(other.as_bytes()), None, "{other}");
        }
    }
}
