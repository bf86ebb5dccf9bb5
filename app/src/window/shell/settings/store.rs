//! The settings file, written by a thread of its own.
//!
//! A file that we do not understand is never overwritten: a damaged one is moved aside, and one from a newer release
//! is left as it is. Fields that we do not know are written back.

use std::{
    fs, io,
    path::{Path, PathBuf},
    thread::{self, JoinHandle},
    time::Duration,
};

use anyhow::{Context, Result, bail};
use crossbeam_channel::{Receiver, Sender};
use serde::Deserialize;
use serde_json::{Map, Value};

use super::{Change, Settings};

const VERSION: u64 = 1;
/// Scrolling changes the place in every frame. The file is written once that has stopped for this long.
const QUIET: Duration = Duration::from_millis(700);

/// Dropping it writes the last changes.
pub struct Store {
    changes: Option<Sender<Change>>,
    writer: Option<JoinHandle<()>>,
}

impl Store {
    /// `warn` hears of whatever keeps the settings from being read or written.
    pub fn open(path: PathBuf, warn: impl Fn(String) + Send + 'static) -> (Store, Settings) {
        let loaded = load(&path, &warn).inspect_err(|error| warn(format!("Settings will not be saved: {error:#}.")));
        let Ok((settings, _)) = loaded else { return (Store { changes: None, writer: None }, Settings::default()) };
        let (changes, inbox) = crossbeam_channel::unbounded();
        let writer = thread::spawn(move || write_changes(&path, &inbox, &warn));
        (Store { changes: Some(changes), writer: Some(writer) }, settings)
    }

    pub fn record(&self, change: Change) {
        if let Some(changes) = &self.changes {
            changes.send(change).ok();
        }
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        self.changes = None;
        if let Some(writer) = self.writer.take() {
            writer.join().ok();
        }
    }
}

fn write_changes(path: &Path, inbox: &Receiver<Change>, warn: &dyn Fn(String)) {
    let mut has_warned = false;
    while let Ok(first) = inbox.recv() {
        let changes = std::iter::successors(Some(first), |_| inbox.recv_timeout(QUIET).ok()).collect();
        if let Err(error) = update(path, changes, warn)
            && !std::mem::replace(&mut has_warned, true)
        {
            warn(format!("Settings were not saved: {error:#}."));
        }
    }
}

/// The settings, and the JSON that they were read from.
fn load(path: &Path, warn: &dyn Fn(String)) -> Result<(Settings, Value)> {
    let empty = || (Settings::default(), Value::Object(Map::new()));
    let bytes = match fs::read(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(empty()),
        result => result.with_context(|| format!("cannot read {}", path.display()))?,
    };
    let json = serde_json::from_slice::<Value>(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes));
    if json.as_ref().is_ok_and(|json| json["version"].as_u64() > Some(VERSION)) {
        bail!("{} is from a newer Quoin, and is left as it is", path.display());
    }
    let parsed = json.and_then(|json| {
        Map::deserialize(&json)?;
        Ok((Settings::deserialize(&json)?, json))
    });
    parsed.or_else(|damage| {
        let kept = set_aside(path).with_context(|| format!("cannot move the damaged {}", path.display()))?;
        warn(format!("The settings could not be read ({damage}). They are kept in {}.", kept.display()));
        Ok(empty())
    })
}

fn set_aside(path: &Path) -> io::Result<PathBuf> {
    let mut names = (1..u32::MAX).map(|number| path.with_extension(format!("damaged-{number}.json")));
    let free = names.find(|name| !name.exists()).ok_or(io::ErrorKind::AlreadyExists)?;
    fs::rename(path, &free).map(|()| free)
}

fn update(path: &Path, changes: Vec<Change>, warn: &dyn Fn(String)) -> Result<()> {
    let (mut settings, mut json) = load(path, warn)?;
    changes.into_iter().for_each(|change| settings.apply(change));
    overlay(&mut json, serde_json::to_value(settings)?);
    json["version"] = VERSION.into();
    quoin_store::write_user_data(path, format!("{json:#}\n").as_bytes())
        .with_context(|| format!("cannot write {}", path.display()))
}

/// Replaces what `new` has, and keeps the other fields of `old`. Recent files are matched by their paths.
fn overlay(old: &mut Value, new: Value) {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            new.into_iter().for_each(|(key, value)| overlay(old.entry(key).or_insert(Value::Null), value));
        }
        (Value::Array(old), Value::Array(new)) => {
            let merged = new.into_iter().map(|item| {
                let mut known = old.iter().find(|known| known["path"] == item["path"]).cloned().unwrap_or_default();
                overlay(&mut known, item);
                known
            });
            *old = merged.collect();
        }
        (old, new) => *old = new,
    }
}
