//! Documents and format dumps, through the engine.

use std::{
    fs,
    ops::Range,
    path::PathBuf,
    sync::{Arc, LazyLock},
};

use quoin_boxes::{DateTime, Diagnostic, FileId, Page, Paper};
use quoin_dvi::Writer;
use quoin_live::{Images, bind_pages};
use quoin_render::{BundledFonts, FontFiles};
use quoin_shaping::FoundFace;
use quoin_tex::{
    Dialect, Engine, FileError, FileKind, FontQuery, Host, ImageFile, ImageRequest, InputFile, Inquiry, Interaction,
    Ledger, Options, Output, PdfLedger, PictureFile, PictureRequest, Progress, STACK_BYTES, Verdict,
};

use super::{
    drawing::{small_fonts, use_sources},
    figures,
};
use crate::{Target, samples};

/// Many damaged documents never end.
const MOST_POLLS: u32 = 30;
const MOST_DRAWN_PAGES: usize = 2;
/// In a dump, after the magic word and the version.
const CHECKSUM: Range<usize> = 12..16;

/// Shows and uses what the seeds among the dumps hold.
const USE_OF_DUMP: &[u8] = br"% -ini &format
    \showboxdepth9 \showboxbreadth99 \tracingoutput1 \show\same \show~\show\named \show\A \show\B
    \show\width \show\open \showthe\n \showthe\skip2 \showthe\toks4 \showthe\parshape \showthe\fontdimen2\big
    \setbox0\vbox{\pretolerance-1 \named x table aab \same 1,2{} \rm Ab fi \wide fi\unhcopy1 $a^b\B\left(\right.$}
    \shipout\copy3 \shipout\copy300 \setbox5\vsplit2 to5pt \unvbox3 \unvbox300 \box0 \unhbox1 \unhbox301 \dump";
const PDF_START: &[u8] =
    br"\catcode`\{1 \catcode`\}2 \catcode`\#6 \catcode`\$3 \catcode`\&4 \pdfoutput1 \hsize60pt \vsize60pt
    \pdfpagewidth90pt \pdfpageheight90pt \font\rm=cmr10 \rm ";
const EVERY_NODE: &[u8] = br"\TeXXeTstate1 \setbox1\hbox{fi\kern1pt\/\hskip1pt plus1fil\penalty1\discretionary{a}{b}{c}\vrule
    \vadjust{\kern1pt}\vadjust pre{}\beginR a\endR\leaders\hrule\hfil\xleaders\hbox{.}\hfill\raise1pt\vbox{}\setlanguage1 }
    \setbox3\vbox{\mark{a}\marks2{b}\insert9{\kern1pt}\special{a}\openout1 a \write1{a}\closeout1 \pdfsavepos\hrule
    \pdfliteral page{0 g}\pdfcolorstack0 push{1 g}\pdfcolorstack0 pop\pdfsave\pdfsetmatrix{1 0 0 1}\pdfrestore
    \pdfinterwordspaceon\pdffakespace\noindent a\par}\dump";
/// What follows this in a source is what the user types at the prompts.
const TYPED: &[u8] = b"\n% typed\n";

/// Its ligatures and kerns involve the hyphen and both boundaries.
pub(super) const ODD_FONT: &[u8] = include_bytes!("../../../engine/layout/src/linebreak/tests/odd.tfm");

pub const ENGINE: Target = Target {
    name: "engine",
    code: &["engine/tex/src", "engine/layout/src"],
    seeds: || {
        let grammar: &str = include_str!("../../../app/tests/random/programs.grammar");
        let with_replies = |typed: &PathBuf| {
            [fs::read(typed.with_extension("tex")).unwrap(), TYPED.into(), fs::read(typed).unwrap()].concat()
        };
        let dialogues: Vec<Vec<u8>> = samples::paths("tests/cases", "typed").iter().map(with_replies).collect();
        let programs: Vec<Vec<u8>> = samples::generated(grammar, "% -<ini|etex><nl><program>");
        [samples::files("tests/cases", "tex"), programs, dialogues].concat()
    },
    read: |source: &[u8]| run(Files { source, metrics: &[], format: quoin_assets::plain_format() }).is_some(),
    stack_bytes: STACK_BYTES,
};

