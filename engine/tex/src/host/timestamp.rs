//! A moment, as pdfTeX's dates give it.

use quoin_boxes::DateTime;
use quoin_persist::Persist;

/// A moment to the second, with its time zone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Persist)]
pub struct Timestamp {
    pub(crate) local: DateTime,
    pub(crate) seconds: u8,
    pub(crate) minutes_east: i16,
}

impl Timestamp {
    /// `minutes_east` is how far the zone's clocks are ahead of UTC.
    pub fn new(local: DateTime, seconds: u8, minutes_east: i16) -> Self {
        Self { local, seconds, minutes_east }
    }
}

impl Timestamp {
    /// Such as `D:20240309010507Z`.
    pub fn to_pdf_date(self) -> String {
        String::from_utf8_lossy(&pdf_date(self)).into()
    }
}

pub(crate) fn pdf_date(Timestamp { local, seconds, minutes_east }: Timestamp) -> Vec<u8> {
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
