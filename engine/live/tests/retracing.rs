//! Text that went through a macro's body or a written file leads to where it was typed, and boxes have names.
#![allow(clippy::unwrap_used)]

use quoin_live::{
    Program, Settings, Snapshot, sync,
    tree::{BoxRole, Item, ItemKind, Tree},
};

/// On one line: an environment that stores its body before it sets it, as beamer's does.
const FRAMES: &str = "\\let\\stop\\end \\long\\def\\begin#1#2\\end#3{\\def\\body{#2}\\body\\vfill\\eject}\n";

fn build(files: &[(&str, &str)], program: Program) -> Snapshot {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
    let mut settings = Settings::default();
    settings.program = Some(program);
    quoin_live::build(&folder.path().join(files[0].0), &settings).unwrap()
}

fn frames(text: &str) -> Snapshot {
    build(&[("talk.tex", &format!("{FRAMES}{text}\n\\stop\n")), ("part.tex", "inner\n")], Program::Tex)
}

fn tree(snapshot: &Snapshot, page: usize) -> Tree {
    Tree::for_reading(snapshot.pages[page - 1].boxes.as_ref().unwrap(), &snapshot.sources)
}

fn all(tree: &Tree) -> impl Iterator<Item = Item<'_>> {
    tree.root().descend(|item| item.kind() != ItemKind::Word).map(|(_, item)| item)
}

/// Each word of a page with its line, and with its file unless that is talk.tex.
fn words(snapshot: &Snapshot, page: usize) -> String {
    let tree = tree(snapshot, page);
    let words = all(&tree).filter(|item| item.kind() == ItemKind::Word).map(|word| {
        let place = snapshot.sources.place(word.span()).unwrap();
        let file = snapshot.sources.get(place.file).unwrap().name.replace("talk.tex", "");
        format!("{}{file}:{}", word.reading(99), place.line)
    });
    words.collect::<Vec<_>>().join(" ")
}

fn page_of(snapshot: &Snapshot, line: usize) -> usize {
    let (file, _) = snapshot.sources.iter().find(|(_, source)| source.name == "talk.tex").unwrap();
    sync::find(snapshot, file, line, None).unwrap().page + 1
}

#[test]
fn each_word_of_a_stored_body_has_its_own_line() {
    let snapshot = frames("\\begin{frame}\nto be % or not\nor {\\it not}\nto be,\ncaf\\'e office\n\\end{frame}");
    assert_eq!(words(&snapshot, 1), "to:3 be:3 or:4 not:4 to:5 be,:5 café:6 office:6");
    let tree = tree(&snapshot, 1);
    let [left, top, _, height] = all(&tree).find(|item| item.reading(9) == "office").unwrap().area_pt().unwrap();
    let place = sync::place_at(&snapshot, 0, [left + 1.0, top + height / 2.0]).unwrap();
    assert_eq!((place.line, place.column), (6, 8));
}

#[test]
fn the_symbols_of_a_formula_are_traced_in_order() {
    let snapshot = frames("\\begin{align}\n$a = b$\\par\n$b = \\alpha$\\par\n$a_2$\n\\end{align}");
    let tree = tree(&snapshot, 1);
    let symbols = all(&tree).filter(|item| item.kind() == ItemKind::Character).take(8);
    let lines = symbols.map(|item| format!("{}{}", item.reading(1), snapshot.sources.place(item.span()).unwrap().line));
    assert_eq!(lines.collect::<Vec<_>>().join(" "), "a3 =3 b3 b4 =4 α4 a5 25");
}

#[test]
fn every_line_of_a_frame_leads_to_its_page() {
    let snapshot =
        frames("\\begin{frame}\nfirst\n\\end{frame}\n\\begin{frame}\n% a long remark\n\nsecond\n\\end{frame}");
    assert_eq!([2, 3, 4, 5, 6, 7, 8, 9].map(|line| page_of(&snapshot, line)), [1, 1, 1, 2, 2, 2, 2, 2]);
}

#[test]
fn words_after_an_input_in_a_frame_are_the_frames() {
    let snapshot = frames("\\begin{frame}\nbefore\n\\input{part}\nafter\n\\end{frame}");
    assert_eq!(words(&snapshot, 1), "before:3 innerpart.tex:1 after:5");
}

#[test]
fn words_after_the_definitions_of_a_font_are_not_owed_to_their_file() {
    let text = "\\def\\load{\\input ot1own.fd set here}\n\\load\n\\bye\n";
    let snapshot = build(&[("talk.tex", text), ("ot1own.fd", "\\relax\n")], Program::Tex);
    assert_eq!(words(&snapshot, 1), "set:2 here:2");
}

#[test]
fn lines_that_were_written_out_and_read_back_lead_to_the_originals() {
    let copy = r"\def\copy#1^^M#2^^M{\endgroup\immediate\openout1=talk.vrb \immediate\write1{#2}\immediate\closeout1 \input talk.vrb }";
    let text = format!("{{\\catcode13=12 \\global{copy}}}%\n\\begingroup\\catcode13=12 \\copy\n  one line\n\\bye\n");
    assert_eq!(words(&build(&[("talk.tex", &text)], Program::Tex), 1), "one:3 line:3");
}

