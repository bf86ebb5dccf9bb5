//! Characters and their spellings.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

pub(super) struct SpellingTable {
    /// Each word is a character followed by its spelling.
    words: &'static str,
    index: OnceLock<FxHashMap<char, &'static str>>,
}

impl SpellingTable {
    const fn new(words: &'static str) -> SpellingTable {
        SpellingTable { words, index: OnceLock::new() }
    }

    pub fn get(&self, character: char) -> Option<&'static str> {
        let entries =
            || self.words.split(' ').map(str::chars).filter_map(|mut word| Some((word.next()?, word.as_str())));
        self.index.get_or_init(|| entries().collect()).get(&character).copied()
    }
}

pub(super) static TEXT: SpellingTable = SpellingTable::new(concat!(
    r"ß\ss æ\ae Æ\AE œ\oe Œ\OE ø\o Ø\O ł\l Ł\L å\aa Å\AA ı\i ȷ\j ĳij ĲIJ ﬀff ﬁfi ﬂfl ﬃffi ﬄffl ",
    r"‘` ’' ʼ' “`` ”'' ‚, „,, ‐- ‑\leavevmode\hbox{-} ‒-- –-- —--- ―--- …\dots ¡!` ¿?` ",
    r"§\S ¶\P †\dag ‡\ddag ©\copyright ℃$^\circ$C ℉$^\circ$F £{\it\$} ™$^{\rm{TM}}$ ª$^{\rm{a}}$ º$^{\rm{o}}$ ´\'{} ¨{\accent127{}} ",
    "\u{a0}~ \u{ad}\\- \u{2002}\\enskip \u{2003}\\quad \u{2007}\\enspace \u{2009}\\thinspace \u{200a}\\thinspace ",
    "\u{202f}\\thinspace \u{200b}\\allowbreak \u{200c}{\\kern0pt} \u{2060}\\nobreak \u{feff}",
));

/// For characters of [`TEXT`] that are spelled otherwise in a formula. The rest go into a box there.
pub(super) static MATH_INSTEAD: SpellingTable = SpellingTable::new(concat!(
    r"…\ldots –- ‐- †\dagger ‡\ddagger ı\imath ȷ\jmath ",
    "\u{a0}~ \u{2003}\\quad \u{2009}\\, \u{200a}\\, \u{202f}\\, \u{200b}\\allowbreak \u{2060}\\nobreak \u{feff}",
));

