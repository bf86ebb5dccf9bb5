//! The value of an expression that is made of strings, variables and conditions. Anything else has none.

use std::collections::BTreeMap;

use super::tokens::{PlacedToken, Token, is_name_character};

/// Stands in a value for the folder of the `latexmkrc`, so that a path below it stays relative.
pub(super) const OWN_FOLDER: &str = "\u{f8ff}";
/// Each line can double a value, and each bracket costs a recursion.
pub(super) const LARGEST_VALUE: usize = 16 << 10;
pub(super) const DEEPEST_NESTING: usize = 30;

/// From the loosest to the tightest.
const BINARY_OPERATORS: [&[&str]; 7] =
    [&["or"], &["and"], &["||", "//"], &["&&"], &["eq", "ne", "==", "!="], &["."], &["=~", "!~"]];

/// A list of strings. An undefined value is an empty list, and a scalar has one element.
pub(super) type Value = Vec<String>;

/// What has been assigned so far, by names such as `$pdf_mode`, `@default_files` and `%TEXINPUTS` for the environment.
pub(super) struct Variables<'a> {
    /// Each with the offset of its last assignment.
    pub assigned: BTreeMap<String, (Value, usize)>,
    pub inherited: &'a dyn Fn(&str) -> Option<String>,
}

impl Variables<'_> {
    /// `None` for one of latexmk's own, and for one whose assignment was not understood.
    pub fn get(&self, name: &str) -> Option<Value> {
        let text = |text: &str| Some(vec![text.to_owned()]);
        match (self.assigned.get(name), name) {
            (Some((value, _)), _) => Some(value.clone()),
            (_, "$^O") if cfg!(windows) => text("MSWin32"),
            (_, "$^O") => text(if cfg!(target_os = "macos") { "darwin" } else { std::env::consts::OS }),
            (_, "$search_path_separator") => text(if cfg!(windows) { ";" } else { ":" }),
            (_, "%PWD") => text(OWN_FOLDER),
            _ => Some((self.inherited)(name.strip_prefix('%')?).into_iter().collect()),
        }
    }

    /// The value of all these tokens, with commas between the parts of a list.
    pub fn evaluate(&self, tokens: &[PlacedToken]) -> Option<Value> {
        let mut parser: ExpressionParser = ExpressionParser { rest: tokens, variables: self, depth: 0 };
        parser.list().filter(|_| parser.rest.is_empty())
    }

    /// A string in double quotes.
    fn interpolate(&self, mut text: &str) -> Option<String> {
        let mut result: String = String::new();
        while let Some(at) = text.find(['\\', '$', '@']).filter(|_| result.len() <= LARGEST_VALUE) {
            result.push_str(&text[..at]);
            let (sign, rest): (&str, &str) = text[at..].split_at(1);
            let (value, after): (String, &str) = match (sign, rest.strip_prefix("ENV{"), rest.strip_prefix('{')) {
                ("\\", ..) => {
                    let escaped: char = rest.chars().next().filter(|it: &char| !it.is_ascii_alphanumeric())?;
                    (escaped.into(), &rest[escaped.len_utf8()..])
                }
                ("$", Some(key), _) => {
                    let (key, after): (&str, &str) = key.split_once('}')?;
                    (self.get(&format!("%{}", key.trim_matches(['\'', '"', '\\'])))?.concat(), after)
                }
                (_, _, braced) => {
                    let bare = || rest.split_at(rest.find(|it: char| !is_name_character(it)).unwrap_or(rest.len()));
                    let (name, after): (&str, &str) =
                        braced.map_or_else(|| Some(bare()), |it: &str| it.split_once('}'))?;
                    (self.get(&format!("{sign}{name}"))?.join(" "), after)
                }
            };
            result.push_str(&value);
            text = after;
        }
        Some(result + text)
    }
}

pub(super) fn is_true(value: &[String]) -> bool {
    !matches!(value.concat().as_str(), "" | "0")
}

pub(super) fn is_small(value: &Value) -> bool {
    value.iter().map(|text: &String| text.len() + 1).sum::<usize>() <= LARGEST_VALUE
}

/// The name of the variable that these tokens start with, and the tokens after it.
pub(super) fn variable_at(tokens: &[PlacedToken]) -> Option<(String, &[PlacedToken])> {
    match tokens {
        [
            (Token::Scalar(name), _),
            (open, _),
            (Token::Word(key) | Token::Literal(key) | Token::Template(key), _),
            (close, _),
            rest @ ..,
        ] if name == "ENV" && open.is("{") && close.is("}") && !key.contains('$') => Some((format!("%{key}"), rest)),
        [(Token::Scalar(name), _), rest @ ..] => Some((format!("${name}"), rest)),
        [(Token::Array(name), _), rest @ ..] => Some((format!("@{name}"), rest)),
        _ => None,
    }
}

fn truth(is_true: bool) -> Value {
    vec![if is_true { "1" } else { "" }.into()]
}

