//! The choice of program on the command line, and `quoin pdflatex` in place of the real one.
#![allow(clippy::unwrap_used)]

use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const QUOIN: &str = env!("CARGO_BIN_EXE_quoin");
const EPS: &str = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 0 0 400 200\n0 0 400 200 rectfill\n";

struct Folder(tempfile::TempDir);

struct Outcome {
    status: Option<i32>,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&fs::read(self.path(name)).unwrap()).into()
    }

    /// The folder's `bin` comes first on the `PATH`.
    fn run(&self, program: impl AsRef<Path>, words: &str) -> Outcome {
        let usual = std::env::var_os("PATH").unwrap();
        let path = std::env::join_paths([self.path("bin")].into_iter().chain(std::env::split_paths(&usual))).unwrap();
        let mut command = Command::new(program.as_ref());
        command.args(words.split(' ')).current_dir(self.0.path()).env("PATH", path);
        command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")).env("XDG_CONFIG_HOME", self.path("config"));
        let output = command.output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into();
        Outcome { status: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    fn succeed(&self, program: impl AsRef<Path>, words: &str) -> Outcome {
        let outcome = self.run(program, words);
        assert_eq!(outcome.status, Some(0), "{}{}", outcome.stdout, outcome.stderr);
        outcome
    }
}

fn article(preamble: &str, body: &str) -> String {
    format!("\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

#[test]
fn a_program_that_cannot_do_what_is_asked_is_refused() {
    let folder = Folder::with(&[("a.tex", r"A\bye"), ("b.tex", "%&xetex\nB\\bye")]);
    let cases = [
        ("build a.tex --program pdflatex -o a.dvi", "pdflatex makes no DVI file"),
        ("watch a.tex --program pdftex -o %d.dvi", "pdftex makes no DVI file"),
        ("build a.tex --program xelatex -o a.dvi", "xelatex makes no DVI file. Name a .pdf file"),
        ("build b.tex", "xetex makes no DVI file. Name a .pdf file"),
        ("boxes a.tex --program lualatex", "cannot typeset as lualatex"),
        ("build a.tex --program word", "--program takes pdflatex, xelatex, latex"),
    ];
    for (words, cause) in cases {
        let outcome = folder.run(QUOIN, words);
        assert!(outcome.status == Some(2) && outcome.stderr.contains(cause), "{words}: {}", outcome.stderr);
    }
}

#[test]
fn dvi_output_says_how_to_get_the_final_pages() {
    let folder = Folder::with(&[("a.tex", "% !TEX program = pdftex\nA\\bye"), ("b.tex", r"B\bye")]);
    assert!(folder.succeed(QUOIN, "build a.tex").stderr.ends_with("the pages that pdftex makes, use -o a.pdf\n"));
    assert!(folder.succeed(QUOIN, "boxes a.tex --format plain").stderr.ends_with("makes, leave out --format\n"));
    for words in ["build a.tex --program tex", "build b.tex"] {
        assert_eq!(folder.succeed(QUOIN, words).stderr, "");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_choice_in_the_window_comes_before_the_document() {
    let folder = Folder::with(&[("a.tex", "%&missing\nA\\bye")]);
    assert_eq!(folder.run(QUOIN, "boxes a.tex").status, Some(2));
    let settings =
        serde_json::json!({ "version": 1, "programs": [{ "path": folder.path("a.tex"), "program": "tex" }] });
    folder.write("config/quoin/settings.json", &settings.to_string());
    folder.succeed(QUOIN, "boxes a.tex");
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_is_typeset_in_pdf_mode_unless_it_needs_dvi() {
    let body = r"\ifnum\pdfoutput>0 Portable\else Independent\fi";
    let folder =
        Folder::with(&[("a.tex", &article("", body)), ("b.tex", &article(r"\usepackage[dvips]{color}", body))]);
    folder.write("c.tex", &article(r"\pdfoutput=0", body));
    let cases = [
        ("a.tex", "Portable"),
        ("a.tex --program latex", "Independent"),
        ("b.tex", "Independent"),
        ("c.tex --program pdflatex", "Independent"),
    ];
    for (words, expected) in cases {
        assert!(folder.succeed(QUOIN, &format!("boxes {words}")).stdout.contains(expected), "{words}");
    }
    folder.succeed(QUOIN, "build c.tex --program pdflatex");
    assert!(folder.read("c.pdf").starts_with("%PDF-"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_png_file_shows_a_page_cropped_and_turned() {
    let text = r"\pdfoutput=1 \pdfpagewidth=4in \pdfpageheight=3in \hoffset=-1in \voffset=-1in
        \pdfpageattr{/Rotate 90 /CropBox [0 144 144 216]} \shipout\hbox{\vrule width .5in height .5in}\end";
    let folder = Folder::with(&[("a.tex", text)]);
    folder.succeed(QUOIN, "build a.tex -o a.png --dpi 10");
    let image = image::open(folder.path("a.png")).unwrap().to_luma8();
    assert_eq!((image.dimensions(), image[(8, 1)].0, image[(1, 1)].0), ((10, 20), [0], [255]));
}

#[test]
#[cfg(unix)]
#[ignore = "needs TeX Live, latexmk and Ghostscript"]
fn latexmk_builds_with_a_link_named_pdflatex() {
    let body = r"\section{A}\label{a}See \ref{a}. \includegraphics[width=1cm]{plot}";
    let folder = Folder::with(&[("a.tex", &article(r"\usepackage{graphicx}", body)), ("plot.eps", EPS), ("bin/x", "")]);
    std::os::unix::fs::symlink(QUOIN, folder.path("bin/pdflatex")).unwrap();
    let words = "-pdf -interaction=nonstopmode -file-line-error -halt-on-error -outdir=out -jobname=b a.tex";
    folder.succeed("latexmk", words);
    let (log, size) = (folder.read("out/b.log"), folder.path("out/b.pdf").metadata().unwrap().len());
    assert!(log.contains("Quoin") && log.contains("\n restricted \\write18 enabled.\n"), "{log}");
    assert!(
        log.contains(&format!("Output written on out/b.pdf (1 page, {size} bytes).")) && !log.contains("undefined")
    );
    let record = folder.read("out/b.fls");
    assert!(["INPUT plot.eps", "cmr10.pfb", "OUTPUT out/b.pdf"].iter().all(|line| record.contains(line)), "{record}");
    assert!(folder.succeed("latexmk", words).stdout.contains("Nothing to do"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_draft_leaves_the_file_and_a_fatal_error_removes_it() {
    let folder = Folder::with(&[("a.tex", r"A\bye"), ("b.tex", r"B\vfill\eject\input missing"), ("a.pdf", "old")]);
    folder.succeed(QUOIN, "pdftex -draftmode a");
    folder.succeed(QUOIN, "pdftex -output-format=dvi a");
    assert!(folder.read("a.pdf") == "old" && folder.path("a.dvi").exists());
    let outcome = folder.run(QUOIN, "pdftex -interaction=nonstopmode -jobname=a b");
    assert!(outcome.status == Some(1) && outcome.stdout.contains("no output PDF file produced"));
    assert!(!folder.path("a.pdf").exists());
}

#[test]
#[ignore = "needs TeX Live and Ghostscript"]
fn synctex_finds_lines_and_places() {
    let body = "\\noindent First\nsecond\n\\newpage\\input{part}";
    let part = "Third\n\n\\noindent\\includegraphics[width=2cm]{plot}\nbeside";
    let folder = Folder::with(&[("part.tex", part), ("plot.eps", EPS)]);
    for (preamble, flag, file) in [("", "-synctex=1", "a.synctex.gz"), (r"\synctex=-1", "-8bit", "a.synctex")] {
        folder.write("a.tex", &article(&format!(r"\usepackage{{graphicx}}{preamble}"), body));
        folder.succeed(QUOIN, &format!("pdflatex {flag} a"));
        assert!(folder.path(file).exists());
        let ask = |words: String, field: &str| {
            let answer = folder.succeed("synctex", &words).stdout;
            answer.lines().find_map(|line| line.strip_prefix(field)).expect(&answer).to_owned()
        };
        for (name, line, page) in [("a.tex", 4, "1"), ("a.tex", 5, "1"), ("part.tex", 1, "2"), ("part.tex", 4, "2")] {
            let [found, x, y] = ["Page:", "x:", "y:"].map(|it| ask(format!("view -i {line}:0:{name} -o a.pdf"), it));
            let (x, y) = (x.parse::<f64>().unwrap() + 2.0, y.parse::<f64>().unwrap() - 2.0);
            let [input, back] = ["Input:", "Line:"].map(|it| ask(format!("edit -o {page}:{x}:{y}:a.pdf"), it));
            assert_eq!((&*found, input.ends_with(name), back), (page, true, line.to_string()), "{name}:{line}");
        }
    }
}

#[test]
#[ignore = "needs TeX Live and Ghostscript"]
fn a_scaled_figure_is_ink_of_its_size_on_paper() {
    let body = "\\noindent\n\\includegraphics[width=100pt]{plot}\nbeside";
    let folder = Folder::with(&[("a.tex", &article(r"\usepackage{graphicx}", body)), ("plot.eps", EPS)]);
    let mut settings = quoin_live::Settings::default();
    settings.chooses_program = true;
    let snapshot = quoin_live::build(&folder.path("a.tex"), &settings).unwrap();
    let tree = quoin_live::tree::Tree::of_page(snapshot.pages[0].boxes.as_ref().unwrap());
    let (_, image) = tree.root().descend(|_| true).find(|(_, item)| item.kind().name() == "image").unwrap();
    let [left, top, width, height] = image.area_pt().unwrap();
    assert_eq!([width, height].map(f64::round), [100.0, 50.0]);
    assert_eq!(tree.hit([left + 50.0, top + 25.0]).unwrap().id(), image.id());
    assert_ne!(tree.hit([left + 150.0, top - 50.0]).map(|item| item.id()), image.parent().map(|item| item.id()));
    let line_at = |x: f64| quoin_live::sync::place_at(&snapshot, 0, [left + x, top + 25.0]).unwrap().line;
    assert_eq!([50.0, 150.0].map(line_at), [5, 6]);
}

#[test]
#[ignore = "needs TeX Live with XeTeX"]
fn the_xdv_file_of_the_stand_in_is_converted() {
    let folder = Folder::with(&[("a.tex", &article(r"\usepackage{fontspec}", "Größe"))]);
    folder.succeed(QUOIN, "xelatex -no-pdf -interaction=batchmode a");
    assert!(!folder.path("a.pdf").exists());
    folder.succeed(QUOIN, "build a.xdv -o a.svg");
    folder.succeed(QUOIN, "build a.tex -o b.svg");
    assert!(folder.read("a.svg").contains("Größe") && folder.read("a.svg") == folder.read("b.svg"));
}
