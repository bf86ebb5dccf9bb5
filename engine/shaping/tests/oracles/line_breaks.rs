//! Where a locale lets lines end.

use quoin_shaping::line_breaks;

use crate::xetex::{self, assert_none, random};

/// The number of places at which XeTeX would break each text.
fn counts(locale: &str, texts: &[String]) -> Vec<String> {
    let start = format!(r#"\font\f="[lmroman10-regular]" \XeTeXlinebreaklocale "{locale}" \f"#)
        + r"\XeTeXlinebreakskip1000pt \hsize16000pt \parfillskip0pt plus1fil";
    let paragraph = |text| format!(r"\setbox0\vbox{{\noindent {text}\par\setbox0\lastbox\setbox0\hbox{{\unhbox0}}");
    let count = |text| paragraph(text) + r"\note{\number\numexpr\wd0/65536000}}";
    xetex::run(&[start].into_iter().chain(texts.iter().map(count)).collect::<Vec<_>>().join("\n")).notes
}

#[test]
#[ignore = "needs xetex"]
fn short_texts_have_as_many_breaks_as_in_xetex() {
    let letters: Vec<char> =
        "中文あっャー々한ab1２，。、：！？“”‘’（）《》「」()[],.-/:!\"'—…·￥$％+～・‐–".chars().collect();
    let (mut seed, mut differences) = (1, Vec::new());
    for locale in ["zh", "ja", "ko", "en", "th"] {
        let mut text = |length| (0..length).map(|_| letters[random(&mut seed, letters.len())]).collect::<String>();
        let mut texts: Vec<String> = (0..9000).map(|index| text(2 + index % 2)).collect();
        texts.extend(["ภาษาไทยเป็นภาษาที่มีระดับเสียง", "ประเทศไทยมีประชากร(ประมาณ)", "ພາສາລາວເປັນພາສາ"].map(Into::into));
        let theirs = counts(locale, &texts);
        assert_eq!(theirs.len(), texts.len());
        for (text, theirs) in texts.iter().zip(theirs) {
            let ours = line_breaks(locale, &text.encode_utf16().collect::<Vec<_>>());
            if (ours.len() - 1).to_string() != theirs {
                differences.push(format!("{locale}: {text}: {ours:?}, not {theirs} breaks"));
            }
        }
    }
    assert_none(&differences);
}
