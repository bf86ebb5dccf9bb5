//! Lookups in trees that the tests lay out, and in the installed one.
#![allow(clippy::unwrap_used)]

use std::{fs, path::Path, process::Command};

use quoin_texmf::{Finder, Kind};

struct Disk(tempfile::TempDir);

impl Disk {
    fn with(files: &[&str]) -> Disk {
        let disk = Disk(tempfile::tempdir().unwrap());
        files.iter().chain(&["doc/main.tex"]).for_each(|file| disk.write(file, ""));
        disk
    }

    /// In texts and variables, `@` stands for the top folder.
    fn write(&self, file: &str, text: &str) {
        let path = self.0.path().join(file);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text.replace('@', self.top())).unwrap();
    }

    fn top(&self) -> &str {
        self.0.path().to_str().unwrap()
    }

    fn find(&self, program: &str, variables: &[(&str, &str)], name: &str, kind: Kind) -> String {
        let variables = variables.iter().map(|(name, value)| (name.to_string(), value.replace('@', self.top())));
        let found = Finder::with_environment(self.0.path().join("doc"), program, variables).find(name.as_ref(), kind);
        found
            .map_or_else(|error| error.to_string(), |found| found.name().display().to_string())
            .replace(self.top(), "@")
    }

    fn source(&self, variables: &[(&str, &str)], name: &str) -> String {
        self.find("tex", variables, name, Kind::Source)
    }
}

const NO_TREES: &[(&str, &str)] = &[("QUOIN_TEXMF", "")];

#[test]
fn the_folder_comes_first_then_texinputs_then_trees_then_the_bundle() {
    let files = ["doc/null.tex", "inputs/null.tex", "tree/tex/generic/a/null.tex"];
    let disk = Disk::with(&files);
    let variables = [("TEXINPUTS", "@/inputs"), ("QUOIN_TEXMF", "@/tree")];
    for (file, expected) in files.iter().zip(["./null.tex", "@/inputs/null.tex", "@/tree/tex/generic/a/null.tex"]) {
        assert_eq!(disk.source(&variables, "null"), expected);
        fs::remove_file(disk.0.path().join(file)).unwrap();
    }
    assert_eq!(disk.source(&variables, "null"), "null.tex");
}

#[test]
fn names_are_completed_and_shown_as_by_tex_live() {
    let disk = Disk::with(&["doc/a", "doc/a.tex", "doc/a.b", "doc/a.b.tex", "doc/c.sty", "doc/c.sty.tex", "doc/d"]);
    ["doc/d.tex/folder", "doc/sub/s.tex", "doc/Upper.TEX"].iter().for_each(|file| disk.write(file, ""));
    let cases = [
        ("a", "./a.tex"),
        ("a.b", "./a.b.tex"),
        ("c.sty", "./c.sty"),
        ("d", "./d"),
        ("sub/s", "./sub/s.tex"),
        ("./a", "./a.tex"),
        ("../doc/a", "../doc/a.tex"),
    ];
    for (name, expected) in cases {
        assert_eq!(disk.source(NO_TREES, name), expected);
    }
    assert_eq!(disk.source(NO_TREES, "upper").to_lowercase(), "./upper.tex");
}

#[test]
fn texmf_cnf_gives_each_program_its_path_and_ls_r_the_files() {
    let disk = Disk::with(&["dist/tex/plain/a/x.tex", "dist/tex/latex/b/x.tex", "dist/tex/plain/a/unlisted.tex"]);
    disk.write("dist/ls-R", "% ls-R\n./tex/latex/b:\nx.tex\n\n./tex/plain/a:\nx.tex\ngone.tex\n");
    disk.write(
        "cnf/texmf.cnf",
        "TEXMF = {~/texmf,!!@/dist}\nTEXMFDBS = @/dist\n\
         TEXINPUTS.latex = .;$TEXMF/tex/{latex,}//\nTEXINPUTS = .;$TEXMF/tex/{plain,}//\n",
    );
    let variables = [("TEXMFCNF", "@/cnf"), ("HOME", "@/home")];
    assert_eq!(disk.source(&variables, "x"), "@/dist/tex/plain/a/x.tex");
    assert_eq!(disk.source(&variables, "b/x"), "@/dist/tex/latex/b/x.tex");
    assert_eq!(disk.find("latex", &variables, "x", Kind::Source), "@/dist/tex/latex/b/x.tex");
    assert!(disk.source(&variables, "unlisted").starts_with("cannot find"));
    assert!(disk.source(&variables, "gone").starts_with("cannot find"));
    disk.write("home/texmf/tex/plain/mine/x.tex", "");
    assert_eq!(disk.source(&variables, "x"), "@/home/texmf/tex/plain/mine/x.tex");
}

