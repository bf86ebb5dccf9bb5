//! The specials with which an XDV file changes the font map, spelled as pdfTeX's changes are.

use quoin_specials::SpecialWords;

/// Whether it names a map file, and the sign with the file's name or the line. Without a sign, it replaces.
pub fn map_change(special: &[u8]) -> (bool, Vec<u8>) {
    let SpecialWords { command, rest, .. } = SpecialWords::of(special);
    let text: String = String::from_utf8_lossy(rest.trim_ascii()).into_owned();
    let (sign, operand): (&str, &str) = if text.starts_with(['+', '-']) { text.split_at(1) } else { ("=", &text) };
    let is_file: bool = command.ends_with("file");
    let line: Option<String> = if is_file { None } else { from_dvipdfm(operand) };
    (is_file, format!("{sign}{}", line.as_deref().unwrap_or(operand).trim_start()).into_bytes())
}

/// A line such as `ptmro8r 8r utmr8a -s .167`, in the syntax of dvips. `None` if it has that already.
fn from_dvipdfm(line: &str) -> Option<String> {
    let words: Vec<&str> = line.split_whitespace().collect();
    let [name, encoding, font, options @ ..] = &words[..] else { return None };
    (!line.contains(['<', '"'])).then_some(())?;
    let with_ending = |file: &str, usual: &str| format!(" <{file}{}", if file.contains('.') { "" } else { usual });
    let font: String = with_ending(font.rsplit([':', '!']).next()?, ".pfb");
    let is_own: bool = matches!(*encoding, "default" | "none" | "unicode");
    let encoding: String = if is_own { String::new() } else { with_ending(encoding, ".enc") };
    let effect = |pair: &[&str]| match pair {
        ["-s", slant] => format!("{slant} SlantFont "),
        ["-e", factor] => format!("{factor} ExtendFont "),
        _ => String::new(),
    };
    Some(format!("{name} \"{}\"{encoding}{font}", options.windows(2).map(effect).collect::<String>()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_syntaxes_become_that_of_dvips() {
        let change = |special: &str| {
            let (is_file, text) = map_change(special.as_bytes());
            (is_file, String::from_utf8(text).unwrap())
        };
        assert_eq!(change("pdf:mapfile + own.map"), (true, "+own.map".into()));
        assert_eq!(change("pdf:mapline a A <a.pfb"), (false, "=a A <a.pfb".into()));
        assert_eq!(change("x:fontmapline a 8r b -s .2").1, "=a \".2 SlantFont \" <8r.enc <b.pfb");
        assert_eq!(change("pdf:mapline +a@UGBK@ unicode :0:b.ttc").1, "+a@UGBK@ \"\" <b.ttc");
    }
}
