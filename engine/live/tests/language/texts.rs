//! Labels, citations, files and headings. Plain TeX writes the auxiliary file here as LaTeX would.

use quoin_live::language::{FileRole, PartialName, Project, RenameError, Role};

use super::*;

const MACROS: &str = r"\newread\old \openin\old=\jobname.aux \closein\old
\newwrite\aux \immediate\openout\aux=\jobname.aux \newcount\n
\def\note#1{\immediate\write\aux{\expandafter\string\csname#1}}
\def\section#1{\advance\n1 #1\par
  \note{@writefile\endcsname{toc}{\string\contentsline{section}{\string\numberline{\the\n}#1}{\folio}}}}
\def\label#1{\note{newlabel\endcsname{#1}{{\the\n}{\folio}}}}
\def\bibliography#1{\note{bibdata\endcsname{#1}}}
\def\ref#1{}\def\cref#1{}\def\cite#1{}\def\hyperref[#1]{}\def\include#1{}\def\bibitem#1{}
\def\figref#1#2{#1~\ref{fig:#2}}\def\name{Second}
";

fn open() -> Open {
    let main = r"\input macros
\section{First}\label{one}
\cref{two, one} \hyperref[one]{here} \ref{ones} % \ref{one} is one
\input parts/two
\section{Last}\label{fig:a}\figref{See}{a}
\include{unread}\cite{knuth}\bibliography{works}
\bibitem{typed} A.~Writer, {\it A Title}.
\bye";
    let works = "@string{j = {J}}\n@book{broken, title={Open\n@Article{ knuth ,\n author = {Knuth, D. and G{\\\"o}del},\n title=\"Breaking {P}aragraphs\", year = 1981}\n";
    Open::new(&[
        ("main.tex", main),
        ("macros.tex", MACROS),
        ("parts/two.tex", "\\vfill\\eject\\section{\\name}\\label{two}\\ref {one}"),
        ("unread.tex", "\\ref{one}"),
        ("works.bib", works),
        ("plot.png", ""),
    ])
}

#[test]
fn a_label_has_its_number_its_page_and_its_references() {
    let index = open_and(|index, _| {
        let project = Project::new(index, &|_| None);
        let two = &project.labels()["two"];
        assert_eq!(
            (two.number_and_page.clone(), place(&two.definitions[0])),
            (Some(("2".into(), "2".into())), "two.tex:1".into())
        );
        let places = |name| Vec::from_iter(project.locations(Role::Reference, name).iter().map(place));
        assert_eq!(places("one"), ["main.tex:3", "main.tex:3", "two.tex:1", "unread.tex:1"]);
        assert_eq!(places("fig:a"), ["main.tex:5"]);
    });
    let in_comment = Project::mention_at(&index, b"a % \\ref{one}", 10).unwrap();
    assert_eq!((in_comment.name.as_str(), in_comment.bytes), ("one", 9..12));
}

fn open_and(check: impl FnOnce(&DocumentIndex, &Files)) -> Arc<DocumentIndex> {
    let open = open();
    let index = open.index();
    check(&index, &open.files);
    index
}

#[test]
fn renaming_changes_only_the_label_and_refuses_what_would_break() {
    open_and(|index, _| {
        let project = Project::new(index, &|_| None);
        let edits = project.rename_label("one", "first").unwrap();
        assert_eq!(edits.len(), 5);
        assert!(edits.iter().all(|(at, new)| at.text[at.bytes.clone()] == *b"one" && new == "first"));
        let typed: Vec<String> = project.rename_label("fig:a", "fig:b").unwrap().into_iter().map(|it| it.1).collect();
        assert_eq!(typed, ["fig:b", "b"]);
        assert_eq!(project.rename_label("one", "two"), Err(RenameError::InUse("two".into())));
        assert_eq!(project.rename_label("one", "a,b"), Err(RenameError::BadName));
        assert_eq!(project.rename_label("ones", "x"), Err(RenameError::NotOwn("ones".into())));
        assert!(matches!(project.rename_label("fig:a", "b"), Err(RenameError::FixedPart { line: 5, .. })));
    });
}

#[test]
fn citations_come_from_databases_items_and_unsaved_text() {
    open_and(|index, _| {
        let citations = Project::new(index, &|_| None).citations();
        assert_eq!(Vec::from_iter(citations.keys()), ["broken", "knuth", "typed"]);
        assert_eq!(citations["knuth"].summary(), "Knuth, D. and Gödel. Breaking Paragraphs. 1981.");
        assert_eq!(place(&citations["knuth"].location), "works.bib:3");
        assert_eq!(citations["typed"].summary(), "A. Writer, A Title.");
        let unsaved = |path: &Path| path.ends_with("works.bib").then(|| Arc::from(&b"@misc{new,}"[..]));
        assert_eq!(Vec::from_iter(Project::new(index, &unsaved).citations().keys()), ["new", "typed"]);
    });
}

#[test]
fn headings_have_their_real_numbers_even_after_an_unsaved_one() {
    open_and(|index, files| {
        let numbers = |project: &Project, name: &str| -> Vec<String> {
            let outline = project.outline(&files.path(name)).into_iter();
            outline.map(|it| format!("{} {}", it.number.unwrap_or_default(), it.title)).collect()
        };
        let saved = Project::new(index, &|_| None);
        assert_eq!(numbers(&saved, "main.tex"), ["1 First", "3 Last"]);
        assert_eq!(numbers(&saved, "parts/two.tex"), ["2 "]);
        let text = fs::read_to_string(&files.root).unwrap().replace("\\input macros", "\\input macros \\section{New}");
        let unsaved = |path: &Path| (path == files.root).then(|| Arc::from(text.as_bytes()));
        assert_eq!(numbers(&Project::new(index, &unsaved), "main.tex"), [" New", "1 First", "3 Last"]);
    });
}

#[test]
fn files_are_offered_and_found_by_their_role() {
    open_and(|index, files| {
        assert_eq!(index.file_names(FileRole::Input), ["macros", "parts/two", "unread"]);
        assert_eq!(index.file_names(FileRole::Figure), ["plot.png"]);
        assert_eq!(index.find_file(FileRole::Figure, "plot"), Some(files.path("plot.png")));
        assert_eq!(index.find_file(FileRole::Bibliography, "works"), Some(files.path("works.bib")));
        assert_eq!(index.find_file(FileRole::Input, "missing"), None);
    });
}

#[test]
fn what_is_being_typed_is_known_before_its_brace_is_closed() {
    let index = DocumentIndex::before_run(Path::new("main.tex"));
    let partial = |text: &str| index.partial_name(text.as_bytes(), text.len());
    let argument = |text: &str| match partial(text) {
        Some(PartialName::Argument(mention)) => Some((mention.role, mention.name)),
        _ => None,
    };
    assert_eq!(partial("a \\se"), Some(PartialName::Command(2)));
    assert_eq!(partial("\\begin{ite"), Some(PartialName::Environment(0, 7, None)));
    assert_eq!(partial("\\begin{a}\\begin{b}\\end{b}\\end{"), Some(PartialName::Environment(25, 30, Some("a".into()))));
    assert_eq!(argument("\\citep[see][p.~3]{a, kn"), Some((Role::Citation, "kn".into())));
    assert_eq!(argument("\\parencites(a)[b]{c}{"), Some((Role::Citation, "".into())));
    assert_eq!(argument("\\hyperref[sec:"), Some((Role::Reference, "sec:".into())));
    assert_eq!(argument("\\includegraphics[width=\\hsize]{a/"), Some((Role::File(FileRole::Figure), "a/".into())));
    assert_eq!(["a\\\\b", "\\ref{a} b", "\\emph{a", "\\cite[p", "\\citestyle{"].map(partial), [const { None }; 5]);
}

#[test]
fn any_jumble_of_commands_gives_places_inside_its_text() {
    let words = "\\ref \\cites \\label \\section \\part* \\beginsection \\bibitem \\input \\hyperref \\begin{frame} \\end{frame} \
                 \\frametitle \\end{ \\verb \\url \\\" \\ { { } } [ ] < > ( ) % , \" $ é a \
                 a} é} \\cref{ \\cite{ \\bibitem{ \\section{ label= @a{ \n";
    let (words, mut seed): (Vec<&str>, u64) = (words.split(' ').chain([" "]).collect(), 1);
    let (root, mut mentions) = (std::path::absolute("no such folder/main.tex").unwrap(), 0);
    let index = DocumentIndex::before_run(&root);
    for _ in 0..3000 {
        let mut word = || {
            seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
            words[(seed >> 33) as usize % words.len()]
        };
        let text: Arc<[u8]> = (0..14).flat_map(|_| word().bytes()).collect();
        let buffers = |path: &Path| (path == root).then(|| text.clone());
        let project = Project::new(&index, &buffers);
        assert!(project.outline(&root).iter().all(|it| it.bytes.end <= it.end && it.end <= text.len()));
        assert!(project.citations().values().all(|work| work.summary().len() <= 3 * text.len()));
        for position in (0..=text.len()).rev().step_by(5) {
            if let Some(PartialName::Argument(partial)) = index.partial_name(&text, position) {
                assert_eq!(partial.bytes.end, position);
            }
            if let Some(mention) = Project::mention_at(&index, &text, position) {
                assert_eq!(text[mention.bytes], *mention.name.as_bytes());
                mentions += 1;
            }
        }
    }
    assert!(mentions > 20, "{mentions}");
}