struct ExpressionParser<'a> {
    rest: &'a [PlacedToken],
    variables: &'a Variables<'a>,
    depth: usize,
}

impl<'a> ExpressionParser<'a> {
    fn next(&mut self) -> Option<&'a Token> {
        self.rest.split_off_first().map(|(token, _)| token)
    }

    fn accept(&mut self, spelling: &str) -> bool {
        self.rest.first().is_some_and(|(token, _)| token.is(spelling)) && self.next().is_some()
    }

    fn list(&mut self) -> Option<Value> {
        let mut list: Value = Vec::new();
        while self.rest.first().is_some_and(|(token, _)| !token.is(")")) {
            list.extend(self.nested(Self::choice)?);
            if !is_small(&list) || !(self.accept(",") || self.accept("=>")) {
                break;
            }
        }
        Some(list).filter(is_small)
    }

    fn nested(&mut self, parse: fn(&mut Self) -> Option<Value>) -> Option<Value> {
        self.depth += 1;
        let value: Option<Value> = if self.depth > DEEPEST_NESTING { None } else { parse(self) };
        self.depth -= 1;
        value
    }

    /// `a ? b : c`
    fn choice(&mut self) -> Option<Value> {
        let condition: Value = self.binary(0)?;
        if !self.accept("?") {
            return Some(condition);
        }
        let if_true: Value = self.nested(Self::choice).filter(|_| self.accept(":"))?;
        self.nested(Self::choice).map(|if_false: Value| if is_true(&condition) { if_true } else { if_false })
    }

    fn binary(&mut self, level: usize) -> Option<Value> {
        let Some(operators) = BINARY_OPERATORS.get(level) else { return self.term() };
        let mut left: Value = self.binary(level + 1)?;
        while let Some(&operator) = operators.iter().find(|operator: &&&str| self.accept(operator)) {
            if operator.ends_with('~') {
                left = truth(self.matches(&left.concat())? == (operator == "=~"));
                continue;
            }
            let right: Value = self.binary(level + 1)?;
            left = match operator {
                "or" | "||" if is_true(&left) => left,
                "and" | "&&" if !is_true(&left) => left,
                "//" if !left.is_empty() => left,
                "eq" | "==" => truth(left.concat() == right.concat()),
                "ne" | "!=" => truth(left.concat() != right.concat()),
                "." => Some(vec![left.concat() + &right.concat()]).filter(is_small)?,
                _ => right,
            };
        }
        Some(left)
    }

    /// Only for patterns that are plain words, as in `$^O =~ /MSWin|cygwin/i`.
    fn matches(&mut self, text: &str) -> Option<bool> {
        let Token::Pattern(pattern, flags) = self.next()? else { return None };
        let fold = |text: &str| if flags.contains('i') { text.to_lowercase() } else { text.into() };
        let is_plain: bool = pattern.chars().all(|it: char| is_name_character(it) || it == '|');
        is_plain.then(|| pattern.split('|').any(|word: &str| fold(text).contains(&fold(word))))
    }

    fn term(&mut self) -> Option<Value> {
        if let Some((name, rest)) = variable_at(self.rest) {
            self.rest = rest;
            return self.variables.get(&name);
        }
        match self.next()? {
            Token::Literal(text) => Some(vec![text.clone()]),
            Token::Template(text) => Some(vec![self.variables.interpolate(text)?]),
            Token::Words(words) => Some(words.clone()),
            token if token.is("(") => self.list().filter(|_| self.accept(")")),
            token if token.is("!") => Some(truth(!is_true(&self.nested(Self::term)?))),
            token if token.is("not") => Some(truth(!is_true(&self.nested(|it: &mut Self| it.binary(2))?))),
            Token::Word(name) => self.function(name),
            _ => None,
        }
    }

    fn function(&mut self, name: &str) -> Option<Value> {
        let has_brackets: bool = self.rest.first().is_some_and(|(token, _)| token.is("("));
        let takes_none: bool = ["cwd", "getcwd", "__FILE__"].contains(&name) && !has_brackets;
        let arguments: Value = if takes_none { Vec::new() } else { self.nested(Self::term)? };
        let text: String = match (name, &arguments[..]) {
            ("defined" | "exists", _) => return Some(truth(!arguments.is_empty())),
            ("cwd" | "getcwd", []) => OWN_FOLDER.into(),
            ("__FILE__", []) => format!("{OWN_FOLDER}/latexmkrc"),
            ("abs_path" | "realpath", [path]) if path.starts_with('/') || path.starts_with(OWN_FOLDER) => path.clone(),
            ("abs_path" | "realpath", [path]) => format!("{OWN_FOLDER}/{}", path.trim_end_matches('/')),
            ("dirname", [path]) => path.rsplit_once('/').filter(|(_, last)| !last.starts_with('.'))?.0.into(),
            ("join", [separator, parts @ ..]) if separator.len() * parts.len() <= LARGEST_VALUE => {
                parts.join(separator)
            }
            _ => return None,
        };
        Some(vec![text])
    }
}
