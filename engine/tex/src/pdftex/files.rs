//! Facts about files. Where there is no such file, each comes to nothing.

use std::sync::Arc;

use super::{scan_natural, strings};
use crate::host::{FileKind, Timestamp};
use crate::machine::{Flow, Tex};
use crate::scan;
use crate::token::Symbol;

fn scan_name(tex: &mut Tex, owner: Symbol) -> Flow<Vec<u8>> {
    let mut name = strings::scan(tex, owner)?;
    name.retain(|&byte| byte != b'"');
    Ok(name)
}

fn read(tex: &mut Tex, name: &[u8]) -> Option<Arc<[u8]>> {
    let file = tex.host.read(name, FileKind::Source).ok()?;
    if let Some(journal) = tex.host.journal() {
        journal.note_read(file.id, 0..usize::MAX);
    }
    Some(file.bytes)
}

fn scan_and_read(tex: &mut Tex, owner: Symbol) -> Flow<Option<Arc<[u8]>>> {
    scan_name(tex, owner).map(|name| read(tex, &name))
}

pub(super) fn size(tex: &mut Tex, owner: Symbol) -> Flow<Vec<u8>> {
    Ok(scan_and_read(tex, owner)?.map(|bytes| bytes.len().to_string().into()).unwrap_or_default())
}

pub(super) fn dump(tex: &mut Tex, owner: Symbol) -> Flow<Vec<u8>> {
    let (mut offset, mut length) = (0, 0);
    if scan::keyword(tex, "offset")? {
        offset = scan_natural(tex, "Bad file offset", "A file offset must be between 0 and 2^{31}-1,")?;
    }
    if scan::keyword(tex, "length")? {
        length = scan_natural(tex, "Bad dump length", "A dump length must be between 0 and 2^{31}-1,")?;
    }
    let bytes = scan_and_read(tex, owner)?.unwrap_or_default();
    let rest = bytes.get(offset..).unwrap_or_default();
    Ok(strings::to_hex(&rest[..length.min(rest.len())]))
}

pub(super) fn checksum(tex: &mut Tex, owner: Symbol) -> Flow<Vec<u8>> {
    let bytes = match scan::keyword(tex, "file")? {
        true => scan_and_read(tex, owner)?,
        false => Some(strings::scan(tex, owner)?.into()),
    };
    Ok(bytes.map(|bytes| strings::to_hex(&md5::compute(bytes).0)).unwrap_or_default())
}

pub(super) fn date(tex: &mut Tex, owner: Symbol) -> Flow<Vec<u8>> {
    let name = scan_name(tex, owner)?;
    if read(tex, &name).is_none() {
        return Ok(Vec::new());
    }
    Ok(tex.host.modified(&name).map_or_else(|| creation_date(tex), pdf_date))
}

pub(super) fn creation_date(tex: &mut Tex) -> Vec<u8> {
    pdf_date(tex.host.started().unwrap_or(Timestamp::new(tex.job.started, 0, 0)))
}

impl Timestamp {
    /// Such as `D:20240309010507Z`.
    pub fn to_pdf_date(self) -> String {
        String::from_utf8_lossy(&pdf_date(self)).into()
    }
}

fn pdf_date(Timestamp { local, seconds, minutes_east }: Timestamp) -> Vec<u8> {
    let zone = match minutes_east.abs() {
        0 => "Z".to_owned(),
        away => format!("{}{:02}'{:02}'", if minutes_east < 0 { '-' } else { '+' }, away / 60, away % 60),
    };
    let (hours, minutes) = (local.minutes / 60, local.minutes % 60);
    format!("D:{:04}{:02}{:02}{hours:02}{minutes:02}{seconds:02}{zone}", local.year, local.month, local.day).into()
}

#[cfg(test)]
mod tests {
    use quoin_boxes::DateTime;

    use super::*;

    #[test]
    fn a_date_ends_with_its_zone() {
        let local = DateTime { year: 2024, month: 3, day: 9, minutes: 65 };
        assert_eq!(pdf_date(Timestamp::new(local, 7, 0)), b"D:20240309010507Z");
        assert_eq!(pdf_date(Timestamp::new(local, 7, -210)), b"D:20240309010507-03'30'");
    }
}
