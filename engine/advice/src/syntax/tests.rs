use super::*;

fn at(text: &str, needle: &str) -> usize {
    text.find(needle).unwrap()
}

#[test]
fn environments_and_formulas_nest() {
    let text = "\\begin{table}\\begin{tabular}{ll} $a$$b \\mbox{$HERE$}$ \\end{tabular}\\end{table} $$c$$ \\[d\\]";
    let syntax = Syntax::of(text.as_bytes());
    let names: Vec<_> = syntax.environments_at(at(text, "HERE")).map(|it| it.name).collect();
    assert_eq!(names, ["$", "$", "tabular", "table"]);
    let all: Vec<_> = syntax.environments().iter().map(|it| it.name).collect();
    assert_eq!(all, ["table", "tabular", "$", "$", "$", "$$", "\\["]);
    assert!(syntax.unclosed().is_empty());
}

#[test]
fn commands_have_their_arguments() {
    let text = "\\parbox[t]{.5\\linewidth}{a \\emph{HERE} b} {apart} \\verb|}|";
    let syntax = Syntax::of(text.as_bytes());
    let found = syntax.commands_at(at(text, "HERE"));
    assert_eq!(found.iter().map(|it| it.name).collect::<Vec<_>>(), ["emph", "parbox"]);
    assert_eq!(&text[found[1].options().unwrap()], "t");
    assert_eq!(&text[found[1].argument(0).unwrap()], ".5\\linewidth");
    assert!(syntax.commands_at(at(text, "apart")).is_empty());
    assert_eq!(&text[syntax.commands().next_back().unwrap().whole], "\\verb|}|");
}

#[test]
fn comments_verbatim_text_and_definitions_open_nothing() {
    let text = "% {\n\\url{a%b} \\{ \\\\[2pt] \\def\\be{\\begin{equation}}\\begin{verbatim}{$\\end{verbatim}";
    let syntax = Syntax::of(text.as_bytes());
    assert!(syntax.unclosed().is_empty());
    assert_eq!(&text[syntax.unread_at(at(text, "%b")).unwrap()], "a%b");
}

#[test]
fn what_is_left_open_is_listed() {
    let text = "\\begin{document}\\footnote{a $b\r\n\r\n\\begin{center} $c$\\end{document}";
    let syntax = Syntax::of(text.as_bytes());
    let open: Vec<_> = syntax.unclosed().iter().map(|it| &text[it.clone()]).collect();
    assert_eq!(open, ["{", "$", "\\begin{center}"]);
}

#[test]
fn a_text_may_end_anywhere() {
    let text = "\\begin{a}\\verb*|x|\\url{é}\\é\\lstinline[a]{b}\\x[\\]{}]%\n\n$$\\end {a}\\".as_bytes();
    for end in 0..=text.len() {
        let syntax = Syntax::of(&text[..end]);
        assert!((0..=end).flat_map(|at| syntax.commands_at(at)).all(|it| it.whole.end <= end));
    }
}

#[test]
fn a_stretch_is_split_at_its_own_level_only() {
    let text = "a & \\x{b & c} \\& $d&$ % &\n & {e&} ";
    let syntax = Syntax::of(text.as_bytes());
    let cells = syntax.split(0..text.len(), |piece| matches!(piece, Piece::Byte(_, b'&')));
    let cells: Vec<_> = cells.into_iter().map(|cell| &text[syntax.trimmed(cell)]).collect();
    assert_eq!(cells, ["a", "\\x{b & c} \\& $d&$", "{e&}"]);
}

#[test]
fn a_part_of_a_long_text_is_read_alone_unless_an_environment_runs_out_of_it() {
    let filler = "words\n".repeat(1000);
    let text = format!(
        "\\begin{{document}}{filler}\\begin{{a}}NEAR\\end{{a}}{filler}\\begin{{b}}FAR{filler}\\end{{b}}\\end{{document}}"
    );
    let near = Syntax::around(text.as_bytes(), at(&text, "NEAR")).unwrap();
    assert_eq!(near.environments(), &Syntax::of(text.as_bytes()).environments()[1..2]);
    assert!(["FAR", "\\end{b}"].iter().all(|place| Syntax::around(text.as_bytes(), at(&text, place)).is_none()));
}

#[test]
fn a_very_long_line_is_not_read_for_each_place_in_it() {
    let is_read_alone = |word: &str| Syntax::around(word.repeat(10_000).as_bytes(), 30_000).is_some();
    assert_eq!(["words\n", "words "].map(is_read_alone), [true, false]);
}
