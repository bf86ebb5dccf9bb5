//! What is written to a PDF file.

use std::{
    borrow::Cow,
    sync::{
        Arc,
        atomic::{AtomicUsize, Ordering},
    },
};

use hayro_interpret::hayro_syntax::{
    Pdf,
    object::{Array, Dict, ObjectIdentifier, Stream},
};
use image::{ImageFormat, Rgba, RgbaImage};
use quoin_figures::{FigureCache, FigureWriter};
use quoin_graphics::PdfFile;
use quoin_scene::{FigurePlacement, FigureUse, FontFiles, PageBox};

use crate::samples::*;

/// A file's name is its index. It counts its reads.
struct Files(Vec<Vec<u8>>, Arc<AtomicUsize>);

impl FontFiles for Files {
    fn read(&self, name: &str) -> Result<Cow<'static, [u8]>, String> {
        self.1.fetch_add(1, Ordering::Relaxed);
        Ok(self.0[name.parse::<usize>().unwrap()].clone().into())
    }

    fn figure_version(&self, _: &str) -> Option<u64> {
        Some(0)
    }
}

struct Written {
    pdf: Pdf,
    ids: Vec<i32>,
    reads: usize,
}

impl Written {
    /// Each use is a file's index and a page.
    fn new(files: Vec<Vec<u8>>, uses: &[(usize, u32)]) -> Written {
        let reads = Arc::new(AtomicUsize::new(0));
        let mut cache = FigureCache::new(Box::new(Files(files, reads.clone())));
        let (mut file, mut writer) = (PdfFile::default(), FigureWriter::default());
        let write = |&(index, page): &(usize, u32)| {
            let (page_box, placement) = (Some(PageBox::Media), FigurePlacement::default());
            let placed = cache.place(&FigureUse { file: None, name: index.to_string(), page, page_box, placement });
            assert!(placed.problem.is_none() && placed.figure.picture().is_ok());
            writer.write(&placed.figure, &mut file).unwrap().id.get()
        };
        let ids = uses.iter().map(write).collect();
        let [catalog, tree] = [file.reserve(), file.reserve()];
        file.pdf.catalog(catalog).pages(tree);
        file.write_raw(tree, b"<</Type/Pages/Kids[<</Type/Page>>]>>");
        Written { pdf: Pdf::new(file.finish()).unwrap(), ids, reads: reads.load(Ordering::Relaxed) }
    }

    fn xobject(&self, index: usize) -> Stream<'_> {
        self.pdf.xref().get(ObjectIdentifier::new(self.ids[index] as u32, 0)).unwrap()
    }
}

#[test]
fn pages_and_files_share_equal_objects_and_a_file_is_read_once() {
    let file = |first: &[u8]| {
        let font = b"<</Type/Font/ToUnicode 8 0 R/Home 3 0 R>>".to_vec();
        let objects = [stream("", first), stream("", b"0 g"), font, stream("", b"shared"), b"<</Me 9 0 R>>".into()];
        let tree = "/MediaBox[0 0 90 90]/CropBox[0 0 9 9]/Resources<</Font<</F 7 0 R>>/Properties<</Circle 9 0 R>>>>";
        pdf("", tree, ["/Contents 5 0 R", "/Contents 6 0 R"], &objects)
    };
    let written = Written::new(vec![file(b"1 g"), file(b".5 g")], &[(0, 1), (0, 2), (1, 1)]);
    assert_eq!(written.reads, 2);
    let resources =
        |index, kind| written.xobject(index).dict().get::<Dict>("Resources").unwrap().get::<Dict>(kind).unwrap();
    assert!([1, 2].iter().all(|&index| resources(index, "Font").get_ref("F") == resources(0, "Font").get_ref("F")));
    assert_eq!(resources(0, "Font").get::<Dict>("F").unwrap().get_ref("Home"), None);
    let circle = resources(2, "Properties");
    assert_eq!(circle.get::<Dict>("Circle").unwrap().get_ref("Me"), circle.get_ref("Circle"));
    assert_eq!(*written.xobject(2).decoded().unwrap(), *b".5 g");
    let bounds: Vec<f32> = written.xobject(0).dict().get::<Array>("BBox").unwrap().iter().collect();
    assert_eq!(bounds, [0.0, 0.0, 90.0, 90.0], "the media box shows what the crop box hides");
}

#[test]
fn compressed_pixels_pass_through() {
    let rows = deflate(&[0; 12]);
    let written =
        Written::new(vec![jpeg(&[]), png([3, 3], [8, 0, 0], &[], &rows), jbig2(false)], &[(0, 1), (1, 1), (2, 2)]);
    assert_eq!([written.xobject(0).raw_data(), written.xobject(1).raw_data()], [jpeg(&[]), rows]);
    assert!(written.xobject(2).raw_data().ends_with(&[0b0011_0110, 0b1111_0000]));
    assert_eq!(*written.xobject(2).decoded().unwrap(), [[255; 4], [0; 4]].concat().repeat(2));
}

#[test]
fn opacity_is_split_off_without_loss() {
    let smooth = RgbaImage::from_fn(200, 150, |x, y| Rgba([x, y, x * y / 128, x + y / 3].map(|value| value as u8)));
    let flat = RgbaImage::from_fn(4, 1, |x, _| Rgba([x as u8 / 2, 7, 9, 255]));
    let files = vec![encoded(smooth.clone(), ImageFormat::Png), encoded(flat, ImageFormat::Png)];
    let written = Written::new(files, &[(0, 1), (1, 1)]);
    let (colours, mask) = (written.xobject(0), written.xobject(0).dict().get::<Stream>("SMask").unwrap());
    assert!(colours.dict().contains_key("DecodeParms"));
    assert!(colours.decoded().unwrap().iter().eq(smooth.pixels().flat_map(|pixel| &pixel.0[..3])));
    assert!(mask.decoded().unwrap().iter().eq(smooth.pixels().map(|pixel| &pixel.0[3])));
    assert_eq!(*written.xobject(1).decoded().unwrap(), [0, 0, 1, 1], "two colours make a palette");
    assert!(!written.xobject(1).dict().contains_key("SMask"));
}

#[test]
fn a_figures_type_1_font_is_made_compact() {
    let subset = quoin_fonts::Subset::new(quoin_fonts::bundled("cmr10.pfb").unwrap(), &["A"].into()).unwrap();
    let programs = [stream("", &[subset.clear, subset.encrypted].concat()), stream("", b"no font")];
    let fonts = "/Resources<</Font<</Good<</FontFile 5 0 R>>/Bad<</FontFile 6 0 R>>>>>>";
    let written = Written::new(vec![pdf("", fonts, ["", ""], &programs)], &[(0, 1)]);
    let fonts = written.xobject(0).dict().get::<Dict>("Resources").unwrap().get::<Dict>("Font").unwrap();
    assert!(fonts.get::<Dict>("Good").unwrap().get::<Stream>("FontFile3").unwrap().raw_data().len() < 600);
    assert_eq!(*fonts.get::<Dict>("Bad").unwrap().get::<Stream>("FontFile").unwrap().raw_data(), *b"no font");
}

#[test]
fn a_jbig2_file_with_any_wrong_byte_is_refused_or_drawn() {
    let good = jbig2(true);
    for (offset, byte) in (0..good.len()).flat_map(|offset| [0, 0x47, 0xff].map(|byte| (offset, byte))) {
        let file = [&good[..offset], &[byte], &good[offset + 1..]].concat();
        if quoin_figures::check_figure(&file, 2).is_ok() {
            assert!(Written::new(vec![file], &[(0, 2)]).xobject(0).dict().contains_key("Width"));
        }
    }
}
