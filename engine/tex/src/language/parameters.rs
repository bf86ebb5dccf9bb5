//! The named parameters, and how they share a numbering with the registers of their type.

use quoin_persist::Persist;

use super::dialect::{Dialect, Scope};
use super::subcommands::Kind;

/// A parameter or a register, among those of one type.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) struct Slot(pub(crate) u16);

impl Slot {
    pub(crate) const FIRST_REGISTER: u16 = 192;

    #[inline]
    pub(crate) const fn register(number: u16) -> Self {
        Self(Self::FIRST_REGISTER + number)
    }

    pub(crate) fn register_number(self) -> Option<u16> {
        self.0.checked_sub(Self::FIRST_REGISTER)
    }
}

/// Declares the parameters of one type, under the dialects that have them.
macro_rules! parameters {
    ($family:ident: $([$dialect:ident] $($name:ident $text:literal)*)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Persist)]
        #[allow(dead_code, reason = "some parameters are only read by documents")]
        pub(crate) enum $family { $($($name,)*)* }
        impl $family {
            const NAMES: &[(&str, Scope)] = &[$($(($text, Scope::$dialect),)*)*];
        }
        impl From<$family> for Slot {
            #[inline]
            fn from(parameter: $family) -> Self {
                Self(parameter as u16)
            }
        }
    };
}

parameters! { Int: [Tex]
    Pretolerance "pretolerance" Tolerance "tolerance" LinePenalty "linepenalty" HyphenPenalty "hyphenpenalty"
    ExHyphenPenalty "exhyphenpenalty" ClubPenalty "clubpenalty" WidowPenalty "widowpenalty"
    DisplayWidowPenalty "displaywidowpenalty" BrokenPenalty "brokenpenalty" BinOpPenalty "binoppenalty"
    RelPenalty "relpenalty" PreDisplayPenalty "predisplaypenalty" PostDisplayPenalty "postdisplaypenalty"
    InterLinePenalty "interlinepenalty" DoubleHyphenDemerits "doublehyphendemerits"
    FinalHyphenDemerits "finalhyphendemerits" AdjDemerits "adjdemerits" Mag "mag" DelimiterFactor "delimiterfactor"
    Looseness "looseness" Time "time" Day "day" Month "month" Year "year" ShowBoxBreadth "showboxbreadth"
    ShowBoxDepth "showboxdepth" HBadness "hbadness" VBadness "vbadness" Pausing "pausing"
    TracingOnline "tracingonline" TracingMacros "tracingmacros" TracingStats "tracingstats"
    TracingParagraphs "tracingparagraphs" TracingPages "tracingpages" TracingOutput "tracingoutput"
    TracingLostChars "tracinglostchars" TracingCommands "tracingcommands" TracingRestores "tracingrestores"
    UcHyph "uchyph" OutputPenalty "outputpenalty" MaxDeadCycles "maxdeadcycles" HangAfter "hangafter"
    FloatingPenalty "floatingpenalty" GlobalDefs "globaldefs" Fam "fam" EscapeChar "escapechar"
    DefaultHyphenChar "defaulthyphenchar" DefaultSkewChar "defaultskewchar" EndLineChar "endlinechar"
    NewLineChar "newlinechar" Language "language" LeftHyphenMin "lefthyphenmin" RightHyphenMin "righthyphenmin"
    HoldingInserts "holdinginserts" ErrorContextLines "errorcontextlines"
    [Extended]
    TracingAssigns "tracingassigns" TracingGroups "tracinggroups" TracingIfs "tracingifs"
    TracingScanTokens "tracingscantokens" TracingNesting "tracingnesting" PreDisplayDirection "predisplaydirection"
    LastLineFit "lastlinefit" SavingVDiscards "savingvdiscards" SavingHyphCodes "savinghyphcodes"
    TeXXeTState "TeXXeTstate"
    [PdfTex]
    PdfOutput "pdfoutput" PdfCompressLevel "pdfcompresslevel" PdfObjCompressLevel "pdfobjcompresslevel"
    PdfDecimalDigits "pdfdecimaldigits" PdfMoveChars "pdfmovechars" PdfImageResolution "pdfimageresolution"
    PdfPkResolution "pdfpkresolution" PdfUniqueResName "pdfuniqueresname"
    PdfOptionAlwaysUsePdfPageBox "pdfoptionalwaysusepdfpagebox"
    PdfOptionPdfInclusionErrorLevel "pdfoptionpdfinclusionerrorlevel" PdfMajorVersion "pdfmajorversion"
    PdfMinorVersion "pdfminorversion" PdfForcePageBox "pdfforcepagebox" PdfPageBox "pdfpagebox"
    PdfInclusionErrorLevel "pdfinclusionerrorlevel" PdfGamma "pdfgamma" PdfImageGamma "pdfimagegamma"
    PdfImageHiColor "pdfimagehicolor" PdfImageApplyGamma "pdfimageapplygamma" PdfAdjustSpacing "pdfadjustspacing"
    PdfProtrudeChars "pdfprotrudechars" PdfTracingFonts "pdftracingfonts"
    PdfAdjustInterwordGlue "pdfadjustinterwordglue" PdfPrependKern "pdfprependkern" PdfAppendKern "pdfappendkern"
    PdfGenToUnicode "pdfgentounicode" PdfDraftMode "pdfdraftmode" PdfInclusionCopyFonts "pdfinclusioncopyfonts"
    PdfSuppressWarningDupDest "pdfsuppresswarningdupdest" PdfSuppressWarningDupMap "pdfsuppresswarningdupmap"
    PdfSuppressWarningPageGroup "pdfsuppresswarningpagegroup" PdfInfoOmitDate "pdfinfoomitdate"
    PdfSuppressPtexInfo "pdfsuppressptexinfo" PdfOmitCharSet "pdfomitcharset"
    PdfOmitInfoDict "pdfomitinfodict" PdfOmitProcSet "pdfomitprocset" PdfPtexUseUnderscore "pdfptexuseunderscore"
    IgnorePrimitiveError "ignoreprimitiveerror"
    [Modern]
    Synctex "synctex" TracingStackLevels "tracingstacklevels" ParTokenContext "partokencontext" ShowStream "showstream"
    [XeTex]
    SuppressFontNotFoundError "suppressfontnotfounderror" LineBreakPenalty "XeTeXlinebreakpenalty"
    XetexProtrudeChars "XeTeXprotrudechars" UpwardsMode "XeTeXupwardsmode" UseGlyphMetrics "XeTeXuseglyphmetrics"
    InterCharTokenState "XeTeXinterchartokenstate" DashBreakState "XeTeXdashbreakstate"
    InputNormalization "XeTeXinputnormalization" XetexTracingFonts "XeTeXtracingfonts"
    InterwordSpaceShaping "XeTeXinterwordspaceshaping" GenerateActualText "XeTeXgenerateactualtext"
    HyphenatableLength "XeTeXhyphenatablelength"
}

