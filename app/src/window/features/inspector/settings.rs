//! What the inspector remembers.

use serde::{Deserialize, Serialize};

pub use crate::window::widgets::units::Unit;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    pub open: bool,
    pub width: f32,
    pub unit: Unit,
    pub overlays: Vec<Overlay>,
    /// The tree lists colours, links, marks and other nodes that take no room.
    pub bookkeeping: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { open: false, width: 368.0, unit: Unit::Pt, overlays: Vec::new(), bookkeeping: false }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Overlay {
    Boxes,
    Baselines,
    Glue,
    Kerns,
    Penalties,
    Badness,
}

impl Overlay {
    pub const ALL: [Overlay; 6] =
        [Self::Boxes, Self::Baselines, Self::Glue, Self::Kerns, Self::Penalties, Self::Badness];

    pub fn label(self) -> &'static str {
        ["Boxes", "Baselines", "Glue", "Kerns", "Penalties", "Badness"][self as usize]
    }

    pub fn legend(self) -> &'static str {
        match self {
            Self::Boxes => "Outline hboxes in blue and vboxes in purple",
            Self::Baselines => "Draw the baseline of each hbox",
            Self::Glue => "Green glue is stretched, orange is shrunk, and grey is at its natural size",
            Self::Kerns => "Purple kerns add room, and red ones take it away",
            Self::Penalties => "Red penalties discourage a break, and green ones invite it",
            Self::Badness => "Tint lines green where loose, orange where tight, and red where overfull",
        }
    }
}
