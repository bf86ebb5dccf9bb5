//! What the shell and the features both draw with.

pub mod icons;
pub mod keys;
pub mod menu;
pub mod page_on_screen;
pub mod paths;
pub mod placement;
pub mod theme;
pub mod wording;
