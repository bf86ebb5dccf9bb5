//! How a format is made: what `fmtutil.cnf` says, or else `NAME.ini` with e-TeX and 8-bit output, as most are.

use std::{fs, path::PathBuf};

use quoin_project::program::{TEX77_FORMAT, dvi_twin};
use quoin_tex::Dialect;
use quoin_texmf::{Finder, Kind};

use super::inputs::SearchScope;

/// What to install: the format, its name in prose, and its package in TeX Live and in Debian.
const PACKAGES: [(&str, &str, &str, &str); 6] = [
    ("xelatex", "XeLaTeX", "xetex", "texlive-xetex"),
    ("xetex", "XeTeX's macros", "xetex", "texlive-xetex"),
    ("latex", "LaTeX", "latex-bin", "texlive-latex-recommended"),
    ("etex", "e-TeX's macros", "etex", "texlive-base"),
    ("amstex", "AMS-TeX", "amstex", "texlive-full"),
    ("eplain", "Eplain", "eplain", "texlive-formats-extra"),
];

#[derive(Clone, Debug, PartialEq, Hash)]
pub(super) struct FormatRecipe {
    pub name: String,
    pub program: String,
    /// What IniTeX reads, such as `latex.ini`, and perhaps commands after it.
    pub first_line: String,
    pub dialect: Dialect,
    pub eight_bit: bool,
    /// That of the installed pdfTeX.
    pub pdftex_revision: Option<u16>,
    pub xetex_revision: Option<u32>,
}

/// Where a recipe's first file is.
#[derive(Hash)]
pub(super) struct IniFile {
    pub path: PathBuf,
    pub scope: SearchScope,
}

pub(super) fn is_known(name: &str, finder: &Finder) -> bool {
    let Ok(recipe) = FormatRecipe::named(name, finder) else { return true };
    package(&recipe.name).is_some() || recipe.ini_file(&mut finder.for_program(&recipe.program)).is_ok()
}

impl FormatRecipe {
    /// Fails for a format that needs another engine.
    pub fn named(name: &str, finder: &Finder) -> Result<FormatRecipe, String> {
        if name == TEX77_FORMAT {
            return Err(format!(
                "{name} is not a format of TeX82 but a language of its own: run it with `quoin build`"
            ));
        }
        let lists = finder.configuration_files("fmtutil.cnf").into_iter().filter_map(|path| fs::read(path).ok());
        let listed = lists.into_iter().find_map(|list| FormatRecipe::listed(name, &String::from_utf8_lossy(&list)));
        let recipe: FormatRecipe = listed.unwrap_or_else(|| FormatRecipe::unlisted(name)).map_err(|engine| {
            format!(
                "the {name} format needs {engine}, which Quoin does not have: it typesets as tex, pdfTeX and XeTeX do"
            )
        })?;
        Ok(match recipe.dialect {
            Dialect::XeTex => FormatRecipe { xetex_revision: finder.xetex_revision(), ..recipe },
            _ => FormatRecipe { pdftex_revision: finder.pdftex_revision(), ..recipe },
        })
    }

    /// A line has the name, the engine, hyphenation files and the arguments. `#!` only turns off TeX Live's own dump.
    fn listed(name: &str, list: &str) -> Option<Result<FormatRecipe, String>> {
        let lines = list.lines().map(|line| line.trim_start_matches("#!").split_ascii_whitespace());
        let recipes = lines.filter_map(|mut words| {
            words.next().filter(|&first| first == name)?;
            let engine = words.next()?;
            Some(FormatRecipe::with_arguments(name, engine, words.skip(1)))
        });
        // A format may be listed for several engines.
        recipes.min_by_key(Result::is_err)
    }

    fn unlisted(name: &str) -> Result<FormatRecipe, String> {
        let engine = match name.strip_suffix("-dev").unwrap_or(name) {
            "xetex" | "xelatex" => "xetex",
            "luatex" | "luahbtex" | "lualatex" | "dviluatex" | "dvilualatex" | "context" | "optex" => "luatex",
            _ => "pdftex",
        };
        let flag: &str = if engine == "xetex" { "-etex" } else { "-8bit" };
        FormatRecipe::with_arguments(name, engine, [flag, &format!("*{name}.ini")].into_iter())
    }

