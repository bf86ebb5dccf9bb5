//! The command lines for MakeIndex that packages print, or hand to `\write18`.

use std::path::PathBuf;

use super::lookup::file_name;
use crate::name_key;

/// The options that only affect sorting and page ranges.
const FLAGS: [&str; 6] = ["-c", "-g", "-l", "-r", "-L", "-T"];
/// Each is followed by its value.
const VALUED_OPTIONS: [&str; 4] = ["-s", "-o", "-t", "-p"];
/// How imakeidx asks for its indexes to be split and sorted.
const SPLIT_REMINDER: &str = "`splitindex' and processing the indices";

#[derive(Debug, PartialEq)]
pub(super) struct IndexCommand {
    pub entries: PathBuf,
    pub sorted: PathBuf,
    pub style: Option<PathBuf>,
    pub flags: Vec<&'static str>,
}

/// Whether a message asks for an index to be made, which is then done.
pub fn is_index_command(message: &str) -> bool {
    IndexCommand::of(message).is_some() || message.contains(SPLIT_REMINDER)
}

impl IndexCommand {
    /// The one in a message. It names an `.idx` file or its output, and the last name may have spaces without quotes.
    pub fn of(message: &str) -> Option<IndexCommand> {
        let line: &str = message.rsplit_once("makeindex ")?.1.lines().next()?.trim();
        let mut line: &str = match line.rfind(".idx") {
            Some(ending) => &line[..ending + ".idx".len()],
            None => Some(line.split("' ").next()?.trim_end_matches('\'')).filter(|line: &&str| line.contains("-o "))?,
        };
        let mut options: Vec<&str> = Vec::new();
        while (line.starts_with('-') || options.last().is_some_and(|last: &&str| VALUED_OPTIONS.contains(last)))
            && let Some((option, rest)) = split_word(line)
        {
            options.push(option);
            line = rest.trim_start();
        }
        let path = |name: &str| file_name(name.as_bytes());
        let value = |option: &str| options.iter().skip_while(|it: &&&str| **it != option).nth(1).copied().map(path);
        let entries: PathBuf = path(line);
        Some(IndexCommand {
            sorted: name_key(&value("-o").unwrap_or_else(|| entries.with_extension("ind"))),
            style: value("-s"),
            flags: FLAGS.into_iter().filter(|flag: &&str| options.contains(flag)).collect(),
            entries,
        })
    }
}

/// At the first space outside quotes.
fn split_word(line: &str) -> Option<(&str, &str)> {
    let mut is_quoted: bool = false;
    line.split_once(|character: char| {
        is_quoted ^= character == '"';
        character == ' ' && !is_quoted
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_command_line_is_found_in_a_message() {
        let command = |entries: &str, sorted: &str, style: Option<&str>, flags| {
            Some(IndexCommand { entries: entries.into(), sorted: sorted.into(), style: style.map(Into::into), flags })
        };
        let message = "Remember to run it again after calling\n(imakeidx) `makeindex -l -s a.ist my names.idx'";
        assert_eq!(IndexCommand::of(message), command("my names.idx", "my names.ind", Some("a.ist"), vec!["-l"]));
        let message = "`makeindex -t a.log -o \"a b\".snd \"a b\".sdx' was not run";
        assert_eq!(IndexCommand::of(message), command("a b.sdx", "a b.snd", None, vec![]));
        assert!(!is_index_command("Writing index file paper.idx") && !is_index_command("Run makeindex on it"));
    }
}
