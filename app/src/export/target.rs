//! The file or files to write, and how one is replaced.

use std::{
    collections::BTreeMap,
    env, fs, io,
    path::{Path, PathBuf},
};

use anyhow::{Context, Result, bail, ensure};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Dvi,
    Pdf,
    PostScript,
    Png,
    Svg,
}

impl Type {
    pub fn holds_one_page(self) -> bool {
        matches!(self, Type::Png | Type::Svg)
    }

    fn name_with_article(self) -> &'static str {
        match self {
            Type::Dvi => "a DVI",
            Type::Pdf => "a PDF",
            Type::PostScript => "a PostScript",
            Type::Png => "a PNG",
            Type::Svg => "an SVG",
        }
    }
}

pub struct Target {
    pub file_type: Type,
    /// As the user gave it, which is how messages name it.
    path: PathBuf,
    /// What `path` starts from. The process's own working folder would follow a folder that is moved or deleted, where
    /// the document is read from whichever folder has the name.
    working_folder: PathBuf,
    /// Only a name that the user gave is a pattern.
    is_pattern: bool,
    input: Option<PathBuf>,
}

impl Target {
    /// The file with the input's name and this ending.
    pub fn beside(input: &Path, ending: &str) -> Result<Target> {
        ensure!(input.file_name().is_some(), "cannot read {}: it is a folder", input.display());
        Ok(Target { is_pattern: false, ..Target::new(input, &input.with_extension(ending))? })
    }

    /// The same file name in another folder.
    pub fn move_to(&mut self, folder: &Path) {
        self.path = folder.join(self.path.file_name().unwrap_or_default());
    }

    pub fn new(input: &Path, path: &Path) -> Result<Target> {
        let file_type = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
            Some("dvi") => Type::Dvi,
            Some("pdf") => Type::Pdf,
            Some("ps") => Type::PostScript,
            Some("png") => Type::Png,
            Some("svg") => Type::Svg,
            _ => bail!("cannot write {}: the output's name must end in .pdf, .ps, .svg, .dvi or .png", path.display()),
        };
        let working_folder: PathBuf = env::current_dir().unwrap_or_default();
        Ok(Target {
            file_type,
            path: path.into(),
            working_folder,
            is_pattern: true,
            input: fs::canonicalize(input).ok(),
        })
    }

    /// The same, for a path that was given when this was the working folder.
    pub fn given_in(self, working_folder: &Path) -> Target {
        Target { working_folder: working_folder.into(), ..self }
    }

    pub fn is_per_page(&self) -> bool {
        self.path_of(1) != self.path_of(2)
    }

    /// Fails if the pages need a file each, and the name does not provide for it.
    pub fn check_room(&self, pages: usize) -> Result<()> {
        let ending = self.path.extension().unwrap_or_default().to_string_lossy();
        ensure!(
            pages == 1 || self.is_per_page() || !self.file_type.holds_one_page(),
            "{} file holds one page, and there are {pages}: put %d in its name, as in page-%d.{ending}, or pick one \
             with --pages",
            self.file_type.name_with_article()
        );
        Ok(())
    }

    /// The input's name, without its folder and ending.
    pub(super) fn job_name(&self) -> Option<String> {
        Some(self.input.as_ref()?.file_stem()?.to_string_lossy().into())
    }

    pub fn path_of(&self, page: usize) -> PathBuf {
        let pattern = self.path.to_str().filter(|_| self.is_pattern);
        pattern.map_or_else(|| self.path.clone(), |pattern| fill(pattern, page).into())
    }

    /// The SVG file of each of `count` pages, as a path from that of page `from`.
    pub(super) fn page_files(&self, from: usize, count: usize) -> BTreeMap<usize, String> {
        let own = self.path_of(from);
        let folder = own.parent().unwrap_or(&own);
        let relative = |page: usize| {
            let path = self.path_of(page);
            let shared = folder.iter().zip(&path).take_while(|(own, other)| own == other).count();
            let up = folder.iter().skip(shared).map(|_| "..".into());
            (page, up.chain(path.iter().skip(shared).map(|name| name.to_string_lossy())).collect::<Vec<_>>().join("/"))
        };
        let has_links = self.file_type == Type::Svg && self.is_per_page();
        (1..=count).filter(|_| has_links).map(relative).collect()
    }

    pub fn exists(&self, page: usize) -> bool {
        self.working_folder.join(self.path_of(page)).exists()
    }

    pub fn remove(&self, page: usize) -> Result<()> {
        let path = self.path_of(page);
        match fs::remove_file(self.working_folder.join(&path)) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            result => result.with_context(|| format!("cannot remove {}", path.display())),
        }
    }

    pub fn write(&self, page: usize, bytes: &[u8]) -> Result<()> {
        let path = self.path_of(page);
        let full: PathBuf = self.working_folder.join(&path);
        let real: PathBuf = fs::canonicalize(&full).unwrap_or(full);
        ensure!(
            Some(&real) != self.input.as_ref(),
            "{} is the input; name another output with -o, such as -o page-%d.png",
            path.display()
        );
        quoin_store::write_output(&real, bytes).with_context(|| format!("cannot write {}", path.display()))
    }
}

/// Puts the page in place of each `%d`, or with leading zeros of each `%03d`.
fn fill(pattern: &str, page: usize) -> String {
    let mut parts = pattern.split('%');
    let mut name = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        name += &match part.as_bytes() {
            [b'd', ..] => format!("{page}{}", &part[1..]),
            [b'0', digit @ b'1'..=b'9', b'd', ..] => {
                format!("{page:0width$}{}", &part[3..], width = usize::from(digit - b'0'))
            }
            _ => format!("%{part}"),
        };
    }
    name
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_page_marks_are_replaced() {
        assert_eq!(fill("50%/p-%d-%03d%.png", 7), "50%/p-7-007%.png");
    }
}
