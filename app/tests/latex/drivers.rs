//! Papers as they are written for pdflatex.

use std::{fs, process::Command};

use super::{Built, Project, article};

const EPS: &str = "%!PS-Adobe-3.0 EPSF-3.0\n%%BoundingBox: 10 10 90 50\n10 10 80 40 rectfill\n";
const PACKAGES: &str = r"\usepackage[margin=1in]{geometry}\usepackage[dvipsnames]{xcolor}
\usepackage{graphicx,pict2e,pdflscape,tikz,pdfpages}\graphicspath{{figures/}}
\usepackage[colorlinks, pdftitle={Type, set}]{hyperref}\usepackage{bookmark}";
const BODY: &str = r"\section{Results}\label{r}\textcolor{Maroon}{See} \ref{r}.
\includegraphics[width=3cm]{première vue} \includegraphics[angle=30]{PHOTO} \includegraphics[page=2,scale=.1]{pages.pdf}
\includegraphics{old} \tikz\shade[opacity=.5](0,0) circle(1); \begin{picture}(9,9)\put(0,0){\line(7,3){9}}\end{picture}
\begin{landscape}Wide\end{landscape}\includepdf[pages=-]{figures/pages.pdf}";

/// Its figures are made by Ghostscript.
fn illustrated(text: &str) -> Project {
    let project = Project::new(&[("a.tex", text), ("figures/old.eps", EPS)]);
    for (device, name, pages) in
        [("png16m", "première vue.png", 1), ("jpeg", "PHOTO.JPG", 1), ("pdfwrite", "pages.pdf", 2)]
    {
        let mut command = Command::new("gs");
        command.args(["-q", "-g300x200", "-r144", &format!("-sDEVICE={device}"), "-o", name, "-c"]);
        command.arg("0 0 20 20 rectfill showpage ".repeat(pages)).current_dir(project.folder.join("figures"));
        assert!(command.status().unwrap().success());
    }
    project
}

fn has(built: &Built, text: &str) -> bool {
    String::from_utf8_lossy(&built.dvi).contains(text)
}

#[test]
#[ignore = "needs TeX Live and Ghostscript"]
fn a_paper_that_names_no_driver_comes_out_as_if_it_named_dvipdfmx() {
    let text = article(PACKAGES, BODY);
    let project = illustrated(&text);
    let built = project.build("a.tex");
    assert_eq!((built.status, &built.problems), (Some(0), &vec![]));

    let for_pdftex = text.replace("class", "class[pdftex]").replace("[colorlinks", "[pdftex, colorlinks");
    fs::write(project.folder.join("a.tex"), for_pdftex.replace("{graphicx,", "[pdftex]{graphicx}\\usepackage{"))
        .unwrap();
    let again = project.build("a.tex");
    assert_eq!(again.problems, [""; 0]);
    assert!(again.dvi == built.dvi, "the option pdftex has changed the pages");

    // The real extractbb cannot be given a name with a space.
    let simple = text.replace("première vue", "PHOTO");
    assert!(has(&built, "bbox 0 0 150 100") && has(&built, "/première vue.png)"));
    fs::write(project.folder.join("a.tex"), &simple).unwrap();
    let ours = project.build("a.tex").dvi;
    fs::write(project.folder.join("a.tex"), simple.replace("class", "class[dvipdfmx]")).unwrap();
    assert!(ours == project.by_hand("a", &[]), "the pages differ from TeX Live's");
}

#[test]
#[ignore = "needs TeX Live"]
fn slides_and_packages_that_expect_pdflatex_give_no_warnings() {
    let slides = article("", r"\begin{frame}{Title}\begin{itemize}\item One\pause\item Two\end{itemize}\end{frame}");
    let paper = article(r"\usepackage{graphicx,epstopdf,hyperref}\usepackage[hyphenbreaks]{breakurl}", r"\burl{a.b}");
    for text in [slides.replace("article", "beamer"), paper] {
        let built = Project::new(&[("a.tex", &text)]).build("a.tex");
        assert_eq!(built.problems, [""; 0]);
        assert!(has(&built, "pdf:dest") && !has(&built, "ps:") && !has(&built, "header="));
    }
}

#[test]
#[ignore = "needs TeX Live"]
fn a_named_driver_is_respected() {
    let body = r"\section{A}\rotatebox{30}{\textcolor{red}{B}}";
    let by_class = article(r"\usepackage{graphicx,color,geometry,hyperref}", body).replace("class", "class[dvips]");
    let by_package = article(r"\usepackage[dvips]{graphicx}\usepackage{color,geometry,hyperref}", body);
    for text in [by_class, by_package] {
        Project::new(&[("a.tex", &text)]).assert_equals_tex_live("a", &[]);
    }
}

#[test]
#[ignore = "needs TeX Live and Ghostscript"]
fn plain_documents_get_the_driver_too() {
    let text =
        "%&etex\n\\input graphicx \\input tikz\n\\includegraphics{figures/PHOTO.JPG}\\tikz\\draw(0,0)--(1,1);\\bye";
    let built = illustrated(text).build("a.tex");
    assert_eq!(built.problems, [""; 0]);
    assert!(has(&built, "bbox 0 0 150 100") && has(&built, "pdf:bcontent"));
}

#[test]
#[ignore = "needs TeX Live and Ghostscript"]
fn a_bad_figure_is_reported_once_at_its_line_and_keeps_its_room() {
    let body = "\\includegraphics[width=2cm]{gone}\n\n\\begin{figure}\\resizebox{1cm}{!}{%\n\\includegraphics{lost.eps}\n}\
                \\end{figure}\n\\includegraphics{cut.png}\n\n\\includegraphics{-wrong}\\newpage End";
    let wrong = format!("{EPS}oops\n");
    let text = article("\\usepackage{graphicx}", body);
    let files = [("a.tex", &*text), ("gone.tex", "A"), ("cut.png", "PNG"), ("-wrong.eps", &wrong)];
    let built = Project::new(&files).build("a.tex");
    let mut problems = built.problems.clone();
    problems.sort();
    let expected = [(11, "Ghostscript stopped"), (4, "not found"), (7, "not found"), (9, "not a PNG")];
    assert_eq!((built.status, problems.len()), (Some(1), expected.len()), "{problems:?}");
    for (problem, (line, words)) in problems.iter().zip(expected) {
        assert!(problem.starts_with(&format!("bad-figure a.tex:{line} ")) && problem.contains(words), "{problem}");
    }
    assert!(has(&built, "(gone)") && has(&built, "End"));
}

#[test]
fn without_ghostscript_an_eps_figure_is_a_warning() {
    let project = Project::new(&[("a.tex", "A\n\\special{PSfile=old.eps}\\bye"), ("old.eps", EPS)]);
    let built = project.build_with("a.tex", |command| _ = command.env("PATH", ""));
    assert_eq!((built.status, built.problems.len()), (Some(0), 1));
    assert!(built.problems[0].starts_with("missing-tool a.tex:2 ") && built.problems[0].contains("Ghostscript"));
}
