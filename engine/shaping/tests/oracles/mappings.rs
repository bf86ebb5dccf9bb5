//! Mappings, on random text.

use std::fs;
use std::path::Path;
use std::process::Command;

use quoin_shaping::Mapping;

use crate::xetex::{assert_none, installed, random};

fn byte_difference(file: &Path, mapping: &Mapping) -> Option<String> {
    assert!(mapping.suits_tfm_font(), "{file:?}");
    let folder = tempfile::tempdir().expect("a folder");
    let codes = 0x80..0x180_u16;
    fs::write(folder.path().join("in"), String::from_utf16_lossy(&codes.clone().collect::<Vec<_>>())).expect("a text");
    let flags = ["-r", "-i", "in", "-o", "out", "-if", "utf8", "-t"];
    assert!(Command::new("txtconv").args(flags).arg(file).current_dir(&folder).status().expect("txtconv").success());
    let theirs = fs::read(folder.path().join("out")).expect("a result");
    let ours: Vec<u8> = codes.map(|code| mapping.byte_of(code)).collect();
    (ours != theirs).then(|| format!("{file:?}: {ours:?}, not {theirs:?}"))
}

/// A word that `txtconv` maps otherwise, or else all the words, if it is only together that they differ.
fn difference(file: &Path, letters: &[char]) -> Option<String> {
    let mapping = Mapping::parse(fs::read(file).expect("a file").into()).expect("a mapping");
    if !mapping.suits_native_font() {
        return byte_difference(file, &mapping);
    }
    let folder = tempfile::tempdir().expect("a folder");
    let differs = |text: &String| {
        fs::write(folder.path().join("in"), text).expect("a text");
        let flags = ["-i", "in", "-o", "out", "-if", "utf8", "-of", "utf8", "-nobom", "-t"];
        assert!(
            Command::new("txtconv").args(flags).arg(file).current_dir(&folder).status().expect("txtconv").success()
        );
        let theirs = fs::read_to_string(folder.path().join("out")).expect("a result");
        let ours = String::from_utf16_lossy(&mapping.apply(&text.encode_utf16().collect::<Vec<_>>()));
        (ours != theirs).then(|| format!("{file:?}: {text:?} gives {ours:?}, not {theirs:?}"))
    };
    let mut seed = 1;
    let mut word = |length| (0..length).map(|_| letters[random(&mut seed, letters.len())]).collect::<String>();
    let words: Vec<String> = (0..1500).map(|index| word(1 + index % 7)).collect();
    let whole = differs(&words.join(" "));
    let long_enough = words.iter().filter(|word| word.len() >= 4);
    let alone = long_enough.take(if whole.is_some() { words.len() } else { 20 }).find_map(differs);
    alone.or(whole)
}

#[test]
#[ignore = "needs TeX Live and txtconv"]
fn every_installed_mapping_does_what_teckit_does() {
    let letters: Vec<char> = (' '..='~').chain("aaaaaiiuuAIUlllhn--''``..._^éā。国國ل𝐀\u{301}".chars()).collect();
    let files = installed(&["tec"]);
    assert!(files.iter().any(|file| file.ends_with("tex-text.tec")));
    assert_none(&files.iter().filter_map(|file| difference(file, &letters)).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs teckit_compile and txtconv"]
fn groups_repeats_and_contexts_do_what_they_do_in_teckit() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("rules.map"), include_str!("../fonts/rules.map")).unwrap();
    assert!(Command::new("teckit_compile").arg("rules.map").current_dir(&folder).status().unwrap().success());
    let letters: Vec<char> = "aabbccdexyz-é𝐀𝐁\u{301}".chars().collect();
    assert_eq!(difference(&folder.path().join("rules.tec"), &letters), None);
}
