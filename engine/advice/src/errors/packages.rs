//! Which package people load for the commands and environments that they most often use without it.
//!
//! Many packages define each of these names, and a search of the installed ones cannot tell which is the usual one.

const NAMES: [(&str, &str); 44] = [
    ("adjustbox", "adjustbox"),
    ("algorithm", "algorithm"),
    ("algpseudocode", "algorithmic State Require Ensure Procedure"),
    (
        "amsmath",
        "align align* alignat aligned gather gather* multline multline* equation* split subequations pmatrix bmatrix \
         vmatrix eqref text dfrac tfrac binom boldsymbol operatorname DeclareMathOperator numberwithin overset underset \
         iint iiint implies notag tag intertext substack xrightarrow lvert rvert lVert rVert boxed",
    ),
    (
        "amssymb",
        "mathbb mathfrak varnothing leqslant geqslant checkmark square blacksquare therefore lesssim gtrsim nexists",
    ),
    ("amsthm", "proof theoremstyle qedhere qed"),
    ("array", "newcolumntype"),
    ("biblatex", "addbibresource printbibliography textcite parencite autocite"),
    ("bm", "bm"),
    ("booktabs", "toprule midrule bottomrule cmidrule addlinespace"),
    ("cancel", "cancel"),
    ("caption", "captionsetup captionof"),
    ("cleveref", "cref Cref crefname"),
    ("colortbl", "rowcolor cellcolor"),
    ("csquotes", "enquote"),
    ("enumitem", "setlist"),
    ("fancyhdr", "fancyhead fancyfoot fancyhf"),
    ("geometry", "geometry newgeometry"),
    ("graphicx", "includegraphics graphicspath resizebox scalebox rotatebox"),
    ("hyperref", "href hypersetup autoref hyperref hyperlink hypertarget texorpdfstring"),
    ("lipsum", "lipsum"),
    ("listings", "lstlisting lstset lstinline lstinputlisting"),
    ("longtable", "longtable"),
    ("makecell", "makecell thead"),
    ("mathrsfs", "mathscr"),
    ("mathtools", "coloneqq DeclarePairedDelimiter dcases"),
    ("mhchem", "ce"),
    ("multicol", "multicols"),
    ("multirow", "multirow"),
    ("natbib", "citep citet citeauthor citeyear"),
    ("pdflscape", "landscape"),
    ("pgfplots", "axis addplot pgfplotsset"),
    ("placeins", "FloatBarrier"),
    ("setspace", "onehalfspacing doublespacing setstretch"),
    ("siunitx", "SI si num qty unit sisetup"),
    ("soul", "hl"),
    ("subcaption", "subfigure subcaption"),
    ("tabularx", "tabularx"),
    ("tikz", "tikzpicture tikz usetikzlibrary"),
    ("todonotes", "todo"),
    ("ulem", "sout uline"),
    ("url", "url"),
    ("wrapfig", "wrapfigure"),
    ("xcolor", "textcolor color colorbox definecolor"),
];

pub(super) fn defining(name: &str) -> Option<&'static str> {
    NAMES.iter().find(|(_, names)| names.split(' ').any(|known: &str| known == name)).map(|(package, _)| *package)
}
