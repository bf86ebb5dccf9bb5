//! Which glyph a character is, what it is called, and how it behaves in a formula.

use self::Class::*;
use self::FontRole::*;

/// The kind of font that has a character.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum FontRole {
    Roman,
    Italic,
    Symbols,
    Greek,
    Extension,
    Typewriter,
}

impl FontRole {
    pub(crate) const ALL: [Self; 6] =
        [Self::Roman, Self::Italic, Self::Symbols, Self::Greek, Self::Extension, Self::Typewriter];
}

/// What decides the space around a tree, and whether a line may end after it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Class {
    Ordinary,
    Slash,
    Operator,
    /// With the penalty for a break after it.
    Binary(i32),
    Relation,
    Opening,
    Closing,
    Punctuation,
}

/// Where a font has its characters.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// That of Computer Modern's text fonts.
    Text,
    /// ASCII, with no glue between letters.
    Typewriter,
    /// Unknown, so a character's code is taken as it is.
    Own,
}

/// A character, its control sequence if it has one, and its font, code and class in a formula.
const GLYPHS: &[(char, &str, FontRole, u8, Class)] = &[
    ('Γ', "Gamma", Roman, 0o0, Ordinary),
    ('Δ', "Delta", Roman, 0o1, Ordinary),
    ('Θ', "Theta", Roman, 0o2, Ordinary),
    ('Λ', "Lambda", Roman, 0o3, Ordinary),
    ('Ξ', "Xi", Roman, 0o4, Ordinary),
    ('Π', "Pi", Roman, 0o5, Ordinary),
    ('Σ', "Sigma", Roman, 0o6, Ordinary),
    ('Υ', "Upsilon", Roman, 0o7, Ordinary),
    ('Φ', "Phi", Roman, 0o10, Ordinary),
    ('Ψ', "Psi", Roman, 0o11, Ordinary),
    ('Ω', "Omega", Roman, 0o12, Ordinary),
    ('α', "alpha", Greek, 0o13, Ordinary),
    ('β', "beta", Greek, 0o14, Ordinary),
    ('γ', "gamma", Greek, 0o15, Ordinary),
    ('δ', "delta", Greek, 0o16, Ordinary),
    ('ε', "epsilon", Greek, 0o17, Ordinary),
    ('ζ', "zeta", Greek, 0o20, Ordinary),
    ('η', "eta", Greek, 0o21, Ordinary),
    ('θ', "theta", Greek, 0o22, Ordinary),
    ('ι', "iota", Greek, 0o23, Ordinary),
    ('κ', "kappa", Greek, 0o24, Ordinary),
    ('λ', "lambda", Greek, 0o25, Ordinary),
    ('μ', "mu", Greek, 0o26, Ordinary),
    ('ν', "nu", Greek, 0o27, Ordinary),
    ('ξ', "xi", Greek, 0o30, Ordinary),
    ('π', "pi", Greek, 0o31, Ordinary),
    ('ρ', "rho", Greek, 0o32, Ordinary),
    ('σ', "sigma", Greek, 0o33, Ordinary),
    ('τ', "tau", Greek, 0o34, Ordinary),
    ('υ', "upsilon", Greek, 0o35, Ordinary),
    ('ϕ', "phi", Greek, 0o36, Ordinary),
    ('χ', "chi", Greek, 0o37, Ordinary),
    ('ψ', "psi", Greek, 0o40, Ordinary),
    ('ω', "omega", Greek, 0o41, Ordinary),
    ('ϑ', "vartheta", Greek, 0o43, Ordinary),
    ('ς', "varsigma", Greek, 0o46, Ordinary),
    ('φ', "varphi", Greek, 0o47, Ordinary),
    ('∂', "partial", Greek, 0o100, Ordinary),
    ('ℓ', "ell", Greek, 0o140, Ordinary),
    ('.', "", Greek, 0o72, Ordinary),
    (',', "", Greek, 0o73, Punctuation),
    (';', "", Roman, 0o73, Punctuation),
    ('/', "", Greek, 0o75, Slash),
    ('<', "", Greek, 0o74, Relation),
    ('>', "", Greek, 0o76, Relation),
    ('=', "", Roman, 0o75, Relation),
    (':', "", Roman, 0o72, Relation),
    ('▷', "triangleright", Greek, 0o56, Binary(30)),
    ('◁', "triangleleft", Greek, 0o57, Binary(30)),
    ('+', "", Roman, 0o53, Binary(30)),
    ('-', "", Symbols, 0o0, Binary(70)),
    ('−', "", Symbols, 0o0, Binary(70)),
    ('·', "cdot", Symbols, 0o1, Binary(30)),
    ('×', "times", Symbols, 0o2, Binary(30)),
    ('*', "ast", Symbols, 0o3, Binary(30)),
    ('÷', "div", Symbols, 0o4, Binary(30)),
    ('±', "pm", Symbols, 0o6, Binary(30)),
    ('∓', "mp", Symbols, 0o7, Binary(30)),
    ('⊕', "oplus", Symbols, 0o10, Binary(30)),
    ('⊗', "otimes", Symbols, 0o12, Binary(30)),
    ('∘', "circ", Symbols, 0o16, Binary(30)),
    ('•', "bullet", Symbols, 0o17, Binary(30)),
    ('∪', "cup", Symbols, 0o133, Binary(30)),
    ('∩', "cap", Symbols, 0o134, Binary(30)),
    ('∧', "wedge", Symbols, 0o136, Binary(30)),
    ('∨', "vee", Symbols, 0o137, Binary(30)),
    ('≡', "equiv", Symbols, 0o21, Relation),
    ('⊆', "subseteq", Symbols, 0o22, Relation),
    ('⊇', "supseteq", Symbols, 0o23, Relation),
    ('≤', "leq", Symbols, 0o24, Relation),
    ('≥', "geq", Symbols, 0o25, Relation),
    ('∼', "sim", Symbols, 0o30, Relation),
    ('~', "", Symbols, 0o30, Relation),
    ('≈', "approx", Symbols, 0o31, Relation),
    ('⊂', "subset", Symbols, 0o32, Relation),
    ('⊃', "supset", Symbols, 0o33, Relation),
    ('←', "leftarrow", Symbols, 0o40, Relation),
    ('→', "rightarrow", Symbols, 0o41, Relation),
    ('↑', "uparrow", Symbols, 0o42, Relation),
    ('↓', "downarrow", Symbols, 0o43, Relation),
    ('↔', "leftrightarrow", Symbols, 0o44, Relation),
    ('⇒', "Rightarrow", Symbols, 0o51, Relation),
    ('∈', "in", Symbols, 0o62, Relation),
    ('′', "prime", Symbols, 0o60, Ordinary),
    ('∞', "infty", Symbols, 0o61, Ordinary),
    ('∀', "forall", Symbols, 0o70, Ordinary),
    ('∃', "exists", Symbols, 0o71, Ordinary),
    ('¬', "neg", Symbols, 0o72, Ordinary),
    ('∅', "emptyset", Symbols, 0o73, Ordinary),
    ('∇', "nabla", Symbols, 0o162, Ordinary),
    ('◊', "", Symbols, 0o175, Ordinary),
    ('|', "", Symbols, 0o152, Ordinary),
    ('‖', "Vert", Symbols, 0o153, Ordinary),
    ('\\', "backslash", Symbols, 0o156, Ordinary),
    ('§', "", Symbols, 0o170, Ordinary),
    ('†', "dag", Symbols, 0o171, Ordinary),
    ('¶', "", Symbols, 0o173, Ordinary),
    ('(', "", Roman, 0o50, Opening),
    ('[', "", Roman, 0o133, Opening),
    (')', "", Roman, 0o51, Closing),
    (']', "", Roman, 0o135, Closing),
    ('!', "", Roman, 0o41, Closing),
    ('?', "", Roman, 0o77, Closing),
    ('⌊', "lfloor", Symbols, 0o142, Opening),
    ('⌈', "lceil", Symbols, 0o144, Opening),
    ('{', "lbrace", Symbols, 0o146, Opening),
    ('⟨', "langle", Symbols, 0o150, Opening),
    ('⌋', "rfloor", Symbols, 0o143, Closing),
    ('⌉', "rceil", Symbols, 0o145, Closing),
    ('}', "rbrace", Symbols, 0o147, Closing),
    ('⟩', "rangle", Symbols, 0o151, Closing),
    ('∑', "sum", Extension, 0o120, Operator),
    ('∏', "prod", Extension, 0o121, Operator),
    ('∫', "int", Extension, 0o122, Operator),
    ('⋃', "bigcup", Extension, 0o123, Operator),
    ('⋂', "bigcap", Extension, 0o124, Operator),
    ('_', "", Typewriter, 0o137, Ordinary),
];

