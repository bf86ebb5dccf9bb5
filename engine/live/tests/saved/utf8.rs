//! UTF-8 in plain documents.

use unicode_normalization::UnicodeNormalization;

use super::{Folder, build, dvi, problems, typeset};

fn assert_same(typed: &str, spelled: &str) {
    let expected = typeset(format!("{spelled}\n\\bye"));
    for form in [typed.nfc().collect::<String>(), typed.nfd().collect()] {
        let snapshot = typeset(format!("{form}\n\\bye"));
        assert_eq!(problems(&snapshot), [""; 0], "{form}");
        assert!(dvi(&snapshot) == dvi(&expected), "{form}");
    }
}

#[test]
fn text_is_set_as_its_spelling() {
    assert_same(
        "École, naïve café, Väinö, fiancée, définí, Erdős, Dvořák, garçon, Çà, señor, Gödel, ā ğ ż ṭ ḇ ậ ů.",
        r#"\'Ecole, na\"\i ve caf\'e, V\"ain\"o, fianc\'ee, d\'efin\'\i, Erd\H os, Dvo\v r\'ak, gar\c con, \c C\`a,
           se\~nor, G\"odel, \=a \u g \.z \d t \b b \d{\^a} {\accent23u}."#,
    );
    assert_same(
        "Straße, Cæsar, Vø, Œuvre, Łódź, mały, Ångström, på, ǽ, \\'ı.",
        r#"Stra\ss e, C\ae sar, V\o, \OE uvre, \L\'od\'z, ma\l y, \AA ngstr\"om, p\aa, \'\ae, \'\i."#,
    );
    assert_same(
        "“Off.” It’s ‘stuff’ 1–2—so… Dr.\u{a0}No ¿a? ¡b! §1 ©, hy\u{ad}phen, “‘a’” b!“",
        r"``Off.'' It's `stuff' 1--2---so\dots{} Dr.~No ?`a? !`b! \S1 \copyright, hy\-phen, ``{}`a'{}'' b!{}``",
    );
    assert_same("An α, 20°, m², ≤", r"An $\alpha$, 20$^\circ$, m$^2$, $\leq$");
}

#[test]
fn math_is_set_as_its_spelling() {
    assert_same(
        r"$α+Ω≤x^β_γ×∞≠a−b→c∈∅∉…$ $$∑_{i}^π∫\left⟨\hat θ\over x̂\right⟩\bigl‖f′′x⁻¹y₂é$$",
        r"$\alpha+\Omega\leq x^\beta_\gamma\times\infty\neq a-b\to c\in\emptyset\notin\ldots$
          $$\sum_{i}^\pi\int\left\langle\hat\theta\over\hat x\right\rangle\bigl\|f''x^{-1}y_2\acute e$$",
    );
}

#[test]
fn every_character_is_set_or_reported_in_text_and_in_math() {
    let ranges = ['\u{a0}'..='\u{3ff}', '\u{1e00}'..='\u{1eff}', '\u{2000}'..='\u{232a}', '\u{25b0}'..='\u{2a3f}'];
    let lines: String = ranges.into_iter().flatten().map(|it| format!("\\try{{{it}}}\n")).collect();
    let snapshot = typeset(format!("\\def\\try#1{{\\setbox0\\hbox{{ #1 $ #1$}}}}\n{lines}\\bye"));
    let other: Vec<_> = problems(&snapshot).into_iter().filter(|it| !it.contains("plain TeX has no")).collect();
    assert_eq!(other, [""; 0]);
}

#[test]
fn macros_files_and_verbatim_text_get_whole_characters() {
    assert_same(
        r"\def\two#1#2{(#2,#1)}\two éü $\two αβ$ \uppercase{été ø} \lowercase{ÉÇ} \edef\a{é}\a
          \expandafter\def\csname é\endcsname{x}\csname é\endcsname \halign{é#&#\cr à&ü\cr}",
        r#"(\"u,\'e) $(\beta,\alpha)$ \'ET\'E \O{} \'e\c c \'ex\halign{\'e#&#\cr \`a&\"u\cr}"#,
    );
    assert_same(r"\immediate\openout1=été \immediate\write1{Noël’s}\immediate\closeout1 \input été ", r#"No\"el's"#);
    assert_same(r"{\tt\def\do#1{\catcode`#1=12 }\catcode`\~=12 \do\$\do\^ $é^~}", r"{\tt\$\'e\char`\^\char`\~}");
    assert_same(r"\def\l{x}\def\H{y}\def\c{z}\font\ss=cmss10 łőçß", r"\l\H o\c c\ss");
    let folder = Folder::new();
    folder.write("résumé.tex", "Text");
    assert_eq!(problems(&build(&folder, "a.tex", r"\input résumé \bye")), [""; 0]);
}

#[test]
fn a_document_that_handles_the_bytes_itself_is_left_alone() {
    let same = |own: &str, result: &str| {
        assert!(dvi(&typeset(format!(r"{own}\bye"))) == dvi(&typeset(format!(r"{result}\bye"))), "{own}");
    };
    same(r#"\catcode"C3=13 \def^^c3#1{[\number`#1]}é"#, "[169]");
    same(r#"\catcode"C3=9 \catcode"A9=9 aéb"#, "ab");
    same(r#"\mathcode"C3="0141 \mathcode"A9="0142 $é$"#, "$AB$");
    same(r"a{\nullfont é}", "a");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_font_that_has_the_bytes_sets_them() {
    let [typed, bytes] = ["é", r"\char195\char169"].map(|text| typeset(format!(r"\font\x=ecrm1000 \x {text}\bye")));
    assert!(dvi(&typed) == dvi(&bytes));
}

#[test]
fn what_cannot_be_set_is_reported_once_with_its_place() {
    let snapshot = typeset("Café ☃ x\n\\underbar {é 中} $é+ℝ$ ą\n\\bye");
    let expected = [
        "a.tex:1:6 Missing character: plain TeX has no ☃ (U+2603), so it is left out",
        "a.tex:2:14 Missing character: plain TeX has no 中 (U+4E2D), so it is left out",
        "a.tex:2:20 Missing character: plain TeX has no ℝ (U+211D), so it is left out",
        "a.tex:2:23 Missing character: plain TeX has no ą (U+0105), so it is set as a",
    ];
    assert_eq!(problems(&snapshot), expected);
    assert_eq!((snapshot.verdict, snapshot.diagnostics[0].page), (quoin_live::Verdict::Warnings, Some(1)));
}

#[test]
fn a_legacy_encoding_is_named_as_the_cause() {
    let found = problems(&typeset(b"Un\ncaf\xe9 \x93noir\n\\bye"));
    assert_eq!(found.len(), 2);
    for (problem, place) in found.iter().zip(["a.tex:2:4 ", "a.tex:2:6 "]) {
        assert!(problem.starts_with(place) && problem.contains("legacy encoding"), "{problem}");
    }
    assert!(!problems(&typeset(r"\char233 \bye"))[0].contains("legacy"));
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_is_told_of_a_legacy_encoding_unless_it_is_declared() {
    let text = |preamble: &[u8]| {
        [br"\documentclass{article}", preamble, b"\\begin{document}\ncaf\xe9 au lait\\end{document}"].concat()
    };
    assert!(problems(&typeset(text(b"")))[0].contains("legacy encoding"));
    assert_eq!(problems(&typeset(text(br"\usepackage[latin1]{inputenc}"))), [""; 0]);
}
