//! Runs `xetex`, and finds TeX Live's files.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

pub struct Output {
    /// What `\note` wrote.
    pub notes: Vec<String>,
    /// The glyphs on each page, as number, x and y.
    pub pages: Vec<Vec<(u16, i32, i32)>>,
}

pub fn run(body: &str) -> Output {
    let folder = tempfile::tempdir().expect("a folder");
    let start = r"\catcode123=1 \catcode125=2 \immediate\openout1=notes \def\note{\immediate\write1}";
    fs::write(folder.path().join("a.tex"), format!("{start}\n{body}\n\\end\n")).expect("a source");
    let flags = ["-ini", "-etex", "-no-pdf", "-interaction=nonstopmode", "a"];
    let output = Command::new("xetex").args(flags).current_dir(&folder).output().expect("xetex");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    let read = |name| fs::read(folder.path().join(name)).unwrap_or_default();
    let notes = String::from_utf8_lossy(&read("notes.tex")).lines().map(Into::into).collect();
    Output { notes, pages: pages(&read("a.xdv")) }
}

/// Knows only the commands of pages that have one word.
fn pages(mut xdv: &[u8]) -> Vec<Vec<(u16, i32, i32)>> {
    let mut take = |count: usize| xdv.split_off(..count).unwrap_or(&[248]);
    let number = |bytes: &[u8]| bytes.iter().fold(0, |sum: u32, &byte| sum << 8 | u32::from(byte)) as usize;
    let mut pages: Vec<Vec<_>> = Vec::new();
    loop {
        let skipped = match usize::from(take(1)[0]) {
            139 => (pages.push(Vec::new()), 44).1,
            140..=142 | 171..=234 => 0,
            command @ 157..=160 => command - 156,
            command @ 235..=236 => command - 234,
            239 => number(take(1)),
            247 => number(&take(14)[13..]),
            248 => return pages,
            252 => (number(&take(10)[8..]) & 0x7200).count_ones() as usize * 4 + number(take(1)) + 4,
            253 => {
                let count = number(&take(6)[4..]);
                let places = take(8 * count).chunks(8).map(|it| (number(&it[..4]) as i32, number(&it[4..]) as i32));
                let glyphs = take(2 * count).chunks(2).zip(places).map(|(id, (x, y))| (number(id) as u16, x, y));
                pages.last_mut().expect("a page").extend(glyphs);
                0
            }
            other => panic!("command {other}"),
        };
        take(skipped);
    }
}

/// Sorted, from the system's fonts and from every TeX tree.
pub fn installed(extensions: &[&str]) -> Vec<PathBuf> {
    let trees = Command::new("kpsewhich").arg("-expand-path=$TEXMF/fonts").output().expect("kpsewhich").stdout;
    let mut waiting: Vec<PathBuf> = std::env::split_paths(String::from_utf8_lossy(&trees).trim()).collect();
    waiting.push("/usr/share/fonts".into());
    let mut files = Vec::new();
    while let Some(folder) = waiting.pop() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            match entry.file_type() {
                Ok(kind) if kind.is_dir() => waiting.push(entry.path()),
                _ if extensions.iter().any(|it| entry.path().extension() == Some(it.as_ref())) => {
                    files.push(entry.path())
                }
                _ => {}
            }
        }
    }
    files.retain(|file| file.exists());
    files.sort();
    files
}

/// The same for the same `seed`, and below `limit`.
pub fn random(seed: &mut u64, limit: usize) -> usize {
    *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*seed >> 33) as usize % limit
}

pub fn assert_none(differences: &[String]) {
    assert!(differences.is_empty(), "{}\n{} differences", differences.join("\n"), differences.len());
}
