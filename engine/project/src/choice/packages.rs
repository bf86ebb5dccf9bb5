//! The packages and classes that only one engine can run.

/// They stop under pdfTeX, or load one that does.
const OF_XETEX: &str = "fontspec unicode-math polyglossia xeCJK xeCJKfntef xltxtra xunicode mathspec bidi xepersian \
    arabxetex xgreek xetexko xecyr xesearch xevlna ucharclasses fontwrap realscripts zhspacing zxjatype \
    libertinus-otf fontsetup newcomputermodern firamath-otf kpfonts-otf xcharter-otf xeindex xecolor";
/// They run under pdfTeX too, but there they lack the fonts that TeX Live has for them.
const BETTER_WITH_XETEX: &str = "ctex ctexart ctexrep ctexbook ctexbeamer ctexcap";
/// So are those that begin with `luatexja` or `ltjs`.
const OF_LUATEX: &str = "luacode luatextra luatexbase luaotfload luamplib lua-ul luacolor lua-visual-debug luatexko \
    lualatex-math luapackageloader luaquotes luavlna luabidi arabluatex chickenize selnolig lyluatex pyluatex \
    luadraw luacas ltjarticle ltjreport ltjbook ltjtarticle ltjtreport ltjtbook";

pub(super) fn needs_xetex(name: &str) -> bool {
    is_among(name, OF_XETEX)
}

pub(super) fn prefers_xetex(name: &str) -> bool {
    is_among(name, BETTER_WITH_XETEX)
}

/// Whether the package or class of this name, without its ending, is known to run Lua code.
pub fn needs_lua(name: &str) -> bool {
    is_among(name, OF_LUATEX) || name.starts_with("luatexja") || name.starts_with("ltjs")
}

fn is_among(name: &str, names: &str) -> bool {
    names.split(' ').any(|known: &str| known == name)
}
