//! An installation's `texmf.cnf`, with its search paths, its `ls-R`, and its lists of formats and of fonts' aliases.

use quoin_texmf::{Finder, Kind};
use tempfile::TempDir;

use crate::{Target, samples, target::USUAL_STACK_BYTES};

const CONFIGURATION: &[u8] = b"A = tex % why\nTEXINPUTS.latex = .;$TEXMF/${A}/{latex,\\\n generic,}//\n";
const LISTING: &[u8] = b"% ls-R\n./tex/latex/base:\na.sty\nb.tex\n\n./tex/.hidden:\na.sty\n";

const LISTS: &[u8] = b"mine pdftex language.dat -8bit -progname=latex *a.ini\ncmr10 old % why\n";

/// An input is the first two files, and then a text that serves as both lists.
pub const TEXMF: Target = Target {
    name: "texmf",
    code: &[
        "engine/texmf/src/config.rs",
        "engine/texmf/src/database.rs",
        "engine/texmf/src/search_path.rs",
        "engine/texmf/src/aliases.rs",
        "engine/live/src/format/recipe.rs",
    ],
    seeds: || {
        let texts: Vec<Vec<u8>> = samples::strings_in(&["engine/texmf"]);
        let long = texts.iter().filter(|text: &&Vec<u8>| text.iter().any(|byte: &u8| b"\n{$".contains(byte)));
        let both = |text: &Vec<u8>| [samples::joined(&[text, LISTING]), samples::joined(&[CONFIGURATION, text])];
        [samples::joined(&[CONFIGURATION, LISTING, LISTS])].into_iter().chain(long.flat_map(both)).collect()
    },
    read,
    stack_bytes: USUAL_STACK_BYTES,
};

fn read(input: &[u8]) -> bool {
    let [configuration, listing, lists]: [&[u8]; 3] = samples::parts(input);
    if !lists.is_empty() {
        read_lists(lists);
    }
    let folder: TempDir =
        samples::folder_with(&[("web2c/texmf.cnf", configuration), ("ls-R", listing), ("tex/latex/base/a.sty", b"")]);
    let tree: &str = folder.path().to_str().unwrap();
    let mut finder: Finder = finder_in(tree);
    if finder.variable("TEXINPUTS").is_some_and(|path: String| may_lead_outside(&path.replace(tree, "tree"))) {
        return false;
    }
    let is_found: bool = finder.find("a.sty".as_ref(), Kind::Source).is_ok();
    finder.index_installed_files();
    assert_eq!(finder.find("a.sty".as_ref(), Kind::Source).is_ok(), is_found);
    finder.listed_stems("sty");
    is_found
}

fn read_lists(text: &[u8]) {
    let folder: TempDir = samples::folder_with(&[("web2c/fmtutil.cnf", text), ("texfonts.map", text), ("a.ini", b"")]);
    let mut finder: Finder = finder_in(folder.path().to_str().unwrap());
    _ = (quoin_live::format::exists("mine", &mut finder), finder.find("old".as_ref(), Kind::FontMetrics));
}

fn finder_in(tree: &str) -> Finder {
    Finder::with_environment(tree, "latex", [("QUOIN_TEXMF".into(), tree.into())])
}

/// Such a path would have the whole disk searched, as it asks.
fn may_lead_outside(path: &str) -> bool {
    let is_after_name = |at: usize| path[..at].trim_end_matches(['/', '}', ',', '{']).ends_with(char::is_alphanumeric);
    let may_start = |at: usize| !is_after_name(at) || path[..at].ends_with([',', '{']) || path.starts_with('{');
    path.len() > 20_000 || path.contains("..") || path.match_indices('/').any(|(at, _)| may_start(at))
}
