//! Pages of PDF mode, from a few lines of TeX to pixels, links and a PDF file.
#![allow(clippy::unwrap_used)]

use std::{ops::ControlFlow, sync::Arc};

use quoin_boxes::{DateTime, Diagnostic, FileId, Page};
use quoin_compose::{Composer, PdfModePage, SceneContents, ShippedBoxes};
use quoin_render::{BundledFonts, FontFiles, OutputFormat, OutputOptions, PageRenderer, PageSource, Target};
use quoin_scene::{Colour, Paper, ScenePart};
use quoin_tex::{
    Dialect, Engine, FileError, FileKind, Host, InputFile, Interaction, Ledger, Options, Output, PdfLedger, Progress,
};

/// The paper is 100 by 50 big points, and the origin is its top left corner.
const SETUP: &str = r"\catcode`\{=1 \catcode`\}=2 \pdfoutput=1 \font\f=cmr10 \f
    \pdfpagewidth=100bp \pdfpageheight=50bp \pdfhorigin=0pt \pdfvorigin=0pt ";

#[derive(Default)]
struct Memory {
    ledger: PdfLedger,
    pages: Vec<Page>,
    reports: Vec<String>,
}

impl Host for Memory {
    fn read(&mut self, name: &[u8], _: FileKind) -> Result<InputFile, FileError> {
        let bytes = BundledFonts.read(str::from_utf8(name).unwrap()).map_err(FileError)?.into();
        Ok(InputFile { id: FileId(0), name: name.into(), bytes })
    }
    fn open(&mut self, _: Output, name: &[u8]) -> Result<Vec<u8>, FileError> {
        Ok(name.into())
    }
    fn write(&mut self, _: Output, _: &[u8]) {}
    fn close(&mut self, _: Output) {}
    fn write_terminal(&mut self, _: &[u8]) {}
    fn read_terminal(&mut self) -> Option<Vec<u8>> {
        None
    }
    fn now(&mut self) -> DateTime {
        DateTime::default()
    }
    fn pdf_ledger(&mut self) -> Option<&mut dyn Ledger> {
        Some(&mut self.ledger)
    }
    fn ship(&mut self, page: Page) {
        self.pages.push(page);
    }
    fn finish_pages(&mut self, _: i32) -> u64 {
        0
    }
    fn report(&mut self, diagnostic: Diagnostic) {
        self.reports.push(diagnostic.message);
    }
    fn is_cancelled(&mut self) -> bool {
        false
    }
}

fn typeset_with_reports(text: &str) -> (Vec<PageSource>, Vec<String>) {
    let (mut options, mut host) = (Options::default(), Memory::default());
    (options.initial, options.dialect, options.interaction) = (true, Dialect::Extended, Some(Interaction::Nonstop));
    (options.first_line, options.pdftex_revision) = (format!(r"{SETUP}{text}\end").replace('\n', " ").into(), 27);
    let mut progress = Engine::start(options, &mut host);
    while let Progress::Paused(engine) = progress {
        progress = engine.run(&mut host);
    }
    let document = Arc::new(host.ledger.document());
    let lookup = |number| PdfModePage::object_of(&document, number);
    let bind = |page: &Page| ShippedBoxes::new(page).unwrap().bind(&lookup, &document.map_lines, None);
    let mut pages: Vec<PdfModePage> = host.pages.iter().map(bind).collect();
    let last = pages.pop().map(|last| last.ending(document.clone()));
    (pages.into_iter().chain(last).map(PageSource::Pdf).collect(), host.reports)
}

fn typeset(text: &str) -> Vec<PageSource> {
    let (pages, reports) = typeset_with_reports(text);
    assert_eq!(reports, [""; 0]);
    pages
}

/// At so many big points from the left and the top.
fn colours<const N: usize>(page: &PageSource, places: [(u32, u32); N]) -> [[u8; 3]; N] {
    let drawing = PageRenderer::new(BundledFonts).draw(page, Paper::default(), 72.0).unwrap();
    assert_eq!(drawing.problems, []);
    let pixel =
        |(x, y): (u32, u32)| drawing.image.rgba()[4 * (y * drawing.image.width() + x) as usize..][..3].try_into();
    places.map(|place| pixel(place).unwrap())
}

/// Objects are written out, since IniTeX asks for no object streams.
fn exported(pages: &[PageSource], chosen: Option<usize>) -> String {
    let mut options = OutputOptions::default();
    options.pages = chosen.map(|number| [number].into());
    let progress = &mut |_| ControlFlow::Continue(());
    let file = PageRenderer::new(BundledFonts).export(OutputFormat::Pdf, pages, Paper::default(), &options, progress);
    String::from_utf8_lossy(&file.unwrap().bytes).into_owned()
}

