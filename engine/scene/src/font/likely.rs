//! What a font's codes probably say, when its glyphs have no names.

use std::sync::OnceLock;

use quoin_fonts::{CharTag, Tfm, Type1};

use super::names::glyph_text;

/// Where a TFM file has the name of its coding scheme, after a byte with its length.
const SCHEME_OFFSET: usize = 32;
/// The words that a header needs to hold it.
const SCHEME_HEADER_WORDS: u16 = 12;

/// Parts of the names of coding schemes, each with a bundled font that is laid out so.
const MODELS: [(&str, &str); 6] = [
    ("TEX TEXT WITHOUT", "cmcsc10"),
    ("TEX TEXT", "cmr10"),
    ("TEX TYPEWRITER", "cmtt10"),
    ("MATH ITALIC", "cmmi10"),
    ("MATH SYMBOLS", "cmsy10"),
    ("MATH EXTENSION", "cmex10"),
];
const TEX_TEXT: usize = 1;
const TEX_TEXT_DASH: u8 = 123;
const CORK_DASH: u8 = 21;

// A space stands for a code that says nothing.
const CORK_LOW: &str = "`´ˆ˜¨˝˚ˇ˘¯˙¸˛‚‹›“”„«»–—  ıȷ     ␣";
const CORK_HIGH: &str = "ĂĄĆČĎĚĘĞĹĽŁŃŇŊŐŔŘŚŠŞŤŢŰŮŸŹŽŻĲİđ§ăąćčďěęğĺľłńňŋőŕřśšşťţűůÿźžżĳ¡¿£\
    ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÐÑÒÓÔÕÖŒØÙÚÛÜÝÞẞàáâãäåæçèéêëìíîïðñòóôõöœøùúûüýþß";
const CYRILLIC_HIGH: &str = "ҐҒЂЋҺҖҘЉЇҚҠҜӔҢҤЅӨҪЎҮҰҲЏҸҶЄӘЊЁ№¤§ґғђћһҗҙљїқҡҝӕңҥѕөҫўүұҳџҹҷєәњё„«»\
    АБВГДЕЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯабвгдежзийклмнопрстуфхцчшщъыьэюя";
const COMPANION_HIGH: &str = "˘ˇ˝ †‡‖‰•℃$¢ƒ₡₩₦₲₱₤℞‽⸘₫™‱¶฿№⁒℮◦℠⁅⁆¢£¤¥¦§¨©ª ¬℗®¯°±²³´µ¶·※¹º√¼½¾€";
const LIGATURES: [&str; 5] = ["ff", "fi", "fl", "ffi", "ffl"];

/// The encoding that a font probably has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LikelyEncoding {
    /// LaTeX's T1.
    Cork,
    /// T2A.
    Cyrillic,
    /// TS1.
    Companion,
    /// That of one of the Computer Modern fonts.
    Like(usize),
    Ascii,
}

impl LikelyEncoding {
    /// By the coding scheme that the TFM file declares, or else by the font's name or its ligatures.
    pub fn of(font_name: &str, tfm: &[u8]) -> LikelyEncoding {
        let scheme = String::from_utf8_lossy(coding_scheme(tfm).unwrap_or_default()).to_ascii_uppercase();
        let is = |part: &str, ending: &str| scheme.contains(part) || font_name.ends_with(ending);
        if is("T2A", "6a") {
            LikelyEncoding::Cyrillic
        } else if is("TEXT COMPANION", "8c") {
            LikelyEncoding::Companion
        } else if is("ENCODING - LATIN", "8t") {
            LikelyEncoding::Cork
        } else {
            let model = MODELS.iter().position(|(part, _)| scheme.contains(part));
            model.map_or_else(|| LikelyEncoding::undeclared(font_name, tfm), LikelyEncoding::Like)
        }
    }

    /// Metafont no longer writes a coding scheme. But each text encoding has its own place for the dash made of `--`.
    fn undeclared(font_name: &str, tfm: &[u8]) -> LikelyEncoding {
        match Tfm::parse(tfm).ok().and_then(|tfm| ligature(&tfm, b'-', b'-')) {
            Some(TEX_TEXT_DASH) => LikelyEncoding::Like(TEX_TEXT),
            Some(CORK_DASH) if font_name.starts_with("la") => LikelyEncoding::Cyrillic,
            Some(CORK_DASH) => LikelyEncoding::Cork,
            _ => LikelyEncoding::Ascii,
        }
    }

