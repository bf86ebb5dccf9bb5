//! Files as people save them.

mod unfinished;
mod utf8;

use std::fs;

use quoin_live::{Settings, Snapshot, Verdict, sync};

use crate::{
    build,
    support::{Folder, numbers},
};

fn typeset(text: impl AsRef<[u8]>) -> Snapshot {
    build(&Folder::new(), "a.tex", text)
}

/// Without the comment at the head of the file, which has the time of day.
fn dvi(snapshot: &Snapshot) -> &[u8] {
    &snapshot.dvi[15 + usize::from(snapshot.dvi[14])..]
}

/// Each diagnostic as `file:line:column message`.
fn problems(snapshot: &Snapshot) -> Vec<String> {
    let place =
        |at: quoin_live::Place| format!("{}:{}:{}", snapshot.sources.get(at.file).unwrap().name, at.line, at.column);
    snapshot
        .diagnostics
        .iter()
        .map(|it| format!("{} {}", it.place.map(place).unwrap_or_default(), it.message))
        .collect()
}

fn savings(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (windows, marked) = (text.replace('\n', "\r\n"), format!("\u{feff}{text}"));
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    vec![
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("a mark", marked.clone().into()),
        ("UTF-16LE", wide(&format!("\u{feff}{windows}\x1a"), u16::to_le_bytes)),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16LE without a mark", wide(text, u16::to_le_bytes)),
        ("UTF-16BE without a mark", wide(text, u16::to_be_bytes)),
        ("UTF-32", marked.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect()),
        ("no final newline", text.trim_end().into()),
        ("Ctrl-Z", format!("{windows}\x1a").into()),
        ("Ctrl-Z on the last line", format!("{}\x1a\r\n", windows.trim_end()).into()),
    ]
}

#[test]
fn every_way_of_saving_gives_the_same_pages_and_places() {
    let (root, part) = ("é\\first\n\n\\input part\nEnd.\\bye\n", "Ça \\second va,\n\nnaïve word\n");
    let folder = Folder::new();
    folder.write("part.tex", part);
    let clean = build(&folder, "a.tex", root);
    assert_eq!(problems(&clean), ["a.tex:1:2 Undefined control sequence", "part.tex:1:4 Undefined control sequence"]);
    for ((name, root), (_, part)) in savings(root).into_iter().zip(savings(part)) {
        let path = folder.write("part.tex", &part);
        let snapshot = build(&folder, "a.tex", &root);
        assert_eq!((dvi(&snapshot), problems(&snapshot)), (dvi(&clean), problems(&clean)), "{name}");
        assert_eq!(snapshot.root_bytes, root.len());
        let file = snapshot.sources.id_of(&path).unwrap();
        assert!(snapshot.sources.get(file).unwrap().is_text_of(part), "{name}");
        let [left, top, _, height] = sync::find(&snapshot, file, 3, Some(8)).unwrap().rects_pt[0];
        let place = sync::place_at(&snapshot, 0, [left + 1.0, top + height / 2.0]).unwrap();
        assert_eq!((place.file, place.line, place.column), (file, 3, 7), "{name}");
    }
}

#[test]
fn a_chapter_names_its_root_however_it_is_saved() {
    let folder = Folder::new();
    let root = folder.write("book.tex", r"\bye");
    for (name, bytes) in savings("% !TEX root = book.tex\nText\n") {
        assert_eq!(quoin_live::find_root(&folder.write("part.tex", bytes)).as_ref(), Ok(&root), "{name}");
    }
}

#[test]
fn what_is_no_document_is_called_by_its_name() {
    let folder = Folder::new();
    let failure = |name: &str| quoin_live::build(&folder.path(name), &Settings::default()).unwrap_err().to_string();
    for (name, content, cause) in [
        ("a.pdf", &b"%PDF-1.5\n"[..], "it is a PDF file"),
        ("a.tex", b"%PDF-1.5\n", "it is a PDF file"),
        ("a.dvi", b"%PDF-1.5\n", "it is a PDF file"),
        ("a.dvi", b"", "it is empty"),
        ("a.docx", b"PK\x03\x04", "an office document"),
        ("a.tex", &[0; 100], "it is a binary file"),
    ] {
        folder.write(name, content);
        assert!(failure(name).contains(cause), "{}", failure(name));
    }
    fs::create_dir(folder.path("b.tex")).unwrap();
    assert!(failure("b.tex").ends_with("b.tex: it is a folder"));
    assert!(failure("c.tex").starts_with("cannot read"));
    for blank in [&b""[..], b" \r\n", b"\xff\xfe", b"\xef\xbb\xbf"] {
        let snapshot = typeset(blank);
        assert_eq!((problems(&snapshot), snapshot.verdict), (vec![" The file is empty".into()], Verdict::Fatal));
    }
}

const ODD_PATHS: [&str; 6] =
    ["my papers/a b.tex", "thèse/été.tex", "~a/~b.tex", "50%/#1 100%.tex", "[v2] (old)/{a}[1].TEX", "a.b/$c&d_e^.tex"];

#[test]
fn any_path_will_do_for_a_document_that_reads_back_what_it_writes() {
    let text = r#"\input part \openin1="\jobname.aux" \ifeof1 \else\input "\jobname.aux" \fi
                  \immediate\openout1="\jobname.aux" \immediate\write1{\count0=7}\bye"#;
    for name in ODD_PATHS {
        let folder = Folder::new();
        let root = folder.write(name, text);
        fs::write(root.with_file_name("part.tex"), "Text").unwrap();
        let snapshot = quoin_live::build(&root, &Settings::default()).unwrap();
        assert_eq!((numbers(&snapshot), problems(&snapshot)), (vec![7], vec![]), "{name}");
        assert!(snapshot.sources.id_of(&root).is_some(), "{name}");
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn latex_settles_under_any_path_and_however_it_is_saved() {
    let text = "\\documentclass{article}\n\\begin{document}\n\\tableofcontents\n\\section{Été}\\label{a}\\ref{a}\n\\end{document}\n";
    let clean = typeset(text);
    let named = ODD_PATHS.map(|name| (name, build(&Folder::new(), name, text)));
    for (name, snapshot) in savings(text).into_iter().map(|(name, bytes)| (name, typeset(bytes))).chain(named) {
        assert_eq!((problems(&snapshot), dvi(&snapshot)), (vec![], dvi(&clean)), "{name}");
    }
}

#[cfg(unix)]
#[test]
fn links_and_a_read_only_folder_will_do() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new();
    folder.write("store/real.tex", r"\input part \immediate\openout1=note \immediate\write1{x}\bye");
    folder.write("store/text.tex", r"\pageno=3 Text");
    symlink("text.tex", folder.path("store/part.tex")).unwrap();
    symlink("real.tex", folder.path("store/link.tex")).unwrap();
    symlink("store", folder.path("shelf")).unwrap();
    let set_mode = |mode| fs::set_permissions(folder.path("store"), fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0o555);
    let snapshot = quoin_live::build(&folder.path("shelf/link.tex"), &Settings::default());
    set_mode(0o755);
    let snapshot = snapshot.unwrap();
    assert_eq!((numbers(&snapshot), snapshot.verdict), (vec![3], Verdict::Spotless));
    assert!(snapshot.sources.id_of(&folder.path("store/text.tex")).is_some());
    assert_eq!(fs::read_dir(folder.path("store")).unwrap().count(), 4);
}
