//! Writes [`Scene`](quoin_scene::Scene)s as files that other programs read. Start at [`Exporter`].
//!
//! Each format has a folder. PDF takes over a drawing's operators as they are. The others write the page's artwork: a
//! list of glyphs, paths and images.

mod artwork;
mod exporter;
mod figure_forms;
mod number;
mod options;
mod pdf;
mod postscript;
mod region;
mod svg;

pub use exporter::{Exporter, OutputFormat};
pub use options::{ExportProgress, Exported, OutputOptions};
