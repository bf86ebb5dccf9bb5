//! The meanings of commands, in plain TeX.

use quoin_live::language::MeaningKind;

use super::*;

fn plain(text: &str) -> Open {
    Open::new(&[("main.tex", text)])
}

#[test]
fn a_macro_has_the_meaning_and_the_definition_of_its_place() {
    let open = plain(
        r"\def\a{one}
¦\a {\def\a{two} \¦a
\vfill\eject \a¦}
\vfill\eject ¦\a
\def\a{three}\let\b=\a
\def\a{one}\vfill\eject
¦\a ¦\b
\bye",
    );
    let expected =
        ["one main.tex:1", "two main.tex:2", "two main.tex:2", "one main.tex:1", "one main.tex:6", "three main.tex:5"];
    assert_eq!(open.definitions(), expected);
}

#[test]
fn a_meaning_that_is_put_back_has_its_first_definition_and_one_that_is_copied_anew_does_not() {
    let open = plain(
        "\\def\\a{x}\n\\let\\old\\a \\def\\a{y}\n\\let\\a\\old ¦\\a\n{\\let\\b\\a}\n{\\let\\b\\a ¦\\b}\n{\\gdef\\c{z}\n\\def\\c{w}}¦\\c\\bye",
    );
    assert_eq!(open.definitions(), ["x main.tex:1", "x main.tex:5", "z main.tex:6"]);
}

#[test]
fn a_place_in_an_argument_has_the_meaning_that_it_is_obeyed_with() {
    let open = plain(
        r"\def\a{outer}\def\narrow#1{\vbox{\hsize=50pt #1}}
\narrow{¦\a \def\a{inner}
¦\a \hbox to¦\hsize{}}
\hbox to¦\hsize{¦\a\hss}
\bye",
    );
    let expected =
        ["outer main.tex:1", "inner main.tex:2", "50.0pt nowhere", "469.75499pt nowhere", "outer main.tex:1"];
    assert_eq!(open.definitions(), expected);
}

#[test]
fn a_definition_is_found_in_another_file_and_in_the_macro_that_made_it() {
    let main = "\\input macros\n\\def\\a{first}\n\\change\n¦\\a ¦\\gap=3pt \\kern¦\\gap ¦\\finaltrue\n\\bye";
    let macros =
        "\\def\\change{%\n  \\def\\a{second}}\n\\newdimen\\gap\n\\newif\\iffinal\n\\iffalse\\def\\a{never}\\fi\n";
    let open = Open::new(&[("main.tex", main), ("macros.tex", macros)]);
    let expected =
        ["second macros.tex:2", "0.0pt macros.tex:3", "3.0pt macros.tex:3", "\\let\\iffinal=\\iftrue macros.tex:4"];
    assert_eq!(open.definitions(), expected);
    assert_eq!(place(open.commands()[0].made_at.as_ref().unwrap()), "main.tex:3");
}

#[test]
fn a_place_that_is_not_obeyed_gets_the_nearest_meaning() {
    let open = plain(
        r"\def¦\a{one}
% ¦\a
{\def\a{two}\iffalse ¦\a \fi}
\def\c{¦\a ¦\later}
\def\later{three}\def\a{four} x
\bye ¦\a
¦\a",
    );
    let expected = [1, 1, 3, 1, 5, 5, 5].iter().zip(["one", "one", "two", "one", "three", "four", "four"]);
    assert_eq!(open.definitions(), Vec::from_iter(expected.map(|(line, body)| format!("{body} main.tex:{line}"))));
    assert!(open.commands()[4].is_from_end && !open.commands()[3].is_from_end);
}

