//! The kinds of file, each with its endings and its search path.

use std::path::{Path, PathBuf};

use crate::names::bytes_of;

/// What a file is sought for, which decides its endings and its search path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// What `\input` reads, which includes packages and `.ini` files.
    Source,
    FontMetrics,
    VirtualFont,
    Type1,
    FontMap,
    Encoding,
    /// A PK font, by a name with its resolution: `cmr10.600pk`.
    Bitmap,
    Metafont,
    /// A format dump. Installed trees are not searched, as their dumps are another program's.
    Format,
    /// A `.bib` file.
    Bibliography,
    /// A `.bst` file.
    BibliographyStyle,
    /// A style for MakeIndex.
    IndexStyle,
    /// A `.ttf` or `.ttc` file.
    TrueType,
    OpenType,
    /// An `.sfd` file, which spreads a large font over many of TeX's.
    Subfonts,
    /// A `.tec` file, which maps the text of one of XeTeX's fonts.
    FontMapping,
}

pub(crate) struct SearchRules {
    /// Tried in order on a name that has none of them.
    endings: &'static [&'static str],
    /// A name with one of these is complete too.
    other_endings: &'static [&'static str],
    /// The variables that may hold the search path, the strongest first.
    pub variables: &'static [&'static str],
    /// For trees that have no `texmf.cnf`.
    pub default_path: &'static str,
}

impl Kind {
    /// The kind of font file that has this name's ending.
    pub fn of_font_file(name: &Path) -> Option<Kind> {
        let ending = name.extension()?.to_str()?;
        Some(match ending {
            "tfm" => Kind::FontMetrics,
            "vf" => Kind::VirtualFont,
            "pfb" | "pfa" => Kind::Type1,
            "ttf" | "ttc" | "TTF" | "TTC" => Kind::TrueType,
            "otf" | "OTF" => Kind::OpenType,
            "sfd" => Kind::Subfonts,
            "map" => Kind::FontMap,
            "enc" => Kind::Encoding,
            _ if ending.ends_with("pk") => Kind::Bitmap,
            _ => return None,
        })
    }

    /// The file names that `name` may stand for, in the order in which a folder is searched for them.
    pub fn file_names(self, name: &Path) -> Vec<PathBuf> {
        let rules = self.rules();
        let mut known = rules.endings.iter().chain(rules.other_endings);
        if known.any(|ending| bytes_of(name).ends_with(ending.as_bytes())) {
            return vec![name.into()];
        }
        let with_ending = |ending: &&str| PathBuf::from_iter([[name.as_os_str(), ending.as_ref()].join("".as_ref())]);
        let bare = matches!(self, Kind::Source | Kind::Type1 | Kind::FontMap).then(|| name.into());
        rules.endings.iter().map(with_ending).chain(bare).collect()
    }

    pub(crate) fn rules(self) -> SearchRules {
        let rules =
            |endings, variables, default_path| SearchRules { endings, other_endings: &[], variables, default_path };
        match self {
            Kind::Source => SearchRules {
                other_endings: &[".sty", ".cls", ".fd", ".aux", ".bbl", ".def", ".clo", ".ldf"],
                ..rules(&[".tex"], &["TEXINPUTS"], "$TEXMF/tex/{$progname,generic,}//")
            },
            Kind::FontMetrics => rules(&[".tfm"], &["TFMFONTS", "TEXFONTS"], "$TEXMF/fonts/tfm//"),
            Kind::VirtualFont => rules(&[".vf"], &["VFFONTS", "TEXFONTS"], "$TEXMF/fonts/vf//"),
            Kind::Type1 => rules(&[".pfa", ".pfb"], &["T1FONTS", "T1INPUTS", "TEXFONTS"], "$TEXMF/fonts/type1//"),
            Kind::TrueType => {
                rules(&[".ttf", ".ttc", ".TTF", ".TTC"], &["TTFONTS", "TEXFONTS"], "$TEXMF/fonts/{truetype,opentype}//")
            }
            Kind::OpenType => {
                rules(&[".otf", ".OTF"], &["OPENTYPEFONTS", "TEXFONTS"], "$TEXMF/fonts/{opentype,truetype}//")
            }
            Kind::FontMapping => rules(&[".tec"], &["MISCFONTS", "TEXFONTS"], "$TEXMF/fonts/misc//"),
            Kind::Subfonts => rules(&[".sfd"], &["SFDFONTS", "TEXFONTS"], "$TEXMF/fonts/sfd//"),
            Kind::FontMap => rules(&[".map"], &["TEXFONTMAPS", "TEXFONTS"], "$TEXMF/fonts/map/{pdftex,dvips,}//"),
            Kind::Encoding => rules(&[".enc"], &["ENCFONTS", "TEXFONTS"], "$TEXMF/fonts/enc//"),
            Kind::Metafont => rules(&[".mf"], &["MFINPUTS"], "$TEXMF/fonts/source//"),
            Kind::Bitmap => rules(&["pk"], &["PKFONTS", "TEXPKS", "TEXFONTS"], "$TEXMF/fonts/pk//"),
            Kind::Bibliography => rules(&[".bib"], &["BIBINPUTS", "TEXBIB"], "$TEXMF/bibtex/bib//"),
            Kind::BibliographyStyle => rules(&[".bst"], &["BSTINPUTS"], "$TEXMF/bibtex/{bst,csf}//"),
            Kind::IndexStyle => SearchRules {
                other_endings: &[".mst", ".gst"],
                ..rules(&[".ist"], &["TEXINDEXSTYLE", "INDEXSTYLE"], "$TEXMF/makeindex//")
            },
            Kind::Format => rules(&[".fmt"], &[], ""),
        }
    }
}
