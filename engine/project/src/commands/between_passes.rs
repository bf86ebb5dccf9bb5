//! The commands that a package wants its user to run between passes, as a `latexmkrc` would.
//!
//! They need leave, unlike BibTeX and MakeIndex: PythonTeX runs the document's code, and a style for xindy is a Lisp
//! program. bib2gls reads files by names that only it can work out, so it cannot be given copies.

use std::path::{Path, PathBuf};

use super::shell::quoted;

/// A command that a file which the document has written asks for.
#[derive(Debug, PartialEq)]
pub struct PassCommand {
    pub line: Vec<u8>,
    /// What it reads without naming it.
    pub databases: Vec<PathBuf>,
    /// A project may come with this file made, and then needs no command.
    pub product: Option<PathBuf>,
    /// Text that the user has probably typed to ask for it.
    pub cause: &'static str,
}

impl PassCommand {
    /// None for nearly all files.
    pub fn asked_by(name: &Path, bytes: &[u8]) -> Vec<PassCommand> {
        let command = |program: &str, file: &Path, product: Option<&str>, cause: &'static str| {
            let line: Vec<u8> = format!("{program} {}", quoted(file.to_str()?)).into();
            Some(PassCommand { line, databases: Vec::new(), product: product.map(|it| name.with_extension(it)), cause })
        };
        let job: PathBuf = name.with_extension("");
        match name.extension().and_then(|ending| ending.to_str()) {
            Some("pytxcode") => Vec::from_iter(command("pythontex", name, None, "{pythontex}")),
            Some("aux") => {
                let has_xindy: bool = arguments(bytes, "\n\\@istfilename{").any(|style: &str| style.ends_with(".xdy"));
                let xindy = command("makeglossaries -q", &job, Some("gls"), r"\makeglossaries").filter(|_| has_xindy);
                let databases: Vec<PathBuf> = arguments(bytes, "\n\\glsxtr@resource{").flat_map(databases_of).collect();
                let bib2gls = command("bib2gls --quiet", &job, Some("glstex"), r"\GlsXtrLoadResources");
                let bib2gls = bib2gls.filter(|_| !databases.is_empty()).map(|it| PassCommand { databases, ..it });
                xindy.into_iter().chain(bib2gls).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// The rest of each line that has this start, without its last brace.
fn arguments<'a>(text: &'a [u8], start: &'a str) -> impl Iterator<Item = &'a str> {
    memchr::memmem::find_iter(text, start).filter_map(move |at: usize| {
        let line: &[u8] = text[at + start.len()..].split(|&byte: &u8| byte == b'\n').next()?;
        str::from_utf8(line).ok()?.trim_end().strip_suffix('}')
    })
}

/// Of `src={a,b.bib}}{NAME`. Without `src` it is `NAME.bib`.
fn databases_of(resource: &str) -> Vec<PathBuf> {
    let (options, own_name): (&str, &str) = resource.rsplit_once("}{").unwrap_or_default();
    let value: Option<&str> = options.split("src").skip(1).find_map(|rest: &str| rest.trim_start().strip_prefix('='));
    let names: &str = match value.map(str::trim_start) {
        Some(value) => value.strip_prefix('{').map_or(value.split(',').next(), |list| list.split('}').next()),
        None => Some(own_name),
    }
    .unwrap_or_default();
    names.split(',').map(|name: &str| format!("{}.bib", name.trim().trim_end_matches(".bib")).into()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bib2gls_depends_on_the_databases_of_each_resource() {
        let aux = b"\\relax\n\\glsxtr@resource{sort=en, src = {a, b.bib}}{job}\n\
                    \\glsxtr@resource{src=c,sort=de}{job-1}\n\\glsxtr@resource{}{d}\n";
        let command = PassCommand::asked_by("job.aux".as_ref(), aux).remove(0);
        assert_eq!(command.databases, ["a.bib", "b.bib", "c.bib", "d.bib"].map(PathBuf::from));
        assert_eq!(PassCommand::asked_by("job.aux".as_ref(), b"\\relax\n\\@istfilename{job.ist}\n"), []);
    }

    #[test]
    fn one_file_can_ask_for_both_xindy_and_bib2gls() {
        let aux = b"\\relax\n\\@istfilename{job.xdy}\n\\glsxtr@resource{}{d}\n";
        let causes: Vec<_> = PassCommand::asked_by("job.aux".as_ref(), aux).iter().map(|it| it.cause).collect();
        assert_eq!(causes, [r"\makeglossaries", r"\GlsXtrLoadResources"]);
    }
}
