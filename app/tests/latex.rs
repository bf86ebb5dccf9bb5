//! LaTeX documents through `quoin build`, with the installed TeX Live's packages and tools.
#![allow(clippy::unwrap_used)]

#[cfg(unix)]
#[path = "latex/commands.rs"]
mod commands;
#[path = "latex/companions.rs"]
mod companions;
#[path = "latex/drivers.rs"]
mod drivers;
#[path = "latex/projects.rs"]
mod projects;

use std::{collections::BTreeSet, fs, path::PathBuf, process::Command};

use serde_json::Value;

const REFERENCES: &str =
    "@book{knuth, author={Donald Knuth}, title={Digital Typography}, publisher={CSLI}, year=1999}\n";

struct Project {
    _home: tempfile::TempDir,
    folder: PathBuf,
}

struct Built {
    status: Option<i32>,
    /// Each as `KIND FILE:LINE MESSAGE`.
    problems: Vec<String>,
    dvi: Vec<u8>,
}

impl Project {
    fn new(files: &[(&str, &str)]) -> Project {
        let home = tempfile::tempdir().unwrap();
        let folder = home.path().join("mes travaux d'été");
        for (name, text) in files {
            fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            fs::write(folder.join(name), text).unwrap();
        }
        Project { _home: home, folder }
    }

    fn files(&self) -> BTreeSet<PathBuf> {
        let (mut found, mut folders) = (BTreeSet::new(), vec![self.folder.clone()]);
        while let Some(folder) = folders.pop() {
            for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
                folders.extend(path.is_dir().then(|| path.clone()));
                found.insert(path);
            }
        }
        found
    }

    fn build(&self, root: &str) -> Built {
        self.build_with(root, |_| {})
    }

    fn build_with(&self, root: &str, prepare: impl FnOnce(&mut Command)) -> Built {
        let (before, out) = (self.files(), self.folder.with_file_name("out.dvi"));
        let mut command = Command::new(env!("CARGO_BIN_EXE_quoin"));
        command.args(["build", "--json", "-o"]).arg(&out).arg(self.folder.join(root));
        command.envs([("SOURCE_DATE_EPOCH", "1700000000"), ("FORCE_SOURCE_DATE", "1")]);
        prepare(command.env("XDG_CACHE_HOME", env!("CARGO_TARGET_TMPDIR")));
        let output = command.output().unwrap();
        assert_ne!(output.status.code(), Some(2), "{}", String::from_utf8_lossy(&output.stderr));
        assert_eq!(self.files(), before, "something was left beside the source");
        let events = serde_json::Deserializer::from_slice(&output.stdout).into_iter::<Value>().map(Result::unwrap);
        let problems = events.filter(|event| event["event"] == "diagnostic").map(|event| {
            let text = |field: &str| event[field].as_str().unwrap_or_default().to_owned();
            format!("{} {}:{} {}", text("kind"), text("file"), event["line"], text("message"))
        });
        Built { status: output.status.code(), problems: problems.collect(), dvi: fs::read(out).unwrap_or_default() }
    }

    /// What these commands of TeX Live's make. It leaves their files in the folder.
    fn by_hand(&self, job: &str, commands: &[&[&str]]) -> Vec<u8> {
        let latex: &[&str] = &["latex", "-interaction=nonstopmode", &format!("./{job}.tex")];
        for words in [&[latex], commands, &[latex; 3]].concat() {
            let mut command = Command::new(words[0]);
            command.envs([("SOURCE_DATE_EPOCH", "1700000000"), ("FORCE_SOURCE_DATE", "1")]);
            let output = command.args(&words[1..]).current_dir(&self.folder).output().unwrap();
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
        }
        fs::read(self.folder.join(format!("{job}.dvi"))).unwrap()
    }

    #[track_caller]
    fn assert_equals_tex_live(&self, job: &str, commands: &[&[&str]]) {
        let built = self.build(&format!("{job}.tex"));
        assert_eq!((built.status, built.problems), (Some(0), vec![]));
        assert!(built.dvi == self.by_hand(job, commands), "the pages differ from TeX Live's");
    }
}