pub(super) static MATH: SpellingTable = SpellingTable::new(concat!(
    r"α\alpha β\beta γ\gamma δ\delta ε\varepsilon ϵ\epsilon ζ\zeta η\eta θ\theta ϑ\vartheta ι\iota κ\kappa λ\lambda ",
    r"μ\mu µ\mu ν\nu ξ\xi οo π\pi ϖ\varpi ρ\rho ϱ\varrho σ\sigma ς\varsigma τ\tau υ\upsilon φ\varphi ϕ\phi χ\chi ",
    r"ψ\psi ω\omega Γ\Gamma Δ\Delta ∆\Delta Θ\Theta Λ\Lambda Ξ\Xi Π\Pi Σ\Sigma Υ\Upsilon Φ\Phi Ψ\Psi Ω\Omega ",
    r"Α{\rm{A}} Β{\rm{B}} Ε{\rm{E}} Ζ{\rm{Z}} Η{\rm{H}} Ι{\rm{I}} Κ{\rm{K}} Μ{\rm{M}} Ν{\rm{N}} Ο{\rm{O}} ",
    r"Ρ{\rm{P}} Τ{\rm{T}} Χ{\rm{X}} ",
    r"ℵ\aleph ℏ\hbar ℓ\ell ℘\wp ℜ\Re ℑ\Im ∂\partial ∞\infty ∅\emptyset ∇\nabla √\surd ⊤\top ⊥\bot ∠\angle ",
    r"△\triangle ∀\forall ∃\exists ¬\neg ♭\flat ♮\natural ♯\sharp ♣\clubsuit ♢\diamondsuit ♡\heartsuit ♠\spadesuit ",
    r"°^\circ ½{1\over2} ⅓{1\over3} ⅔{2\over3} ¼{1\over4} ¾{3\over4} ⋯\cdots ⋮\vdots ⋱\ddots ",
    r"∑\sum ∏\prod ∐\coprod ∫\int ∮\oint ⋂\bigcap ⋃\bigcup ⨆\bigsqcup ⋁\bigvee ⋀\bigwedge ⨀\bigodot ⨂\bigotimes ",
    r"⨁\bigoplus ⨄\biguplus ",
    r"−- ±\pm ∓\mp ∖\setminus ·\cdot ⋅\cdot ×\times ∗\ast ⋆\star ⋄\diamond ∘\circ •\bullet ∙\bullet ÷\div ∩\cap ",
    r"∪\cup ⊎\uplus ⊓\sqcap ⊔\sqcup ◁\triangleleft ▷\triangleright ≀\wr ◯\bigcirc ∨\vee ∧\wedge ⊕\oplus ⊖\ominus ",
    r"⊗\otimes ⊘\oslash ⊙\odot ⨿\amalg ∕/ ⁄/ ",
    r"≤\leq ≥\geq ≠\neq ≺\prec ≻\succ ⪯\preceq ⪰\succeq ≪\ll ≫\gg ⊂\subset ⊃\supset ⊆\subseteq ⊇\supseteq ",
    r"⊑\sqsubseteq ⊒\sqsupseteq ∈\in ∉\notin ∋\ni ⊢\vdash ⊣\dashv ⊨\models ⌣\smile ⌢\frown ∣\mid ∥\parallel ",
    r"≡\equiv ∼\sim ≃\simeq ≍\asymp ≈\approx ≅\cong ⋈\bowtie ∝\propto ≐\doteq ⟂\perp ≔:= ∶: ",
    r"←\leftarrow →\rightarrow ↔\leftrightarrow ⇐\Leftarrow ⇒\Rightarrow ⇔\Leftrightarrow ↑\uparrow ↓\downarrow ",
    r"↕\updownarrow ⇑\Uparrow ⇓\Downarrow ⇕\Updownarrow ↦\mapsto ↩\hookleftarrow ↪\hookrightarrow ↗\nearrow ",
    r"↘\searrow ↙\swarrow ↖\nwarrow ↼\leftharpoonup ↽\leftharpoondown ⇀\rightharpoonup ⇁\rightharpoondown ",
    r"⇌\rightleftharpoons ⟵\longleftarrow ⟶\longrightarrow ⟷\longleftrightarrow ⟸\Longleftarrow ⟹\Longrightarrow ",
    r"⟺\Longleftrightarrow ⟼\longmapsto ",
    r"⟨\langle ⟩\rangle ⌊\lfloor ⌋\rfloor ⌈\lceil ⌉\rceil ‖\Vert ",
    "\u{3008}\\langle \u{3009}\\rangle",
));

pub(super) static PRIMES: SpellingTable = SpellingTable::new("′' ″'' ‴''' ’' ”''");
pub(super) static RAISED: SpellingTable = SpellingTable::new("⁰0 ¹1 ²2 ³3 ⁴4 ⁵5 ⁶6 ⁷7 ⁸8 ⁹9 ⁺+ ⁻- ⁼= ⁽( ⁾) ⁿn ⁱi");
pub(super) static LOWERED: SpellingTable =
    SpellingTable::new("₀0 ₁1 ₂2 ₃3 ₄4 ₅5 ₆6 ₇7 ₈8 ₉9 ₊+ ₋- ₌= ₍( ₎) ᵢi ⱼj ₖk ₘm ₙn");

pub(super) struct Accent {
    pub mark: char,
    /// `#` stands for the letter.
    pub text: Option<&'static str>,
    pub math: Option<&'static str>,
    pub is_below: bool,
}

const fn above(mark: char, text: &'static str, math: Option<&'static str>) -> Accent {
    Accent { mark, text: Some(text), math, is_below: false }
}

const fn below(mark: char, text: &'static str) -> Accent {
    Accent { mark, text: Some(text), math: None, is_below: true }
}

pub(super) const ACCENTS: [Accent; 17] = [
    above('\u{300}', r"\`{#}", Some(r"\grave")),
    above('\u{301}', r"\'{#}", Some(r"\acute")),
    above('\u{302}', r"\^{#}", Some(r"\hat")),
    above('\u{303}', r"\~{#}", Some(r"\tilde")),
    above('\u{304}', r"\={#}", Some(r"\bar")),
    above('\u{305}', r"\={#}", Some(r"\overline")),
    above('\u{306}', r"\u{#}", Some(r"\breve")),
    above('\u{307}', r"\.{#}", Some(r"\dot")),
    above('\u{308}', r#"\"{#}"#, Some(r"\ddot")),
    above('\u{30a}', r"{\accent23#}", None),
    above('\u{30b}', r"\H{#}", None),
    above('\u{30c}', r"\v{#}", Some(r"\check")),
    Accent { mark: '\u{20d7}', text: None, math: Some(r"\vec"), is_below: false },
    below('\u{323}', r"\d{#}"),
    below('\u{326}', r"\c{#}"),
    below('\u{327}', r"\c{#}"),
    below('\u{331}', r"\b{#}"),
];
