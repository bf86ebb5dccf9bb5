//! Turns a pattern into steps.

use super::{ByteSet, Fault, RegexStep, TOO_BIG};

const MOST_STEPS: usize = 100_000;
const MOST_NESTING: usize = 200;
const OPEN_BRACKET: Fault = "Unmatched [, [^, [:, [., or [=";
const BAD_COUNT: Fault = "Invalid content of \\{\\}";

type Steps = Result<Vec<RegexStep>, Fault>;

struct Parser<'a> {
    rest: &'a [u8],
    ignores_case: bool,
    groups: usize,
}

/// Also gives the number of groups, of which the whole pattern is the first.
pub(super) fn compile(pattern: &[u8], ignores_case: bool) -> Result<(Vec<RegexStep>, usize), Fault> {
    let mut parser = Parser { rest: pattern, ignores_case, groups: 0 };
    Ok((parser.group(0)?, parser.groups))
}

impl<'a> Parser<'a> {
    fn next(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn take(&mut self, text: &[u8]) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    fn until(&mut self, end: &[u8]) -> Option<&'a [u8]> {
        let (before, rest) = self.rest.split_at(memchr::memmem::find(self.rest, end)?);
        self.rest = &rest[end.len()..];
        Some(before)
    }

    fn group(&mut self, depth: usize) -> Steps {
        if depth > MOST_NESTING {
            return Err(TOO_BIG);
        }
        let mark = 2 * self.groups;
        self.groups += 1;
        let mut steps = self.sequence(depth)?;
        while self.take(b"|") {
            let other = self.sequence(depth)?;
            steps.insert(0, RegexStep::Fork(steps.len() as isize + 2));
            steps.push(RegexStep::Jump(other.len() as isize + 1));
            append(&mut steps, &other)?;
        }
        if depth > 0 && !self.take(b")") {
            return Err("Unmatched ( or \\(");
        }
        Ok([&[RegexStep::Mark(mark)], &*steps, &[RegexStep::Mark(mark + 1)]].concat())
    }

    fn sequence(&mut self, depth: usize) -> Steps {
        let mut steps = Vec::new();
        while let Some(&byte) = self.rest.first().filter(|&&byte| byte != b'|' && (byte != b')' || depth == 0)) {
            self.next();
            let mut piece = if byte == b'(' { self.group(depth + 1)? } else { vec![self.atom(byte)?] };
            while !matches!(piece[..], [RegexStep::Require(_)])
                && let Some((least, most)) = self.repetition()?
            {
                piece = repeat(&piece, least, most)?;
            }
            append(&mut steps, &piece)?;
        }
        Ok(steps)
    }

    fn repetition(&mut self) -> Result<Option<(usize, Option<usize>)>, Fault> {
        for (sign, bounds) in [(b"*", (0, None)), (b"+", (1, None)), (b"?", (0, Some(1)))] {
            if self.take(sign) {
                return Ok(Some(bounds));
            }
        }
        if !self.take(b"{") {
            return Ok(None);
        }
        let text = String::from_utf8_lossy(self.until(b"}").ok_or("Unmatched \\{")?);
        let number = |digits: &str| digits.parse::<usize>().map_err(|_| BAD_COUNT);
        let optional = |digits: &str| (!digits.is_empty()).then(|| number(digits)).transpose();
        let (least, most) = match text.split_once(',') {
            Some((least, most)) => (optional(least)?.unwrap_or(0), optional(most)?),
            None => number(&text).map(|count| (count, Some(count)))?,
        };
        if most.is_some_and(|most| most < least) { Err(BAD_COUNT) } else { Ok(Some((least, most))) }
    }

    fn atom(&mut self, byte: u8) -> Result<RegexStep, Fault> {
        Ok(match byte {
            b'*' | b'+' | b'?' | b'{' => return Err("Invalid preceding regular expression"),
            b'^' => RegexStep::Require(|before, _| before.is_none()),
            b'$' => RegexStep::Require(|_, after| after.is_none()),
            b'.' => RegexStep::Take(ByteSet::of(|_| true)),
            b'[' => RegexStep::Take(self.bracket()?),
            b'\\' => self.escape()?,
            _ => self.literal(byte),
        })
    }

