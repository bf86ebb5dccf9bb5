//! Counts what is open in a text: braces, formulas and environments.
//!
//! The count assumes the usual categories, so verbatim text can throw it off. That is why it is only ever compared with
//! an earlier count of the same file. It is a sum over lines, so a change costs only the lines that it touches.

/// What each count is of, as the user would type it.
const OPENERS: [&str; 6] = ["{", "$", r"\[", r"\(", r"\begin", "$$"];
const BRACES: usize = 0;
const DOLLARS: usize = 1;
const DISPLAYS: usize = 2;
const FORMULAS: usize = 3;
const ENVIRONMENTS: usize = 4;
const DOUBLE_DOLLARS: usize = 5;

/// For each kind, how many more are opened than closed. Of `$` and `$$`, it is whether their number is odd.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Balance([i64; OPENERS.len()]);

impl Balance {
    /// `text` is whole lines.
    pub fn of(text: &str) -> Balance {
        let mut balance: Balance = Balance::default();
        text.split(['\n', '\r']).for_each(|line: &str| balance.add_line(line));
        balance
    }

    fn add_line(&mut self, mut rest: &str) {
        let dollars_before: i64 = self.0[DOLLARS];
        while let Some(at) = rest.find(['{', '}', '$', '%', '\\']) {
            let mark: u8 = rest.as_bytes()[at];
            rest = &rest[at + 1..];
            match mark {
                b'{' => self.0[BRACES] += 1,
                b'}' => self.0[BRACES] -= 1,
                // In `$a$$b$` there is no display.
                b'$' if self.0[DOLLARS] == dollars_before && rest.starts_with('$') => {
                    self.0[DOUBLE_DOLLARS] ^= 1;
                    rest = &rest[1..];
                }
                b'$' => self.0[DOLLARS] ^= 1,
                b'%' => return,
                _ => rest = self.add_command(rest),
            }
        }
    }

    /// `text` follows a backslash. Returns what follows the command.
    fn add_command<'a>(&mut self, text: &'a str) -> &'a str {
        let letters: usize = text.bytes().take_while(u8::is_ascii_alphabetic).count();
        let (name, rest): (&str, &str) = text.split_at(text.ceil_char_boundary(letters.max(1)));
        match name {
            "[" => self.0[DISPLAYS] += 1,
            "]" => self.0[DISPLAYS] -= 1,
            "(" => self.0[FORMULAS] += 1,
            ")" => self.0[FORMULAS] -= 1,
            "begin" => self.0[ENVIRONMENTS] += 1,
            // Without a brace it is the end of a plain document.
            "end" if rest.trim_start().starts_with('{') => self.0[ENVIRONMENTS] -= 1,
            "verb" => {
                let mut quoted: std::str::Chars = rest.strip_prefix('*').unwrap_or(rest).chars();
                let closed = quoted.next().and_then(|delimiter: char| quoted.as_str().split_once(delimiter));
                return closed.map_or("", |(_, after)| after);
            }
            _ => {}
        }
        rest
    }

    /// After lines with the balance `old` have given way to lines with the balance `new`.
    pub fn exchanged(self, old: Balance, new: Balance) -> Balance {
        let mut counts: [i64; OPENERS.len()] = std::array::from_fn(|kind| self.0[kind] - old.0[kind] + new.0[kind]);
        [DOLLARS, DOUBLE_DOLLARS].into_iter().for_each(|kind: usize| counts[kind] = counts[kind].rem_euclid(2));
        Balance(counts)
    }

    /// The opener of a kind that is further from closed than in `earlier`.
    pub fn opened_since(self, earlier: Balance) -> Option<&'static str> {
        (0..OPENERS.len()).find(|&kind| self.0[kind].abs() > earlier.0[kind].abs()).map(|kind| OPENERS[kind])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_tex_would_take_for_open_is() {
        let open = |text| Balance::of(text).opened_since(Balance::default());
        for text in [
            r"\{ \$ \\[2pt] % {",
            r"\verb|{$| \verb*+}+",
            "$a\nb$\n$$c$$ $d$$e$",
            "\\begin{a}\n\\end {a}",
            "\\end\n\\é\\",
        ] {
            assert_eq!(open(text), None, "{text}");
        }
        let texts = [r"\emph{a\}", r"\% $x", r"\[ a", r"\( a", r"\begin{a} \endgroup", "a $$"];
        assert_eq!(texts.map(open), OPENERS.map(Some));
    }
}
