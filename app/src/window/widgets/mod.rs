//! What the shell and the features both draw with.

pub mod dialog;
pub mod fade;
pub mod field;
pub mod icons;
pub mod keys;
pub mod menu;
pub mod page_choice;
pub mod page_on_screen;
pub mod paths;
pub mod picture;
pub mod placement;
pub mod scroll_marks;
pub mod theme;
pub mod units;
pub mod wording;