    fn escape(&mut self) -> Result<RegexStep, Fault> {
        Ok(match self.next().ok_or("Trailing backslash")? {
            b'1'..=b'9' => return Err("Back references are not supported"),
            letter @ (b'w' | b'W') => RegexStep::Take(ByteSet::of(|byte| in_word(Some(byte)) == (letter == b'w'))),
            letter @ (b's' | b'S') => RegexStep::Take(ByteSet::of(|byte| is_space(&byte) == (letter == b's'))),
            b'b' => RegexStep::Require(|before, after| in_word(before) != in_word(after)),
            b'B' => RegexStep::Require(|before, after| in_word(before) == in_word(after)),
            b'<' => RegexStep::Require(|before, after| !in_word(before) && in_word(after)),
            b'>' => RegexStep::Require(|before, after| in_word(before) && !in_word(after)),
            b'`' => self.atom(b'^')?,
            b'\'' => self.atom(b'$')?,
            byte => self.literal(byte),
        })
    }

    fn literal(&self, wanted: u8) -> RegexStep {
        RegexStep::Take(ByteSet::of(|byte| byte == wanted || (self.ignores_case && byte.eq_ignore_ascii_case(&wanted))))
    }

    fn bracket(&mut self) -> Result<ByteSet, Fault> {
        let is_negated = self.take(b"^");
        if self.rest.is_empty() {
            return Err("Invalid regular expression");
        }
        let mut set = self.bracket_item()?;
        while !self.take(b"]") {
            let more = self.bracket_item()?;
            set = ByteSet::of(|byte| set.has(byte) || more.has(byte));
        }
        let in_either_case = |byte: u8| set.has(byte.to_ascii_lowercase()) || set.has(byte.to_ascii_uppercase());
        Ok(ByteSet::of(|byte| is_negated != if self.ignores_case { in_either_case(byte) } else { set.has(byte) }))
    }

    fn bracket_item(&mut self) -> Result<ByteSet, Fault> {
        if self.take(b"[:") {
            return class(self.until(b":]").ok_or(OPEN_BRACKET)?);
        }
        let first = self.bracket_byte()?;
        let last = if !self.rest.starts_with(b"-]") && self.take(b"-") { self.bracket_byte()? } else { first };
        if last < first { Err("Invalid range end") } else { Ok(ByteSet::of(|byte| (first..=last).contains(&byte))) }
    }

    fn bracket_byte(&mut self) -> Result<u8, Fault> {
        for (start, end) in [(b"[.", b".]"), (b"[=", b"=]")] {
            if self.take(start) {
                let &[byte] = self.until(end).ok_or(OPEN_BRACKET)? else { return Err("Invalid collation character") };
                return Ok(byte);
            }
        }
        self.next().ok_or(OPEN_BRACKET)
    }
}

fn append(steps: &mut Vec<RegexStep>, more: &[RegexStep]) -> Result<(), Fault> {
    steps.extend_from_slice(more);
    if steps.len() > MOST_STEPS { Err(TOO_BIG) } else { Ok(()) }
}

fn repeat(piece: &[RegexStep], least: usize, most: Option<usize>) -> Steps {
    let (copies, length) = (most.unwrap_or(least), piece.len() as isize);
    if copies.saturating_mul(piece.len() + 1) > MOST_STEPS {
        return Err(TOO_BIG);
    }
    let mut steps = piece.repeat(least);
    for remaining in (1..=copies - least).rev() {
        steps.push(RegexStep::Fork(remaining as isize * (length + 1)));
        steps.extend_from_slice(piece);
    }
    if most.is_none() {
        append(&mut steps, &[&[RegexStep::Fork(length + 2)], piece, &[RegexStep::Jump(-length - 1)]].concat())?;
    }
    Ok(steps)
}

fn in_word(byte: Option<u8>) -> bool {
    byte.is_some_and(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

fn is_space(byte: &u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

fn class(name: &[u8]) -> Result<ByteSet, Fault> {
    let has: fn(&u8) -> bool = match name {
        b"alnum" => u8::is_ascii_alphanumeric,
        b"alpha" => u8::is_ascii_alphabetic,
        b"blank" => |byte| matches!(byte, b' ' | b'\t'),
        b"cntrl" => u8::is_ascii_control,
        b"digit" => u8::is_ascii_digit,
        b"graph" => u8::is_ascii_graphic,
        b"lower" => u8::is_ascii_lowercase,
        b"print" => |byte| matches!(byte, b' '..=b'~'),
        b"punct" => u8::is_ascii_punctuation,
        b"space" => is_space,
        b"upper" => u8::is_ascii_uppercase,
        b"xdigit" => u8::is_ascii_hexdigit,
        _ => return Err("Invalid character class name"),
    };
    Ok(ByteSet::of(|byte| has(&byte)))
}
