//! Finds where a text defines a command or an environment, without running it.

use memchr::memmem;
use quoin_project::text::is_comment;

/// How the names of the commands that define a command end.
const COMMAND_DEFINERS: [&str; 23] = [
    "def",
    "let",
    "command",
    "Command",
    "cmd",
    "CommandCopy",
    "Symbol",
    "Operator",
    "Alphabet",
    "Accent",
    "Delimiter",
    "newlength",
    "newskip",
    "newdimen",
    "newcount",
    "newmuskip",
    "newtoks",
    "newbox",
    "newsavebox",
    "newif",
    "newread",
    "newwrite",
    "_new:N",
];
const ENVIRONMENT_DEFINERS: [&str; 5] = ["environment", "Environment", "Environ", "newtheorem", "@namedef"];

/// Where each text that looks like a definition of the command or environment has its name.
pub fn definitions<'a>(text: &'a [u8], name: &'a str) -> impl Iterator<Item = usize> {
    let is_letter = |byte: &u8| byte.is_ascii_alphabetic() || b"@_:".contains(byte);
    memmem::find_iter(text, name).filter(move |&at: &usize| {
        let (before, after): (&[u8], Option<&u8>) = (&text[at.saturating_sub(60)..at], text.get(at + name.len()));
        let (definers, before): (&[&str], &[u8]) = match before.split_last() {
            Some((b'\\', before)) if !after.is_some_and(is_letter) => (&COMMAND_DEFINERS, before),
            Some((b'{', before)) if after == Some(&b'}') => (&ENVIRONMENT_DEFINERS, before),
            _ => return false,
        };
        let end: usize = before.iter().rposition(|byte: &u8| !b"{* \t\r\n".contains(byte)).map_or(0, |last| last + 1);
        let length: usize = before[..end].iter().rev().take_while(|byte: &&u8| is_letter(byte)).count();
        let definer: &[u8] = &before[end - length..end];
        let is_of_expl3: bool = [&b"cs_new"[..], b"cs_set", b"cs_gset"].iter().any(|start| definer.starts_with(start));
        // `\font` defines, but `\normalfont` does not.
        let defines: bool = is_of_expl3
            || definer.starts_with(b"Declare") && text[at - 1] == b'\\'
            || definer == b"font"
            || definers.iter().any(|ending: &&str| definer.ends_with(ending.as_bytes()));
        defines && before[..end - length].ends_with(b"\\") && !is_comment(text, at)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_definition_is_told_from_a_use() {
        let defining = [r"\def\fee#1{}", r"\newcommand*{\fee}", r"\cs_new:Npn \fee {", r"\NewDocumentEnvironment{fee}"];
        let using = [r"\def\fees{\fee}", r"% \def\fee", r"\begin{fee}", r"def\fee", r"\def\fee@a"];
        assert!(defining.iter().all(|text| definitions(text.as_bytes(), "fee").count() == 1));
        assert!(using.iter().all(|text| definitions(text.as_bytes(), "fee").count() == 0));
    }
}
