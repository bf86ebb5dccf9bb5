//! Facts about files. Where there is no such file, each comes to nothing.

use std::sync::Arc;

use super::scanner::Scanner;
use super::{pdf_strings, pdftex};
use crate::flow::Flow;
use crate::host::{FileKind, Timestamp, pdf_date};
use crate::language::Symbol;

fn scan_name(scanner: &mut Scanner, owner: Symbol) -> Flow<Vec<u8>> {
    let mut name = scanner.string(owner)?;
    name.retain(|&byte| byte != b'"');
    Ok(name)
}

fn read(scanner: &mut Scanner, name: &[u8]) -> Option<Arc<[u8]>> {
    scanner.job.work.note_outside_contact();
    let file = scanner.host.read(name, FileKind::Source).ok()?;
    if let Some(journal) = scanner.host.journal() {
        journal.note_read(file.id, 0..usize::MAX);
    }
    Some(file.bytes)
}

fn scan_and_read(scanner: &mut Scanner, owner: Symbol) -> Flow<Option<Arc<[u8]>>> {
    scan_name(scanner, owner).map(|name| read(scanner, &name))
}

pub(super) fn size(scanner: &mut Scanner, owner: Symbol) -> Flow<Vec<u8>> {
    Ok(scan_and_read(scanner, owner)?.map(|bytes| bytes.len().to_string().into()).unwrap_or_default())
}

pub(super) fn dump(scanner: &mut Scanner, owner: Symbol) -> Flow<Vec<u8>> {
    let (mut offset, mut length) = (0, 0);
    if scanner.keyword("offset")? {
        offset = pdftex::scan_natural(scanner, "Bad file offset", "A file offset must be between 0 and 2^{31}-1,")?;
    }
    if scanner.keyword("length")? {
        length = pdftex::scan_natural(scanner, "Bad dump length", "A dump length must be between 0 and 2^{31}-1,")?;
    }
    let bytes = scan_and_read(scanner, owner)?.unwrap_or_default();
    let rest = bytes.get(offset..).unwrap_or_default();
    Ok(pdf_strings::to_hex(&rest[..length.min(rest.len())]))
}

pub(super) fn checksum(scanner: &mut Scanner, owner: Symbol) -> Flow<Vec<u8>> {
    let bytes = match scanner.keyword("file")? {
        true => scan_and_read(scanner, owner)?,
        false => Some(scanner.string(owner)?.into()),
    };
    Ok(bytes.map(|bytes| pdf_strings::to_hex(&md5::compute(bytes).0)).unwrap_or_default())
}

pub(super) fn date(scanner: &mut Scanner, owner: Symbol) -> Flow<Vec<u8>> {
    let name = scan_name(scanner, owner)?;
    if read(scanner, &name).is_none() {
        return Ok(Vec::new());
    }
    Ok(scanner.host.modified(&name).map_or_else(|| creation_date(scanner), pdf_date))
}

pub(super) fn creation_date(scanner: &mut Scanner) -> Vec<u8> {
    pdf_date(scanner.host.started().unwrap_or_else(|| Timestamp::new(scanner.host.now(), 0, 0)))
}