/// A character, its control sequence, and the relation that it strikes through.
pub(crate) const NEGATIONS: [(char, &str, char); 3] = [('≠', "neq", '='), ('≢', "neqv", '≡'), ('∉', "notin", '∈')];
/// Likewise, with the dot that it has three of.
pub(crate) const ELLIPSES: [(char, &str, char); 2] = [('…', "ldots", '.'), ('⋯', "cdots", '·')];

/// What a formula sets in roman type, with or without an escape character. In a display, some take limits.
pub(crate) const WORDS: [(&str, bool); 18] = [
    ("log", false),
    ("ln", false),
    ("lg", false),
    ("exp", false),
    ("sin", false),
    ("cos", false),
    ("tan", false),
    ("cot", false),
    ("sec", false),
    ("csc", false),
    ("mod", false),
    ("lim", true),
    ("max", true),
    ("min", true),
    ("sup", true),
    ("inf", true),
    ("det", true),
    ("gcd", true),
];

/// What a text font has outside ASCII's places. The memo gives the first seven the codes in [`LIGATURE_CODES`].
const TEXT_GLYPHS: [(char, u8); 14] = [
    ('ﬀ', 0o13),
    ('ﬁ', 0o14),
    ('ﬂ', 0o15),
    ('ﬃ', 0o16),
    ('ﬄ', 0o17),
    ('“', 0o134),
    ('”', 0o42),
    ('–', 0o173),
    ('—', 0o174),
    ('‘', 0o140),
    ('’', 0o47),
    ('ß', 0o31),
    ('æ', 0o32),
    ('ø', 0o34),
];
const LIGATURE_CODES: [u8; 7] = [0o11, 0o12, 0o13, 0o14, 0o15, 0o175, 0o177];

