//! How plain TeX spells what is typed in UTF-8. The engine asks only about characters that it would otherwise drop.

mod tables;

use quoin_advice::JoinedLetter;
use quoin_tex::Spelled;
use unicode_normalization::{UnicodeNormalization, char::is_combining_mark};

use self::tables::{ACCENTS, LOWERED, MATH, MATH_INSTEAD, PRIMES, RAISED, SpellingTable, TEXT};

const NEGATION: char = '\u{338}';

/// The character that `text` begins with, with its combining marks. `None` if that is plain ASCII.
pub(crate) fn spell(text: &str, is_math: bool) -> Option<Spelled> {
    if let Some((length, formula)) = scripts(text, is_math) {
        return Some(Spelled::new(length, in_mode(formula, is_math)));
    }
    let end = text.char_indices().skip(1).find(|&(_, next)| !is_combining_mark(next));
    let typed = Some(&text[..end.map_or(text.len(), |(at, _)| at)]).filter(|typed| !typed.is_ascii())?;
    let composed: String = typed.nfc().collect();
    let mut parts = typed.nfd();
    let (base, marks) = (parts.next()?, parts.collect::<Vec<char>>());
    let whole = composed.parse().ok().and_then(|character| bare(character, is_math));
    if let Some(spelling) = whole.or_else(|| accented(base, &marks, is_math)) {
        return Some(Spelled::new(typed.len(), spelling));
    }
    let numbers: Vec<String> = composed.chars().map(|character| format!("U+{:04X}", u32::from(character))).collect();
    let shown = if composed.contains(char::is_control) { String::new() } else { format!("{composed} ") };
    let stand_in = bare(base, is_math).filter(|_| base.is_alphabetic());
    let fate = if stand_in.is_some() { format!("it is set as {base}") } else { "it is left out".into() };
    let message = format!("Missing character: plain TeX has no {shown}({}), so {fate}", numbers.join(" "));
    let help = "The Computer Modern fonts lack it. Take it from another font with \\font and \\char, or use LaTeX with a \
                package that has it.";
    Some(Spelled::new(typed.len(), stand_in.unwrap_or_else(|| "{}".into())).with_complaint(message, help.into()))
}

/// What LaTeX gets for the letter that `text` begins with and its combining marks.
pub(crate) fn join(text: &str) -> Option<Spelled> {
    let joined: JoinedLetter = JoinedLetter::at_start_of(text)?;
    let help: String = format!("Quoin has joined the two. For other programs, type {} anew.", joined.character);
    Some(Spelled::new(joined.length, joined.character.into()).with_complaint(joined.warning(), help))
}

fn in_mode(formula: String, is_math: bool) -> String {
    if is_math { formula } else { format!("${formula}$") }
}

/// A run of primes, or of raised or lowered signs, is one script: TeX refuses two in a row.
fn scripts(text: &str, is_math: bool) -> Option<(usize, String)> {
    let run = |table: &SpellingTable, is_it: &dyn Fn(char) -> bool| {
        let signs = text.chars().map_while(|sign| Some((sign.len_utf8(), table.get(sign).filter(|_| is_it(sign))?)));
        let (lengths, spelling): (Vec<usize>, String) = signs.unzip();
        (!lengths.is_empty()).then(|| (lengths.iter().sum(), spelling))
    };
    let script =
        |table, mark: char| run(table, &|_| true).map(|(length, signs)| (length, format!("{mark}{{{signs}}}")));
    run(&PRIMES, &|sign| is_math || !"’”".contains(sign))
        .or_else(|| script(&RAISED, '^'))
        .or_else(|| script(&LOWERED, '_'))
}

fn bare(character: char, is_math: bool) -> Option<String> {
    if character.is_ascii() {
        return (character.is_ascii_graphic() && !r"\{}$^_~".contains(character)).then(|| character.into());
    }
    let (text, math) = (TEXT.get(character), MATH.get(character));
    if is_math {
        let math = MATH_INSTEAD.get(character).or(math);
        math.map(String::from).or_else(|| Some(boxed(text?)))
    } else {
        text.map(String::from).or_else(|| Some(in_mode(math?.into(), false)))
    }
}

fn boxed(text: &str) -> String {
    format!(r"{{\hbox{{{text}}}}}")
}

fn accented(base: char, marks: &[char], is_math: bool) -> Option<String> {
    let is_symbol = MATH.get(base).is_some() || marks.contains(&NEGATION);
    if is_math || is_symbol {
        let formula = with_math_accents(base, marks).map(|formula| in_mode(formula, is_math));
        return formula.or_else(|| Some(boxed(&with_text_accents(base, marks).filter(|_| !is_symbol)?)));
    }
    with_text_accents(base, marks)
}

fn with_math_accents(base: char, marks: &[char]) -> Option<String> {
    if marks == [NEGATION] {
        return Some(format!(r"\not {}", bare(base, true)?));
    }
    let base = bare(if marks.is_empty() { base } else { dotless(base) }, true)?;
    marks.iter().try_fold(base, |inner, &mark| {
        let accent = ACCENTS.iter().find(|accent| accent.mark == mark)?.math?;
        Some(format!("{{{accent}{{{inner}}}}}"))
    })
}

/// `\accent` takes a single character, so there is room for one accent above, and it goes on first.
fn with_text_accents(base: char, marks: &[char]) -> Option<String> {
    let accents = marks.iter().map(|&mark| ACCENTS.iter().find(|accent| accent.mark == mark));
    let (below, above): (Vec<_>, Vec<_>) = accents.collect::<Option<Vec<_>>>()?.into_iter().partition(|it| it.is_below);
    if above.len() > 1 {
        return None;
    }
    let base = bare(if above.is_empty() { base } else { dotless(base) }, false)?;
    above.into_iter().chain(below).try_fold(base, |inner, accent| Some(accent.text?.replace('#', &inner)))
}

fn dotless(letter: char) -> char {
    match letter {
        'i' => 'ı',
        'j' => 'ȷ',
        other => other,
    }
}
