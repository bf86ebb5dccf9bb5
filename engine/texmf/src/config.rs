//! Kpathsea's variables: the environment first, then the `texmf.cnf` files.

use std::{cell::OnceCell, env, fs, path::PathBuf};

use rustc_hash::FxHashMap;

use crate::{
    installation,
    search_path::{self, PathElement},
};

/// Variables that each name another twice would double at every level. Beyond these, a variable counts as empty.
const MOST_EXPANDED_BYTES: usize = 256 << 10;
const DEEPEST_EXPANSION: usize = 100;

pub(crate) type Variables = FxHashMap<String, String>;

pub(crate) struct Config {
    program: String,
    environment: Variables,
    installed: OnceCell<Variables>,
}

impl Config {
    pub fn new(program: &str, environment: Variables) -> Config {
        Config { program: program.into(), environment, installed: OnceCell::new() }
    }

    pub fn program(&self) -> &str {
        &self.program
    }

    pub fn for_program(&self, program: &str) -> Config {
        Config { program: program.into(), environment: self.environment.clone(), installed: self.installed.clone() }
    }

    /// `NAME_program` is for shells, which allow no dot in a name.
    pub fn in_environment(&self, name: &str) -> Option<&str> {
        let keys = [format!("{name}.{}", self.program), format!("{name}_{}", self.program), name.into()];
        keys.iter().filter_map(|key| self.environment.get(key)).map(String::as_str).find(|value| !value.is_empty())
    }

    pub fn in_files(&self, name: &str) -> Option<&str> {
        let variables = self.installed.get_or_init(|| self.load());
        variables.get(&format!("{name}.{}", self.program)).or_else(|| variables.get(name)).map(String::as_str)
    }

    /// Not yet expanded.
    pub fn value(&self, name: &str) -> Option<&str> {
        match name {
            "progname" => Some(&self.program),
            // An extra slash makes the path match the bitmaps of every Metafont mode.
            "MAKETEX_MODE" => self.in_environment(name).or(Some("/")),
            "TEXMF" | "TEXMFDBS" if self.environment.contains_key("QUOIN_TEXMF") => self.in_files(name),
            _ => self.in_environment(name).or_else(|| self.in_files(name)),
        }
    }

    pub fn home(&self) -> Option<&str> {
        self.in_environment("HOME").or_else(|| self.in_environment("USERPROFILE"))
    }

    /// The folders of a search path that may have variables in it.
    pub fn elements(&self, path: &str) -> Vec<PathElement> {
        search_path::elements(&self.expand(path), self.home())
    }

    /// Replaces `$NAME` and `${NAME}`. As for kpathsea, an unknown `$NAME` stays and an unknown `${NAME}` goes.
    pub fn expand(&self, text: &str) -> String {
        let mut result = String::new();
        self.expand_into(text, &mut Vec::new(), &mut { MOST_EXPANDED_BYTES }, &mut result);
        result
    }

    fn expand_into<'a>(
        &'a self,
        mut text: &'a str,
        open: &mut Vec<&'a str>,
        bytes_left: &mut usize,
        result: &mut String,
    ) {
        while let Some((before, after)) = text.split_once('$') {
            result.push_str(before);
            let braced = after.strip_prefix('{').and_then(|inner| inner.split_once('}'));
            let length = after.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(after.len());
            let name;
            (name, text) = braced.unwrap_or(after.split_at(length));
            match self.value(name).filter(|_| !open.contains(&name)) {
                Some(value) if value.len() >= *bytes_left || open.len() > DEEPEST_EXPANSION => {}
                Some(value) => {
                    *bytes_left -= value.len();
                    open.push(name);
                    self.expand_into(value, open, bytes_left, result);
                    open.pop();
                }
                None if braced.is_none() => result.extend(["$", name]),
                None => {}
            }
        }
        result.push_str(text);
    }

    fn load(&self) -> Variables {
        let mut variables = Variables::default();
        let folders = match self.environment.get("QUOIN_TEXMF") {
            Some(trees) => chosen_trees(trees, &mut variables),
            None => self.installed_trees(&mut variables),
        };
        let mut texts = Vec::new();
        for text in folders.iter().filter_map(|folder| fs::read(folder.join("texmf.cnf")).ok()) {
            // Debian has two links to one file.
            if !texts.contains(&text) {
                parse(&String::from_utf8_lossy(&text), &mut variables);
                texts.push(text);
            }
        }
        if !self.environment.contains_key("QUOIN_TEXMF") {
            variables.entry("TEXMF".into()).or_insert_with(|| "$TEXMFHOME".into());
            let personal = if cfg!(target_os = "macos") { "~/Library/texmf" } else { "~/texmf" };
            variables.entry("TEXMFHOME".into()).or_insert_with(|| personal.into());
        }
        variables
    }

    /// Defines where the programs are, and returns the folders that may hold a `texmf.cnf`.
    fn installed_trees(&self, variables: &mut Variables) -> Vec<PathBuf> {
        let programs = installation::program_folder(self.in_environment("PATH").unwrap_or_default());
        let names = ["SELFAUTOLOC", "SELFAUTODIR", "SELFAUTOPARENT", "SELFAUTOGRANDPARENT"];
        for (name, folder) in names.into_iter().zip(programs.iter().flat_map(|folder| folder.ancestors())) {
            variables.insert(name.into(), folder.to_string_lossy().into());
        }
        let usual = installation::config_folders(programs.as_deref());
        let chosen = env::split_paths(self.in_environment("TEXMFCNF").unwrap_or_default());
        chosen.flat_map(|folder| if folder.as_os_str().is_empty() { usual.clone() } else { vec![folder] }).collect()
    }
}

