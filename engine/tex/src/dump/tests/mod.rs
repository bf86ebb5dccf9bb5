use std::sync::Arc;

use quoin_boxes::{Axis, BoxNode, DateTime, Diagnostic, FileId, FontId, Node, Page, Span};

use super::*;
use crate::host::{FileError, FileKind, Host, InputFile, Output, Verdict};
use crate::language::{CodeTable, Command, Prefixes, Token};
use crate::state::Binding;
use crate::{Engine, Options, Progress, STACK_BYTES};

/// Never renew these files: they stand for the dumps that users have.
const VERSION_1: &[u8] = include_bytes!("version-1.fmt");
const VERSION_1_EXTENDED: &[u8] = include_bytes!("version-1-extended.fmt");
const VERSION_2: &[u8] = include_bytes!("version-2.fmt");
const VERSION_2_UNICODE: &[u8] = include_bytes!("version-2-unicode.fmt");

/// Shows and uses all that `sample.tex` defines.
const REPORT: &str = r"\showboxdepth9 \showboxbreadth99 \show\same \show~\show\named \show\ifsame \show\width \show\open
    \show\tab \show\A \show\B \showthe\n \showthe\dimen255 \showthe\skip2 \showthe\muskip3 \showthe\toks4 \showbox3
    \showthe\everypar \showthe\parshape \showthe\delcode`( \showthe\fontdimen2\big \showthe\skewchar\big
    \showthe\fontdimen1\nullfont \ifx\shielded\relax \show\relax \fi \showthe\textfont3
    \setbox0\vbox{\pretolerance-1 \big x table aab \same 1,2{}}\showbox0 \shipout\box3 \message{Done}";

/// The same for `extended.tex`.
const EXTENDED_REPORT: &str = r"\showboxdepth9 \showboxbreadth99 \show\same \show\strcmp \showthe\far \showthe\everyeof
    \message{[\the\lpcode\rm`a,\the\rpcode\rm`b,\the\efcode\rm`a,\the\knbscode\rm`a,\the\stbscode\rm`a,%
    \the\shbscode\rm`a,\the\knbccode\rm`c,\the\knaccode\rm`c]}\showthe\pdfpagewidth \showbox300 \showbox301
    \message{[\the\interlinepenalties1,\the\clubpenalties2,\the\widowpenalties1,\the\displaywidowpenalties1]}
    \setbox0\vbox{\pretolerance-1 \uchyph1 \hyphenchar\rm`- x Ab \wide fi}\showbox0 \message{Done}";

/// The same for `expanded.tex`.
const EXPANDED_REPORT: &str = r"\showboxdepth9 \showboxbreadth99 \show\same \showbox1
    \pdffontexpand\wide 30 20 5 autoexpand \setbox0\vbox{\noindent\rm ab\wide c\bf d}\showbox0 \message{Done}";

/// The same for `unicode.tex`.
const UNICODE_REPORT: &str = r"\showboxdepth9 \showboxbreadth99 \show\same \show中\show\letter \show\astral \show\far \show\plus
    \message{[\the\Umathcodenum`ż,\the\Udelcodenum`ż,\the\lccode`Ż,\the\sfcode`Ż,\the\XeTeXcharclass`Ż,\the\rpcode\rm`a]}
    \showthe\XeTeXinterchartoks5 0 \showthe\textfont200 \showthe\XeTeXlinebreakskip
    \setbox0\vbox{\pretolerance-1 \rm x azz}\showbox0 \message{Done}";

#[derive(Default)]
struct Memory {
    dump: Vec<u8>,
    log: Vec<u8>,
}

impl Host for Memory {
    fn read(&mut self, name: &[u8], kind: FileKind) -> std::result::Result<InputFile, FileError> {
        let bytes = match (kind, name) {
            (FileKind::Format, _) => &self.dump[..],
            (FileKind::FontMetrics, _) => quoin_fonts::bundled(str::from_utf8(name).unwrap()).unwrap(),
            (_, b"sample") => include_bytes!("sample.tex"),
            (_, b"extended") => include_bytes!("extended.tex"),
            (_, b"extended-report") => EXTENDED_REPORT.as_bytes(),
            (_, b"unicode") => include_bytes!("unicode.tex"),
            (_, b"unicode-report") => UNICODE_REPORT.as_bytes(),
            (_, b"expanded") => include_bytes!("expanded.tex"),
            (_, b"expanded-report") => EXPANDED_REPORT.as_bytes(),
            _ => REPORT.as_bytes(),
        };
        Ok(InputFile { id: FileId(0), name: name.into(), bytes: bytes.into() })
    }
    fn open(&mut self, _: Output, name: &[u8]) -> std::result::Result<Vec<u8>, FileError> {
        Ok(name.into())
    }
    fn write(&mut self, output: Output, bytes: &[u8]) {
        if output == Output::Format { &mut self.dump } else { &mut self.log }.extend(bytes);
    }
    fn close(&mut self, _: Output) {}
    fn write_terminal(&mut self, _: &[u8]) {}
    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }
    fn now(&mut self) -> DateTime {
        DateTime { year: 2026, month: 1, day: 1, minutes: 0 }
    }
    fn ship(&mut self, _: Page) {}
    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }
    fn report(&mut self, _: Diagnostic) {}
    fn is_cancelled(&mut self) -> bool {
        false
    }
}

