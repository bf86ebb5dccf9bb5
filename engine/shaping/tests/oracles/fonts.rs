//! Measures and words, in the installed fonts.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use quoin_shaping::{FontRequest, FontSize, FoundFace, NativeFont};

use crate::xetex::{self, assert_none, installed};

const LATIN: &str =
    "office AVATAR fjord, Wävy-Tö (1/2) 0123456789 q\u{323}\u{307}x\u{301} ﬁ\u{200C}f\u{200D}i αβγ Жук ☃𝐀";
const ARABIC: &str = "العربية بِسْمِ ٱللَّهِ لا الله، (كتاب) ١٢٣ سنة2024م abcعربي می\u{200C}خواهم ب\u{200D}1 (.) ـهـ پژوهش";
const HEBREW: &str = "שָׁלוֹם בְּרֵאשִׁית (עברית) ב-12 abcאב. [1] וַיֹּ֥אמֶר";
const DEVANAGARI: &str = "हिन्दी क्षत्रिय र्कि श्रृंखला द्ध्र्य कर्त्तव्यों क्\u{200D}ष ि ॐ";
const CHINESE: &str = "中文，「排版」。 骨直 ひらがなー 한글 \u{1112}\u{1161}\u{11AB} 葛\u{E0100} （A）";

fn load(path: &Path, features: &str, size: FontSize) -> NativeFont {
    let (data, path) = (std::fs::read(path).expect("a font").into(), path.display().to_string());
    let request = FontRequest::parse(&format!("[{path}]:{features}"));
    NativeFont::load(FoundFace { path, index: 0, data, name: String::new() }, &request, size, None).expect("a font")
}

/// Pairs of what to ask TeX about the font `\f`, and our answer.
fn questions(font: &NativeFont) -> Vec<(String, String)> {
    let mut numbers: Vec<(String, i64)> = Vec::new();
    let mut ask = |question: String, answer: i64| numbers.push((format!(r"\number\{question}"), answer));
    font.parameters().into_iter().zip(1..).for_each(|(value, index)| ask(format!(r"fontdimen{index}\f"), value.into()));
    ask(r"XeTeXcountglyphs\f".into(), font.glyph_count().into());
    ask(r"XeTeXfirstfontchar\f".into(), font.char_range().0.into());
    ask(r"XeTeXlastfontchar\f".into(), font.char_range().1.into());
    for code in "fxAQ(ش中".chars().map(u32::from) {
        let (height, depth) = font.char_height_depth(code);
        let sizes = [("wd", font.char_width(code)), ("ht", height), ("dp", depth), ("ic", font.char_italic(code))];
        sizes.into_iter().for_each(|(name, size)| ask(format!(r"fontchar{name}\f{code} "), size.into()));
        ask(format!("XeTeXcharglyph{code} "), font.glyph_of(code).into());
    }
    let glyphs = (0..font.glyph_count()).step_by(usize::from(font.glyph_count()) / 40 + 1);
    for (glyph, edge) in glyphs.clone().flat_map(|glyph| (1..=4).map(move |edge| (glyph, edge))) {
        ask(format!("XeTeXglyphbounds{edge} {glyph} "), font.glyph_bounds(glyph, edge).into());
    }
    ask(r#"XeTeXglyphindex"comma" "#.into(), font.glyph_named("comma").into());
    ask(r"XeTeXOTcountscripts\f".into(), font.script_count().into());
    for index in 0..font.script_count() {
        let script = font.script_tag(index);
        ask(format!(r"XeTeXOTscripttag\f{index} "), script.into());
        ask(format!(r"XeTeXOTcountlanguages\f{script} "), font.language_count(script).into());
        for index in [0, font.language_count(script) / 2, font.language_count(script)] {
            let language = font.language_tag(script, index);
            ask(format!(r"XeTeXOTlanguagetag\f{script} {index} "), language.into());
            let count = font.feature_count(script, language);
            ask(format!(r"XeTeXOTcountfeatures\f{script} {language} "), count.into());
            let last = (count - 1).max(0);
            ask(
                format!(r"XeTeXOTfeaturetag\f{script} {language} {last} "),
                font.feature_tag(script, language, last).into(),
            );
        }
    }
    let names = glyphs.take(4).map(|glyph| (format!(r"\XeTeXglyphname\f{glyph} "), font.glyph_name(glyph)));
    numbers.into_iter().map(|(question, answer)| (question, answer.to_string())).chain(names).collect()
}

fn differences(path: &Path, features: &str, size: FontSize, words: &str) -> Vec<String> {
    let font = load(path, features, size);
    let size = match size {
        FontSize::At(size) => format!("at{size}sp"),
        FontSize::Scaled(factor) => format!("scaled{factor}"),
    };
    let mut source = format!("\\font\\f=\"{}\" {size} \\f\n", font.name());
    let mut questions = questions(&font);
    questions.iter().for_each(|(question, _)| _ = writeln!(source, r"\note{{{question}}}"));
    let extents = r"\note{\number\wd0,\number\ht0,\number\dp0}";
    let shown = |width, height: i32, depth: i32| format!("{width},{},{}", height.max(0), depth.max(0));
    let glyph = font.glyph_of('f'.into());
    let metrics = font.glyph_metrics(glyph, false);
    _ = writeln!(source, r"\setbox0\hbox{{\XeTeXglyph{glyph}\/}}{extents}\XeTeXuseglyphmetrics1 ");
    questions.push(("glyph".into(), shown(metrics.width + font.glyph_italic(glyph), metrics.height, metrics.depth)));
    let words: Vec<_> = words.split(' ').map(|it| (it, font.shape(&it.encode_utf16().collect::<Vec<_>>()))).collect();
    for (text, word) in &words {
        // In a font that names no script, XeTeX lets the word before decide the direction of one without letters.
        _ = writeln!(
            source,
            r"\setbox0\hbox{{a}}\shipout\hbox{{{text}}}\setbox0\hbox{{a}}\setbox0\hbox{{{text}\/}}{extents}"
        );
        questions
            .push(((*text).into(), shown(word.width + font.italic_correction(word), word.ink_height, word.ink_depth)));
    }
    let output = xetex::run(&source);
    assert_eq!((output.notes.len(), output.pages.len()), (questions.len(), words.len()), "{}", font.name());
    let mut found: Vec<String> = Vec::new();
    for ((question, ours), theirs) in questions.iter().zip(&output.notes).filter(|(ours, theirs)| ours.1 != **theirs) {
        found.push(format!("{}: {question}: {ours}, not {theirs}", font.name()));
    }
    for ((text, word), theirs) in words.iter().zip(&output.pages) {
        let ours: Vec<_> = word.glyphs.iter().map(|glyph| (glyph.id, glyph.x, glyph.y)).collect();
        if ours != *theirs {
            found.push(format!("{}: {text}: {ours:?}, not {theirs:?}", font.name()));
        }
    }
    found
}

fn named<'a>(files: &'a [PathBuf], name: &str) -> &'a Path {
    files.iter().find(|file| file.ends_with(name)).unwrap_or_else(|| panic!("{name} is not installed"))
}

