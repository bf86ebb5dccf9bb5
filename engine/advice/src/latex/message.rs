//! The wording of LaTeX's messages.

use crate::ReportKind;

/// On one line, without LaTeX's heading, line number and instructions for the terminal.
#[derive(Debug, PartialEq)]
pub(super) struct Message {
    pub kind: ReportKind,
    pub text: String,
}

impl Message {
    /// From the text of a `\write`.
    pub fn printed(text: &str) -> Option<Message> {
        let text = text.trim();
        if let Some(name) = text.strip_prefix("No file ").and_then(|rest| rest.strip_suffix(".tex.")) {
            return Some(Message { kind: ReportKind::LatexWarning, text: format!("File `{name}.tex' not found") });
        }
        if text.starts_with("! ") {
            return Message::raised(text);
        }
        let (author, body) = heading(text, " Warning:")?;
        let body = one_line(body, author);
        let is_undefined = |what| body.starts_with(what) && body.ends_with(" undefined");
        let (kind, is_signed) = match author.split(' ').next()? {
            _ if is_undefined("Reference ") || is_undefined("Hyper reference ") => {
                (ReportKind::UndefinedReference, false)
            }
            _ if is_undefined("Citation ") => (ReportKind::UndefinedCitation, false),
            _ if author == "LaTeX Font" => (ReportKind::FontWarning, false),
            "Class" => (ReportKind::ClassWarning, true),
            "Package" | "Module" => (ReportKind::PackageWarning, true),
            _ => (ReportKind::LatexWarning, false),
        };
        Some(Message { kind, text: if is_signed { format!("{author}: {body}") } else { body } })
    }

    /// From the text of an `\errmessage`.
    pub fn raised(text: &str) -> Option<Message> {
        let text =
            text.trim_start_matches(['!', ' ', '\n']).trim_start_matches("Fatal ").trim_start_matches("Critical ");
        let (author, body) = heading(text, " Error:")?;
        let body = one_line(body, author);
        Some(match author.split(' ').next()? {
            "Class" => Message { kind: ReportKind::ClassError, text: format!("{author}: {body}") },
            "Package" | "Module" => Message { kind: ReportKind::PackageError, text: format!("{author}: {body}") },
            _ => Message { kind: ReportKind::LatexError, text: body },
        })
    }
}

/// Splits `Package babel Warning: Text` into `Package babel` and the text.
fn heading<'a>(text: &'a str, label: &str) -> Option<(&'a str, &'a str)> {
    let is_latex = ["LaTeX", "Class ", "Package ", "Module "].iter().any(|start| text.starts_with(start));
    let (author, body) = is_latex.then(|| text.split_once(label))??;
    (!author.contains([':', '\n'])).then_some((author, body))
}

/// Later lines start with the last word of `author`, in parentheses.
fn one_line(body: &str, author: &str) -> String {
    let margin = format!("({})", author.rsplit(' ').next().unwrap_or_default());
    let lines = body.lines().take_while(|line| !is_boilerplate(line));
    let words = lines.flat_map(|line| line.strip_prefix(&margin).unwrap_or(line).split_whitespace());
    let text = words.collect::<Vec<_>>().join(" ");
    let text = text.trim_end_matches('.');
    match text.rsplit_once(" on input line ") {
        Some((text, number)) if number.bytes().all(|byte| byte.is_ascii_digit()) => text.trim_end_matches('.').into(),
        _ => text.into(),
    }
}

pub(super) fn is_boilerplate(line: &str) -> bool {
    let points_to_manual = line.starts_with("See the ") && line.contains(" for explanation")
        || line.starts_with("See the ") && line.contains(" documentation for further information");
    points_to_manual
        || ["<return>", "<RETURN>", "or to quit, X", "You're in trouble here"].iter().any(|words| line.contains(words))
}

/// Without the asterisks that a banner has around it.
pub(super) fn unframed(text: &str) -> String {
    text.split_whitespace().filter(|word| !word.bytes().all(|byte| byte == b'*')).collect::<Vec<_>>().join(" ")
}

pub(super) fn demands_other_engine(text: &str) -> bool {
    const ENGINES: [&str; 6] = ["xetex", "xelatex", "luatex", "lualatex", "luahbtex", "tutex"];
    const DEMANDS: [&str; 6] = ["require", "instead", "must", "only", "need", "compile"];
    const OFFERS: [&str; 5] = ["pdftex or", "or pdftex", "pdftex and", "pdflatex or", "or pdflatex"];
    let text = text.to_ascii_lowercase();
    // An engine in a file's name or in quotes is being talked about, not asked for.
    let is_engine = |word: &str| ENGINES.contains(&word.trim_end_matches(['.', ',', '!']));
    text.split([' ', '\n', '/']).any(is_engine)
        && DEMANDS.iter().any(|word| text.contains(word))
        && !OFFERS.iter().any(|words| text.contains(words))
}

pub(super) fn missing_file(text: &str) -> Option<&str> {
    subject(text).filter(|_| text.contains("' not found"))
}

/// The name that a message is about: the first in quotes, or the package of an option clash.
pub(super) fn subject(text: &str) -> Option<&str> {
    let quoted = || Some(text.split_once(['`', '\''])?.1.split_once('\'')?.0);
    text.strip_prefix("Option clash for package ").or_else(quoted).filter(|name| !name.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn warnings_are_told_apart_and_put_on_one_line() {
        let cases = [
            ("\nLaTeX Warning: Reference `a' on page 1 undefined on input line 4.\n", ReportKind::UndefinedReference),
            (
                "Package natbib Warning: Citation `a' on page 1 undefined on input line 4.",
                ReportKind::UndefinedCitation,
            ),
            (
                "LaTeX Font Warning: Font shape `OT1/x/m/n' undefined\n(Font)   using it instead.",
                ReportKind::FontWarning,
            ),
            ("Class memo Warning: Too\n(memo)      long on input line 12.", ReportKind::ClassWarning),
            ("No file two.tex.", ReportKind::LatexWarning),
        ];
        let texts = [
            "Reference `a' on page 1 undefined",
            "Citation `a' on page 1 undefined",
            "Font shape `OT1/x/m/n' undefined using it instead",
            "Class memo: Too long",
            "File `two.tex' not found",
        ];
        for ((printed, kind), text) in cases.into_iter().zip(texts) {
            assert_eq!(Message::printed(printed), Some(Message { kind, text: text.into() }));
        }
        assert_eq!(Message::printed("Package a Info: Warning: none"), None);
        assert_eq!(Message::printed("No file paper.aux."), None);
    }

    #[test]
    fn errors_lose_their_instructions() {
        let raised = "LaTeX Error: Environment x undefined.\n\nSee the LaTeX manual or LaTeX Companion for \
                      explanation.\nType  H <return>  for immediate help";
        assert_eq!(Message::raised(raised).unwrap().text, "Environment x undefined");
        let missing = "\n! LaTeX Error: File `a.sty' not found.\n\nType X to quit or <RETURN> to proceed,\nor enter";
        assert_eq!(Message::printed(missing).unwrap().text, "File `a.sty' not found");
        assert_eq!(Message::raised("Undefined control sequence"), None);
    }

    #[test]
    fn naming_an_engine_is_not_demanding_it() {
        assert!(demands_other_engine("* XeTeX is required to compile this document."));
        assert!(!demands_other_engine("This feature only works with pdfTeX or LuaTeX."));
        assert!(!demands_other_engine("File `luatex.def' is required"));
    }
}
