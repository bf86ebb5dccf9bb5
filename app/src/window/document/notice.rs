//! Messages for the user.

use quoin_boxes::Severity;

/// Something to tell the user, on a card.
#[derive(Clone, Debug, PartialEq)]
pub struct Notice {
    /// None for a hint.
    pub severity: Option<Severity>,
    pub text: String,
    /// Shown below the text, in fixed-width type.
    pub detail: Vec<String>,
}

impl Notice {
    pub fn new(severity: impl Into<Option<Severity>>, text: impl Into<String>) -> Notice {
        Notice { severity: severity.into(), text: text.into(), detail: Vec::new() }
    }
}