    /// The error is the name of the engine that it takes.
    fn with_arguments<'a>(
        name: &str,
        engine: &str,
        words: impl Iterator<Item = &'a str>,
    ) -> Result<FormatRecipe, String> {
        let mut dialect = match engine {
            "tex" => Dialect::Tex,
            "pdftex" | "etex" | "pdfetex" => Dialect::PdfTex,
            "xetex" => Dialect::XeTex,
            _ if engine.starts_with("lua") => return Err("LuaTeX".into()),
            _ => return Err(format!("the {engine} engine")),
        };
        let (mut program, mut eight_bit, mut line) = (name, false, Vec::new());
        for word in words {
            match word.split_once('=').unwrap_or((word, "")) {
                ("-etex", _) => dialect = dialect.max(Dialect::Extended),
                ("-8bit" | "-translate-file", _) => eight_bit = true,
                ("-progname", value) => program = value,
                ("-mltex", _) => return Err("MLTeX".into()),
                ("-enc", _) => return Err("encTeX".into()),
                _ if word.starts_with('-') => {}
                _ => line.push(word),
            }
        }
        let mut first_line = line.join(" ");
        if first_line.starts_with('*') {
            first_line.remove(0);
            dialect = dialect.max(Dialect::Extended);
        }
        Ok(FormatRecipe {
            name: name.into(),
            program: program.into(),
            first_line,
            dialect,
            eight_bit,
            pdftex_revision: None,
            xetex_revision: None,
        })
    }

    /// An installed format is the same for all documents, so it does not see the document's folder.
    pub fn ini_file(&self, finder: &mut Finder) -> Result<IniFile, String> {
        let file = self.first_line.split(' ').next().unwrap_or_default();
        let (found, scope) = match finder.find_installed(file.as_ref(), Kind::Source) {
            Some(found) => (Ok(found), SearchScope::Installed),
            None => (finder.find(file.as_ref(), Kind::Source), SearchScope::Document),
        };
        let found = found.map_err(|missing| match package(&self.name) {
            Some(advice) => advice,
            None => format!("cannot find {}.fmt beside the document, nor make it: {missing}", self.name),
        })?;
        let path = found.path().unwrap_or(found.name());
        Ok(IniFile { path: std::path::absolute(path).unwrap_or_else(|_| path.into()), scope })
    }
}

fn package(format: &str) -> Option<String> {
    let (_, title, tex_live, debian) = PACKAGES.iter().find(|package| package.0 == dvi_twin(format))?;
    Some(format!(
        "this document needs {title}, but {format}.ini is not installed. Install TeX Live (https://tug.org/texlive) \
         with its {tex_live} package, MacTeX on macOS, or {debian} on Debian and Ubuntu"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_list_gives_the_engine_and_its_flags() {
        let list = "# a tex - no.ini\na luatex - a.ini\n#! a pdftex x.dat -translate-file=cp227.tcx *b.ini\n\
                    c tex - -progname=d c.ini\ne xetex - -etex e.ini\nf pdftex - f.ini\nh luatex - h.ini";
        let summary = |name| {
            let recipe = FormatRecipe::listed(name, list)?;
            Some(recipe.map(|recipe| (recipe.program, recipe.first_line, recipe.dialect, recipe.eight_bit)))
        };
        assert_eq!(summary("a"), Some(Ok(("a".into(), "b.ini".into(), Dialect::Extended, true))));
        assert_eq!(summary("c"), Some(Ok(("d".into(), "c.ini".into(), Dialect::Tex, false))));
        assert_eq!(summary("e"), Some(Ok(("e".into(), "e.ini".into(), Dialect::XeTex, false))));
        assert_eq!(summary("f"), Some(Ok(("f".into(), "f.ini".into(), Dialect::PdfTex, false))));
        assert_eq!(summary("g"), None);
        assert_eq!(summary("h"), Some(Err("LuaTeX".into())));
    }
}
