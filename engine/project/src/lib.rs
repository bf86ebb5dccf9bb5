//! What a folder of TeX sources means: which file is its [root](find_documents), what its [`latexmkrc`] says, the
//! [`choice`] of its [`program`] and [`drivers`], how its [`text`] is encoded, and which helper [`tools`]
//! and [`commands`] complete it.
//!
//! Nothing here runs the engine, or writes beside the document.
//!
//! ```
//! assert_eq!(quoin_project::program::detect_format(br"\documentclass{article}"), "latex");
//! ```

pub mod choice;
pub mod commands;
pub mod drivers;
mod file;
pub mod latexmkrc;
pub mod program;
mod read;
mod root;
mod scanner;
mod search_paths;
pub mod text;
pub mod tools;

pub use file::{LoadedFile, WrittenFiles, folder_of, is_same_file, is_tex_file, name_key};
pub use read::read_file;
pub use root::{DocumentSearch, RootError, find_documents, find_root, find_root_of_text, is_subfile_that_stands_alone};
pub use search_paths::finder_for;
