use std::fs;

use super::*;

fn read(text: &str) -> Latexmkrc {
    let inherited = |name: &str| (name == "BSTINPUTS").then(|| "/styles".to_owned());
    let meaning = Meaning::of(&statements::read(text, &inherited));
    Latexmkrc { path: "latexmkrc".into(), text: text.as_bytes().into(), levels: 0, meaning }
}

fn paths(latexmkrc: &Latexmkrc) -> String {
    latexmkrc.search_paths().iter().map(|(name, path)| format!("{name}={path}")).collect::<Vec<_>>().join(" ")
}

#[test]
#[cfg(unix)]
fn the_usual_ways_to_set_a_search_path_are_understood() {
    let cases = [
        ("ensure_path('TEXINPUTS', './a//', \"b\"); &ensure_path('TEXINPUTS', 'b')", "TEXINPUTS=b;./a//;"),
        ("@default_files = main;", ""),
        ("\u{1b}[1;32m# Green\u{1b}[0m\n$ENV{TEXINPUTS} = 'a';", "TEXINPUTS=a"),
        ("ensure_path 'BSTINPUTS', qw(a);", "BSTINPUTS=a;/styles"),
        ("$ENV{'TEXINPUTS'} = './a//:' . $ENV{'TEXINPUTS'};", "TEXINPUTS=./a//;"),
        ("$ENV{BIBINPUTS} =\n  'a#b:' # why\n  . ($ENV{BIBINPUTS} // '');", "BIBINPUTS=a#b;"),
        ("$ENV{\"BSTINPUTS\"} .= ':a';", "BSTINPUTS=/styles;a"),
        ("my $d = 'a'; $ENV{BSTINPUTS} = \"${d}/x:$d:$ENV{'BSTINPUTS'}\";", "BSTINPUTS=a/x;a;/styles"),
        (
            "use Cwd; my $top = Cwd::getcwd(); $ENV{T1FONTS} = join(':', \"$top/f//\", abs_path('g'));",
            "T1FONTS=./f//;./g",
        ),
        ("if ($^O =~ /mswin/i) { $s = ';' } elsif (0) {} else { $s = ':' } $ENV{TEXINPUTS} = \"a$s\";", "TEXINPUTS=a;"),
        ("$ENV{TEXINPUTS} = defined $ENV{TEXINPUTS} ? 'a' : 'b'; $ENV{TEXINPUTS} = 'c' unless 1;", "TEXINPUTS=b"),
        ("push @generated_exts, 'glo'; $clean_ext .= ' %R.ist'; $pdflatex = 'pdflatex -synctex=1 %O %S';\n1;", ""),
    ];
    for (text, expected) in cases {
        assert_eq!((paths(&read(text)).as_str(), read(text).notice()), (expected, None), "{text}");
    }
}

#[test]
fn all_that_is_not_understood_is_one_notice_and_the_rest_still_counts() {
    let text = "$pdf_mode = 3;\r\nsystem('a; b');\rsub f {\n $pdf_mode = 1; s/'}/\"/; $#a }\nprint <<END;\n$pdf_mode = 1;\nEND\n\
                if (-e 'a') { $pdf_mode = 1 }\n=pod\n$pdf_mode = 1;\n=cut\n$out_dir = 'out';\n__END__\n$pdf_mode = 1;";
    let latexmkrc = read(text);
    let (line, message) = latexmkrc.notice().unwrap();
    assert!(line == 2 && message.ends_with("lines 2, 3, 5 and 8"), "{message}");
    assert_eq!(
        (latexmkrc.program(), latexmkrc.output_folder("a.tex".as_ref())),
        (Some(Program::Latex), Some("out".into()))
    );
}

#[test]
fn a_project_can_neither_allow_commands_nor_write_far_away() {
    let cases = [
        ("$ENV{shell_escape} = 't';", "line 1"),
        ("$ENV{TEXMFCNF} = '.';\nensure_path('PATH', '.');", "lines 1 and 2"),
        ("set_tex_cmds('--shell-escape %O %S');", "--shell-escape"),
        ("f(;\n$out_dir = 'a';", "lines 1 and 2"),
        ("$latex = 'uplatex %O %S'; $pdf_mode = 3;", "uplatex"),
        ("$out_dir = '/elsewhere';\n$out2_dir = 'a/../../..';", "lines 1 and 2"),
        ("$makeindex = 'makeindex -s my.ist %O -o %D %S';", "line 1"),
    ];
    for (text, ending) in cases {
        let latexmkrc = read(text);
        assert!(latexmkrc.notice().unwrap().1.ends_with(ending), "{text}");
        assert_eq!((paths(&latexmkrc), latexmkrc.output_folder("a.tex".as_ref())), (String::new(), None));
    }
}

#[test]
fn endless_growth_deep_nesting_and_cut_off_text_are_passed_over() {
    let nested = ["(", "!", "if (1) {", "1 ? ", "& "].map(|start| format!("$a = {}", start.repeat(20_000)));
    let growing =
        ["$a = 'x';".to_owned() + &"$a .= \"$a$a\";".repeat(99), "@a = (1);".to_owned() + &"push @a, @a;".repeat(99)];
    for text in nested.iter().chain(&growing).chain([&("if (1) {".repeat(999) + &"}".repeat(999))]) {
        assert_eq!(read(text).notice().unwrap().0, 1);
    }
    let text = "if ($^O ne q{é}) { $ENV{'TEXINPUTS'} = \"é\\é${a}\" . <<'E' } s{a} {b}; $é = `x`; $pdf_mode = 2";
    for at in (0..text.len()).filter(|&at| text.is_char_boundary(at)) {
        read(&text[at..]).notice();
        assert_ne!(read(&text[..at]).program(), Some(Program::Latex));
    }
    assert_eq!(read(text).program(), Some(Program::Latex));
}

#[test]
#[cfg(unix)]
fn one_above_the_document_counts_if_it_is_meant_for_it() {
    let folder = tempfile::tempdir().unwrap();
    let root = folder.path().join("src/a.tex");
    fs::create_dir(folder.path().join("src")).unwrap();
    let found = |more: &str| {
        let text = format!("$ENV{{TEXINPUTS}} = 'sty//:' . getcwd() . '/x:/y:'; $out_dir = 'out'; {more}");
        fs::write(folder.path().join("latexmkrc"), text).unwrap();
        Latexmkrc::of_document(&root).map(|it| (paths(&it), it.output_folder(&root).unwrap()))
    };
    let from_above = Some(("TEXINPUTS=../sty//;../x;/y;".into(), folder.path().join("out")));
    assert_eq!(found(""), from_above);
    assert_eq!(found("$do_cd = 1;"), Some(("TEXINPUTS=sty//;../x;/y;".into(), folder.path().join("src/out"))));
    fs::write(folder.path().join("other.tex"), "").unwrap();
    assert_eq!((found(""), found("@default_files = ('*.tex');")), (None, None));
    assert_eq!(found("@default_files = ('./src/*.tex');"), from_above);
}