/// Runs IniTeX, from a dump unless that is empty.
fn run(dump: &[u8], line: &str) -> (Memory, Verdict) {
    let format = (!dump.is_empty()).then(|| b"sample".into());
    let dialect = if line.contains(r"\input unicode") { Dialect::XeTex } else { Dialect::Tex };
    let options = Options { initial: true, dialect, format, first_line: line.into(), ..Options::default() };
    let mut host = Memory { dump: dump.into(), log: Vec::new() };
    let mut progress = Engine::start(options, &mut host);
    loop {
        match progress {
            Progress::Paused(engine) => progress = engine.run(&mut host),
            Progress::Finished(verdict) => return (host, verdict),
            _ => panic!("the run was cancelled"),
        }
    }
}

fn report(dump: &[u8], line: &str) -> String {
    let log = String::from_utf8_lossy(&run(dump, line).0.log).into_owned();
    log[log.find(r"> \same=").unwrap()..log.find("Done").unwrap()].into()
}

fn dumped(env: &Environment) -> Vec<u8> {
    write(env, b" (test)", Interaction::Nonstop)
}

fn fault_after(binding: Binding) -> DumpError {
    let mut env = Environment::initial(crate::Dialect::Tex);
    env.assign(binding, true);
    read(&dumped(&env)).map(drop).unwrap_err()
}

#[test]
fn the_initial_state_comes_back_whole() {
    let env = Environment::initial(crate::Dialect::Tex);
    let format = read(&dumped(&env)).unwrap();
    assert_eq!((&format.identifier[..], format.interaction), (&b" (test)"[..], Interaction::Nonstop));
    assert_eq!(format.env.bindings(), env.bindings());
    assert_eq!(format.env.names.symbol(b"hsize"), env.names.symbol(b"hsize"));
}

#[test]
fn a_dump_behaves_as_its_source_does() {
    let (Memory { dump, .. }, verdict) = run(&[], r"\input sample \dump");
    assert!(verdict <= Verdict::Warnings);
    assert_eq!(report(&dump, r"\input report \end"), report(&[], r"\input sample \input report \end"));
    let format = read(&dump).unwrap();
    assert_eq!(write(&format.env, &format.identifier, format.interaction), dump);
}

#[test]
fn version_1_still_opens() {
    assert_eq!(report(VERSION_1, r"\input report \end"), report(&[], r"\input sample \input report \end"));
}

#[test]
fn the_extensions_come_back() {
    let line = r"\input extended-report \end";
    let expected = report(&[], &format!(r"*\nonstopmode\input extended {line}"));
    for shown in [r"\protected\long macro", "[70,80,3,4,5,6,7,8]", "[1,3,4,5]", "(left margin)", r"\discretionary"] {
        assert!(expected.contains(shown), "{shown} is not in {expected}");
    }
    assert_eq!(report(&run(&[], r"*\nonstopmode\input extended \dump").0.dump, line), expected);
    assert_eq!(report(VERSION_1_EXTENDED, line), expected.replace("^^e9", "\u{fffd}"));
}

#[test]
fn font_expansion_comes_back() {
    let line = r"\input expanded-report \end";
    let expected = report(&[], &format!(r"*\nonstopmode\input expanded {line}"));
    for shown in [r"\rm (+15) a", r"|\rm (+30) ^^K (ligature ff)", r"\bf (+30) d"] {
        assert!(expected.contains(shown), "{shown} is not in {expected}");
    }
    let dump = run(&[], r"*\nonstopmode\input expanded \dump").0.dump;
    assert_eq!(report(&dump, line), expected);
    assert_eq!(report(VERSION_2, line), expected);
    let format = read(&dump).unwrap();
    assert_eq!(write(&format.env, &format.identifier, format.interaction), dump);
    assert_eq!(format.env.fonts.metrics(quoin_boxes::FontId(3)).tfm_name(), b"cmbx10");
}

