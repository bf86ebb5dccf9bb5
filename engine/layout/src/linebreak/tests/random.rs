//! Random paragraphs in fonts with random ligature programs, compared with the installed `tex`.

use std::fs;
use std::path::Path;
use std::process::Command;

use super::transcript::{fonts, hyphenation, replay};

const FONTS: u64 = 150;
const PARAGRAPHS: usize = 20;

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    /// One of the alternatives that bars divide.
    fn pick<'a>(&mut self, choices: &'a str) -> &'a str {
        choices.split('|').nth(self.below(choices.split('|').count())).unwrap()
    }

    fn font(&mut self) -> String {
        const CHARACTERS: &str = "O 55|O 56|C a|C b|C c|C d|C e|C f|C g|C h";
        let mut text =
            "(FONTDIMEN (SPACE R 0.3) (STRETCH R 0.2) (SHRINK R 0.1))\n(BOUNDARYCHAR C z)\n(LIGTABLE\n".to_owned();
        for left in CHARACTERS.split('|').chain(["BOUNDARYCHAR"]) {
            if self.below(4) == 0 {
                continue;
            }
            text += &format!("(LABEL {left})\n");
            for _ in 0..=self.below(4) {
                let right = if self.below(6) == 0 { "C z" } else { self.pick(CHARACTERS) };
                text += &match self.pick("KRN|KRN|KRN|LIG|LIG|/LIG|LIG/|/LIG/|/LIG>|LIG/>|/LIG/>|/LIG/>>") {
                    "KRN" => format!("(KRN {right} R {})\n", self.pick("0.1|-0.2|0")),
                    kind => format!("({kind} {right} {})\n", self.pick(CHARACTERS)),
                };
            }
            text += "(STOP)\n";
        }
        text += ")\n";
        text.extend(
            CHARACTERS.split('|').map(|code| format!("(CHARACTER {code} (CHARWD R 0.{}))\n", 2 + self.below(6))),
        );
        text
    }

    fn paragraph(&mut self) -> String {
        let settings = [
            r"\hsize=20pt|\hsize=60pt|\hsize=100pt|\hsize=180pt",
            r"|\tolerance=10000|\tolerance=3000|\tolerance=20000|\pretolerance=-1|\pretolerance=10000",
            r"||\looseness=1|\looseness=-1|\looseness=3",
            r"|||\emergencystretch=30pt",
            r"|\rightskip=0pt plus 30pt|\leftskip=2pt plus 20pt minus 3pt|\rightskip=1pt plus 1fil minus 2fil",
            r"||\hangindent=15pt|\hangindent=-9pt\hangafter=-3|\parshape3 1pt50pt 2pt90pt 3pt70pt\shape{1 50 2 90 3 70}",
            r"|||\count1=2|\parfillskip=0pt|\interlinepenalty=-7|\uchyph=0",
            r"|||\adjdemerits=-300|\adjdemerits=0|\adjdemerits=1073741823|\linepenalty=-200|\hyphenpenalty=-10000",
            r"|\lefthyphenmin=1\righthyphenmin=1|\lefthyphenmin=1\righthyphenmin=1|\hyphenchar\o=1|\hyphenchar\o=`a",
        ];
        let settings: Vec<_> = settings.iter().map(|choices| self.pick(choices)).collect();
        let is_odd = self.below(3) > 0;
        let mut text = String::new();
        for _ in 0..=self.below(16) {
            if is_odd {
                let letters = if self.below(30) == 0 { 60 + self.below(9) } else { 1 + self.below(8) };
                text.extend((0..letters).map(|_| self.pick("a|b|c|d|e|f|g|h|a|b|c|d|e")));
                text += self.pick(r"||||||.| .|-| {\r(}|{\r a}");
            } else {
                text += self.pick(r"a|of the|difficult|Efficiency|shuffling,|``affable''|{\i waffle}s|x--ray|avowal");
            }
            text += if self.below(4) > 0 { " " } else { self.pick(BETWEEN_WORDS) };
        }
        format!("\\case{{{} {}}}{{{text}}}\n", settings.join(" "), if is_odd { r"\language=1 \o" } else { "" })
    }
}

const BETWEEN_WORDS: &str = concat!(
    r"\penalty-10000\ |\penalty-50\ \penalty9 \kern1pt\ |\penalty10000\ |\kern3pt\ |\vrule width4pt\ |\-|\- |",
    r"\discretionary{a}{b}{\r cd}|\discretionary{}{}{a\kern1pt} |\discretionary{}{e}{} | $a+b\hskip2pt c$ |$a$|",
    r"\hskip2pt plus 1fill minus 1fil | \setlanguage1 |\ \language=0 |\hskip-9pt plus -2pt ",
);

#[test]
#[ignore = "needs TeX Live"]
fn random_paragraphs_match_tex() {
    let folder = std::env::temp_dir().join(format!("quoin-paragraphs-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    let mut hyphenation = hyphenation();
    for seed in 0..FONTS {
        let mut random = Random(seed);
        fs::write(folder.join("odd.pl"), random.font()).unwrap();
        let cases: String = (0..PARAGRAPHS).map(|_| random.paragraph()).collect();
        fs::write(folder.join("cases.tex"), format!("{}{cases}\\end", include_str!("setup.tex"))).unwrap();
        run(&folder, "pltotf", &["odd.pl"]);
        run(&folder, "tex", &["-ini", "-interaction=batchmode", "cases"]);
        let log = fs::read_to_string(folder.join("cases.log")).unwrap();
        assert_eq!(replay(&log, fonts(&fs::read(folder.join("odd.tfm")).unwrap()), &mut hyphenation), PARAGRAPHS);
    }
    fs::remove_dir_all(folder).unwrap();
}

/// The exit status says nothing, since `tex` counts showing a list as an error.
fn run(folder: &Path, program: &str, arguments: &[&str]) {
    Command::new(program).args(arguments).current_dir(folder).env("max_print_line", "9999").output().unwrap();
}
