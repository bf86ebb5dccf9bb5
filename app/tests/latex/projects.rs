//! What real projects have in them: further indexes, odd databases, pasted text, and figures from many programs.

use super::*;

const EPS: &str = "%!PS\n%%BoundingBox: 300 400 380 440\n300 400 80 40 rectfill\nshowpage\n";

impl Project {
    /// Builds `a.tex` as a PDF file beside the folder, and returns its problems as `FILE:LINE MESSAGE`.
    fn export(&self, flags: &[&str]) -> Vec<String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
        command.args(["build", "a.tex", "--json", "-o", "../out.pdf"]).args(flags).current_dir(&self.folder);
        let output = command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).output().unwrap();
        assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
        let events = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map(Result::unwrap);
        let describe = |event: Value| {
            format!("{}:{} {}", event["file"].as_str().unwrap_or_default(), event["line"], event["message"])
        };
        events.filter(|event| event["event"] == "diagnostic").map(describe).collect()
    }

    /// What one of Poppler's programs prints about that file.
    fn read_export(&self, program: &str, arguments: &[&str]) -> Vec<u8> {
        Command::new(program).args(arguments).current_dir(&self.folder).output().unwrap().stdout
    }

    fn exported_text(&self) -> String {
        let text = String::from_utf8(self.read_export("pdftotext", &["../out.pdf", "-"])).unwrap();
        Vec::from_iter(text.split_whitespace()).join(" ")
    }

    /// The dark area of its first page, in square points.
    fn exported_ink(&self) -> usize {
        self.read_export("pdftoppm", &["-gray", "-r", "72", "../out.pdf"]).iter().filter(|&&grey| grey < 128).count()
    }
}

#[track_caller]
fn assert_shows(text: &str, others: &[(&str, &str)], expected: &str) {
    let project = Project::new(&[&[("a.tex", text)], others].concat());
    let problems = project.export(&[]);
    assert!(problems.iter().all(|problem| problem.contains("has changed")), "{problems:?}");
    assert!(project.exported_text().contains(expected), "{}", project.exported_text());
}

#[test]
#[ignore = "needs TeX Live and Poppler"]
fn further_indexes_and_glossaries_are_sorted() {
    let cases = [
        (r"\usepackage{index}\newindex{t}{tdx}{tnd}{Tools}", r"A\index[t]{quoin}\printindex[t]", "Tools quoin, 1"),
        (
            r"\usepackage{splitidx}\makeindex\newindex[Tools]{t}\newindex[Rest]{idx}",
            r"A\sindex[t]{quoin}\index{ink}\printindex*",
            "Tools quoin, 1 2 Rest ink, 1",
        ),
        (
            r"\usepackage[splitindex]{imakeidx}\makeindex[name=t,title=Tools]",
            r"A\index[t]{quoin}\printindex[t]",
            "Tools quoin, 1",
        ),
        (r"\usepackage{nomentbl}\makenomenclature", r"A\nomenclature[A]{w}{width}{pt}{L}\printnomenclature", "w width"),
    ];
    cases.iter().for_each(|(preamble, body, expected)| assert_shows(&article(preamble, body), &[], expected));
    let memoir = article(r"\makeglossary", r"A\glossary{em}{a width}\printglossary").replace("article", "memoir");
    assert_shows(&memoir, &[], "Glossary em a width");
}

#[test]
#[ignore = "needs TeX Live, Biber and Poppler"]
fn a_database_may_have_an_ampersand_in_its_name() {
    let text = article(r"\usepackage{biblatex}\addbibresource{Q&A.bib}", r"\cite{knuth}\printbibliography");
    assert_shows(&text, &[("Q&A.bib", REFERENCES)], "Digital Typography");
}