#[test]
#[ignore = "needs xetex, and the Noto, Amiri and Libertinus fonts"]
fn features_and_scripts_give_xetexs_glyphs() {
    let files = installed(&["otf", "ttf", "ttc"]);
    let cases = [
        ("lmroman12-italic.otf", "+smcp;+onum;-liga;letterspace=7.3", LATIN),
        ("lmroman10-regular.otf", "script=latn;language=PLK;extend=1.21;slant=0.17;embolden=2", LATIN),
        ("lmroman10-regular.otf", "vertical", LATIN),
        ("LibertinusSerif-Regular.otf", "script=latn;language=TRK;+salt=1;+aalt=2;+frac;slant=-.3", LATIN),
        ("latinmodern-math.otf", "script=math;+ssty=0", LATIN),
        ("STIXTwoMath-Regular.otf", "script=math;language=dflt;+ssty=1", LATIN),
        ("DejaVuSans.ttf", "letterspace=-3;color=FF000080", &format!("{LATIN} {ARABIC} {HEBREW}")),
        ("Amiri-Regular.ttf", "script=arab;language=ARA", ARABIC),
        ("Amiri-Regular.ttf", "script=latn", ARABIC),
        ("NotoNaskhArabic-Regular.ttf", "script=arab;language=FAR;letterspace=2;slant=.2", ARABIC),
        ("NotoNastaliqUrdu-Regular.ttf", "script=arab;language=URD", ARABIC),
        ("NotoSerifHebrew-Regular.ttf", "script=hebr", HEBREW),
        ("NotoSerifDevanagari-Regular.ttf", "script=dev2;language=MAR", DEVANAGARI),
        ("Shobhika-Regular.otf", "script=deva", DEVANAGARI),
        ("NotoSerifThai-Regular.ttf", "script=thai", "ภาษาไทย น้ำ ที่ปู่ ญู"),
        ("NotoSansLao-Regular.ttf", "script=lao", "ພາສາລາວ ນ້ຳ"),
        ("NotoSerifTamil-Regular.ttf", "", "தமிழ் கொடு ஸ்ரீ"),
        ("NotoSerifBengali-Regular.ttf", "script=bng2", "বাংলা ক্ষ্মী র্কো"),
        ("NotoSansKhmer-Regular.ttf", "script=khmr", "ភាសាខ្មែរ ស្រឡាញ់"),
        ("NotoSansMyanmar-Regular.ttf", "script=mym2", "မြန်မာ သင်္ဘော"),
        ("NotoSerifTibetan-Regular.ttf", "script=tibt", "བོད་སྐད། བསྒྲུབས"),
        ("NotoSerifCJK-Regular.ttc", "script=hani;language=ZHS;+palt", CHINESE),
        ("NotoSansCJK-Regular.ttc", "vertical;+vrt2;+vpal", CHINESE),
        ("FandolSong-Regular.otf", "script=hani", CHINESE),
        ("gbsn00lp.ttf", "vertical", CHINESE),
    ];
    let sizes = [FontSize::Scaled(1095), FontSize::At(717_621), FontSize::At(19_660_811)];
    let compare = |((file, features, words), size)| differences(named(&files, file), features, size, words);
    assert_none(&cases.into_iter().zip(sizes.into_iter().cycle()).flat_map(compare).collect::<Vec<_>>());
}

#[test]
#[ignore = "needs xetex and TeX Live's fonts"]
fn a_sample_of_the_installed_fonts_has_xetexs_measures() {
    let mut files = installed(&["otf", "ttf"]);
    files.retain(|file| !file.ends_with("NotoColorEmoji.ttf"));
    assert!(files.len() > 100);
    let compare = |file: &PathBuf| differences(file, "", FontSize::Scaled(1200), LATIN);
    assert_none(&files.iter().step_by(5).flat_map(compare).collect::<Vec<_>>());
}
