//! One pass of a mapping: an entry for each code, which holds its replacement or leads to a list of rules.

use std::ops::Range;

use super::number_at;
use super::pattern::{Element, Matcher};

const HAS_SUPPLEMENTARY_PLANES: u32 = 1;
const CODE_MASK: u32 = 0x1F_FFFF;
const UNMAPPED: Element = [0xFD, 0, 0, 0];
/// The elements that a pass may try for each code of its text. TeX Live's mappings need a few thousand at most.
const STEPS_PER_CODE: usize = 1 << 16;

pub(super) struct Table<'a> {
    reads_unicode: bool,
    writes_unicode: bool,
    has_supplementary_planes: bool,
    pages: &'a [u8],
    entries: &'a [u8],
    match_classes: &'a [u8],
    replacement_classes: &'a [u8],
    rule_offsets: &'a [u8],
    rules: &'a [u8],
    replacement_code: u32,
}

struct Rule<'a> {
    /// What is replaced, and then what must follow it.
    ahead: &'a [Element],
    replaced_count: usize,
    /// What must come before, nearest first.
    behind: &'a [Element],
    replacement: &'a [Element],
}

impl<'a> Table<'a> {
    /// `bytes` go from the table's start to the file's end.
    pub fn new(bytes: &'a [u8]) -> Option<Table<'a>> {
        let &[from @ (b'B' | b'U'), b'-', b'>', to @ (b'B' | b'U'), ..] = bytes else { return None };
        let field = |index: usize| number_at(bytes, 4 * index, 4);
        let part = |index: usize| bytes.get(field(index)? as usize..);
        Some(Table {
            reads_unicode: from == b'U',
            writes_unicode: to == b'U',
            has_supplementary_planes: field(3)? & HAS_SUPPLEMENTARY_PLANES != 0,
            // A pass that maps nothing has no pages, and its entries start where they would.
            pages: if field(4)? == field(5)? { &[] } else { part(4)? },
            entries: part(5)?,
            match_classes: part(6)?,
            replacement_classes: part(7)?,
            rule_offsets: part(8)?,
            rules: part(9)?,
            replacement_code: field(11)?,
        })
    }

    /// The result ends soon after it has `most_codes`.
    pub fn convert(&self, text: &[u32], most_codes: usize) -> Vec<u32> {
        let mut out: Vec<u32> = Vec::with_capacity(text.len());
        let mut matcher: Matcher = Matcher::new(self, text, STEPS_PER_CODE.saturating_mul(text.len()));
        let mut position: usize = 0;
        while position < text.len() && out.len() < most_codes {
            let code: u32 = text[position];
            let mut end: usize = position + 1;
            match self.entry(code).unwrap_or(UNMAPPED) {
                [kind @ (0xFF | 0x80..0xC0), count, high, low] => {
                    let first: usize = u16::from_be_bytes([high, low]).into();
                    let count: usize = u16::from_be_bytes([if kind == 0xFF { 0 } else { kind & 0x3F }, count]).into();
                    match self.apply_rules(first..first + count, &mut matcher, position, &mut out) {
                        Some(after) => end = after,
                        None => out.push(self.unmapped(code)),
                    }
                }
                entry @ [0..=3, ..] if self.writes_unicode => out.push(u32::from_be_bytes(entry) & CODE_MASK),
                [count @ 0..=3, bytes @ ..] => out.extend(bytes[..count.into()].iter().copied().map(u32::from)),
                _ => out.push(self.unmapped(code)),
            }
            position = end;
        }
        out
    }

    fn entry(&self, code: u32) -> Option<Element> {
        let index: u32 = if self.reads_unicode { self.entry_index(code)? } else { code };
        self.entries.as_chunks().0.get(index as usize).copied()
    }

    fn entry_index(&self, code: u32) -> Option<u32> {
        let [_, plane, page, cell]: [usize; 4] = code.to_be_bytes().map(usize::from);
        let present = |bytes: &[u8], at: usize| bytes.get(at).filter(|&&it: &&u8| it != 0xFF).copied().map(usize::from);
        let (page_maps, map, map_count): (&[u8], usize, usize) = if self.has_supplementary_planes {
            (self.pages.get(20..)?, present(self.pages.get(..17)?, plane)?, self.pages[17].into())
        } else {
            (self.pages, (plane == 0).then_some(0)?, 1)
        };
        let cells: usize = present(page_maps, 256 * map + page)?;
        number_at(page_maps, 256 * map_count + 2 * (256 * cells + cell), 2)
    }

    fn unmapped(&self, code: u32) -> u32 {
        if self.reads_unicode == self.writes_unicode { code } else { self.replacement_code }
    }

    /// Where the text goes on after the first rule that replaces some. One rule before that may only insert.
    fn apply_rules(
        &self,
        rules: Range<usize>,
        matcher: &mut Matcher<'a>,
        start: usize,
        out: &mut Vec<u32>,
    ) -> Option<usize> {
        let mut has_inserted: bool = false;
        for index in rules {
            matcher.take_step()?;
            let rule: Rule = self.rule(index)?;
            let Some(end) = matcher.match_ahead(rule.ahead, rule.replaced_count, start) else { continue };
            if (end == start && has_inserted) || !matcher.matches_behind(rule.behind, start) {
                continue;
            }
            rule.replacement.iter().for_each(|&element: &Element| self.write(element, matcher, start, out));
            if end > start {
                return Some(end);
            }
            has_inserted = true;
        }
        None
    }

    fn rule(&self, index: usize) -> Option<Rule<'a>> {
        let bytes: &[u8] = self.rules.get(number_at(self.rule_offsets, 4 * index, 4)? as usize..)?;
        let (counts, elements): (&Element, &[Element]) = bytes.as_chunks().0.split_first()?;
        let [replaced_count, after, before, written]: [usize; 4] = counts.map(usize::from);
        let (ahead, rest): (&[Element], &[Element]) = elements.split_at_checked(replaced_count + after)?;
        let (behind, rest): (&[Element], &[Element]) = rest.split_at_checked(before)?;
        Some(Rule { ahead, replaced_count, behind, replacement: rest.get(..written)? })
    }