parameters! { Dimen: [Tex]
    ParIndent "parindent" MathSurround "mathsurround" LineSkipLimit "lineskiplimit" HSize "hsize" VSize "vsize"
    MaxDepth "maxdepth" SplitMaxDepth "splitmaxdepth" BoxMaxDepth "boxmaxdepth" HFuzz "hfuzz" VFuzz "vfuzz"
    DelimiterShortfall "delimitershortfall" NullDelimiterSpace "nulldelimiterspace" ScriptSpace "scriptspace"
    PreDisplaySize "predisplaysize" DisplayWidth "displaywidth" DisplayIndent "displayindent"
    OverfullRule "overfullrule" HangIndent "hangindent" HOffset "hoffset" VOffset "voffset"
    EmergencyStretch "emergencystretch"
    [Modern] PdfPageWidth "pdfpagewidth" PdfPageHeight "pdfpageheight"
    [PdfTex]
    PdfHOrigin "pdfhorigin" PdfVOrigin "pdfvorigin"
    PdfLinkMargin "pdflinkmargin" PdfDestMargin "pdfdestmargin" PdfThreadMargin "pdfthreadmargin"
    PdfFirstLineHeight "pdffirstlineheight" PdfLastLineDepth "pdflastlinedepth" PdfEachLineHeight "pdfeachlineheight"
    PdfEachLineDepth "pdfeachlinedepth" PdfIgnored "pdfignoreddimen" PdfPixel "pdfpxdimen"
}

