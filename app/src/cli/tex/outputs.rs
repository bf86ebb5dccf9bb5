//! The files that a run has open for writing.

use std::{
    fs::File,
    io::{self, BufWriter, Write},
    path::{Path, PathBuf},
};

use quoin_tex::Output;

#[derive(Default)]
pub struct OpenFiles {
    open: Vec<(Output, PathBuf, BufWriter<File>)>,
    /// The first write that failed, as on a full disk.
    pub failure: Option<String>,
}

impl OpenFiles {
    pub fn open(&mut self, output: Output, path: &Path) -> Result<(), String> {
        self.close(output);
        let file = File::create(path).map_err(|error| describe(path, &error))?;
        self.open.push((output, path.into(), BufWriter::with_capacity(1 << 16, file)));
        Ok(())
    }

    pub fn write(&mut self, output: Output, bytes: &[u8]) {
        if let Some((_, path, file)) = self.open.iter_mut().find(|entry| entry.0 == output)
            && let Err(error) = file.write_all(bytes)
        {
            self.failure.get_or_insert_with(|| describe(path, &error));
        }
    }

    pub fn write_page(&mut self, page: Result<Vec<u8>, quoin_dvi::PageTooLarge>) {
        match page {
            Ok(bytes) => self.write(Output::Pages, &bytes),
            Err(error) => _ = self.failure.get_or_insert_with(|| error.to_string()),
        }
    }

    pub fn close(&mut self, output: Output) {
        self.flush_where(|open| open == output);
        self.open.retain(|entry| entry.0 != output);
    }

    pub fn flush_where(&mut self, is_meant: impl Fn(Output) -> bool) {
        for (_, path, file) in self.open.iter_mut().filter(|entry| is_meant(entry.0)) {
            if let Err(error) = file.flush() {
                self.failure.get_or_insert_with(|| describe(path, &error));
            }
        }
    }
}

fn describe(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}