    fn write(&self, element: Element, matcher: &Matcher, start: usize, out: &mut Vec<u32>) {
        match element {
            [0x00, ..] => out.push(u32::from_be_bytes(element) & if self.writes_unicode { CODE_MASK } else { 0xFF }),
            [0x01, source, high, low] => {
                let class: Option<(&[u8], usize)> =
                    self.class(self.replacement_classes, u16::from_be_bytes([high, low]), self.writes_unicode);
                if let (Some((members, width)), Some(place)) = (class, matcher.place_in_class(source.into())) {
                    out.extend(number_at(members, place * width, width));
                }
            }
            [0x07, source, ..] => out.extend_from_slice(matcher.matched(source.into())),
            [0x0F, ..] => out.push(self.unmapped(matcher.text[start])),
            _ => {}
        }
    }

    /// The members of a class, and the bytes that each takes.
    fn class(&self, classes: &'a [u8], number: u16, is_unicode: bool) -> Option<(&'a [u8], usize)> {
        let width: usize = if is_unicode { 2 << usize::from(self.has_supplementary_planes) } else { 1 };
        let class: &[u8] = classes.get(number_at(classes, 4 * usize::from(number), 4)? as usize..)?;
        let length: usize = (number_at(class, 0, 4)? as usize).checked_mul(width)?;
        Some((class[4..].get(..length)?, width))
    }

    /// Which member of a class `code` is. They are in rising order.
    pub fn place_in_class(&self, number: u16, code: u32) -> Option<usize> {
        match self.class(self.match_classes, number, self.reads_unicode)? {
            (members, 1) => members.binary_search(&code.try_into().ok()?).ok(),
            (members, 2) => members.as_chunks().0.binary_search(&u16::try_from(code).ok()?.to_be_bytes()).ok(),
            (members, _) => members.as_chunks().0.binary_search(&code.to_be_bytes()).ok(),
        }
    }

    /// The code that a literal element of a pattern stands for.
    pub fn literal(&self, element: Element) -> u32 {
        u32::from_be_bytes(element) & if self.reads_unicode { CODE_MASK } else { 0xFF }
    }
}