pub const XETEX: Target = Target {
    name: "xetex",
    code: &[
        "engine/tex/src/control/words",
        "engine/tex/src/control/xetex",
        "engine/tex/src/input/unicode.rs",
        "engine/tex/src/language/input_encoding.rs",
        "engine/layout/src/hyphenation/native.rs",
    ],
    seeds: || {
        let grammar: &str = concat!(
            include_str!("../../../app/tests/random/programs.grammar"),
            include_str!("../../../app/tests/random/xetex.grammar")
        );
        [samples::files("tests/cases/xetex", "tex"), samples::generated(grammar, "<xetex>")].concat()
    },
    read: |source: &[u8]| run(Files { source: &[b"% -xetex\n", source].concat(), metrics: &[], format: &[] }).is_some(),
    stack_bytes: STACK_BYTES,
};

pub const PDF_MODE: Target = Target {
    name: "pdf_mode",
    code: &["engine/tex/src/control/pdf", "engine/tex/src/control/output/pdf_page", "engine/compose/src/pdf_mode"],
    seeds: || {
        let tests: [&str; 3] = [
            "engine/render/tests/pdf_mode.rs",
            "engine/live/src/timeline/tests/pdf_mode.rs",
            "engine/tex/src/tests/pdftex.rs",
        ];
        let texts = samples::strings_in(&tests).into_iter().filter(|text: &Vec<u8>| text.contains(&b'\\'));
        let on_page = texts.map(|text: Vec<u8>| [PDF_START, &text, br" a\par\end"].concat());
        on_page.chain(samples::generated(include_str!("../../../app/tests/random/pdf.grammar"), "<program>")).collect()
    },
    read: |source: &[u8]| run(Files { source: &[b"% -etex\n", source].concat(), metrics: &[], format: &[] }).is_some(),
    stack_bytes: STACK_BYTES,
};

/// An input is a dump without its checksum, which is put in.
pub const DUMPS: Target = Target {
    name: "dumps",
    code: &["engine/tex/src/dump"],
    seeds: || {
        let source: Vec<u8> = [b"% -etex\n", PDF_START, EVERY_NODE].concat();
        let mut dumps: Vec<Vec<u8>> = samples::files("engine/tex/src/dump/tests", "fmt");
        dumps.push(run(Files { source: &source, metrics: &[], format: &[] }).unwrap());
        dumps.iter().map(|dump: &Vec<u8>| [&dump[..CHECKSUM.start], &dump[CHECKSUM.end..]].concat()).collect()
    },
    read: |input: &[u8]| {
        let (header, body): (&[u8], &[u8]) = input.split_at(CHECKSUM.start.min(input.len()));
        let format: Vec<u8> = [header, &crc32fast::hash(body).to_le_bytes(), body].concat();
        run(Files { source: USE_OF_DUMP, metrics: &[], format: &format }).is_some()
    },
    stack_bytes: STACK_BYTES,
};

#[derive(Clone, Copy)]
pub(super) struct Files<'a> {
    pub source: &'a [u8],
    /// Those of the font `test`.
    pub metrics: &'a [u8],
    /// Not read by IniTeX.
    pub format: &'a [u8],
}

struct Memory<'a> {
    files: Files<'a>,
    writer: Writer,
    ledger: PdfLedger,
    pdf_pages: Vec<Page>,
    typed: Vec<&'a [u8]>,
    dump: Vec<u8>,
    polls: u32,
    inquiries: u32,
    last_report: Option<Diagnostic>,
}

