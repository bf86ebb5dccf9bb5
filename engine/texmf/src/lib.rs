//! Finds TeX's files: in the document's folder, along `TEXINPUTS`, in an installed TeX tree, or in the bundle.
//!
//! An installed tree is searched as kpathsea searches it, but in this process, and nothing is read until a lookup
//! needs it.
//!
//! ```
//! use quoin_texmf::{Finder, Kind};
//!
//! let mut finder = Finder::new(".", "tex");
//! let metrics = finder.find("cmr10".as_ref(), Kind::FontMetrics)?.read()?;
//! # assert_eq!(metrics.len(), 1296);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aliases;
mod config;
mod database;
mod finder;
mod folder_search;
mod found;
mod installation;
mod kind;
mod names;
mod search_path;
mod stamp;

pub use finder::Finder;
pub use found::{Found, NotFound};
pub use kind::Kind;
pub use names::{check_output_name, name_to_path};
pub use stamp::stamp;
