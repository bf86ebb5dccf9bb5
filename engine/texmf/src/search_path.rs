//! Kpathsea's notation for lists of folders: `{a,b}` for alternatives, `//` for any folders between or below, `~` for
//! home, and `!!` for a folder that is known only through its tree's `ls-R`.

/// `texmf.cnf` has semicolons on every system. On Windows a colon belongs to the drive.
pub(crate) const SEPARATORS: &[char] = if cfg!(windows) { &[';'] } else { &[':', ';'] };

/// A real folder's name may hold characters of the notation. They pass through it as these private-use characters.
const ESCAPES: [(char, char); 5] =
    [('{', '\u{f8f0}'), ('}', '\u{f8f1}'), (',', '\u{f8f2}'), ('$', '\u{f8f3}'), (';', '\u{f8f4}')];

/// Real paths have a few dozen elements, but braces multiply.
const MAX_ELEMENTS: usize = 1000;
/// No system has a longer path.
const MAX_FOLDER_BYTES: usize = 4096;

pub(crate) fn escape(folder: &str) -> String {
    folder.chars().map(|c| ESCAPES.iter().find(|pair| pair.0 == c).map_or(c, |pair| pair.1)).collect()
}

fn unescape(folder: &str) -> String {
    folder.chars().map(|c| ESCAPES.iter().find(|pair| pair.1 == c).map_or(c, |pair| pair.0)).collect()
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct PathElement {
    /// A folder, which may have `//` in it or at its end.
    pub pattern: String,
    pub listed_only: bool,
}

impl PathElement {
    /// The part before the first `//`.
    pub fn base(&self) -> &str {
        self.pattern.split_once("//").map_or(&self.pattern, |(base, _)| base)
    }
}

/// The variables in `path` have been expanded.
pub(crate) fn elements(path: &str, home: Option<&str>) -> Vec<PathElement> {
    let texts = alternatives(&mut path.chars(), 0);
    texts.iter().filter(|text| !text.is_empty()).map(|text| element(text, home)).collect()
}

fn element(text: &str, home: Option<&str>) -> PathElement {
    let folder = text.trim_start_matches("!!");
    let listed_only = folder.len() < text.len();
    let mut pattern = match (folder.strip_prefix('~'), home) {
        (Some(rest), Some(home)) if rest.is_empty() || rest.starts_with('/') => {
            format!("{}{rest}", home.trim_end_matches('/'))
        }
        _ => folder.into(),
    };
    while pattern.contains("///") {
        pattern = pattern.replace("///", "//");
    }
    // `$SELFAUTOPARENT/share` gives this when the variable is `/`. It does not ask to search the whole disk.
    if !cfg!(windows) && pattern.starts_with("//") {
        pattern.remove(0);
    }
    PathElement { pattern: unescape(&pattern), listed_only }
}

/// Reads up to the brace that closes this level. Where two groups follow each other, the first varies fastest.
fn alternatives(text: &mut std::str::Chars, depth: usize) -> Vec<String> {
    let (mut finished, mut current) = (Vec::new(), vec![String::new()]);
    while let Some(c) = text.next() {
        match c {
            '}' if depth > 0 => break,
            '{' if depth < 100 => {
                let tails = alternatives(text, depth + 1);
                let joined = tails.iter().flat_map(|tail| current.iter().map(move |head| format!("{head}{tail}")));
                current = joined.take(MAX_ELEMENTS).collect();
            }
            _ if SEPARATORS.contains(&c) || c == ',' && depth > 0 => {
                finished.append(&mut current);
                finished.truncate(MAX_ELEMENTS);
                current.push(String::new());
            }
            _ => current.iter_mut().for_each(|head| head.push(c)),
        }
        current.retain(|folder: &String| folder.len() <= MAX_FOLDER_BYTES);
    }
    finished.append(&mut current);
    finished
}

/// Whether `folder` is one of those that `pattern` stands for.
pub(crate) fn matches(pattern: &str, folder: &str) -> bool {
    let Some((fixed, rest)) = pattern.split_once("//") else {
        return pattern.trim_end_matches('/') == folder;
    };
    let Some(below) = after_folders(folder, fixed) else { return false };
    let rest: &str = rest.trim_start_matches('/');
    let mut tails = below.match_indices('/').map(|(at, _)| &below[at + 1..]);
    match rest.split_once("//") {
        // The first place that fits leaves the most for what follows. To try the others too would take exponential time.
        Some((next, _)) => {
            tails.find(|tail| after_folders(tail, next).is_some()).is_some_and(|tail| matches(rest, tail))
        }
        None => rest.is_empty() || tails.any(|tail: &str| matches(rest, tail)),
    }
}

/// What follows `start` in a path that begins with those whole folders.
fn after_folders<'a>(path: &'a str, start: &str) -> Option<&'a str> {
    path.strip_prefix(start).filter(|below: &&str| below.is_empty() || below.starts_with('/'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_group_varies_fastest() {
        let expanded = alternatives(&mut ".;{{}a,b}/{x,}/".chars(), 0);
        assert_eq!(expanded, [".", "a/x/", "b/x/", "a//", "b//"]);
    }

    #[test]
    fn braces_multiply_only_so_far() {
        assert!(elements(&format!("{};", "{a,b}".repeat(40)).repeat(40), None).len() <= 2 * MAX_ELEMENTS);
    }

    #[test]
    fn many_double_slashes_are_matched_in_one_go() {
        let folder = "a/".repeat(80) + "b";
        assert!(matches(&("a//".repeat(40) + "b"), &folder) && !matches(&("a//".repeat(40) + "c"), &folder));
    }

    #[test]
    fn double_slashes_match_whole_folders() {
        assert!(matches("/t/tex//", "/t/tex") && matches("/t/tex//", "/t/tex/a/b"));
        assert!(matches("/t//b", "/t/b") && matches("/t//b//", "/t/a/b/c"));
        assert!(!matches("/t/tex//", "/t/tex4ht") && !matches("/t//b", "/t/ab") && !matches("/t/a", "/t/a/b"));
    }
}
