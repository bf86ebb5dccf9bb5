//! The user's files: what they should hold, and whether they still do.

use std::{
    collections::BTreeMap,
    fs,
    path::{Path, PathBuf},
    time::SystemTime,
};

use crate::{editor::Project, random::Random};

pub const ROOT: &str = "main.tex";
pub const PARTS: [&str; 2] = ["parts/one.tex", "parts/two.tex"];
/// They are near where Quoin writes, and have names like its drafts'.
const BYSTANDERS: [&str; 2] = ["out/.quoinignore", "out/.quoin-draft-notes.txt"];
/// Without the loop, the document would not be worth keeping in the cache.
const HEAD: &str = "\\vsize=2in \\hsize=3in {\\loop\\advance\\count9 1 \\ifnum\\count9<200000 \\repeat}\n";
const WORDS: &str = "ink |paper |typesetting |a |\n|\n\n|{\\bf bold} |$x^2$ |\\vfill\\eject ";

#[derive(Default)]
pub struct Sources {
    texts: BTreeMap<&'static str, String>,
    /// As each file was when the user last wrote it.
    times: BTreeMap<&'static str, SystemTime>,
    edits: usize,
}

impl Sources {
    pub fn new(random: &mut Random) -> Sources {
        let mut sources = Sources { texts: BYSTANDERS.map(|name| (name, "mine".into())).into(), ..Sources::default() };
        sources.edit_all(random);
        sources
    }

    pub fn root(&self) -> &str {
        &self.texts[ROOT]
    }

    pub fn names(&self) -> Vec<&'static str> {
        self.texts.keys().copied().collect()
    }

    /// Each edit shows on a page. The root file gets longer each time, so `done` tells which one a run had.
    pub fn edit(&mut self, name: &'static str, random: &mut Random) {
        self.edits += 1;
        let words: String = (0..25).map(|_| random.pick(WORDS)).collect();
        let mut text = format!("Edit {}. {words}\n", self.edits);
        if name == ROOT {
            text = format!("{HEAD}\\input parts/one\n{text}\\input parts/two\n\\bye\n");
            text += &"%".repeat(1000 + self.edits - text.len());
        }
        self.texts.insert(name, text);
    }

    pub fn edit_all(&mut self, random: &mut Random) {
        PARTS.into_iter().chain([ROOT]).for_each(|name| self.edit(name, random));
    }

    pub fn write(&mut self, name: &'static str, folder: &Path) {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, &self.texts[name]).unwrap();
        self.times.insert(name, path.metadata().unwrap().modified().unwrap());
    }

    /// OUT's folder comes first, since a run that cannot write OUT waits for the next save.
    pub fn write_all(&mut self, folder: &Path) {
        self.write_bystanders(folder);
        PARTS.into_iter().chain([ROOT]).for_each(|name| self.write(name, folder));
    }

    pub fn write_bystanders(&mut self, folder: &Path) {
        BYSTANDERS.into_iter().for_each(|name| self.write(name, folder));
    }

    /// In a folder and with a cache of its own.
    pub fn cold_build(&self) -> Vec<u8> {
        Project::with(&Vec::from_iter(self.texts.iter().map(|(name, text)| (*name, text.as_str()))))
            .cold_build("cold.pdf")
    }

    pub fn assert_untouched(&self, folder: &Path) {
        for (name, text) in &self.texts {
            assert_eq!(&fs::read_to_string(folder.join(name)).unwrap(), text, "{name}");
            assert_eq!(folder.join(name).metadata().unwrap().modified().unwrap(), self.times[name], "{name}");
        }
    }

    /// The files there that are not the user's.
    pub fn strangers(&self, folder: &Path) -> Vec<PathBuf> {
        let files = files_below(folder).into_iter().map(|path| path.strip_prefix(folder).unwrap().to_owned());
        files.filter(|path| !self.texts.contains_key(path.to_str().unwrap())).collect()
    }
}

fn files_below(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_below(&path) } else { vec![path] }).collect()
}
