//! The window's features. None knows of another, or of the shell.
//!
//! Each has these parts, as far as it needs them. `docs/architecture/window.md` shows how to add one.
//!
//! - `State` is all that it knows, with the `Settings` that are stored. Only its own methods change it.
//! - Its drawing functions read the `State` and a `DocumentView`, and return `Action`s.
//! - `State::apply` takes an `Action` and returns `ShellRequest`s. It does no I/O and starts no thread.
//! - `Command` is what the menus and the keyboard offer.
//! - `Worker`, which the shell owns, carries out its `Effect`s and posts the results as `Action`s.

pub mod changes;
pub mod cropping;
pub mod exporting;
pub mod inspector;
pub mod measuring;
pub mod navigation;
pub mod popups;
pub mod presenting;
pub mod printing;
pub mod problems;
pub mod reading;
pub mod sync;