/// Makes `QUOIN_TEXMF`'s trees the only ones, and returns the folders that may hold a `texmf.cnf`.
fn chosen_trees(list: &str, variables: &mut Variables) -> Vec<PathBuf> {
    let trees: Vec<PathBuf> = env::split_paths(list).filter_map(|tree| std::path::absolute(tree).ok()).collect();
    let element = |tree: &PathBuf| {
        let listed_only = if tree.join("ls-R").is_file() { "!!" } else { "" };
        format!("{listed_only}{}", search_path::escape(tree.to_string_lossy().trim_end_matches('/')))
    };
    if !trees.is_empty() {
        let all = format!("{{{}}}", trees.iter().map(element).collect::<Vec<_>>().join(","));
        variables.extend(["TEXMF", "TEXMFDBS"].map(|name| (name.into(), all.clone())));
    }
    trees.iter().map(|tree| tree.join("web2c")).collect()
}

/// Reads lines of the form `NAME[.program] [=] value`. The first definition of a name holds.
fn parse(text: &str, variables: &mut Variables) {
    let mut lines = text.lines().map(str::trim_ascii);
    while let Some(first) = lines.next() {
        if first.is_empty() || first.starts_with(['%', '#']) {
            continue;
        }
        let mut line = first.to_owned();
        while line.ends_with('\\') {
            line.pop();
            line.push_str(lines.next().unwrap_or_default());
        }
        let comment = line.match_indices(['%', '#']).find(|&(at, _)| line[..at].ends_with([' ', '\t']));
        let line = &line[..comment.map_or(line.len(), |(at, _)| at)];
        if let Some((name, value)) = line.split_once('=').or_else(|| line.split_once([' ', '\t'])) {
            let name = name.split_ascii_whitespace().collect();
            variables.entry(name).or_insert_with(|| value.trim_ascii().into());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn config(text: &str, environment: &[(&str, &str)]) -> Config {
        let mut variables = Variables::default();
        parse(text, &mut variables);
        let environment = environment.iter().map(|&(name, value)| (name.into(), value.into())).collect();
        Config { program: "latex".into(), environment, installed: variables.into() }
    }

    #[test]
    fn reads_comments_continuations_and_programs() {
        let config = config("% A = no\nA = 1 % one\nA = 2\nB = x\nB .latex = y,\\\n z\nC 50%\nD.tex = no", &[]);
        assert_eq!(["A", "B", "C", "D"].map(|name| config.value(name)), [Some("1"), Some("y,z"), Some("50%"), None]);
    }

    #[test]
    fn the_environment_wins_inside_expansions_too() {
        let config = config("A = $B/${C}x\nB = file\nC = $progname", &[("B", "plain"), ("B_latex", "own")]);
        assert_eq!(config.expand("$A/$NONE${NONE}"), "own/latexx/$NONE");
    }

    #[test]
    fn a_variable_that_names_itself_ends() {
        assert_eq!(config("A = a$B\nB = b$A", &[]).expand("$A"), "ab$A");
    }

    #[test]
    fn variables_that_double_at_each_level_come_to_an_end() {
        let doubling = (0..60).map(|level| (format!("A{level}"), format!("x$A{0}$A{0}", level + 1)));
        let expanded = Config::new("tex", doubling.collect()).expand("$A0");
        assert!(expanded.starts_with("xxx") && expanded.len() <= MOST_EXPANDED_BYTES);
    }
}
