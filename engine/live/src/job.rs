//! What all passes over a document have in common.

use std::{path::Path, sync::Arc};

use quoin_boxes::DateTime;
use quoin_project::{LoadedFile, drivers};
use quoin_tex::{Interaction, Options};

use crate::Clock;

/// Stands in the first line for a root file whose own name TeX would not read as written.
const ROOT_ALIAS: &[u8] = b"quoin-root-file";

/// What TeX is told as it starts. It is in every checkpoint, so a change to the format or the date discards them all.
pub(crate) struct JobSetup {
    pub root: LoadedFile,
    pub format: String,
    pub now: DateTime,
    pub clock: Clock,
}

impl JobSetup {
    pub fn root_name(&self) -> &[u8] {
        let name = self.root.name.file_name().unwrap_or_default().as_encoded_bytes();
        let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"._-".contains(byte);
        if name.iter().all(is_plain) { name } else { ROOT_ALIAS }
    }

    pub fn options(&self) -> Options {
        let mut options = Options::default();
        options.first_line = drivers::first_line(&self.format, self.root_name());
        options.format = Some(self.format.clone().into());
        options.job_name = self.root.name.file_stem().map(|stem| stem.as_encoded_bytes().into());
        (options.interaction, options.most_interaction) = (Some(Interaction::Nonstop), Interaction::Nonstop);
        // LaTeX reads UTF-8 by itself.
        (options.reads_utf8, options.ends_unfinished) = (!self.format.contains("latex"), true);
        options
    }

    /// The time of day is in every state, so it stands still for as long as the date does.
    pub fn serves(&self, format: &str, now: DateTime) -> bool {
        self.format == format && DateTime { minutes: self.now.minutes, ..now } == self.now
    }
}

/// The root file under the name that the log gives it.
pub(crate) fn root_file(path: &Path, bytes: Arc<[u8]>) -> LoadedFile {
    LoadedFile { name: Path::new(".").join(path.file_name().unwrap_or_default()), path: Some(path.into()), bytes }
}
