//! The date that a document sees.

use std::{
    env, fs,
    path::Path,
    time::{Duration, Instant},
};

use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};
use quoin_boxes::DateTime;

use crate::Error;

#[cfg(test)]
thread_local! {
    /// In a test's own thread, it takes the place of the time.
    pub(crate) static TEST_TIME: std::cell::Cell<Option<DateTime>> = const { std::cell::Cell::new(None) };
}

/// The local time or, with `FORCE_SOURCE_DATE=1`, the moment `SOURCE_DATE_EPOCH` in UTC.
pub fn now() -> Result<DateTime, Error> {
    #[cfg(test)]
    if let Some(time) = TEST_TIME.get() {
        return Ok(time);
    }
    match env::var_os("SOURCE_DATE_EPOCH").filter(|_| is_forced()) {
        Some(seconds) => fixed(&seconds.to_string_lossy()),
        None => Ok(fields(&ZonedDateTime::now())),
    }
}

/// The time as pdfTeX's primitives see it, from the start of a run.
#[derive(Clone, Debug)]
pub struct Clock {
    timer: Instant,
    start: Timestamp,
    /// `SOURCE_DATE_EPOCH`, which fixes the creation date even if it is not forced.
    epoch: Option<Timestamp>,
}

impl Clock {
    /// One that starts now.
    pub fn start() -> Clock {
        let epoch = env::var("SOURCE_DATE_EPOCH").ok().and_then(|seconds| moment(&seconds));
        Clock { timer: Instant::now(), start: Timestamp::now(), epoch }
    }

    /// For `\pdfcreationdate`.
    pub fn started(&self) -> quoin_tex::Timestamp {
        self.epoch.map_or_else(|| in_zone(self.start, TimeZone::system()), |epoch| in_zone(epoch, TimeZone::UTC))
    }

    /// For `\pdffilemoddate`.
    pub fn modified(&self, file: &Path) -> Option<quoin_tex::Timestamp> {
        let moment = Timestamp::try_from(fs::metadata(file).ok()?.modified().ok()?).ok()?;
        Some(in_zone(moment, if is_forced() && self.epoch.is_some() { TimeZone::UTC } else { TimeZone::system() }))
    }

    /// For `\pdfelapsedtime`.
    pub fn elapsed(&self) -> Duration {
        self.timer.elapsed()
    }

    /// Differs from run to run, as pdfTeX's does.
    pub fn random_seed(&self) -> i32 {
        self.start.subsec_microsecond() * 1000 + (self.start.as_second() % 1_000_000) as i32
    }
}

fn is_forced() -> bool {
    env::var_os("FORCE_SOURCE_DATE").is_some_and(|value| value == "1")
}

fn moment(seconds: &str) -> Option<Timestamp> {
    Timestamp::from_second(seconds.trim().parse().ok()?).ok()
}

fn in_zone(moment: Timestamp, zone: TimeZone) -> quoin_tex::Timestamp {
    let time = moment.to_zoned_datetime(zone);
    quoin_tex::Timestamp::new(fields(&time), time.second() as u8, (time.offset().seconds() / 60) as i16)
}

fn fixed(seconds: &str) -> Result<DateTime, Error> {
    Ok(fields(&moment(seconds).ok_or_else(|| Error::Clock(seconds.into()))?.to_zoned_datetime(TimeZone::UTC)))
}

fn fields(time: &ZonedDateTime) -> DateTime {
    let minutes = 60 * i32::from(time.hour()) + i32::from(time.minute());
    DateTime { year: time.year().into(), month: time.month().into(), day: time.day().into(), minutes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_moment_is_in_utc() {
        assert_eq!(fixed("1000000000"), Ok(DateTime { year: 2001, month: 9, day: 9, minutes: 106 }));
        assert_eq!(fixed("today"), Err(Error::Clock("today".into())));
    }
}
