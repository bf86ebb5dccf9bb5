//! The bundled TeX input files. Self-contained, so that the build script can include it too.

macro_rules! bundled {
    ($($folder:literal / $name:literal),* $(,)?) => {
        &[$(($name, include_bytes!(concat!("../", $folder, "/", $name)))),*]
    };
}

const FILES: &[(&str, &[u8])] = bundled![
    "hyphenation" / "hyphen.tex",
    "inputs" / "ACPhdr.tex",
    "inputs" / "null.tex",
    "inputs" / "plain.tex",
    "plain" / "quoin-plain.tex",
    "plain" / "quoin-plain-boxes.tex",
    "plain" / "quoin-plain-characters.tex",
    "plain" / "quoin-plain-displays.tex",
    "plain" / "quoin-plain-fonts.tex",
    "plain" / "quoin-plain-math-codes.tex",
    "plain" / "quoin-plain-math-layout.tex",
    "plain" / "quoin-plain-math-symbols.tex",
    "plain" / "quoin-plain-output.tex",
    "plain" / "quoin-plain-paragraphs.tex",
    "plain" / "quoin-plain-parameters.tex",
    "plain" / "quoin-plain-programming.tex",
    "plain" / "quoin-plain-registers.tex",
    "plain" / "quoin-plain-spacing.tex",
    "plain" / "quoin-plain-tabbing.tex",
    "plain" / "quoin-plain-text.tex",
];

/// The bundled TeX input file with this exact name, such as `hyphen.tex`.
pub fn file(name: &str) -> Option<&'static [u8]> {
    let (_, content) = FILES.iter().find(|(known, _)| *known == name)?;
    Some(content)
}