parameters! { Skip: [Tex]
    Line "lineskip" Baseline "baselineskip" Par "parskip" AboveDisplay "abovedisplayskip"
    BelowDisplay "belowdisplayskip" AboveDisplayShort "abovedisplayshortskip"
    BelowDisplayShort "belowdisplayshortskip" Left "leftskip" Right "rightskip" Top "topskip"
    SplitTop "splittopskip" Tab "tabskip" Space "spaceskip" ExtraSpace "xspaceskip" ParFill "parfillskip"
    [XeTex] LineBreak "XeTeXlinebreakskip"
}

parameters! { MuSkip: [Tex] Thin "thinmuskip" Medium "medmuskip" Thick "thickmuskip" }

parameters! { Toks: [Tex]
    Output "output" EveryPar "everypar" EveryMath "everymath" EveryDisplay "everydisplay" EveryHBox "everyhbox"
    EveryVBox "everyvbox" EveryJob "everyjob" EveryCr "everycr" ErrHelp "errhelp"
    [Extended] EveryEof "everyeof"
    [PdfTex]
    PdfPagesAttr "pdfpagesattr" PdfPageAttr "pdfpageattr" PdfPageResources "pdfpageresources" PdfPkMode "pdfpkmode"
}

fn names(kind: Kind) -> &'static [(&'static str, Scope)] {
    match kind {
        Kind::Int => Int::NAMES,
        Kind::Dimen => Dimen::NAMES,
        Kind::Glue => Skip::NAMES,
        Kind::MuGlue => MuSkip::NAMES,
        Kind::Tokens => Toks::NAMES,
    }
}

const KINDS: [Kind; 5] = [Kind::Int, Kind::Dimen, Kind::Glue, Kind::MuGlue, Kind::Tokens];

pub(super) fn all(dialect: Dialect) -> impl Iterator<Item = (&'static str, Kind, Slot)> {
    KINDS.into_iter().flat_map(move |kind| {
        let known = names(kind).iter().zip(0..).filter(move |((_, scope), _)| scope.includes(dialect));
        known.map(move |(&(name, _), index)| (name, kind, Slot(index)))
    })
}

/// `None` for a register.
pub(crate) fn name(kind: Kind, slot: Slot) -> Option<&'static str> {
    names(kind).get(usize::from(slot.0)).map(|(name, _)| *name)
}

/// The tables that give each character a number. The order is part of the format of dumps.
#[derive(Clone, Copy, Debug, PartialEq, Persist)]
pub(crate) enum CodeTable {
    Category,
    Lowercase,
    Uppercase,
    /// Above its 16 bits is the `\XeTeXcharclass`.
    SpaceFactor,
    /// XeTeX keeps a `MathCode`.
    Math,
    Delimiter,
    /// Not by character: the sixteen families at each of three sizes, then the current font. XeTeX's further
    /// families are from 256 on.
    Font,
}

impl CodeTable {
    pub(crate) const ALL: [Self; 7] =
        [Self::Category, Self::Lowercase, Self::Uppercase, Self::SpaceFactor, Self::Math, Self::Delimiter, Self::Font];
    pub(crate) const CURRENT_FONT: u32 = 48;

    /// The index of a family's font in [`Self::Font`].
    pub(crate) fn family_index(size: u8, family: u8) -> u32 {
        let (size, family): (u32, u32) = (size.into(), family.into());
        if family < 16 { 16 * size + family } else { 256 * (size + 1) + family }
    }

    /// The size and the family with such an index.
    pub(crate) fn family_at(index: u32) -> (u8, u8) {
        if index < 256 { (index as u8 / 16, index as u8 % 16) } else { ((index / 256 - 1) as u8, index as u8) }
    }

    /// What `\catcode` and its kind allow.
    pub(crate) fn largest(self, dialect: Dialect) -> i32 {
        match self {
            Self::Category => 15,
            Self::Math => 0x8000,
            Self::SpaceFactor => 0x7FFF,
            Self::Delimiter => 0xFF_FFFF,
            Self::Lowercase | Self::Uppercase | Self::Font => dialect.encoding().last() as i32,
        }
    }
}
