//! What packages that need commands show when they may run none. Under pdflatex they would stop with an error.
//!
//! Each still asks for its command, so that the warning names it.

use memchr::memmem;

use crate::LoadedFile;

/// A document that brings its highlighted code along, or wants none, needs no command.
const MINTED: &str = r"
    \@expandtwoargs\in@{frozencache}{\@ptionlist{minted.sty},\@classoptionslist}
    \ifin@\else\@expandtwoargs\in@{,OPTION}{,\@ptionlist{minted.sty},\@classoptionslist}\fi
    \ifin@\else\immediate\write18{PROGRAM}\PassOptionsToPackage{OPTION,cache=false}{minted}\fi";

/// The error for an exported file that is missing comes once for the picture and once for its text.
const SVG: &str = r"
    \def\quoin@svg@frame#1{
        \immediate\write18{inkscape #1}
        \dimen@=120pt\relax
        \ifdefined\svg@param@width\ifdim\svg@param@width>\z@\dimen@=\svg@param@width\relax\fi\fi
        \edef\quoin@svg@name{#1}\@onelevel@sanitize\quoin@svg@name
        \edef\quoin@svg@width{\the\dimexpr\dimen@-2\fboxsep-2\fboxrule}
        \fbox{\parbox[b][.6\dimexpr\quoin@svg@width\relax][c]{\quoin@svg@width}{
            \centering\ttfamily\hfuzz\maxdimen\vfuzz\maxdimen\quoin@svg@name}}
        \let\quoin@svg@frame\@gobble}
    \def\quoin@svg@instead[#1]#2#3{
        \IfArgIsEmpty{#1}{\quoin@svg@frame{#3}}{\quoin@svg@missing[{#1}]{#2}{#3}}}
    \AtEndOfPackage{
        \expandafter\let\expandafter\quoin@svg@missing\csname\string\svg@file@missing\endcsname
        \expandafter\let\csname\string\svg@file@missing\endcsname\quoin@svg@instead}";

/// The error for gnuplot's missing table is left out, and the axis stays empty.
const PGFPLOTS: &str = r"
    \def\quoin@plot@skip#1{\global\let\pgfplots@error\quoin@plot@error}
    \def\quoin@plot@instead#1#2{
        \IfFileExists{#2}{}{\let\quoin@plot@error\pgfplots@error\let\pgfplots@error\quoin@plot@skip}
        \quoin@plot@result{#1}{#2}}
    \AtEndOfPackage{
        \let\quoin@plot@result\pgfplots@addplotimpl@gnuplotresult
        \let\pgfplots@addplotimpl@gnuplotresult\quoin@plot@instead}";

/// Puts the way out before such a package's first line, where it changes no line's number. Any other file stays as it is.
pub fn with_fallback(file: LoadedFile) -> LoadedFile {
    let minted = |program: &str, option: &str| MINTED.replace("PROGRAM", program).replace("OPTION", option);
    let code: String = match file.name.file_name().and_then(|name| name.to_str()) {
        Some("minted.sty") if memmem::find(&file.bytes, b"latexminted").is_some() => minted("latexminted", "verbatim"),
        Some("minted.sty") => minted("pygmentize", "draft"),
        Some("pgfplots.sty") => PGFPLOTS.into(),
        Some("svg.sty") => SVG.into(),
        _ => return file,
    };
    let line: String = code.lines().map(str::trim).chain([" "]).collect();
    LoadedFile { name: file.name, path: None, bytes: [line.as_bytes(), &file.bytes].concat().into() }
}
