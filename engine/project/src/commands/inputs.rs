//! The files that a command depends on.
//!
//! Nothing tells which files a program reads. So these count: the ones that the command names, with or without their
//! endings, and the ones that those name in quotes, as a script names its data.

use std::{
    collections::{BTreeMap, BTreeSet},
    path::PathBuf,
    sync::Arc,
};

use super::CommandHost;
use crate::name_key;

pub(super) type Inputs = BTreeMap<PathBuf, Arc<[u8]>>;

/// Sources on disk whose programs take the bare name.
const IMPLIED_ENDINGS: [&str; 2] = ["mp", "asy"];
/// A larger file is data, not a script.
const MAX_SCRIPT_BYTES: usize = 256 << 10;
const MOST_QUOTED_NAMES: usize = 200;
const MAX_NAME_BYTES: usize = 255;

pub(super) fn of(command: &[u8], host: &mut dyn CommandHost) -> Inputs {
    let is_separator = |byte: &u8| byte.is_ascii_whitespace() || b";|&<>()=,{}`'\"".contains(byte);
    let mut inputs: Inputs = Inputs::new();
    for name in names(command.split(is_separator).chain(quoted(command))) {
        let mut meant: Vec<PathBuf> = Vec::new();
        if name.extension().is_none() {
            meant = host.names_with_stem(&name);
            meant.extend(IMPLIED_ENDINGS.map(|ending: &str| name.with_extension(ending)));
        }
        inputs.extend(meant.into_iter().chain([name]).filter_map(|name: PathBuf| read(name, host)));
    }
    let is_script = |(name, bytes): &(&PathBuf, &Arc<[u8]>)| {
        bytes.len() <= MAX_SCRIPT_BYTES && !bytes.contains(&0) && name.extension().is_none_or(|it| it != "tex")
    };
    let in_scripts = inputs.iter().filter(is_script).flat_map(|(_, bytes)| quoted(bytes));
    let data: BTreeSet<PathBuf> = names(in_scripts.filter(|name: &&[u8]| name.contains(&b'.')));
    inputs.extend(data.into_iter().take(MOST_QUOTED_NAMES).filter_map(|name: PathBuf| read(name, host)));
    inputs
}

fn read(name: PathBuf, host: &mut dyn CommandHost) -> Option<(PathBuf, Arc<[u8]>)> {
    host.read(&name).map(|bytes: Arc<[u8]>| (name, bytes))
}

/// An absolute name with no ending is that of a program or a device.
fn names<'a>(words: impl Iterator<Item = &'a [u8]>) -> BTreeSet<PathBuf> {
    let fitting = words.filter(|word: &&[u8]| word.len() <= MAX_NAME_BYTES && !word.starts_with(b"-"));
    let paths = fitting.map(|word: &[u8]| name_key(&quoin_texmf::name_to_path(word)));
    paths
        .filter(|path: &PathBuf| path.file_name().is_some() && (!path.has_root() || path.extension().is_some()))
        .collect()
}

/// What stands between two quotes of one kind on one line.
fn quoted(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let lines = text.split(|&byte: &u8| byte == b'\n');
    lines.flat_map(|line: &[u8]| {
        b"'\"".iter().flat_map(move |quote: &u8| line.split(move |byte: &u8| byte == quote).skip(1).step_by(2))
    })
}
