//! Cuts the text of a literal into operators with their operands, without copying or checking them.

use crate::syntax::{SpecialParser, is_regular, number_of};

/// One operator. An inline image counts as one, named `BI`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Operation<'a> {
    pub operands: &'a [u8],
    pub operator: &'a [u8],
    /// Both together.
    pub text: &'a [u8],
}

pub struct Operations<'a> {
    /// Once there are no more operators: the operands that wait for one.
    pub rest: &'a [u8],
}

impl<'a> Iterator for Operations<'a> {
    type Item = Operation<'a>;

    fn next(&mut self) -> Option<Operation<'a>> {
        self.rest = SpecialParser::new(self.rest).rest();
        let (text, mut at): (&'a [u8], usize) = (self.rest, 0);
        loop {
            let ahead: &[u8] = &text[at..];
            let length: usize = match *ahead.first()? {
                b'(' => string_length(ahead),
                b'%' => run_length(ahead, |byte: u8| !b"\r\n".contains(&byte)),
                b'<' if ahead.starts_with(b"<<") => 2,
                b'<' => run_length(ahead, |byte: u8| byte != b'>'),
                b'/' => 1 + run_length(&ahead[1..], is_regular),
                byte if is_regular(byte) => run_length(ahead, is_regular),
                _ => 1,
            };
            let word: &'a [u8] = &text[at..at + length];
            if is_operator(word) {
                let end: usize = at + if word == b"BI" { image_length(ahead) } else { length };
                self.rest = &text[end..];
                return Some(Operation { operands: &text[..at], operator: word, text: &text[..end] });
            }
            at += length;
        }
    }
}

impl Operation<'_> {
    /// Its operands, if they are so many numbers.
    pub fn numbers<const N: usize>(&self) -> Option<[f64; N]> {
        let mut words = self.operands.split(u8::is_ascii_whitespace).filter(|word: &&[u8]| !word.is_empty());
        let mut numbers: [f64; N] = [0.0; N];
        for number in &mut numbers {
            *number = number_of(words.next()?)?;
        }
        words.next().is_none().then_some(numbers)
    }

    /// The category and name of a resource that it uses.
    pub fn resource(&self) -> Option<(&'static str, String)> {
        let category: &'static str = match self.operator {
            b"gs" => "ExtGState",
            b"sh" => "Shading",
            b"Do" => "XObject",
            b"scn" | b"SCN" => "Pattern",
            b"cs" | b"CS" => "ColorSpace",
            b"Tf" => "Font",
            b"BDC" | b"DP" if !self.operands.trim_ascii_end().ends_with(b">>") => "Properties",
            _ => return None,
        };
        let start: usize = self.operands.iter().rposition(|&byte: &u8| byte == b'/')?;
        let name: String = SpecialParser::new(&self.operands[start..]).object().ok()?.name()?.into();
        let is_built_in: bool = matches!(&*name, "DeviceGray" | "DeviceRGB" | "DeviceCMYK" | "Pattern");
        (category != "ColorSpace" || !is_built_in).then_some((category, name))
    }
}

fn is_operator(word: &[u8]) -> bool {
    let starts_so: bool = word.first().is_some_and(|first: &u8| first.is_ascii_alphabetic() || b"'\"".contains(first));
    starts_so && !matches!(word, b"true" | b"false" | b"null")
}

fn run_length(text: &[u8], belongs: impl Fn(u8) -> bool) -> usize {
    text.iter().position(|&byte: &u8| !belongs(byte)).unwrap_or(text.len())
}

fn string_length(text: &[u8]) -> usize {
    let (mut depth, mut at): (usize, usize) = (0, 0);
    while let Some(&byte) = text.get(at) {
        at += 1 + usize::from(byte == b'\\');
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        if depth == 0 {
            break;
        }
    }
    at.min(text.len())
}

fn image_length(text: &[u8]) -> usize {
    let ends_at = |&end: &usize| {
        text[..end].ends_with(b"EI") && !is_regular(text[end - 3]) && !text.get(end).copied().is_some_and(is_regular)
    };
    (3..=text.len()).find(ends_at).unwrap_or(text.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operators_inside_operands_are_passed_over() {
        let text = br"/Span<</A(a\) (Q) f)/B<ff>/C true>>BDC % q
            BI /W 1 ID ff> EI 1 0 0 1 -.5 2 cm/a#20b gs 3 4";
        let mut operations = Operations { rest: text };
        let found: Vec<_> = operations.by_ref().collect();
        assert_eq!(found.iter().map(|it| it.operator).collect::<Vec<_>>(), [&b"BDC"[..], b"BI", b"cm", b"gs"]);
        assert_eq!(found[2].numbers(), Some([1.0, 0.0, 0.0, 1.0, -0.5, 2.0]));
        assert_eq!((found[0].resource(), found[3].resource()), (None, Some(("ExtGState", "a b".into()))));
        assert_eq!(operations.rest, b"3 4");
    }
}