#[test]
fn the_state_of_xetex_comes_back() {
    let line = r"\input unicode-report \end";
    let expected = report(&[], &format!(r"\nonstopmode\input unicode {line}"));
    let codes = "[31457660,1080045568,380,999,5,1500]";
    for shown in [r"#1ż->𝐀#1\ż é中", "the character 𝐀", r#"\Umathchar"2"C8"2212"#, codes, "> 1.0pt."] {
        assert!(expected.contains(shown), "{shown} is not in {expected}");
    }
    let dump = run(&[], r"\nonstopmode\input unicode \dump").0.dump;
    assert_eq!([report(&dump, line), report(VERSION_2_UNICODE, line)], [expected.clone(), expected]);
    let format = read(&dump).unwrap();
    assert!(format.env.box_at(1).unwrap().is_upwards);
    assert_eq!(write(&format.env, &format.identifier, format.interaction), dump);
}

#[test]
fn other_files_are_told_apart() {
    let fault = |bytes: &[u8]| read(bytes).map(drop).unwrap_err();
    assert_eq!(fault(b""), DumpError::Foreign);
    assert_eq!(fault(b"W2TX\0\0\0\x04tex\0"), DumpError::Foreign);
    assert_eq!(fault(&[MAGIC, &(VERSION + 1).to_le_bytes()].concat()), DumpError::Newer);
    assert_eq!(fault(&seal(&[200])), DumpError::Newer);
    assert_eq!(fault(&VERSION_1[..VERSION_1.len() - 1]), DumpError::Damaged("wrong checksum"));
}

#[test]
fn damage_behind_a_good_checksum_is_refused_or_harmless() {
    let body = unseal(VERSION_1).unwrap().1;
    for length in (0..body.len()).step_by(211) {
        assert!(matches!(read(&seal(&body[..length])), Err(DumpError::Damaged(_))), "{length}");
    }
    // The boxes come last.
    for at in (0..body.len()).step_by(97).chain(body.len() - 500..body.len()) {
        let mut changed = body.to_vec();
        changed[at] ^= 1 << (at % 8);
        let dump = seal(&changed);
        if read(&dump).is_ok() {
            assert!(run(&dump, r"\input report \end").1 >= Verdict::Warnings, "{at}");
        }
    }
}

#[test]
fn what_the_engine_relies_on_is_checked() {
    let with_text =
        |text: &[Token]| fault_after(Binding::Meaning(Symbol::PAR, Command::Macro(Prefixes(0)), Some(text.into())));
    let (parameter, second) = (Token::character(Token::PARAMETER, b'#'), Token::character(Token::ARGUMENT, 2));
    assert_eq!(with_text(&[Token::SPACE]), DumpError::Damaged("a macro without a body"));
    assert_eq!(
        with_text(&[&[parameter; 10][..], &[Token::ARROW]].concat()),
        DumpError::Damaged("a bad parameter text")
    );
    for stray in [second, parameter, Symbol::word(9999).token(), Symbol::font(FontId(1)).token()] {
        assert_eq!(with_text(&[parameter, Token::ARROW, stray]), DumpError::Damaged("an unknown token"));
    }
    let font = Binding::Meaning(Symbol::PAR, Command::SelectFont(FontId(1)), None);
    assert_eq!(fault_after(font), DumpError::Damaged("an unknown font"));
    assert_eq!(fault_after(Binding::Code(CodeTable::Font, 0, 1)), DumpError::Damaged("a code out of range"));
}

fn nested(levels: usize, copies: usize) -> Binding {
    let wrap = |inner: Arc<BoxNode>, _| {
        let mut outer = BoxNode::empty(Axis::Horizontal, Span::NONE);
        outer.children = vec![Node::Box(inner); copies];
        Arc::new(outer)
    };
    Binding::Box(0, Some((0..levels).fold(Arc::default(), wrap)))
}

#[test]
fn shared_boxes_are_stored_once() {
    let mut env = Environment::initial(crate::Dialect::Tex);
    env.assign(nested(60, 2), true);
    assert_eq!(read(&dumped(&env)).unwrap().env.box_at(0).unwrap().nesting, 60);
}

#[test]
fn nesting_is_limited() {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn(|| fault_after(nested(12_000, 1)));
    assert_eq!(thread.unwrap().join().unwrap(), DumpError::Damaged("boxes nested too deeply"));
}