const SQUARE: &str = r"\vrule width 10bp height 10bp ";
const RED: [u8; 3] = [255, 0, 0];
const WHITE: [u8; 3] = [255; 3];

#[test]
fn a_colour_goes_on_to_the_next_page_and_leaves_text_plain() {
    let pages = typeset(
        r"\shipout\hbox{a\pdfcolorstack0 push{1 0 0 rg 1 0 0 RG}b\pdfliteral{2 w}}
          \shipout\hbox{c\pdfliteral{q 0 0 m 5 5 l S Q}d\pdfcolorstack0 pop e}",
    );
    let parts = |page| {
        let scene = Composer::new(Box::new(BundledFonts)).scene(page, Paper::default(), SceneContents::Visible);
        let inks = |part: &ScenePart| {
            if let ScenePart::Plain(inks) = part { inks.iter().map(|it| it.colour).collect() } else { vec![] }
        };
        scene.parts.iter().map(inks).collect::<Vec<Vec<Colour>>>()
    };
    let (black, red) = (Colour::BLACK, Colour::Rgb([1.0, 0.0, 0.0]));
    assert_eq!(parts(&pages[0]), [vec![black, red]]);
    assert_eq!(parts(&pages[1]), [vec![red], vec![], vec![red, black]]);
}

#[test]
fn each_page_has_its_own_paper() {
    let pages = typeset(
        r"\shipout\hbox{}\pdfpagewidth=0pt \pdfpageheight=0pt \hoffset=1pt \shipout\hbox{\vrule width 5pt height 3pt}",
    );
    assert_eq!(pages[1].paper(Paper::A4), Paper { width_pt: 7.0, height_pt: 3.0 });
    assert!(exported(&pages, None).contains("/MediaBox[0 0 100 50]"));
}

#[test]
fn literals_matrices_and_forms_draw_where_pdftex_puts_them() {
    let pages = typeset(&format!(
        r"\setbox0\hbox{{{SQUARE}}}\pdfxform0 \def\late{{0 1 0}}
          \setbox2\hbox{{\pdfliteral page{{0 0 1 rg 90 0 10 10 re f}}\pdfliteral shipout direct{{\late\space rg}}
          \kern20bp\pdfsave\pdfsetmatrix{{3 0 0 1}}\hbox to 0pt{{\pdfrefxform\pdflastxform\hss}}\pdfrestore}}
          \def\late{{1 0 0}}\def\space{{ }}\shipout\box2 "
    ));
    assert_eq!(
        colours(&pages[0], [(95, 45), (15, 5), (30, 5), (50, 5), (60, 5)]),
        [[0, 0, 255], WHITE, RED, RED, WHITE]
    );
}

#[test]
fn an_object_that_is_defined_last_gives_the_opacity_and_a_layer_can_be_hidden() {
    let pages = typeset(&format!(
        r"\pdfobj reserveobjnum \pdfobj{{<</Type/OCG/Name(notes)>>}}
          \pdfpageresources{{/ExtGState 1 0 R/Properties<</notes 2 0 R>>}}
          \pdfcatalog{{/OCProperties<</OCGs[2 0 R]/D<</OFF[2 0 R]>>>>}}
          \shipout\hbox{{\pdfliteral page{{/OC/notes BDC}}{SQUARE}\pdfliteral page{{EMC}}{SQUARE}\pdfliteral{{/faint gs}}{SQUARE}}}
          \immediate\pdfobj useobjnum 1 {{<</faint<</ca 0.2>>/unused<</ca 0.9>>>>}}"
    ));
    assert_eq!(colours(&pages[0], [(5, 5), (15, 5), (25, 5)]), [WHITE, [0; 3], [204; 3]]);
    let file = exported(&pages, None);
    assert_eq!((file.matches("/OCG").count(), file.contains("/unused")), (2, false), "one group, and the list of them");
}

#[test]
fn glyphs_that_are_made_invisible_are_not_drawn_but_found() {
    let pages = typeset(r"\font\g=cmr10 at 60bp \shipout\hbox{\g I\pdfliteral direct{3 Tr}I}");
    assert_eq!(colours(&pages[0], [(11, 20), (32, 20)]), [[0; 3], WHITE]);
    assert_eq!(PageRenderer::new(BundledFonts).text(&pages[0]).copy(0..2), "II");
}

