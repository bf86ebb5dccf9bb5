//! Tells the window where the manual's files are.
//!
//! A package has them in `manual`, which the repository has as a link to `docs`. Git for Windows makes no links.

use std::path::{Path, PathBuf};

fn main() {
    let own: &Path = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folder: PathBuf = Some(own.join("manual")).filter(|it: &PathBuf| it.is_dir()).unwrap_or(own.join("../docs"));
    println!("cargo::rustc-env=QUOIN_MANUAL={}", folder.display());
    println!("cargo::rerun-if-changed=build.rs");
}
