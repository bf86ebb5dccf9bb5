//! Exports, and what other programs make of them.

use std::{fs, io::Read, process::Command};

use flate2::read::ZlibDecoder;
use serde_json::{Value, json};

use super::Folder;

/// Three pages that lead to each other, with a title and an address full of PDF's own punctuation.
pub const LINKED: &str = r"\catcode`\|=0 \def\link#1#2{\special{pdf:bann <</Subtype/Link #1>>}#2\special{pdf:eann}}
\def\anchor#1{\special{pdf:dest (#1) [@thispage /XYZ @xpos @ypos null]}}
\def\go#1{/A<</S/GoTo/D(#1)>>} \def\entry#1#2#3{\special{pdf:outline #1 <</Title(#2)\go{#3}>>}}
{\catcode`\\=12 |gdef|odd{a\) \(b \\ <c>>>}}
\special{pdf:docinfo <</Title(\odd)>>}
\special{pdf:docview <</PageLabels<</Nums[0<</S/r>>1<</S/D>>]>>>>}
\anchor{one}\entry1{Front}{one} \noindent\link{\go{three}}{First}\vfill\eject
\anchor{two}\entry1{Part}{two} Second\vfill\eject
\anchor{three}\entry2{\odd}{three} \noindent\link{\go{one}}{Third} \link{\go{three}}{here}
\link{/A<</S/URI/URI(https://example.org/\odd)>>}{away}\bye";

impl Folder {
    /// Builds `a.tex`, which must give no message.
    pub fn export(&self, output: &str, more: &[&str]) -> Vec<u8> {
        let outcome = self.run(&[&["build", "a.tex", "-o", output], more].concat());
        // Progress is told whenever the machine is slow.
        let messages: Vec<&str> = outcome.stderr.lines().filter(|line| !line.ends_with(" pages exported")).collect();
        assert_eq!((outcome.status, messages), (0, Vec::new()));
        self.bytes(output)
    }

    /// The output of a program that must succeed without complaint.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> String {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output().unwrap();
        let [stdout, stderr] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert!(output.status.success() && stderr.is_empty(), "{program}: {stdout}{stderr}");
        stdout.into()
    }

    /// Checks `a.pdf`, and returns its words and the types of its fonts.
    fn read_pdf(&self) -> (String, Vec<String>) {
        self.tool("qpdf", &["--check", "a.pdf"]);
        let font_type = |line: &str| {
            let columns: Vec<&str> = line.split_whitespace().collect();
            let is_subset = if columns[2] == "1C" { "yes" } else { "no" };
            assert_eq!(columns[4..7], ["yes", is_subset, "yes"], "embedded, subset, Unicode: {line}");
            columns[1..3].join(" ")
        };
        let fonts = self.tool("pdffonts", &["a.pdf"]).lines().skip(2).map(font_type).collect();
        (self.tool("pdftotext", &["-raw", "a.pdf", "-"]).split_whitespace().collect::<Vec<_>>().join(" "), fonts)
    }
}

/// Also counts in a PDF file's object streams.
fn count(bytes: &[u8], part: &str) -> usize {
    let starts = |bytes: &[u8], part: &str| -> Vec<usize> {
        (0..bytes.len()).filter(|&start| bytes[start..].starts_with(part.as_bytes())).collect()
    };
    let mut all = bytes.to_vec();
    for start in starts(bytes, "/ObjStm") {
        let data = start + starts(&bytes[start..], "stream\n")[0] + "stream\n".len();
        ZlibDecoder::new(&bytes[data..]).read_to_end(&mut all).unwrap();
    }
    starts(&all, part).len()
}

#[test]
fn the_same_input_and_clock_give_the_same_bytes() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    folder.export("a.dvi", &[]);
    for name in ["b.pdf", "b.ps", "b.svg", "b.png"] {
        let first = folder.export(name, &["--pages", "3"]);
        assert_eq!(folder.run(&["build", "a.dvi", "-o", name, "--pages", "3"]).status, 0);
        assert!(first == folder.bytes(name), "{name}");
    }
    assert_eq!(count(&folder.bytes("b.pdf"), "/CreationDate(D:20010909014640Z)"), 1);
}

#[test]
fn text_from_the_document_is_escaped() {
    let pdf = Folder::with(&[("a.tex", LINKED)]).export("a.pdf", &[]);
    assert_eq!(count(&pdf, r"/Title(a\) \(b \\ <c>>>)"), 2);
    assert_eq!(count(&pdf, r"/URI(https://example.org/a\)%20\(b%20\\%20<c>>>)"), 1);
}

#[test]
fn links_to_pages_that_are_left_out_go_with_them() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    let counts =
        |pdf: Vec<u8>| ["/Type/Page/", "/Subtype/Link", "(one)", "(Front)", "(Part)"].map(|it| count(&pdf, it));
    assert_eq!(counts(folder.export("a.pdf", &[])), [3, 4, 3, 1, 1]);
    assert_eq!(counts(folder.export("a.pdf", &["--pages", "3"])), [1, 2, 0, 0, 1]);
    assert_eq!(count(&folder.bytes("a.pdf"), "/Nums[0<</S/D/St 2>>]"), 1);
}

#[test]
fn a_page_mark_gives_each_page_a_file() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    for (ending, start) in [("pdf", "%PDF"), ("ps", "%!PS"), ("svg", "<svg"), ("png", "PNG")] {
        assert_eq!(folder.run(&["build", "a.tex", "--pages", "2-", "-o", &format!("p%d.{ending}")]).status, 0);
        let [second, third] = [2, 3].map(|page| folder.bytes(&format!("p{page}.{ending}")));
        assert!(count(&second[..100], start) == 1 && second != third, "{ending}");
        assert!(!folder.0.path().join(format!("p1.{ending}")).exists());
    }
}

#[test]
fn a_failed_export_leaves_the_old_file_whole() {
    let folder = Folder::with(&[("a.tex", LINKED), ("a.pdf", "old"), ("a.svg", "old"), ("a.png", "old")]);
    fs::create_dir(folder.0.path().join("p2.png")).unwrap();
    for (arguments, cause) in [
        (&["a.pdf", "--pages", "9"][..], "the last page is 3"),
        (&["a.svg"], "an SVG file holds one page, and there are 3"),
        (&["a.png", "--pages", "1", "--dpi", "90000"], "too large"),
        (&["nowhere/a.pdf"], "cannot write nowhere/a.pdf"),
        (&["p%d.png", "--pages", "2"], "cannot write p2.png"),
    ] {
        let outcome = folder.run(&[&["build", "a.tex", "-o"], arguments].concat());
        assert!(outcome.status == 2 && outcome.stderr.contains(cause), "{outcome:?}");
    }
    assert_eq!(["a.pdf", "a.svg", "a.png"].map(|name| folder.text(name)), ["old"; 3]);
    assert_eq!(fs::read_dir(&folder.0).unwrap().count(), 5);
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn the_tour_is_a_valid_pdf_with_its_fonts_and_words() {
    let folder = Folder::with(&[("a.tex", quoin_assets::TOUR)]);
    assert_eq!(folder.run(&["build", "a.tex", "-o", "a.pdf"]).status, 0);
    let (words, fonts) = folder.read_pdf();
    assert!(fonts.len() > 5 && fonts.iter().all(|font| font == "Type 1C"), "{fonts:?}");
    // Lines of prose, which have no markup, are on the pages as they are in the source.
    let letters = |text: &str| text.chars().filter(|char| char.is_alphabetic()).collect::<String>();
    let (source, found) = (folder.text("a.tex"), letters(&words));
    let prose: Vec<&str> =
        source.lines().filter(|line| line.len() > 40 && !line.contains(['\\', '%', '$', '&'])).collect();
    let missing: Vec<_> = prose.iter().filter(|line| !found.contains(&letters(line))).collect();
    assert!(prose.len() > 10 && missing.is_empty(), "{missing:?}");
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn ligatures_accents_and_symbols_can_be_copied() {
    let text = r#"\nopagenumbers The office's fluffy ``na\"\i ve'' \'Ecole---\"Ostrich gar\c con (\L\'od\'z).
        $\alpha\le\beta\ne\infty\Longrightarrow x\in A$ and {\tt\char92}\bye"#;
    let folder = Folder::with(&[("a.tex", text)]);
    folder.export("a.pdf", &[]);
    let expected = "The office’s fluffy “naïve” École—Östrich garçon (Łódź). α ≤ β ≠ ∞ ⟹ x ∈ A and \\";
    assert_eq!(folder.read_pdf().0, expected);
    assert_eq!(folder.tool("pdftotext", &["a.pdf", "-"]).split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
#[ignore = "needs qpdf, Poppler and Metafont"]
fn bitmap_fonts_and_boxes_for_missing_fonts_are_embedded_as_text() {
    let folder = Folder::with(&[("a.tex", r"\nopagenumbers\font\a=dots \font\b=lost \a fine bitmaps \b lost\bye")]);
    folder.tool("mf", &[r"\mode=ljfour; batchmode; input cmr10"]);
    folder.tool("gftopk", &["cmr10.600gf", "dots.600pk"]);
    for name in ["dots.tfm", "lost.tfm"] {
        fs::copy(folder.0.path().join("cmr10.tfm"), folder.0.path().join(name)).unwrap();
    }
    let outcome = folder.run(&["build", "a.tex", "-o", "a.pdf"]);
    assert!(outcome.status == 0 && outcome.stderr.contains("font lost cannot be drawn"), "{outcome:?}");
    assert_eq!(folder.read_pdf(), ("fine bitmaps lost".into(), vec!["Type 3".into(); 2]));
}

#[test]
#[ignore = "needs qpdf and Poppler"]
fn other_programs_read_the_title_outline_and_links() {
    let folder = Folder::with(&[("a.tex", LINKED)]);
    folder.export("a.pdf", &["--pages", "2-3"]);
    assert_eq!(folder.read_pdf().0, "Second 2 Third here away 3");
    assert!(folder.tool("pdfinfo", &["a.pdf"]).contains(r" a) (b \ <c>>>"));
    let structure: Value = serde_json::from_str(&folder.tool("qpdf", &["--json", "a.pdf"])).unwrap();
    let summary = |entry: &Value| json!([entry["title"], entry["destpageposfrom1"]]);
    let part = &structure["outlines"][0];
    assert_eq!([summary(part), summary(&part["kids"][0])], [json!(["Part", 1]), json!([r"a) (b \ <c>>>", 2])]);
}

#[test]
fn some_pages_of_a_dvi_file_have_the_date_of_the_whole() {
    let folder = Folder::with(&[("a.tex", r"One\vfill\eject \day=20 Two\bye")]);
    assert_eq!(count(&folder.export("a.dvi", &["--pages", "2"]), "TeX output 2001.09.09:0146"), 1);
}
