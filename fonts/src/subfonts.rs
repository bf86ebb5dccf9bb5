//! Subfont definition files, which spread a large font over many of TeX's fonts.

/// The character at each code of the subfont called `infix`, such as `4e`. `None` if the `.sfd` file does not list it.
pub fn subfont_characters(file: &[u8], infix: &str) -> Option<[Option<u32>; 256]> {
    let text: String = String::from_utf8_lossy(file).replace('\r', "").replace("\\\n", " ");
    let mut lines = text.lines().filter_map(|line: &str| line.split('#').next()).map(str::split_whitespace);
    let words = lines.find_map(|mut words| (words.next() == Some(infix)).then_some(words))?;
    let (mut characters, mut code): ([Option<u32>; 256], usize) = ([None; 256], 0);
    for mut word in words {
        if let Some((offset, rest)) = word.split_once(':') {
            (code, word) = (number(offset)? as usize, rest);
        }
        if !word.is_empty() {
            let (first, last): (&str, &str) = word.split_once('_').unwrap_or((word, word));
            for character in number(first)?..=number(last)? {
                *characters.get_mut(code)? = Some(character);
                code += 1;
            }
        }
    }
    Some(characters)
}

/// As C writes it.
fn number(word: &str) -> Option<u32> {
    match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => u32::from_str_radix(digits, 16).ok(),
        None => u32::from_str_radix(word, if word.starts_with('0') { 8 } else { 10 }).ok(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_subfont_has_ranges_and_offsets() {
        let file = b"# 01 7\n00 0x0_0x100\n01 65 0x4E00_0x4E01 \\\r\n 010: 9 # 10\n";
        let characters = subfont_characters(file, "01").expect("it is listed");
        assert_eq!(characters[..4], [Some(65), Some(0x4e00), Some(0x4e01), None]);
        assert_eq!(characters[8..10], [Some(9), None]);
        assert_eq!([subfont_characters(file, "00"), subfont_characters(file, "02")], [None; 2]);
    }
}
