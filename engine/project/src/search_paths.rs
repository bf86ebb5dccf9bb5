//! Where the files of a document are sought, once its project has had its say.

use std::{env, path::Path};

use quoin_texmf::Finder;

use crate::{folder_of, latexmkrc::Latexmkrc, root::levels_to_parent_document};

/// As [`Finder::new`] for the folder of `root`, with the search paths of its `latexmkrc`. If the document is meant to
/// be typeset from a folder above its own, that is searched too.
pub fn finder_for(root: &Path, program: &str) -> Finder {
    let latexmkrc: Option<Latexmkrc> = Latexmkrc::of_document(root);
    let inherited = env::vars_os().filter_map(|(name, value)| name.into_string().ok().zip(value.into_string().ok()));
    let variables = inherited.chain(latexmkrc.iter().flat_map(Latexmkrc::search_paths));
    let finder: Finder = Finder::with_environment(folder_of(root), program, variables);
    let levels: usize = latexmkrc.as_ref().map_or(0, Latexmkrc::levels_to_working_folder);
    match if levels > 0 { levels } else { levels_to_parent_document(root) } {
        0 => finder,
        levels => finder.with_second_folder(vec![".."; levels].join("/")),
    }
}
