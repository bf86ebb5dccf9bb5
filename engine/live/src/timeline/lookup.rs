//! What a pass finds when it asks for a file. Recording a segment and checking an old one both ask here.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use quoin_project::{LoadedFile, commands, drivers};
use quoin_tex::{FileKind, ImageFile, ImageRequest, PictureFile, PictureRequest, Timestamp};
use quoin_texmf::{Kind, name_to_path};

use super::{recorder::SegmentRecorder, segment::FileAnswer};
use crate::{
    figures::{self, FigureReader},
    files::{self, FileOrigin},
};

/// These have a dump's checksum. So they and its length stand for its megabytes, which would be compared in each pass.
const DUMP_HEADER_BYTES: usize = 16;

impl SegmentRecorder<'_, '_> {
    pub(super) fn find(&mut self, name: &[u8], kind: FileKind) -> (FileAnswer, Option<LoadedFile>) {
        let path = name_to_path(name);
        let found = match kind {
            FileKind::FontMetrics => self.disk.read(&path, Kind::FontMetrics, self.host).map(files::from_disk),
            FileKind::FontMapping => self.disk.read(&path, Kind::FontMapping, self.host).map(files::from_disk),
            FileKind::Format => self.disk.read(&path, Kind::Format, self.host).map(files::from_disk),
            _ if name == self.job.root_name() && !self.files.output.has(&path) => {
                Ok(files::from_disk(self.job.root.clone()))
            }
            FileKind::Data => {
                self.find_source(name, &path).map(|(it, origin)| (self.disk.undecoded(it, self.host), origin))
            }
            _ if self.job.mode.allows_commands => self.find_source(name, &path),
            _ => self.find_source(name, &path).map(|(file, origin)| (commands::with_fallback(file), origin)),
        };
        match found.map(|(file, origin)| (self.as_edited(file), origin)) {
            Ok((file, origin)) if kind == FileKind::Source => {
                (FileAnswer::Source(self.source_table.number(&file, origin, &self.disk.folder)), Some(file))
            }
            Ok((file, _)) if kind == FileKind::Format => {
                let header: &[u8] = &file.bytes[..file.bytes.len().min(DUMP_HEADER_BYTES)];
                (
                    FileAnswer::Other(file.name.clone(), [header, &file.bytes.len().to_le_bytes()].concat().into()),
                    Some(file),
                )
            }
            Ok((file, _)) => (FileAnswer::Other(file.name.clone(), file.bytes.clone()), Some(file)),
            Err(cause) => (FileAnswer::Missing(cause), None),
        }
    }

    fn as_edited(&self, file: LoadedFile) -> LoadedFile {
        match self.edited_texts.iter().find(|(path, _)| Some(path) == file.path.as_ref()) {
            Some((_, bytes)) => LoadedFile { bytes: bytes.clone(), ..file },
            None => file,
        }
    }

    fn find_source(&mut self, name: &[u8], path: &Path) -> Result<(LoadedFile, FileOrigin), String> {
        let eps: Option<LoadedFile> = self.eps_for(path);
        let mut reader = FigureReader { figures: self.figures, disk: self.disk, host: self.host };
        if let Some(command) = name.strip_prefix(b"|") {
            let built_in: Result<LoadedFile, String> = reader.pipe(command, &mut self.files);
            return built_in
                .or_else(|refusal: String| self.pipe(command).unwrap_or(Err(refusal)))
                .map(files::from_disk);
        }
        self.files.read(path, || {
            if let Some(made_up) = drivers::prelude(name).or_else(|| LoadedFile::null_device(path)) {
                return Ok(made_up);
            }
            // TeX has emptied its log by the time that a document can ask for it, and writes to it in large blocks.
            if self.job.is_log(path) {
                return Ok(LoadedFile::in_memory(path, &Arc::default()));
            }
            if let Some(converted) = eps.and_then(|eps: LoadedFile| reader.converted_eps(path, eps)) {
                // A figure that cannot be converted is reported when it is included.
                return Ok(converted.unwrap_or(LoadedFile::in_memory(path, &Arc::default())));
            }
            let found = reader.disk.read(path, Kind::Source, reader.host).map(drivers::amended);
            if self.job.mode.writes_pdf || self.job.mode.is_xetex() {
                return found;
            }
            let found = found.map(|file| drivers::with_default_driver(&self.job.mode.format, file));
            found.or_else(|cause| reader.bb_file(path).ok_or(cause))
        })
    }

    /// The figure that epstopdf would make a file of this name from, which the document may have written itself.
    fn eps_for(&mut self, converted: &Path) -> Option<LoadedFile> {
        let name: PathBuf = figures::eps_source(converted).filter(|_| self.job.mode.writes_pdf)?;
        Some(self.files.read(&name, || self.disk.read(&name, Kind::Source, self.host)).ok()?.0)
    }

    pub(super) fn image(&mut self, request: &ImageRequest) -> Result<ImageFile, String> {
        let path: PathBuf = name_to_path(&request.name);
        let (file, _) = self.find_source(&request.name, &path)?;
        let eps: Option<LoadedFile> = self.eps_for(&path);
        let mut reader = FigureReader { figures: self.figures, disk: self.disk, host: self.host };
        eps.and_then(|eps: LoadedFile| reader.converted_eps(&path, eps)).transpose()?;
        reader.image(file, request)
    }

    pub(super) fn picture(&mut self, request: &PictureRequest) -> Result<PictureFile, String> {
        let (file, _) = self.find_source(&request.name, &name_to_path(&request.name))?;
        self.figures.picture(&file.name, file.bytes, request)
    }

    /// A converted figure is as old as its source.
    pub(super) fn time_of(&mut self, name: &[u8]) -> Option<Timestamp> {
        let name: PathBuf = Some(name_to_path(name)).filter(|name: &PathBuf| !self.job.is_log(name))?;
        let mut on_disk = |name: &Path| self.disk.read(name, Kind::Source, self.host).ok()?.path;
        let path: PathBuf = figures::eps_source(&name).and_then(|eps| on_disk(&eps)).or_else(|| on_disk(&name))?;
        self.job.clock.modified(&path)
    }
}
