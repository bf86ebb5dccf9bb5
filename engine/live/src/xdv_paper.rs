//! The paper of XeTeX's pages, where the document names none.
//!
//! XeTeX leaves that to xdvipdfmx, whose `dvipdfmx.cfg` has a line such as `p a4`. Debian keeps that line in a file of its
//! own, which a line `i NAME` includes.

use std::{path::PathBuf, sync::LazyLock};

use quoin_texmf::Finder;

use crate::Paper;

/// A file might include itself.
const DEEPEST_INCLUSION: usize = 4;

/// The installation's, or else A4 as xdvipdfmx has it. It is read once.
pub fn xdv_paper() -> Paper {
    static INSTALLED: LazyLock<Option<Paper>> = LazyLock::new(|| {
        let finder: Finder = Finder::new(".", "dvipdfmx");
        let read = |name: &str| std::fs::read(finder.dvipdfmx_files(name).first().map(PathBuf::as_path)?).ok();
        named_in("dvipdfmx.cfg", &read, DEEPEST_INCLUSION).or_else(|| Paper::parse("a4"))
    });
    INSTALLED.unwrap_or_default()
}

/// The last line that gives one counts.
fn named_in(file: &str, read: &dyn Fn(&str) -> Option<Vec<u8>>, depth_left: usize) -> Option<Paper> {
    String::from_utf8_lossy(&read(file)?).lines().rev().find_map(|line: &str| {
        match line.trim().split_once([' ', '\t'])? {
            ("p", size) => Paper::parse(size.trim().trim_matches('"')),
            ("i", included) => named_in(included.trim(), read, depth_left.checked_sub(1)?),
            _ => None,
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_paper_counts_also_from_an_included_file() {
        let paper = |main: &str| {
            let read = |name: &str| Some(if name == "main" { main.into() } else { b"% p a3\np\ta5\n".into() });
            named_in("main", &read, DEEPEST_INCLUSION)
        };
        assert_eq!(paper("p letter\ni other\nV 5"), Paper::parse("a5"));
        assert_eq!(paper("i other\r\np 6in,9in\r\n"), Paper::parse("6in,9in"));
        assert_eq!(paper("i main\np nonsense"), None);
    }
}
