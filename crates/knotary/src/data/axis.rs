//! Dates and times as values of x, and back.

use jiff::civil::Date;
use jiff::{SignedDuration, ToSpan};
use knotary_algebra::Rational;

use super::dates::{NANOS, Stamp};
use super::options::DateOrder;

const EPOCH: Date = Date::constant(1970, 1, 1);
const DAY: i64 = 86_400;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Unit {
    /// Months count as equally long.
    Month,
    Day,
    Second,
    /// Seconds, without a date.
    Clock,
}

/// How the numbers of x stand for dates or times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    unit: Unit,
    /// The offset from UTC in which times are counted and shown, if they have one.
    offset: Option<i32>,
    order: Option<DateOrder>,
}

impl Axis {
    /// The coarsest unit that suits all of a column.
    pub(super) fn of(stamps: &[Stamp], order: DateOrder) -> Self {
        let unit = match () {
            _ if stamps.iter().all(|stamp| stamp.date.is_none()) => Unit::Clock,
            _ if stamps.iter().all(|stamp| stamp.is_month) => Unit::Month,
            _ if stamps.iter().all(|stamp| stamp.time.is_none()) => Unit::Day,
            _ => Unit::Second,
        };
        let order = stamps
            .iter()
            .any(|stamp| stamp.follows_order)
            .then_some(order);
        Self {
            unit,
            offset: stamps.iter().find_map(|stamp| stamp.offset),
            order,
        }
    }

    /// What x counts, as a saved curve records it.
    pub fn label(&self) -> String {
        format!("{}s since {}", self.unit_name(), self.show(&[0.0])[0])
    }

    /// The axis with this [`label`](Self::label).
    pub fn from_label(label: &str) -> Option<Self> {
        let origin = Stamp::parse(label.split_once(" since ")?.1, DateOrder::Ymd)?;
        Some(Self::of(&[origin], DateOrder::Ymd)).filter(|axis| axis.label() == label)
    }

    /// "month", "day" or "second".
    pub fn unit_name(&self) -> &'static str {
        match self.unit {
            Unit::Month => "month",
            Unit::Day => "day",
            Unit::Second | Unit::Clock => "second",
        }
    }

    /// The x of a date or time that a user typed. A time without an offset is in that of the axis.
    pub fn place(&self, text: &str) -> Result<Rational, String> {
        let stamp = match self.order {
            Some(order) => Stamp::parse(text, order),
            None => Stamp::in_any_order(text).filter(|stamp| !stamp.follows_order),
        };
        let number = stamp.and_then(|stamp| self.number(&stamp)?.parse().ok());
        number.ok_or_else(|| {
            format!(
                "x is a date or a time, so write `{text}` in the manner of {}",
                self.show(&[0.0])[0]
            )
        })
    }

    /// The x of a stamp, as a decimal or a fraction. `None` if only one of the two has a date, or only the
    /// stamp an offset.
    pub(super) fn number(&self, stamp: &Stamp) -> Option<String> {
        if stamp.date.is_none() != (self.unit == Unit::Clock) {
            return None;
        }
        let shift = match stamp.offset {
            Some(offset) => i64::from(self.offset? - offset),
            None => 0,
        };
        let (date, time) = (
            stamp.date.unwrap_or(EPOCH),
            i128::from(stamp.time.unwrap_or(0) + shift * NANOS),
        );
        let days = i128::from(date.duration_since(EPOCH).as_secs() / DAY);
        let day = i128::from(DAY * NANOS);
        let (whole, part, size) = match self.unit {
            Unit::Month => {
                let months = 12 * (i128::from(date.year()) - 1970) + i128::from(date.month()) - 1;
                (
                    months,
                    i128::from(date.day() - 1) * day + time,
                    i128::from(date.days_in_month()) * day,
                )
            }
            Unit::Day => (days, time, day),
            Unit::Second | Unit::Clock => (days * i128::from(DAY), time, NANOS.into()),
        };
        let (mut above, mut places) = (whole * size + part, 9);
        if above % size == 0 {
            return Some((above / size).to_string());
        }
        if size != i128::from(NANOS) {
            return Some(format!("{above}/{size}"));
        }
        while above % 10 == 0 {
            (above, places) = (above / 10, places - 1);
        }
        Some(format!("{above}e-{places}"))
    }

    /// Values of x as in ISO 8601, all in the shortest form that suits them. They are rounded to
    /// milliseconds, or to microseconds if the data have times.
    pub fn show(&self, x: &[f64]) -> Vec<String> {
        let moments: Vec<_> = x.iter().map(|x| self.moment(*x)).collect();
        let are_days = matches!(self.unit, Unit::Month | Unit::Day)
            && moments.iter().flatten().all(|(_, micros)| *micros == 0);
        let are_months = are_days
            && self.unit == Unit::Month
            && moments.iter().flatten().all(|(date, _)| date.day() == 1);
        let offset = match self.offset.map(|offset| offset / 60) {
            None => String::new(),
            Some(0) => "Z".into(),
            Some(minutes) => format!(
                "{}{:02}:{:02}",
                if minutes < 0 { '-' } else { '+' },
                minutes.abs() / 60,
                minutes.abs() % 60
            ),
        };
        let show = |(date, micros): (Date, i64)| {
            let seconds = micros / 1_000_000;
            let fraction = format!(".{:06}", micros % 1_000_000);
            let fraction = fraction.trim_end_matches('0').trim_end_matches('.');
            let time = format!(
                "{:02}:{:02}:{:02}{fraction}{offset}",
                seconds / 3600,
                seconds / 60 % 60,
                seconds % 60
            );
            match self.unit {
                Unit::Clock => time,
                _ if are_months => format!("{:04}-{:02}", date.year(), date.month()),
                _ if are_days => date.to_string(),
                _ => format!("{date}T{time}"),
            }
        };
        moments
            .into_iter()
            .zip(x)
            .map(|(moment, x)| moment.map_or_else(|| x.to_string(), show))
            .collect()
    }

    /// The day of `x` and the microseconds since it began, if the calendar reaches it.
    fn moment(&self, x: f64) -> Option<(Date, i64)> {
        let (whole, part) = (x.floor() as i64, x - x.floor());
        if x.abs() > 1e12 {
            return None;
        }
        let in_days = |days: i8| (part * f64::from(days) * DAY as f64 * 1e3).round() as i64 * 1000;
        let (start, micros) = match self.unit {
            Unit::Month => {
                let first = EPOCH.checked_add(0.months().try_months(whole).ok()?).ok()?;
                (first, in_days(first.days_in_month()))
            }
            Unit::Day => (
                EPOCH,
                whole
                    .checked_mul(DAY * 1_000_000)?
                    .checked_add(in_days(1))?,
            ),
            Unit::Second | Unit::Clock => (EPOCH, whole * 1_000_000 + (part * 1e6).round() as i64),
        };
        if self.unit == Unit::Clock {
            return (micros >= 0).then_some((EPOCH, micros));
        }
        let days = SignedDuration::from_secs(micros.div_euclid(DAY * 1_000_000) * DAY);
        Some((
            start.checked_add(days).ok()?,
            micros.rem_euclid(DAY * 1_000_000),
        ))
    }
}