pub(crate) fn names() -> impl Iterator<Item = (&'static str, char)> {
    let composed = NEGATIONS.into_iter().chain(ELLIPSES).map(|(char, name, _)| (name, char));
    GLYPHS.iter().map(|&(char, name, ..)| (name, char)).filter(|(name, _)| !name.is_empty()).chain(composed)
}

/// The character that `\ascii` means in a text font.
pub(crate) fn with_code(code: u8) -> char {
    LIGATURE_CODES.iter().position(|&known| known == code).map_or(from_code(code), |at| TEXT_GLYPHS[at].0)
}

/// Its code, if a font of this kind has the character.
pub(crate) fn in_text(char: char, encoding: Encoding) -> Option<u8> {
    match encoding {
        Encoding::Text if let Some(&(_, code)) = TEXT_GLYPHS.iter().find(|(known, _)| *known == char) => Some(code),
        Encoding::Text if "<>\\_{|}".contains(char) => None,
        _ => char.is_ascii_graphic().then_some(char as u8),
    }
}

pub(crate) fn in_formula(char: char) -> Option<(FontRole, u8, Class)> {
    match GLYPHS.iter().find(|(known, ..)| *known == char) {
        Some(&(_, _, role, code, class)) => Some((role, code, class)),
        None if char.is_ascii_alphabetic() => Some((Italic, char as u8, Ordinary)),
        None => in_text(char, Encoding::Text).map(|code| (Roman, code, Ordinary)),
    }
}

/// The Stanford characters below `'40`.
const LOW_CODES: [char; 32] = [
    '\0', '↓', 'α', 'β', '∧', '¬', 'ε', 'π', 'λ', '\t', '\n', '\x0b', '\x0c', '\r', '∞', '∂', '⊂', '⊃', '∩', '∪', '∀',
    '∃', '⊗', '↔', '_', '→', '~', '≠', '≤', '≥', '≡', '∨',
];

/// The character that has this seven-bit code at Stanford.
pub(crate) fn from_code(code: u8) -> char {
    match code {
        ..32 => LOW_CODES[usize::from(code)],
        0o136 => '↑',
        0o137 => '←',
        0o175 => '◊',
        0o176 => '}',
        _ => char::from(code),
    }
}

/// The five bits that make a character the nickname of a font.
pub(crate) fn low_bits(char: char) -> usize {
    (0..128).position(|code| from_code(code) == char).unwrap_or(char as usize) % 32
}