impl Host for Memory<'_> {
    fn read(&mut self, name: &[u8], kind: FileKind) -> Result<InputFile, FileError> {
        let bytes = match (kind, name) {
            (FileKind::Format, _) => self.files.format.into(),
            (FileKind::Source, b"document") => self.files.source.into(),
            (_, b"test.tfm") => self.files.metrics.into(),
            (_, b"odd.tfm") => ODD_FONT.into(),
            _ => BundledFonts.read(&String::from_utf8_lossy(name)).map_err(FileError)?.into(),
        };
        Ok(InputFile { id: FileId(0), name: name.into(), bytes })
    }

    /// Every name leads to one bundled font.
    fn find_font(&mut self, query: &FontQuery) -> Result<FoundFace, FileError> {
        static DATA: LazyLock<Arc<[u8]>> = LazyLock::new(|| BundledFonts.read("cmtt10.pfb").unwrap().into());
        Ok(FoundFace { path: "cmtt10.pfb".into(), index: 0, data: DATA.clone(), name: query.name.into() })
    }

    fn measure_picture(&mut self, request: &PictureRequest) -> Result<PictureFile, FileError> {
        Ok(PictureFile { path: request.name.clone(), bounds: [1.5, 2.5, 30.0, 20.0], page_count: 1 })
    }

    fn open(&mut self, _: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        Ok(name.into())
    }

    fn write(&mut self, output: Output, bytes: &[u8]) {
        if output == Output::Format {
            self.dump.extend(bytes);
        }
    }

    fn close(&mut self, _: Output) {}

    fn write_terminal(&mut self, _: &[u8]) {}

    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        self.typed.pop().map(Vec::from)
    }

    fn now(&mut self) -> DateTime {
        DateTime { year: 2001, month: 9, day: 9, minutes: 106 }
    }

    fn pdf_ledger(&mut self) -> Option<&mut dyn Ledger> {
        Some(&mut self.ledger)
    }

    fn read_image(&mut self, request: &ImageRequest) -> Result<ImageFile, FileError> {
        let (name, bytes) =
            figures::FILES.into_iter().find(|it| it.0.as_bytes() == request.name).ok_or(FileError("none".into()))?;
        Images::default().measure(name.as_ref(), bytes.into(), request).map_err(FileError)
    }

    fn ship(&mut self, page: Page) {
        if page.pdf.is_some() {
            return self.pdf_pages.extend((self.pdf_pages.len() < MOST_DRAWN_PAGES).then_some(page));
        }
        // A page may be refused as too large.
        let _ = self.writer.write_page(&page);
    }

    fn finish_pages(&mut self, magnification: i32) -> u64 {
        std::mem::take(&mut self.writer).finish(magnification).len() as u64
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        self.last_report = Some(diagnostic);
    }

    fn wants_inquiries(&self) -> bool {
        true
    }

    fn inquire(&mut self, inquiry: Inquiry) {
        self.inquiries += 1;
        if let Some(report) = self.last_report.as_mut().filter(|_| self.inquiries <= 2) {
            inquiry.complete(report);
        }
    }

    fn is_cancelled(&mut self) -> bool {
        self.polls += 1;
        self.polls > MOST_POLLS
    }
}

/// What the run has dumped, or `None` if it did not come to the document's end. First lines mean what they do in
/// `tests/cases`.
pub(super) fn run(files: Files) -> Option<Vec<u8>> {
    let replies: Option<&[u8]> = memchr::memmem::find(files.source, TYPED).map(|at| &files.source[at + TYPED.len()..]);
    let is_xetex: bool = files.source.starts_with(b"% -xetex");
    let is_extended: bool = is_xetex || files.source.starts_with(b"% -etex");
    let mut options: Options = Options::default();
    options.first_line = br"\input document".into();
    options.most_interaction = if replies.is_some() { Interaction::ErrorStop } else { Interaction::Nonstop };
    options.initial = is_extended || files.source.starts_with(b"% -ini");
    options.format = (!options.initial || files.source.starts_with(b"% -ini &")).then(|| b"format".into());
    options.dialect = if is_xetex {
        Dialect::XeTex
    } else if is_extended {
        Dialect::Extended
    } else {
        Dialect::Tex
    };
    options.ends_unfinished = files.source.len().is_multiple_of(2);
    let mut host: Memory = Memory {
        files,
        writer: Writer::default(),
        ledger: PdfLedger::default(),
        pdf_pages: Vec::new(),
        typed: replies.iter().flat_map(|lines: &&[u8]| lines.rsplit(|&byte: &u8| byte == b'\n')).collect(),
        dump: Vec::new(),
        polls: 0,
        inquiries: 0,
        last_report: None,
    };
    let mut progress: Progress = Engine::start(options, &mut host);
    loop {
        match progress {
            Progress::Paused(engine) if !host.is_cancelled() => progress = engine.run(&mut host),
            Progress::Finished(verdict) => {
                if !host.pdf_pages.is_empty() {
                    use_sources(small_fonts, &bind_pages(&host.pdf_pages, host.ledger.document()), Paper::A4);
                }
                return (verdict != Verdict::Fatal).then_some(host.dump);
            }
            _ => return None,
        }
    }
}