fn article(preamble: &str, body: &str) -> String {
    format!("\\documentclass{{article}}\n{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n")
}

fn problems(files: &[(&str, &str)]) -> Vec<String> {
    Project::new(files).build(files[0].0).problems
}

fn citing(style: &str) -> String {
    article("", &format!("\\cite{{knuth}}\n\\bibliographystyle{{{style}}}\n\\bibliography{{refs}}"))
}

#[test]
#[ignore = "needs TeX Live"]
fn an_article_with_contents_citations_and_an_index_takes_one_build() {
    let body = "\\tableofcontents\n\\include{parts/première partie}\n\\input{parts/two}\n\
                \\bibliographystyle{plain}\\bibliography{-data/refs}\n\\printindex";
    let project = Project::new(&[
        ("my paper.tex", &article("\\usepackage{makeidx}\\makeindex", body)),
        ("parts/première partie.tex", "\\section{Type}\\label{one}Quoins\\index{quoin} \\cite{knuth}, \\ref{two}."),
        ("parts/two.tex", "\\section{Locking up}\\label{two}A chase\\index{chase}, as on page \\pageref{one}."),
        ("-data/refs.bib", REFERENCES),
    ]);
    let built = project.build("my paper.tex");
    assert_eq!((built.status, built.problems), (Some(0), vec![]));
    // BibTeX itself cannot follow a name in quotes.
    let aux = "\\citation{knuth}\n\\bibstyle{plain}\n\\bibdata{-data/refs}\n";
    fs::write(project.folder.join("cited.aux"), aux).unwrap();
    let commands: [&[&str]; 3] =
        [&["bibtex", "cited"], &["cp", "cited.bbl", "my paper.bbl"], &["makeindex", "my paper.idx"]];
    assert!(built.dvi == project.by_hand("my paper", &commands), "the pages differ from TeX Live's");
}

