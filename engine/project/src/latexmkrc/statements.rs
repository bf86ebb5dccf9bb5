//! Works out what the statements of a `latexmkrc` assign. A statement is either understood whole or passed over.

use super::{
    expression::{DEEPEST_NESTING, Value, Variables, is_small, is_true, variable_at},
    tokens::{PlacedToken, Token, tokens_of},
};

/// A statement that starts with one of these ends with its last block.
const BLOCK_STARTS: [&str; 10] = ["if", "unless", "sub", "for", "foreach", "while", "until", "BEGIN", "END", "{"];
const TEX_COMMANDS: [&str; 4] = ["latex", "pdflatex", "lualatex", "xelatex"];

pub(super) struct Reading<'a> {
    pub variables: Variables<'a>,
    /// The offsets of the statements that were not understood.
    pub passed_over: Vec<usize>,
}

/// `inherited` gives the variables of the environment.
pub(super) fn read<'a>(text: &str, inherited: &'a dyn Fn(&str) -> Option<String>) -> Reading<'a> {
    let mut reading: Reading =
        Reading { variables: Variables { assigned: Default::default(), inherited }, passed_over: Vec::new() };
    reading.block(&tokens_of(text), 0);
    reading
}

/// The position of the first token outside all brackets that passes the test. A closing bracket is outside its pair.
fn find_outermost(tokens: &[PlacedToken], is_wanted: impl Fn(usize, &Token) -> bool) -> Option<usize> {
    let mut depth: usize = 0;
    tokens.iter().enumerate().position(|(index, (token, _))| {
        depth = depth.saturating_sub(usize::from([")", "]", "}"].iter().any(|close: &&str| token.is(close))));
        let is_found: bool = depth == 0 && is_wanted(index, token);
        depth += usize::from(["(", "[", "{"].iter().any(|open: &&str| token.is(open)));
        is_found
    })
}

/// Takes the bracket that `tokens` start with, and returns what is inside.
fn take_bracket<'t>(tokens: &mut &'t [PlacedToken], open: &str, close: &str) -> Option<&'t [PlacedToken]> {
    tokens.first().filter(|(first, _)| first.is(open))?;
    let end: usize = find_outermost(tokens, |_, token: &Token| token.is(close))?;
    tokens.split_off(..=end)?.get(1..end)
}

