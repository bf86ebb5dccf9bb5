//! Where font files and figures come from.

use std::borrow::Cow;

/// Finds font files. A closure with the signature of [`FontFiles::read`] is one.
pub trait FontFiles: Send {
    /// The contents of a file such as `cmr10.tfm` or `cmr10.pfb`, or a message that names it and says where we looked.
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String>;

    /// The finest PK file of a font that has no outlines, if there is one or one can be made. An error says why making
    /// it failed.
    fn bitmaps(&self, font_name: &str) -> Result<Option<Cow<'static, [u8]>>, String> {
        Ok([1200, 600, 300].iter().find_map(|dpi| self.read(&format!("{font_name}.{dpi}pk")).ok()))
    }

    /// Forgets what it knows of the disk, since fonts may have been installed.
    fn refresh(&self) {}

    /// The contents of a figure's file, by the name that the document gives it, or the reason why there are none.
    fn figure(&self, name: &str) -> Result<Vec<u8>, String> {
        self.read(name).map(Cow::into_owned)
    }

    /// A number that changes whenever the figure's file does. Without one, the file is read for each drawing.
    fn figure_version(&self, _name: &str) -> Option<u64> {
        None
    }

    /// A PDF file whose page is the figure's bounding box, or the reason why there is none.
    fn eps_to_pdf(&self, _eps: &[u8]) -> Result<Vec<u8>, String> {
        Err("EPS needs Ghostscript".to_owned())
    }
}

impl<F, Bytes> FontFiles for F
where
    F: Fn(&str) -> Result<Bytes, String> + Send,
    Bytes: Into<Cow<'static, [u8]>>,
{
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        self(file_name).map(Into::into)
    }
}

/// Only the fonts compiled into the program.
#[derive(Clone, Copy, Debug, Default)]
pub struct BundledFonts;

impl FontFiles for BundledFonts {
    fn read(&self, file_name: &str) -> Result<Cow<'static, [u8]>, String> {
        let bytes = quoin_fonts::bundled(file_name);
        bytes.map(Cow::Borrowed).ok_or_else(|| format!("{file_name} is not among the bundled fonts"))
    }
}
