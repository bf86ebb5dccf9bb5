//! What the pane with the problems and the log remembers.

use quoin_live::Kind;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub open: bool,
    /// The names of the kinds that are filtered out.
    pub hidden: Vec<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { open: true, hidden: Vec::new() }
    }
}

impl Settings {
    pub(super) fn is_hidden(&self, kind: Kind) -> bool {
        self.hidden.iter().any(|name| name == kind.name())
    }

    pub(super) fn set_hidden(&mut self, kind: Kind, is_hidden: bool) {
        self.hidden.retain(|name| name != kind.name());
        self.hidden.extend(is_hidden.then(|| kind.name().to_owned()));
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct LogSettings {
    pub open: bool,
    /// The pane's height in points, whichever tab it shows.
    pub size: f32,
}

impl Default for LogSettings {
    fn default() -> LogSettings {
        LogSettings { open: false, size: 280.0 }
    }
}
