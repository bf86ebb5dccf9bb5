//! Makes texts from a grammar.
//!
//! A rule is a name and a colon, then indented lines of alternatives that ` | ` divides. A line that starts with `5* `
//! counts five times. In an alternative, `<name>` stands for a rule, `<name*5>` for up to five of it, `<a|b>` for one
//! of two texts and `<-3..9>` for a number. `<nl>`, `<sp>`, `<lt>` and `<gt>` are a line end, a space, `<` and `>`.
//! Once a text is long or deeply nested, each rule takes its first alternative, which must therefore lead to an end.

use std::collections::HashMap;

use crate::random::Random;

const MOST_DEPTH: usize = 14;
const AMPLE_LENGTH: usize = 6000;

pub struct Grammar(HashMap<&'static str, Vec<&'static str>>);

impl Grammar {
    pub fn new(text: &'static str) -> Grammar {
        let (mut rules, mut name) = (HashMap::<_, Vec<_>>::new(), "");
        for line in text.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
            let Some(line) = line.strip_prefix("  ") else {
                name = line.strip_suffix(':').expect(line);
                continue;
            };
            let weighted = line.split_once("* ").and_then(|(weight, rest)| Some((weight.parse().ok()?, rest)));
            let (weight, line) = weighted.unwrap_or((1, line));
            rules.entry(name).or_default().extend((0..weight).flat_map(|_| line.split(" | ")));
        }
        Grammar(rules)
    }

    pub fn make(&self, pattern: &str, random: &mut Random) -> String {
        let mut text = String::new();
        self.expand(pattern, 0, random, &mut text);
        text
    }

    fn expand(&self, mut pattern: &str, depth: usize, random: &mut Random, text: &mut String) {
        while let Some((literal, rest)) = pattern.split_once('<') {
            let (hole, rest) = rest.split_once('>').expect(pattern);
            *text += literal;
            self.fill(hole, depth, random, text);
            pattern = rest;
        }
        *text += pattern;
    }

    fn fill(&self, hole: &str, depth: usize, random: &mut Random, text: &mut String) {
        let is_full = depth > MOST_DEPTH || text.len() > AMPLE_LENGTH;
        if let Some(index) = ["nl", "sp", "lt", "gt"].iter().position(|&name| name == hole) {
            text.push(['\n', ' ', '<', '>'][index]);
        } else if hole.contains('|') {
            *text += random.pick(hole);
        } else if let Some((least, most)) = hole.split_once("..") {
            let [least, most] = [least, most].map(|end| end.parse::<i64>().expect(hole));
            *text += &(least + random.below((most - least + 1) as usize) as i64).to_string();
        } else if let Some((name, most)) = hole.split_once('*') {
            for _ in 0..=if is_full { 0 } else { random.below(most.parse().expect(hole)) } {
                self.fill(name, depth, random, text);
            }
        } else {
            let alternatives = self.0.get(hole).expect(hole);
            let chosen = if is_full { alternatives[0] } else { random.one_of(alternatives) };
            self.expand(chosen, depth + 1, random, text);
        }
    }
}