#[test]
fn primitives_the_format_and_the_undefined_are_told_apart() {
    let open = plain("¦\\noindent a¦\\quad ¦\\oops \\def\\oops{} $¦\\alpha_i$ \\\\x\n\\bye");
    let facts = open.commands();
    let kinds: Vec<_> = facts.iter().map(|it| it.meaning.kind).collect();
    assert_eq!(kinds, [MeaningKind::Primitive, MeaningKind::Macro, MeaningKind::Undefined, MeaningKind::Constant]);
    assert!(facts[0].definition.is_none() && facts[2].definition.is_none());
    assert!(line_of(facts[1].definition.as_ref().unwrap()).contains("\\quad{1}"));
    assert_eq!((facts[3].name.as_str(), facts[3].bytes.len()), ("alpha", 6));
    for position in [10, facts[3].bytes.end + 2, 10_000] {
        assert!(open.command_at(&open.files.root, position).is_none(), "{position}");
    }
}

#[test]
fn a_call_is_expanded_step_by_step_with_its_arguments() {
    let open = plain(
        r"\def\name{world}\def\greet#1, #2.{#1 \name, #2}\def\again{x\again}\def\set{\def\name{z}\name}
¦\greet Hello, {you} too. More \name. ¦\folio\ ¦\set \iffalse ¦\again \fi % ¦\greet
\bye",
    );
    let facts = open.commands();
    assert_eq!(facts[0].meaning.parameters, "#1, #2.");
    assert_eq!(facts[0].expansion, ["Hello \\name, {you} too", "Hello world, {you} too"]);
    assert_eq!(facts[1].expansion.last().unwrap(), "1");
    assert_eq!(facts[2].expansion, ["\\def\\name{z}\\name"]);
    assert_eq!(facts[3].expansion[..2], ["x\\again", "xx\\again"]);
    assert!(facts[4].expansion.is_empty());
}

#[test]
fn the_vocabulary_is_that_of_the_place_and_of_its_letters() {
    let open = plain("¦\\relax{\\def\\inner{}¦\\inn}\\catcode`@=11 \\def\\my@own{}¦\\my\\catcode`@=12 ¦\\my\n\\bye");
    let found = |name: &str| [0, 1, 2, 3].map(|mark| has(&open.vocabulary(mark), name));
    assert_eq!(found("inner"), [false, true, false, false]);
    assert_eq!(found("my@own"), [false, false, true, false]);
    assert_eq!([found("hbox"), found("S"), found("relax")], [[true; 4]; 3]);
}

#[test]
fn questions_leave_no_trace_and_follow_an_edit() {
    let text = |first: &str| format!("{first}\\def\\a{{one}}\n{}\\a\n\\bye", "Text.\\vfill\\eject\n".repeat(40));
    let mut open = plain(&text(""));
    let ask = |open: &Open, text: &str| {
        let facts = open.command_at(&open.files.root, text.rfind("\\a").unwrap()).unwrap();
        place(facts.definition.as_ref().unwrap())
    };
    assert_eq!(ask(&open, &text("")), "main.tex:1");
    fs::write(&open.files.root, text("New.\n\n")).unwrap();
    open.snapshot = done(&open.document);
    assert_eq!(ask(&open, &text("New.\n\n")), "main.tex:3");
    let cold = quoin_live::build(&open.files.root, &Settings::default()).unwrap();
    assert!(open.snapshot.pages.iter().map(|page| &page.source).eq(cold.pages.iter().map(|page| &page.source)));
    assert!(open.snapshot.timings.pages_typeset < 5);
}

#[test]
fn every_position_of_an_awkward_text_gets_an_answer() {
    let text = "\\let\\a\\b\\def\\c#1\\d{é\\\\}\\begin{\\end{}\\é\\expandafter\\c\\csname x\\endcsname\\d %\\\n\\halign{#\\cr\\c\\d\\cr}\\";
    let open = plain(text);
    let answered = (0..=text.len()).filter_map(|position| open.command_at(&open.files.root, position));
    let names: Vec<String> = answered.map(|facts| facts.name.clone()).collect();
    assert!(["let", "c", "halign", "cr"].iter().all(|name| names.iter().any(|it| it == name)), "{names:?}");
}
