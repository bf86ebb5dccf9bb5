//! Each shortcut against the general way, on random input.
//!
//! No switch in the code turns a shortcut off. The same text is instead given in a form that rules it out.

use super::run_file;

/// Joins pieces that are picked at random, but the same in every run.
fn random_text(seed: u64, pieces: &[&str], count: usize) -> String {
    let step =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    let states = std::iter::successors(Some(seed), step).skip(2);
    states.take(count).map(|state| pieces[(state >> 33) as usize % pieces.len()]).collect()
}

/// Ligatures, kerns, hyphens, space factors, and `^^80`, which the font lacks.
const PROSE: &[&str] = &["f", "f", "i", "l", "A", "V", "o", "-", "`", "'", "!", ".", ")", " ", " ", " ", "x\n", "^^80"];
const PARAGRAPH: &str = r"\sfcode`.=3000 \sfcode`)=0 \hyphenchar\f=`- \hsize=9000pt \parfillskip=0pt plus 1fil ";

#[test]
fn words_set_from_the_line_have_the_nodes_and_spans_that_the_main_loop_gives() {
    for seed in 0..40 {
        let text = random_text(seed, PROSE, 300);
        let [fast, general] = [0, 1]
            .map(|level| run_file(&format!("{PARAGRAPH}\\tracingcommands={level} \\shipout\\vbox{{x{text}}}")).0.pages);
        assert!(fast.len() == 1 && fast == general, "{text}");
    }
}

#[test]
fn runs_of_characters_are_set_as_single_ones_are() {
    let outline = |text: &str| {
        let show = r"\showboxbreadth=9999 \showboxdepth=9 \tracingoutput=1 ";
        let log =
            run_file(&format!("{PARAGRAPH}{show}\\def\\nil{{}}\\def\\echo#1{{#1}}\\shipout\\vbox{{x{text}}}")).0.log;
        log.lines().filter(|line| line.starts_with('.')).collect::<Vec<_>>().join("\n")
    };
    for seed in 0..40 {
        let apart: Vec<String> =
            PROSE.iter().map(|piece| format!("{}{piece}", if *piece == " " { "" } else { r"\nil " })).collect();
        let single = outline(&random_text(seed, &apart.iter().map(String::as_str).collect::<Vec<_>>(), 300));
        let text = random_text(seed, PROSE, 300);
        assert!(single.contains("ligature") && single.contains("kern"), "{single}");
        assert_eq!(outline(&text), single, "{text}");
        assert_eq!(outline(&format!("\\echo{{{text}}}")), single, "{text}");
    }
}

/// What is written, and the errors, when `text` is read in each of four ways. All have to agree.
fn assert_same_in_every_way(definitions: &str, text: &str) {
    let once_outer = r"\outer\def\x{}\outer\def\y{}\let\x\iftrue\let\y\fi";
    let ways = [
        // From the line, nothing waits.
        ("", text.to_owned()),
        ("", format!("\\toks0{{{text}}}\\the\\toks0 ")),
        // This rules out the search for arguments.
        (r"\tracingmacros=1 ", format!("\\toks0{{{text}}}\\the\\toks0 ")),
        // The hints then ask for a closer look at every name.
        (once_outer, format!("\\toks0{{{text}}}\\the\\toks0 ")),
    ];
    let outcomes = ways.map(|(setup, text)| {
        let common = r"\let\x\relax\def\y{y}\long\def\out#1{\immediate\write1{\detokenize{#1}}}";
        let host = run_file(&format!("{setup}{common}{definitions}{text}")).0;
        (host.written, host.reports.into_iter().map(|report| report.message).collect::<Vec<_>>())
    });
    assert!(outcomes[0].0.ends_with("end\n"), "{text}: {outcomes:?}");
    assert!(outcomes.iter().all(|outcome| *outcome == outcomes[0]), "{definitions}{text}: {outcomes:?}");
}

const TOKENS: &[&str] = &["a", "a", "b", "b", " ", r"\x ", r"\y ", "{}", "{a}", r"{a{b\x} }", "{ab}", r"\par "];

#[test]
fn arguments_are_found_alike_in_every_way() {
    let patterns = ["#1#2", "#1a#2b", "#1ab#2", r"#1\x#2 ", "#1aab#2", "a#1#2", "#1 #2#", r"#1\par#2"];
    for (pattern, seed) in patterns.iter().flat_map(|pattern| (0..24).map(move |seed| (pattern, seed))) {
        let definition = format!(r"{}\def\m{pattern}{{\out{{#1|#2}}}}", if seed % 2 == 0 { r"\long" } else { "" });
        let text = random_text(seed, TOKENS, 8);
        let ending = r".aab\x. {}b\par.\out{end}";
        assert_same_in_every_way(&definition, &format!(r"\setbox0\hbox{{\m {text}{ending}}}"));
    }
}

#[test]
fn definitions_names_and_false_branches_are_read_alike_in_every_way() {
    let pieces = [TOKENS, &["##", r"\iftrue a\else b\fi ", r"\csname a\y b\endcsname "]].concat();
    for seed in 0..40 {
        let body = random_text(seed, &pieces, 12);
        let uses = [r"\def\m{%}", r"\edef\m{%}", r"\iffalse %\else\def\m{c}\fi", r"\ifcase1 %\or\def\m{d}\else %\fi"];
        let text = uses.map(|form| form.replace('%', &body) + r"\immediate\write1{\meaning\m}").concat();
        assert_same_in_every_way("", &(text + r"\out{end}"));
    }
}

#[test]
fn keywords_are_taken_alike_whether_they_wait_or_come_a_letter_at_a_time() {
    let endings =
        ["", " ", "plus1pt", " plus 2fill", "minus3em", "PLUS1truein", "plu", "p", "l", "mi", r"\x ", "by", "!"];
    for seed in 0..60 {
        let glue = format!(
            "1{}{}",
            random_text(seed, &["pt", "em", "sp", " cc", "truemm"], 1),
            random_text(seed + 99, &endings, 2)
        );
        let scanned = |text: &str| {
            let show = r"\def\m#1;{\immediate\write1{\the\skip0|\detokenize{#1}}}";
            let source = format!(r"{show}\let\x\relax\def\nil{{}}\def\go{{\afterassignment\m\skip0={text};}}\go");
            run_file(&source).0.written.replace(r"\nil ", "").replace(' ', "")
        };
        let apart: String = glue.replace(r"\x ", "@").chars().map(|code| format!(r"{code}\nil ")).collect();
        let general = scanned(&apart.replace('@', r"\x"));
        assert!(general.contains("pt"), "{glue}");
        assert_eq!(scanned(&glue), general, "{glue}");
    }
}

#[test]
fn strings_compare_as_their_printed_texts_do() {
    let pieces = ["a", "a", "b", "#", r"\x ", r"\xy ", "x", " ", "{}"];
    for seed in 0..200 {
        let [left, right] = [seed, seed + 1000].map(|seed| random_text(seed, &pieces, seed as usize % 4));
        let compare = |wrap: &str| format!(r"\immediate\write1{{\pdfstrcmp{{{wrap}{{{left}}}}}{{{wrap}{{{right}}}}}}}");
        let source = format!(r"\let\x\relax\let\xy\relax{}{}", compare(r"\unexpanded"), compare(r"\detokenize"));
        let written = run_file(&source).0.written;
        let answers: Vec<&str> = written.lines().collect();
        assert!(matches!(answers[..], [fast, general] if fast == general), "{left} and {right}: {written}");
    }
}
