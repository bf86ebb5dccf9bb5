//! The date that a document sees.

use std::env;

use jiff::{Timestamp, ZonedDateTime, tz::TimeZone};
use quoin_boxes::DateTime;

use crate::Error;

/// The local time or, with `FORCE_SOURCE_DATE=1`, the moment `SOURCE_DATE_EPOCH` in UTC.
pub fn now() -> Result<DateTime, Error> {
    let is_forced = env::var_os("FORCE_SOURCE_DATE").is_some_and(|value| value == "1");
    match env::var_os("SOURCE_DATE_EPOCH").filter(|_| is_forced) {
        Some(seconds) => fixed(&seconds.to_string_lossy()),
        None => Ok(fields(&ZonedDateTime::now())),
    }
}

fn fixed(seconds: &str) -> Result<DateTime, Error> {
    let moment = seconds.trim().parse().ok().and_then(|seconds| Timestamp::from_second(seconds).ok());
    Ok(fields(&moment.ok_or_else(|| Error::Clock(seconds.into()))?.to_zoned_datetime(TimeZone::UTC)))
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