impl Reading<'_> {
    fn block(&mut self, mut tokens: &[PlacedToken], depth: usize) {
        while let Some((first, offset)) = tokens.first() {
            let has_blocks: bool = BLOCK_STARTS.iter().any(|start: &&str| first.is(start));
            let goes_on =
                |index: usize| tokens.get(index + 1).is_some_and(|(next, _)| next.is("else") || next.is("elsif"));
            let is_end = |index: usize, token: &Token| token.is(";") || has_blocks && token.is("}") && !goes_on(index);
            let end: Option<usize> = find_outermost(tokens, is_end);
            let length: usize = end.map_or(tokens.len(), |end: usize| end + 1);
            let (whole, rest): (&[PlacedToken], &[PlacedToken]) = tokens.split_at(length);
            let statement: &[PlacedToken] = &whole[..length - usize::from(whole[length - 1].0.is(";"))];
            if depth > DEEPEST_NESTING || self.statement(statement, depth).is_none() {
                self.passed_over.push(*offset);
                // A bracket that is never closed takes all later statements with it.
                let swallowed = whole.windows(2).filter(|pair: &&[PlacedToken]| end.is_none() && pair[0].0.is(";"));
                self.passed_over.extend(swallowed.map(|pair: &[PlacedToken]| pair[1].1));
            }
            tokens = rest;
        }
    }

    fn statement(&mut self, tokens: &[PlacedToken], depth: usize) -> Option<()> {
        match find_outermost(tokens, |_, token: &Token| token.is("if") || token.is("unless")) {
            None => self.simple_statement(tokens),
            Some(0) => self.conditional(tokens, depth),
            Some(at) if is_true(&self.variables.evaluate(&tokens[at + 1..])?) == tokens[at].0.is("if") => {
                self.simple_statement(&tokens[..at])
            }
            Some(_) => Some(()),
        }
    }

    fn conditional(&mut self, mut tokens: &[PlacedToken], depth: usize) -> Option<()> {
        while let Some((keyword, _)) = tokens.split_off_first() {
            let is_taken: bool = keyword.is("else")
                || is_true(&self.variables.evaluate(take_bracket(&mut tokens, "(", ")")?)?) != keyword.is("unless");
            let block: &[PlacedToken] = take_bracket(&mut tokens, "{", "}")?;
            if is_taken {
                self.block(block, depth + 1);
                break;
            }
        }
        Some(())
    }

    fn simple_statement(&mut self, tokens: &[PlacedToken]) -> Option<()> {
        let Some(((first, offset), mut rest)) = tokens.split_first() else { return Some(()) };
        let name: &str = match first {
            Token::Word(name) => name,
            // A file that is loaded by `do` often ends with `1;`.
            Token::Literal(_) if rest.is_empty() => return Some(()),
            Token::Symbol(sign) if sign == "&" && rest.first().is_some_and(|(it, _)| matches!(it, Token::Word(_))) => {
                return self.simple_statement(rest);
            }
            _ => return self.assignment(tokens, *offset),
        };
        match name {
            "use" | "no" => Some(()),
            "my" | "our" | "local" => self.assignment(rest, *offset),
            "push" | "unshift" => {
                let arguments: &[PlacedToken] = take_bracket(&mut rest, "(", ")").unwrap_or(rest);
                let (array, values): (String, &[PlacedToken]) = variable_at(arguments)?;
                let (old, new): (Value, Value) =
                    (self.variables.get(&array).unwrap_or_default(), self.variables.evaluate(values.get(1..)?)?);
                self.set(array, if name == "push" { [old, new] } else { [new, old] }.concat(), *offset)
            }
            "ensure_path" => self.ensure_path(&self.variables.evaluate(rest)?, *offset),
            "set_tex_cmds" => {
                let options: String = self.variables.evaluate(rest)?.concat();
                TEX_COMMANDS
                    .iter()
                    .try_for_each(|it: &&str| self.set(format!("${it}"), vec![format!("{it} {options}")], *offset))
            }
            _ => None,
        }
    }

    /// `$a = $b = 0` sets both.
    fn assignment(&mut self, mut tokens: &[PlacedToken], offset: usize) -> Option<()> {
        let mut targets: Vec<(String, &Token)> = Vec::new();
        while let Some((name, [(operator, _), rest @ ..])) = variable_at(tokens)
            && ["=", ".=", "||=", "//="].iter().any(|known: &&str| operator.is(known))
        {
            targets.push((name, operator));
            tokens = rest;
        }
        targets.first()?;
        let bare_word = || match tokens {
            [(Token::Word(word), _)] if targets[0].0 == "@default_files" => Some(vec![word.clone()]),
            _ => None,
        };
        let Some(mut value) = self.variables.evaluate(tokens).or_else(bare_word) else {
            // What they held before is no longer their value.
            targets.iter().for_each(|(name, _)| _ = self.variables.assigned.remove(name));
            return None;
        };
        for (name, operator) in targets.into_iter().rev() {
            let old: Value = self.variables.get(&name).unwrap_or_default();
            if operator.is(".=") {
                value = vec![old.concat() + &value.concat()];
            } else if operator.is("||=") && is_true(&old) || operator.is("//=") && !old.is_empty() {
                value = old;
            }
            self.set(name, value.clone(), offset)?;
        }
        Some(())
    }

    /// Each folder that the path lacks goes to its front. A new path ends with the installed trees.
    fn ensure_path(&mut self, arguments: &[String], offset: usize) -> Option<()> {
        let (variable, folders): (&String, &[String]) = arguments.split_first()?;
        let (name, separator): (String, String) =
            (format!("%{variable}"), self.variables.get("$search_path_separator")?.concat());
        let old: String = self.variables.get(&name)?.concat();
        let is_new = |folder: &&str| !folder.is_empty() && !old.split(&separator).any(|known: &str| known == *folder);
        let parts: Vec<&str> = folders.iter().rev().map(String::as_str).filter(is_new).chain([old.as_str()]).collect();
        self.set(name, vec![parts.join(&separator)], offset)
    }

    fn set(&mut self, name: String, value: Value, offset: usize) -> Option<()> {
        is_small(&value).then(|| _ = self.variables.assigned.insert(name, (value, offset)))
    }
}