#[test]
#[ignore = "needs TeX Live, Biber and Poppler"]
fn a_fault_in_a_database_is_placed_there() {
    let database = b"@book{knuth, author={A},\n title={Ink & paper},\n publisher={Pr\xe9s},\n year=1}\n";
    let biblatex = article(r"\usepackage{biblatex}\addbibresource{refs.bib}", r"\cite{knuth}\printbibliography");
    for text in [citing("plain"), biblatex] {
        let project = Project::new(&[("a.tex", &text)]);
        fs::write(project.folder.join("refs.bib"), database).unwrap();
        let problems = project.export(&[]);
        for (place, words) in [("refs.bib:2 ", "Misplaced alignment tab"), ("refs.bib:3 ", "is not UTF-8")] {
            assert!(problems.iter().any(|it| it.starts_with(place) && it.contains(words)), "{problems:?}");
        }
        assert!(project.exported_text().contains("Ink paper"), "{}", project.exported_text());
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_no_break_space_between_fields_is_named() {
    let database = "@book{knuth, author={A}, publisher={P}, year=1,\n\u{a0}title={T}}\n";
    let problems = problems(&[("a.tex", &citing("plain")), ("refs.bib", database)]);
    assert!(problems[0].contains("refs.bib:2") && problems[0].contains("no-break space"), "{problems:?}");
}

#[test]
#[ignore = "needs TeX Live"]
fn a_combining_accent_is_joined_only_where_latex_would_refuse_it() {
    let body = "\\tableofcontents\n\\section{Fe\u{301}e}\nAVA\u{303} fi\u{301}n \\emph{u\u{308}} pa\u{131}\u{301}s";
    let apart = Project::new(&[("a.tex", &article("", body))]).build("a.tex");
    let warning = |line, letter| {
        format!(
            "latex-warning a.tex:{line} The accent of “{letter}” is a combining character of its own, which pdflatex refuses"
        )
    };
    assert_eq!((apart.status, apart.problems), (Some(0), vec![warning(5, 'é'), warning(6, 'Ã')]));
    let mended = article("", "\\tableofcontents\n\\section{Fée}\nAVÃ fín \\emph{ü} país");
    assert!(apart.dvi == Project::new(&[("a.tex", &mended)]).by_hand("a", &[]), "the pages differ from TeX Live's");

    let declared = article(r"\DeclareUnicodeCharacter{0301}{!}", "e\u{301}\\label{u\u{308}}\\pageref{u\u{308}}");
    Project::new(&[("a.tex", &declared)]).assert_equals_tex_live("a", &[]);
}

#[test]
#[ignore = "needs TeX Live, Ghostscript and Poppler"]
fn eps_that_does_not_call_itself_so_is_shown_under_any_name() {
    let text = article(r"\usepackage{graphicx}\pagestyle{empty}", r"\includegraphics{a) b.eps}");
    for (eps, program) in [(EPS, "pdflatex"), (EPS, "latex"), (&format!("\x04{EPS}\x04"), "latex")] {
        let project = Project::new(&[("a.tex", &text), ("a) b.eps", eps)]);
        assert_eq!(project.export(&["--program", program]), [""; 0]);
        assert!((3000..3500).contains(&project.exported_ink()), "{program}: {}", project.exported_ink());
    }
}

#[test]
#[ignore = "needs TeX Live, Ghostscript and Poppler"]
fn eps_that_the_document_writes_is_shown() {
    let preamble = format!("\\usepackage{{graphicx}}\\begin{{filecontents*}}{{b.eps}}\n{EPS}\\end{{filecontents*}}");
    let project = Project::new(&[("a.tex", &article(&preamble, r"\includegraphics{b}"))]);
    for program in ["pdflatex", "latex"] {
        assert_eq!(project.export(&["--program", program]), [""; 0]);
        assert!(project.exported_ink() > 3000, "{program}");
    }
}

#[test]
#[ignore = "needs TeX Live and Poppler"]
fn a_pdf_file_that_the_document_writes_is_measured_and_shown_in_dvi_mode() {
    let pdf = "%PDF-1.4\n1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj\n2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj\n\
               3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 60 60]/Contents 4 0 R>>endobj\n\
               4 0 obj<</Length 15>>stream\n0 0 60 60 re f\nendstream endobj\ntrailer<</Root 1 0 R>>\n";
    let preamble = format!("\\usepackage{{graphicx}}\\begin{{filecontents*}}{{b.pdf}}\n{pdf}\\end{{filecontents*}}");
    let project = Project::new(&[("a.tex", &article(&preamble, r"\includegraphics{b.pdf}"))]);
    assert_eq!(project.export(&["--program", "latex"]), [""; 0]);
    assert!(project.exported_ink() > 3000);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_photograph_that_viewers_turn_is_warned_of() {
    let project = Project::new(&[("a.tex", &article(r"\usepackage{graphicx}", r"\includegraphics{photo}"))]);
    let plain = include_bytes!("../random/seeds/cmyk.jpg");
    for (orientation, count) in [(1, 0), (6, 1)] {
        let tag =
            [&b"\xff\xe1\0\x22Exif\0\0MM\0*\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0"[..], &[orientation], &[0; 6]];
        fs::write(project.folder.join("photo.jpg"), [&plain[..2], &tag.concat(), &plain[2..]].concat()).unwrap();
        let problems = project.export(&[]);
        assert_eq!(problems.len(), count, "{problems:?}");
        assert!(problems.iter().all(|it| it.starts_with("a.tex:4 ") && it.contains("clockwise")), "{problems:?}");
    }
}

#[test]
#[ignore = "needs TeX Live and Poppler"]
fn an_externalised_picture_is_drawn_even_if_an_old_one_is_on_disk() {
    let preamble = r"\usepackage{tikz}\usetikzlibrary{external}\tikzexternalize";
    let text =
        article(preamble, r"\tikz\node{Old};~\begin{tikzpicture}[a/.style={#1}]\node[a=red]{new};\end{tikzpicture}");
    assert_shows(&text, &[("a-figure0.pdf", "stale"), ("a-figure0.md5", "%")], "Old new");
}

#[cfg(unix)]
#[test]
#[ignore = "needs TeX Live"]
fn the_null_device_exists() {
    let text = article("", r"\IfFileExists{/dev/null}{Yes}{No}\input{/dev/null}");
    Project::new(&[("a.tex", &text)]).assert_equals_tex_live("a", &[]);
}