#[test]
fn a_body_of_one_repeated_word_does_not_take_for_ever() {
    let snapshot =
        frames(&format!("\\vsize=9999pt\\begin{{frame}}\n{}\\end{{frame}}", "ha ha ha ha ha\n".repeat(1500)));
    assert!(words(&snapshot, 1).starts_with("ha:3 ha:3 ha:3 ha:3 ha:3 ha:4 "));
}

fn roles(tree: &Tree) -> Vec<String> {
    let named = all(tree).filter(|item| !matches!(item.role(), None | Some(BoxRole::Page | BoxRole::Body)));
    named.map(|item| format!("{} {}", item.role().unwrap().name(), item.reading(99))).collect()
}

#[test]
fn the_boxes_of_a_plain_page_are_named_and_read_in_unicode() {
    let text = r"\headline{Head\hfil}\'Etude na\''\i ve---``so''$$\alpha$$\halign{#&#\cr a&b\cr}
        \noindent x\footnote{}{Below}\bye";
    let snapshot = build(&[("a.tex", &text.replace(r"\''", "\\\""))], Program::Tex);
    let tree = tree(&snapshot, 1);
    let expected = [
        "header Head",
        "line Étude naïve—“so”",
        "equation α",
        "table row a b",
        "table cell a",
        "table cell b",
        "line x",
        "footnote Below",
        "footer 1",
    ];
    assert_eq!(roles(&tree), expected);
    let word = all(&tree).find(|item| item.kind() == ItemKind::Word && item.reading(9) == "Étude").unwrap();
    assert!(word.children().all(|node| tree.find(&node.path()).unwrap().id() == node.id()));
}

const TALK: &str = r"\documentclass{beamer}
\title{Harbour dues}
\begin{document}
\frame{\titlepage}
\begin{frame}{Arrivals}
one barge
\uncover<2>{and \textsc{one} schooner}
\hbox to 1cm{too wide here}
\end{frame}
\begin{frame}[fragile]{Tools}
\begin{verbatim}
ledger
\end{verbatim}
\end{frame}
\begin{frame}[fragile]{Again}
\begin{verbatim}
ledger
\end{verbatim}
\end{frame}
\end{document}
";

#[test]
#[ignore = "needs TeX Live"]
fn a_beamer_talk_leads_to_its_source_and_back() {
    let snapshot = build(&[("talk.tex", TALK)], Program::PdfLatex);
    assert!(words(&snapshot, 1).starts_with("Harbour:2 dues:2 "));
    for page in [2, 3] {
        assert_eq!(words(&snapshot, page), "Arrivals:5 one:6 barge:6 and:7 one:7 schooner:7 too:8 wide:8 here:8");
    }
    assert_eq!([4, 5].map(|page| words(&snapshot, page)), ["Tools:10 ledger:12", "Again:15 ledger:17"]);
    assert_eq!([2, 5, 6, 7, 10, 11, 12, 15, 17].map(|line| page_of(&snapshot, line)), [1, 2, 2, 3, 4, 4, 4, 5, 5]);
    assert_eq!(snapshot.diagnostics.iter().filter_map(|it| it.page).collect::<Vec<_>>(), [2, 3]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_title_leads_to_where_it_was_given() {
    let text = "\\documentclass{article}\n\\title{Fine tides}\n\\date{}\\author{Ann}\n\\begin{document}\n\\maketitle\n\ntext\\end{document}";
    assert_eq!(words(&build(&[("talk.tex", text)], Program::PdfLatex), 1), "Fine:2 tides:2 Ann:3 text:7");
}

#[test]
#[ignore = "needs TeX Live and the Libertine fonts"]
fn a_ligature_says_what_was_typed_whatever_its_code() {
    let text =
        r"\documentclass{article}\usepackage[T1]{fontenc}\usepackage{libertine}\begin{document}define\end{document}";
    assert_eq!(words(&build(&[("talk.tex", text)], Program::PdfLatex), 1), "define:1");
}

#[test]
#[ignore = "needs TeX Live"]
fn the_boxes_of_an_article_are_named() {
    let text = r"\documentclass{article}\begin{document}\section{Tides}
        High\footnote{Twice} \[x\]
        \begin{table}[h]\begin{tabular}{l}cell\end{tabular}\caption{Times}\end{table}\end{document}";
    let roles = roles(&tree(&build(&[("a.tex", text)], Program::PdfLatex), 1));
    let expected = [
        "heading 1 Tides",
        "equation x",
        "table cell Table 1: Times",
        "caption Table 1: Times",
        "footnote 1Twice",
        "footer 1",
    ];
    assert!(expected.iter().all(|it| roles.iter().any(|role| role == it)), "{roles:?}");
}