#[test]
fn a_tree_of_tex_lives_own_layout_is_found_from_the_path() {
    let program = format!("2030/bin/arch/kpsewhich{}", std::env::consts::EXE_SUFFIX);
    let disk = Disk::with(&[&program, "2030/texmf-dist/tex/plain/x.tex"]);
    disk.write("2030/texmf-dist/web2c/texmf.cnf", "TEXMF = $SELFAUTOPARENT/texmf-dist\n");
    assert!(disk.source(&[("PATH", "@/2030/bin/arch")], "x").ends_with("/2030/texmf-dist/tex/plain/x.tex"));
}

#[test]
fn texinputs_may_be_relative_recursive_and_after_the_trees() {
    let disk = Disk::with(&["doc/styles/deep/x.tex", "a, {b}/tex/x.tex"]);
    let tree = ("QUOIN_TEXMF", "@/a, {b}");
    assert_eq!(disk.source(&[tree, ("TEXINPUTS", "styles//;")], "x"), "styles/deep/x.tex");
    assert_eq!(disk.source(&[tree, ("TEXINPUTS", ";styles//")], "x"), "@/a, {b}/tex/x.tex");
}

#[cfg(unix)]
#[test]
fn a_cycle_of_links_ends() {
    let disk = Disk::with(&["tree/tex/a/x.tex"]);
    std::os::unix::fs::symlink("..", disk.0.path().join("tree/tex/a/up")).unwrap();
    assert!(disk.source(&[("QUOIN_TEXMF", "@/tree")], "y").starts_with("cannot find"));
}

#[test]
fn a_font_is_found_under_its_alias() {
    let disk = Disk::with(&["tree/fonts/tfm/a/new.tfm"]);
    disk.write("tree/fonts/map/texfonts.map", "% comment\nnew old\n");
    assert_eq!(disk.find("tex", &[("QUOIN_TEXMF", "@/tree")], "old", Kind::FontMetrics), "@/tree/fonts/tfm/a/new.tfm");
}

#[test]
fn an_error_says_where_we_looked() {
    let disk = Disk::with(&["tree/tex/generic/x.tex"]);
    assert_eq!(
        disk.source(&[("QUOIN_TEXMF", "@/tree"), ("TEXINPUTS", "@/typo")], "y"),
        "cannot find y.tex or y; looked in @/doc, @/typo, @/tree/tex//, the bundled files"
    );
    assert_eq!(disk.source(NO_TREES, "../y.tex"), "cannot find ../y.tex; looked in @/doc/..");
    assert!(disk.source(NO_TREES, "").starts_with("cannot find"));
}

#[test]
#[ignore = "needs TeX Live"]
fn every_installed_file_is_the_one_that_kpsewhich_finds() {
    let kpsewhich = |arguments: &[&str]| {
        String::from_utf8(Command::new("kpsewhich").args(arguments).output().unwrap().stdout).unwrap()
    };
    let list = fs::read_to_string(Path::new(kpsewhich(&["-var-value=TEXMFDIST"]).trim()).join("ls-R")).unwrap();
    let sources = [".tex", ".sty", ".cls", ".cfg", ".def", ".ini", ".dat"];
    let kinds: [(&str, &str, Kind, &[&str]); 11] = [
        ("tex", "tex", Kind::Source, &sources),
        ("etex", "tex", Kind::Source, &sources),
        ("latex", "tex", Kind::Source, &sources),
        ("tex", "tfm", Kind::FontMetrics, &[".tfm"]),
        ("dvips", "vf", Kind::VirtualFont, &[".vf"]),
        ("dvips", "type1 fonts", Kind::Type1, &[".pfb"]),
        ("dvips", "map", Kind::FontMap, &[".map"]),
        ("dvips", "enc files", Kind::Encoding, &[".enc"]),
        ("dvips", "truetype fonts", Kind::TrueType, &[".ttf"]),
        ("dvips", "opentype fonts", Kind::OpenType, &[".otf"]),
        ("dvips", "subfont definition files", Kind::Subfonts, &[".sfd"]),
    ];
    for (program, format, kind, endings) in kinds {
        let names: Vec<&str> = list.lines().filter(|line| endings.iter().any(|end| line.ends_with(end))).collect();
        assert!(!names.is_empty(), "{format}");
        let mut finder = Finder::new(".", program);
        for names in names.chunks(2000) {
            let theirs = kpsewhich(&[&["-progname", program, "-format", format], names].concat());
            let found = names.iter().filter_map(|name| finder.find(name.as_ref(), kind).ok());
            let ours: Vec<_> = found.filter(|found| found.path().is_some()).collect();
            for (ours, theirs) in ours.iter().zip(theirs.lines()) {
                assert_eq!(ours.name().to_str(), Some(theirs), "{program}, {format}");
            }
            assert_eq!(ours.len(), theirs.lines().count(), "{program}, {format}");
        }
    }
}
