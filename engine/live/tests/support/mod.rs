//! Files for the tests.

use std::{fs, path::PathBuf};

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, content).unwrap();
        path
    }
}

/// A DVI file of one empty page, whose `\count0` is `number`.
pub fn dvi(number: i32) -> Vec<u8> {
    let mut page = quoin_boxes::Page::default();
    page.counts[0] = number;
    page.magnification = 1000;
    let mut writer = quoin_dvi::Writer::default();
    writer.write_page(&page).unwrap();
    writer.finish(1000)
}

/// Each page's `\count0`.
pub fn numbers(snapshot: &quoin_live::Snapshot) -> Vec<i32> {
    snapshot.pages.iter().map(|page| page.dvi.counts()[0]).collect()
}