    /// What the character with this code says.
    pub fn text(self, code: u8) -> Option<String> {
        use LikelyEncoding::*;
        let listed = |table: &str| table.chars().nth(usize::from(code & 127)).filter(|&char| char != ' ');
        let char = match (self, code) {
            (Like(model), _) => return modelled(model, code),
            (Cork | Cyrillic, 27..32) => return Some(LIGATURES[usize::from(code - 27)].into()),
            (Cork | Cyrillic, ..=32) => listed(CORK_LOW)?,
            (Cork | Cyrillic, b'\'') => '’',
            (Cork | Cyrillic, b'`') => '‘',
            (Cork | Cyrillic, 127) => '-',
            (Cork, 128..) => listed(CORK_HIGH)?,
            (Cyrillic, 128..) => listed(CYRILLIC_HIGH)?,
            (Companion, 214) => '×',
            (Companion, 246) => '÷',
            (Companion, b'=') => '−',
            (Companion, 128..) => listed(COMPANION_HIGH)?,
            (Companion, b'$' | b'\'' | b'*' | b',' | b'.' | b'0'..=b'9') | (Cork | Cyrillic | Ascii, 33..127) => {
                code.into()
            }
            _ => return None,
        };
        Some(char.into())
    }
}

fn coding_scheme(tfm: &[u8]) -> Option<&[u8]> {
    let header_words = u16::from_be_bytes(*tfm.get(2..)?.first_chunk()?);
    let (&length, rest) = tfm.get(SCHEME_OFFSET..)?.split_first()?;
    rest.get(..usize::from(length).min(39)).filter(|_| header_words >= SCHEME_HEADER_WORDS)
}

/// The character that replaces the two (TeX §545).
fn ligature(tfm: &Tfm, first: u8, second: u8) -> Option<u8> {
    let CharTag::LigKern(start) = tfm.char(first)?.tag else { return None };
    let mut steps = tfm.lig_kern().get(usize::from(start)..)?.iter();
    let mut step = steps.next()?;
    while step.next != second && step.skip < 128 {
        step = steps.nth(step.skip.into())?;
    }
    (step.next == second && step.op == 0).then_some(step.remainder)
}

fn modelled(model: usize, code: u8) -> Option<String> {
    static FONTS: [OnceLock<Option<Type1>>; MODELS.len()] = [const { OnceLock::new() }; MODELS.len()];
    let name = MODELS[model].1;
    let font = FONTS[model].get_or_init(|| Type1::parse(quoin_fonts::bundled(&format!("{name}.pfb"))?).ok());
    glyph_text(name, font.as_ref()?.glyph_name(code).filter(|_| code < 128)?)
}

#[cfg(test)]
mod tests {
    use super::{LikelyEncoding::*, *};

    fn read(encoding: LikelyEncoding, codes: &[u8]) -> String {
        codes.iter().filter_map(|&code| encoding.text(code)).collect()
    }

    #[test]
    fn codes_say_what_their_encodings_define() {
        assert_eq!(read(Cork, &[16, 0x8a, 0xf3, b'd', 0xb9, 30, 23, 17, 32, 0xff]), "“Łódźffi”␣ß");
        assert_eq!(read(Cyrillic, &[0x9c, 0xe6, 0xbf, 0xff]), "Ёж»я");
        assert_eq!(read(Companion, &[0x88, 0x97, 0xa9, 0xb0, 0xbf, b'A']), "•™©°€");
        let of_bundled = |name: &str| LikelyEncoding::of("", quoin_fonts::bundled(name).expect("a bundled font"));
        assert_eq!(read(of_bundled("cmbx12.tfm"), &[12, b'n', 123]), "fin–");
        assert_eq!(read(of_bundled("cmmi7.tfm"), &[11, b'x']), "αx");
        assert_eq!(read(LikelyEncoding::of("own", &[]), &[12, b'n', 123]), "n{");
    }

    #[test]
    fn ligatures_tell_an_undeclared_encoding() {
        let mut tfm = quoin_fonts::bundled("cmr10.tfm").expect("a bundled font").to_vec();
        tfm[SCHEME_OFFSET] = 0;
        assert_eq!(read(LikelyEncoding::of("own", &tfm), &[12, b'n', 123]), "fin–");
    }
}