#[test]
fn glyphs_that_clip_limit_what_is_painted_after_them() {
    // The stems of the two letters, the gap between them, and a rule after the clip has ended.
    let places = [(11, 20), (32, 20), (21, 20), (48, 36)];
    let page = |mode: u8, paint: &str| {
        let text = format!(
            r"\font\g=cmr10 at 60bp \font\h=cmr10 at 61bp
              \shipout\hbox{{\pdfliteral page{{q {mode} Tr}}\g I\h I\pdfliteral page{{0 Tr {paint} Q}}{SQUARE}}}"
        );
        colours(&typeset(&text)[0], places)
    };
    for mode in 4..8 {
        assert_eq!(page(mode, "1 0 0 rg 0 0 100 50 re f"), [RED, RED, WHITE, [0; 3]], "mode {mode}");
    }
    assert_eq!(page(4, ""), [[0; 3], [0; 3], WHITE, [0; 3]]);
    assert_eq!(page(7, ""), [WHITE, WHITE, WHITE, [0; 3]]);
}

#[test]
fn a_link_runs_over_lines_and_pages() {
    let pages = typeset(&format!(
        r"\shipout\vbox{{\hbox{{{SQUARE}\pdfstartlink goto name{{end}}{SQUARE}}}\hbox to 30bp{{{SQUARE}\hss}}}}
          \shipout\vbox{{\hbox{{{SQUARE}\pdfendlink{SQUARE}\pdfdest name{{end}} fith}}}}"
    ));
    let links = |page| {
        let links = PageRenderer::new(BundledFonts).navigation(page, Paper::default()).links;
        assert!(links.iter().all(|link| link.target == Target::Anchor("end".into())));
        links.iter().flat_map(|link| &link.rects).map(|it| [it.left, it.bottom, it.right, it.top]).collect::<Vec<_>>()
    };
    assert_eq!(links(&pages[0]), [[10.0, 40.0, 20.0, 50.0], [0.0, 30.0, 30.0, 40.0]]);
    assert_eq!(links(&pages[1]), [[0.0, 40.0, 10.0, 50.0]]);
    let counts = [None, Some(1), Some(2)].map(|page| exported(&pages, page).matches("/Subtype/Link").count());
    assert_eq!(counts, [3, 0, 1]);
}

#[test]
fn the_outline_takes_its_shape_from_the_counts_and_a_missing_place_is_warned_of() {
    let (pages, reports) = typeset_with_reports(
        r"\pdfoutline goto page 1{/Fit} count -2{A}\pdfoutline goto page 1{/Fit} count 1{B}\pdfoutline goto num 7{C}
          \pdfoutline goto page 1{/Fit}{D}\pdfoutline attr{/F 2} goto page 1{/Fit}{E}\shipout\hbox{}",
    );
    let outline = PageRenderer::new(BundledFonts).navigation(&pages[0], Paper::default()).outline;
    let shape: Vec<_> = outline.iter().map(|entry| (&*entry.title, entry.level, entry.is_open)).collect();
    assert_eq!(shape, [("A", 0, false), ("B", 1, true), ("C", 2, false), ("D", 1, false), ("E", 0, false)]);
    assert_eq!(reports, ["pdfTeX warning: num7 has been referenced but does not exist, replaced by a fixed one"]);
    assert!(exported(&pages, None).contains("/F 2"));
}

#[test]
fn the_documents_own_objects_reach_the_file_even_in_a_circle() {
    let pages = typeset(
        r"\pdfobj reserveobjnum \pdfobj{<</S/P/P 1 0 R/Pg \pdfpageref1 \pdfunescapehex{20}0 R>>}\pdfobj useobjnum 1 {<</K 2 0 R>>}
          \pdfobj stream attr{/Type/Metadata}{<about/>}\pdfobj{(never used)}\pdfinfo{/Title(Tides)}
          \pdfcatalog{/StructTreeRoot 1 0 R/Metadata 4 0 R}\pdfnames{/EmbeddedFiles<</Names[]>>}
          \setbox0\hbox{a}\pdfxform0 \shipout\hbox{\pdfrefxform\pdflastxform\pdfannot{/Subtype/Widget/T(field)}\pdfthread name{story}}",
    );
    let file = exported(&pages, None);
    for part in
        ["/StructTreeRoot", "/S/P", "/Pg 2 0 R", "<about/>", "/Title(Tides)", "/EmbeddedFiles", "/T(field)", "/Threads"]
    {
        assert!(file.contains(part), "{part} is missing");
    }
    assert!(file.starts_with("%PDF-1.4") && !file.contains("never used"));
}

#[test]
fn widths_have_the_tenths_that_pdftex_gives_them() {
    assert!(exported(&typeset(r"\shipout\hbox{b}"), None).contains("/Widths[555.6]"));
    // The metrics say 569.4475, but the file says that the font is a little smaller than it is.
    assert!(exported(&typeset(r"\font\g=cmr7 \shipout\hbox{\g 0}"), None).contains("/Widths[569.5]"));
}