#[test]
#[ignore = "needs TeX Live"]
fn glossaries_nomenclatures_and_styled_indexes_are_sorted() {
    let preamble = "\\usepackage{imakeidx,nomencl,glossaries}\\makeindex[options=-s heads.ist]\\makenomenclature\n\
                    \\makeglossaries\\newglossaryentry{em}{name=em,description={a width}}";
    let body = "\\gls{em}\\index{sort}\\nomenclature{$b$}{badness}\\printglossaries\\printnomenclature\\printindex";
    let project = Project::new(&[("-a.tex", &article(preamble, body)), ("heads.ist", "headings_flag 1\n")]);
    let commands: [&[&str]; 3] = [
        &["makeindex", "-s", "heads.ist", "./-a.idx"],
        &["makeindex", "-s", "./-a.ist", "-o", "./-a.gls", "./-a.glo"],
        &["makeindex", "-s", "nomencl.ist", "-o", "./-a.nls", "./-a.nlo"],
    ];
    project.assert_equals_tex_live("-a", &commands);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_database_that_the_document_writes_settles() {
    let text = format!("\\begin{{filecontents}}{{refs.bib}}\n{REFERENCES}\\end{{filecontents}}\n{}", citing("alpha"));
    Project::new(&[("a.tex", &text)]).assert_equals_tex_live("a", &[&["bibtex", "a"]]);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_finished_bibliography_stands_in_for_a_missing_database() {
    let made = "\\begin{thebibliography}{1}\\bibitem{knuth} Knuth.\\end{thebibliography}";
    Project::new(&[("a.tex", &citing("plain")), ("a.bbl", made)]).assert_equals_tex_live("a", &[]);
    let lacking = problems(&[("a.tex", &citing("plain"))]);
    assert!(lacking[1].starts_with("tool-error a.tex:6 bibtex:") && lacking[1].contains("refs.bib"), "{lacking:?}");
}

#[test]
#[ignore = "needs TeX Live"]
fn the_tools_complaints_are_placed() {
    let body = "\\cite{a,b}\n\\index{x@y@z}\\bibliographystyle{plain}\\bibliography{refs}\\printindex";
    let database = "\n@article{a, author={A, B, C, D}, title={T}, year=1}\n@misc{b, author={B}\n title={T}}\n";
    let project =
        Project::new(&[("a.tex", &article("\\usepackage{makeidx}\\makeindex", body)), ("refs.bib", database)]);
    let built = project.build("a.tex");
    let expected = [
        "tool-error refs.bib:4 bibtex: I was expecting a `,' or a `}'",
        "tool-error refs.bib:2 bibtex: Too many commas in name 1 of \"A, B, C, D\" for entry a",
        "tool-warning refs.bib:2 bibtex: empty journal in a",
        "tool-error a.tex:5 makeindex: Extra `@' at position 4 of first argument, in “x@y@z”",
    ];
    assert_eq!((built.status, built.problems), (Some(1), expected.map(String::from).into()));
}

#[cfg(unix)]
#[test]
#[ignore = "needs TeX Live"]
fn a_missing_tool_is_named() {
    let project = Project::new(&[("a.tex", &citing("plain")), ("refs.bib", REFERENCES)]);
    let path = std::env::var_os("PATH").unwrap();
    let finder = std::env::split_paths(&path).map(|folder| folder.join("kpsewhich")).find(|file| file.exists());
    let programs = tempfile::tempdir().unwrap();
    std::os::unix::fs::symlink(finder.unwrap(), programs.path().join("kpsewhich")).unwrap();
    let built = project.build_with("a.tex", |command| _ = command.env("PATH", programs.path()));
    assert_eq!(
        built.problems[1],
        "missing-tool a.tex:6 a.bbl was not made: bibtex is not installed, or is not on the PATH"
    );
}

#[test]
#[ignore = "needs TeX Live"]
fn messages_are_placed_in_the_users_files() {
    let preamble = "\\usepackage{mine}\n% Comment\n\\usepackage[nosuch]{color}\n\\usepackage{amsmath}";
    let part = "\\label{a}\\label{a}\n\\footnote{One\n\\ref{gone} two\nthree}\\cite{lost}\n\\begin{nope}\\end{nope}\n\
                \\begin{align}x\\\\\n\\ref{away}\\\\\ny\\end{align}\n\\complain";
    let package = "\\PackageWarning{mine}{Two\\MessageBreak lines}\\def\\complain{\\ClassError{memo}{No}{Help}}";
    let root = article(preamble, "\\input{one}\\include{absent}");
    let expected = [
        "package-warning a.tex:2 Package mine: Two lines",
        "latex-error a.tex:4 Unknown option `nosuch' for package `color'",
        "latex-warning one.tex:1 Label `a' multiply defined",
        "undefined-reference one.tex:3 Reference `gone' on page 1 undefined",
        "undefined-citation one.tex:4 Citation `lost' on page 1 undefined",
        "latex-error one.tex:5 Environment nope undefined",
        "latex-error one.tex:5 \\begin{document} ended by \\end{nope}",
        "undefined-reference one.tex:7 Reference `away' on page 1 undefined",
        "class-error one.tex:9 Class memo: No",
        "latex-warning a.tex:7 File `absent.tex' not found",
    ];
    assert_eq!(problems(&[("a.tex", &root), ("one.tex", part), ("mine.sty", package)]), expected);
}

#[test]
#[ignore = "needs TeX Live"]
fn a_run_that_cannot_go_on_has_one_message() {
    let missing = problems(&[("a.tex", &article("\\usepackage{nosuchpackage}\n", "A"))]);
    assert_eq!(missing, ["latex-error a.tex:2 File `nosuchpackage.sty' not found"]);
    let demands = ["\\usepackage{fontspec}", "\\usepackage{iftex}\\RequireXeTeX", "\\usepackage{unicode-math}"];
    for demand in demands {
        let expected = "wrong-engine a.tex:2 This document needs XeTeX, and is being typeset as another program";
        assert_eq!(problems(&[("a.tex", &article(demand, "A"))]), [expected], "{demand}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_demand_for_pdf_mode_is_placed_at_its_cause() {
    let cases = [
        (format!("\\pdfoutput=1\n{}", article("\\usepackage{xcolor}", "A")), 1, "\\pdfoutput=1"),
        (article("\\pdfoutput=1", "A"), 2, "\\pdfoutput=1"),
        (article("", "\\pdfliteral{q Q}"), 4, "\\pdfliteral"),
    ];
    for (text, line, cause) in cases {
        let expected = format!("wrong-engine a.tex:{line} This document asks for pdfTeX's PDF mode, with {cause}");
        assert_eq!(problems(&[("a.tex", &text)]), [expected]);
    }
}

#[test]
fn commands_in_an_argument_are_placed_where_they_were_typed() {
    let text = "\\long\\def\\wrap#1{#1}\\def\\mine{\\oops}\\wrap{One\n\n% Note\n\\hbox to 0pt{\\vrule width 9pt}two\n\\oops\n\
                three\n\\mine\n}\\bye";
    let expected = [
        "overfull-hbox a.tex:4 Overfull \\hbox (9.0pt too wide)",
        "error a.tex:5 Undefined control sequence",
        "error a.tex:7 Undefined control sequence",
    ];
    assert_eq!(problems(&[("a.tex", text)]), expected);
}

#[cfg(unix)]
#[test]
fn biber_gets_its_databases_and_its_complaints_are_placed() {
    use std::os::unix::fs::PermissionsExt;

    let text = "\\immediate\\openout1=a.bcf \\immediate\\write1{<bcf:datasource type=\"file\">my refs.bib</bcf:datasource>}\n\
                \\openin1=a.bbl \\ifeof1 \\else\\input a.bbl \\fi\\bye";
    let biber = "#!/bin/sh\ngrep -q '>quoin-0.bib<' \"$2\" && cp quoin-0.bib quoin.bbl\n\
                 echo \"INFO - Found BibTeX data source 'quoin-0.bib'\"\n\
                 echo 'ERROR - BibTeX subsystem: /tmp/copy.utf8, line 2, syntax error: found x'\n";
    let project = Project::new(&[("a.tex", text), ("my refs.bib", "\\special{src:Cited}\n\n"), ("bin/biber", biber)]);
    fs::set_permissions(project.folder.join("bin/biber"), fs::Permissions::from_mode(0o755)).unwrap();
    let path = std::env::join_paths([project.folder.join("bin"), "/usr/bin".into(), "/bin".into()]).unwrap();
    let built = project.build_with("a.tex", |command| _ = command.env("PATH", path));
    assert_eq!(built.problems, ["tool-error my refs.bib:2 biber: syntax error: found x"]);
    assert!(built.dvi.windows(5).any(|bytes| bytes == b"Cited"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_subfile_builds_in_its_document_and_alone() {
    let part = "\\documentclass[../main.tex]{subfiles}\n\\begin{document}\n\\input{text}\n\\end{document}\n";
    let root = article("\\usepackage{subfiles}\\newcommand\\word{Word}", "\\subfile{parts/one}");
    let project = Project::new(&[("main.tex", &root), ("parts/one.tex", part), ("parts/text.tex", "\\word\n\\ref{x}")]);
    let undefined = |file| [format!("undefined-reference {file}:2 Reference `x' on page 1 undefined")];
    assert_eq!(project.build("main.tex").problems, undefined("parts/text.tex"));
    assert_eq!(project.build("parts/one.tex").problems, undefined("text.tex"));
}

#[test]
#[ignore = "needs TeX Live"]
fn a_bibliography_replaces_the_stand_in_that_bibtopic_writes() {
    let body = r"\cite{knuth}\bibliographystyle{plain}\begin{btSect}{refs}\btPrintCited\end{btSect}";
    let project = Project::new(&[("a.tex", &article(r"\usepackage{bibtopic}", body)), ("refs.bib", REFERENCES)]);
    assert_eq!(project.build("a.tex").problems, [""; 0]);
}
