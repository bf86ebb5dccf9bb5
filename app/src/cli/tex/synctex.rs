//! The `.synctex.gz` file, from which viewers go between a page and its source.
//!
//! It lists each page's lines of type, rules and figures with their places and source lines. Each word is marked at both
//! its ends, so the mark nearest to a click has that word's line. All lengths are scaled points from the paper's top left
//! corner, after magnification.

use std::{
    collections::{BTreeSet, HashMap},
    fs,
    io::{self, Write},
    path::{Path, PathBuf},
    sync::Arc,
};

use anyhow::{Context, Result};
use flate2::{Compression, write::GzEncoder};
use quoin_boxes::{FileId, Page};
use quoin_live::{
    Place, Sources,
    tree::{Item, ItemKind, Tree},
};

const SP_PER_PT: f64 = 65536.0;

#[derive(Default)]
pub struct SyncTex {
    /// The value of `-synctex`, which overrides the document's.
    asked: Option<i32>,
    /// 0 for no file, and negative for one that is not compressed.
    setting: i32,
    sources: Sources,
    /// The latest text of each file.
    ids: HashMap<PathBuf, FileId>,
    /// Those that records refer to.
    used: BTreeSet<u16>,
    pages_shipped: usize,
    /// The number and the records of each page.
    sheets: Vec<(usize, String)>,
}

impl SyncTex {
    pub fn new(asked: Option<i32>) -> SyncTex {
        SyncTex { asked, ..SyncTex::default() }
    }

    /// The id for a source's spans. A text that is read again is kept only once.
    pub fn add_source(&mut self, name: &Path, bytes: &Arc<[u8]>) -> FileId {
        let is_same = |id: &&FileId| self.sources.get(**id).is_some_and(|source| source.bytes == *bytes);
        if let Some(&id) = self.ids.get(name).filter(is_same) {
            return id;
        }
        let path: PathBuf = std::env::current_dir().unwrap_or_default().join(name);
        let id: FileId = self.sources.add_file(path, bytes.clone());
        self.ids.insert(name.into(), id);
        id
    }

    /// `in_document` is the value of `\synctex`.
    pub fn add_page(&mut self, page: &Page, in_document: i32) {
        self.pages_shipped += 1;
        let setting: i32 = self.asked.unwrap_or(in_document);
        if setting != 0 {
            let records: String = self.records(&Tree::of_page(page));
            self.setting = setting;
            self.sheets.push((self.pages_shipped, records));
        }
    }

    fn records(&mut self, tree: &Tree) -> String {
        let (mut text, mut open): (String, Vec<&str>) = Default::default();
        for (depth, item) in tree.root().descend(|item: Item| item.as_box().is_some()) {
            text.extend(open.drain(depth.min(open.len())..).rev());
            let (Some([x, y]), Some([left, top, width, height])) = (item.origin_pt(), item.area_pt()) else { continue };
            let [x, y, left, top, width, height]: [i64; 6] =
                [x, y, left, top, width, height].map(|pt: f64| (pt * SP_PER_PT).round() as i64);
            let sized = |sign: char, link: String| {
                format!("{sign}{link}:{left},{y}:{width},{},{}\n", y - top, top + height - y)
            };
            match item.kind() {
                ItemKind::Hbox if let Some(first) = item.children().find(is_text) => {
                    text += &sized('(', self.link(first));
                    open.push(
                        ")
",
                    );
                }
                ItemKind::Vbox if depth == 0 => {
                    text += &sized('[', self.link(item));
                    open.push(
                        "]
",
                    );
                }
                ItemKind::Hbox if depth == 0 => {
                    text += &sized('(', self.link(item));
                    open.push(
                        ")
",
                    );
                }
                // Those around a scaled figure have its natural size, and would take the clicks on the text beside it.
                ItemKind::Hbox | ItemKind::Vbox => open.push(""),
                ItemKind::Image | ItemKind::Form => {
                    let link: String = self.link(item);
                    text += &format!(
                        "{}g{link}:{left},{y}
)
",
                        sized('(', link.clone())
                    );
                }
                ItemKind::Rule if width > 0 => text += &sized('r', self.link(item)),
                _ if is_text(&item) => {
                    let link: String = self.link(item);
                    text += &format!("g{link}:{x},{y}\ng{link}:{},{y}\n", x + width);
                }
                _ => {}
            }
        }
        text.extend(open.into_iter().rev());
        text
    }

    /// The file's tag and the line. What has no source is put before the first line of the first file.
    fn link(&mut self, item: Item) -> String {
        let (file, line): (u16, usize) =
            self.sources.place(item.span()).map_or((0, 0), |it: Place| (it.file.0, it.line));
        self.used.insert(file);
        format!("{},{line}", u32::from(file) + 1)
    }

    /// Beside `output`, which is the file of the pages. Returns its path, if it was asked for.
    pub fn write(&self, output: &Path) -> Result<Option<PathBuf>> {
        if self.sheets.is_empty() {
            return Ok(None);
        }
        let text: Vec<u8> = self.text(&output.extension().unwrap_or_default().to_string_lossy());
        let (plain, packed): (PathBuf, PathBuf) =
            (output.with_extension("synctex"), output.with_extension("synctex.gz"));
        let (path, other, bytes): (PathBuf, PathBuf, io::Result<Vec<u8>>) =
            if self.setting < 0 { (plain, packed, Ok(text)) } else { (packed, plain, gzip(&text)) };
        // A viewer might prefer an old file of the other kind.
        _ = fs::remove_file(other);
        let written: io::Result<()> = bytes.and_then(|bytes: Vec<u8>| quoin_store::write_output(&path, &bytes));
        written.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Some(path))
    }

    fn text(&self, output_kind: &str) -> Vec<u8> {
        let mut text: Vec<u8> = b"SyncTeX Version:1\n".into();
        for (id, source) in self.sources.iter().filter(|(id, _)| id.0 == 0 || self.used.contains(&id.0)) {
            let path: &[u8] = source.path.as_ref().map_or(&[], |path: &PathBuf| path.as_os_str().as_encoded_bytes());
            text.extend([format!("Input:{}:", u32::from(id.0) + 1).as_bytes(), path, b"\n"].concat());
        }
        text.extend(
            format!("Output:{output_kind}\nMagnification:1000\nUnit:1\nX Offset:0\nY Offset:0\nContent:\n").bytes(),
        );
        // Each part is preceded by the number of bytes since the last such number.
        let mut counted: usize = 0;
        let mut add_part = |part: String| {
            let distance: usize = text.len() - std::mem::replace(&mut counted, text.len());
            text.extend(format!("!{distance}\n{part}").bytes());
        };
        for (number, records) in &self.sheets {
            add_part(format!("{{{number}\n{records}"));
            add_part(format!("}}{number}\n"));
        }
        let count: usize = self.sheets.iter().map(|(_, records)| records.lines().count()).sum();
        add_part(format!("Postamble:\nCount:{count}\n"));
        add_part("Post scriptum:\n".into());
        text
    }
}

fn is_text(item: &Item) -> bool {
    item.node().is_text()
}

fn gzip(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder: GzEncoder<Vec<u8>> = GzEncoder::new(Vec::new(), Compression::fast());
    encoder.write_all(bytes)?;
    encoder.finish()
}
