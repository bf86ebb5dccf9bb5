//! What the window keeps on disk.

use std::{fs, path::Path};

use serde_json::Value;

use crate::window::{
    document::{ViewState, Zoom},
    shell::{
        examples,
        settings::{Change, RecentFile, Settings, Store, Theme},
    },
};

/// As the first release writes it. Every later one must read all of it.
const VERSION_1: &str = r#"{
  "version": 1,
  "preferences": {
    "theme": "dark", "dark_pages": true, "spread": true,
    "log": { "open": true, "size": 300.0 }, "window_size": [900.0, 700.0]
  },
  "recent": [
    { "path": "/a.tex", "view": { "zoom": { "scale": 2.5 }, "place": { "page": 7, "down": 0.25, "across": -0.5 } } },
    { "path": "/b.dvi", "view": { "zoom": "fit-page", "place": { "page": 0, "down": 0.0, "across": 0.0 } } }
  ]
}"#;

fn visit(path: &str) -> Change {
    Change::Visit(RecentFile { path: path.into(), view: ViewState::default() })
}

/// Opens the file, makes the changes and closes it. Returns what was read, and the warnings.
fn session(path: &Path, changes: &[Change]) -> (Settings, Vec<String>) {
    let (warn, warnings) = crossbeam_channel::unbounded();
    let (store, settings) = Store::open(path.to_owned(), move |text| warn.send(text).unwrap());
    changes.iter().for_each(|change| store.record(change.clone()));
    drop(store);
    (settings, warnings.try_iter().collect())
}

fn recent_paths(path: &Path) -> Vec<String> {
    session(path, &[]).0.recent.iter().map(|recent| recent.path.display().to_string()).collect()
}

fn file_with(contents: &str) -> (tempfile::TempDir, std::path::PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("settings.json");
    fs::write(&path, contents).unwrap();
    (folder, path)
}

#[test]
fn version_1_opens_whole() {
    let (_folder, path) = file_with(&format!("\u{feff}{VERSION_1}"));
    let (settings, warnings) = session(&path, &[]);
    assert!(warnings.is_empty());
    assert_eq!((settings.preferences.theme, settings.recent[0].view.zoom), (Theme::Dark, Zoom::Scale(2.5)));
    let mut read = serde_json::to_value(settings).unwrap();
    read["version"] = 1.into();
    let written: Value = serde_json::from_str(VERSION_1).unwrap();
    // Later releases add fields and preferences.
    read.as_object_mut().unwrap().retain(|name, _| written.get(name).is_some());
    read["preferences"].as_object_mut().unwrap().retain(|name, _| written["preferences"].get(name).is_some());
    assert_eq!(read, written);
}

#[test]
fn two_windows_keep_each_others_recent_files() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("new/settings.json");
    let (earlier, _) = Store::open(path.clone(), |warning| panic!("{warning}"));
    session(&path, &[visit("/a.tex"), visit("/b.tex"), visit("/a.tex")]);
    earlier.record(visit("/c.tex"));
    drop(earlier);
    assert_eq!(recent_paths(&path), ["/c.tex", "/a.tex", "/b.tex"]);
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn unknown_fields_are_written_back() {
    let (_folder, path) = file_with(r#"{"version":1,"preferences":{"editor":"vi"},"recent":[{"path":"/a","pin":1}]}"#);
    session(&path, &[visit("/b")]);
    let json: Value = serde_json::from_slice(&fs::read(&path).unwrap()).unwrap();
    assert_eq!((&json["preferences"]["editor"], &json["recent"][1]["pin"]), (&"vi".into(), &1.into()));
    assert_eq!(json["recent"][0].get("pin"), None);
}

#[test]
fn each_damaged_file_is_kept() {
    let (folder, path) = file_with("");
    for (index, damaged) in [&VERSION_1[..90], "[]", "", r#"{"version":1,"recent":7}"#].into_iter().enumerate() {
        fs::write(&path, damaged).unwrap();
        let (settings, warnings) = session(&path, &[visit("/a.tex")]);
        let name = format!("settings.damaged-{}.json", index + 1);
        assert_eq!(settings, Settings::default());
        assert!(matches!(&warnings[..], [warning] if warning.contains(&name)), "{warnings:?}");
        assert_eq!(fs::read_to_string(folder.path().join(name)).unwrap(), damaged);
        assert_eq!(recent_paths(&path), ["/a.tex"]);
    }
}

#[test]
fn a_newer_file_is_left_as_it_is() {
    let newer = r#"{"version":2,"recent":"another shape"}"#;
    let (_folder, path) = file_with(newer);
    let (_, warnings) = session(&path, &[visit("/a.tex")]);
    assert!(warnings[0].contains("newer Quoin"));
    assert_eq!(fs::read_to_string(&path).unwrap(), newer);
}

#[test]
fn the_tour_is_copied_once() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path().join("quoin");
    let path = examples::copy_in(&folder, examples::Example::Tour).unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), quoin_assets::TOUR);
    fs::write(&path, "Mine.\\bye").unwrap();
    assert_eq!(fs::read_to_string(examples::copy_in(&folder, examples::Example::Tour).unwrap()).unwrap(), "Mine.\\bye");
}
