//! The text of one cell as a date or a time.

use jiff::civil::{Date, ISOWeekDate, Weekday};

use super::options::DateOrder;

pub(super) const ORDERS: [DateOrder; 3] = [DateOrder::Dmy, DateOrder::Mdy, DateOrder::Ymd];
pub(super) const NANOS: i64 = 1_000_000_000;
const MONTHS: [&str; 12] = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
];
const WEEKDAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// A date, a time or both.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Stamp {
    pub date: Option<Date>,
    /// Whether only a month or a quarter is named. The date is then its first day.
    pub is_month: bool,
    /// Whether the date was read by the order of its parts that was asked for.
    pub follows_order: bool,
    /// Nanoseconds since midnight.
    pub time: Option<i64>,
    /// Seconds ahead of UTC.
    pub offset: Option<i32>,
}

impl Stamp {
    pub fn in_any_order(cell: &str) -> Option<Self> {
        ORDERS.iter().find_map(|order| Self::parse(cell, *order))
    }

    pub fn parse(cell: &str, order: DateOrder) -> Option<Self> {
        if cell.len() > 60 {
            return None;
        }
        let meridiem = || {
            let hour = ["am", "AM", "pm", "PM"]
                .iter()
                .find_map(|half| cell.strip_suffix(half))?;
            Some(hour.trim_end().len())
        };
        let Some(hour_end) = cell.find(':').or_else(meridiem) else {
            return Self::of_date(cell, order);
        };
        let before = cell[..hour_end].trim_end_matches(|c: char| c.is_ascii_digit());
        let (time, offset) = time(&cell[before.len()..], !before.is_empty())?;
        let stamp = match before {
            "" => Self::default(),
            _ => {
                let date = before
                    .strip_suffix(['T', ' ', '_'])?
                    .trim_end_matches([' ', ',']);
                Self::of_date(date, order).filter(|stamp| !stamp.is_month)?
            }
        };
        Some(Self {
            time: Some(time),
            offset,
            ..stamp
        })
    }

    fn of_date(text: &str, order: DateOrder) -> Option<Self> {
        let parts = Parts::of(text)?;
        let (mut follows_order, numbers) = (false, &parts.numbers[..parts.count]);
        let is_year = |text: &str| text.len() == 4;
        let number = |text: &str| text.parse::<i8>().ok().filter(|_| text.len() <= 2);
        let (year, month, day) = match (parts.word, numbers) {
            (Some(Word::Month(month)), &[year])
                if is_year(year) || text.contains('-') && text.ends_with(year) =>
            {
                (year, month, None)
            }
            (Some(Word::Month(month)), &[year, day]) if is_year(year) => (year, month, Some(day)),
            (Some(Word::Month(month)), &[day, year]) => (year, month, Some(day)),
            (Some(Word::Quarter), &[year, quarter] | &[quarter, year]) if is_year(year) => (
                year,
                number(quarter).filter(|quarter| *quarter <= 4)? * 3 - 2,
                None,
            ),
            (Some(Word::MonthNumber), &[year, month]) if is_year(year) => {
                (year, number(month)?, None)
            }
            (Some(Word::Week), &[year, week]) if is_year(year) => {
                let monday =
                    ISOWeekDate::new(year.parse().ok()?, number(week)?, Weekday::Monday).ok()?;
                return Some(Self {
                    date: Some(monday.date()),
                    ..Self::default()
                });
            }
            (None, &[all]) if all == text && [6, 8].contains(&all.len()) => (
                &all[..4],
                number(&all[4..6])?,
                (all.len() == 8).then(|| &all[6..]),
            ),
            (None, &[year, month] | &[month, year])
                if is_year(year)
                    && !text.contains([' ', ','])
                    && (month.len() == 2 || !text.contains('.')) =>
            {
                (year, number(month)?, None)
            }
            (None, &[year, month, day]) if is_year(year) && parts.is_even => {
                (year, number(month)?, Some(day))
            }
            (None, &[a, b, c])
                if parts.is_even && (is_year(c) || text.contains('/') || text.len() == 8) =>
            {
                follows_order = !text.contains('.');
                match order {
                    DateOrder::Mdy if follows_order => (c, number(a)?, Some(b)),
                    DateOrder::Ymd if follows_order => (a, number(b)?, Some(c)),
                    _ => (c, number(b)?, Some(a)),
                }
            }
            _ => return None,
        };
        // As in POSIX, a year of two digits is from 1969 to 2068.
        let year = match (year.len(), year.parse::<i16>().ok()?) {
            (2, year) => 1969 + (year + 31) % 100,
            (4, year) if day.is_some() && parts.count > 1 || (1500..2400).contains(&year) => year,
            _ => return None,
        };
        let date = Date::new(year, month, day.map_or(Some(1), number)?).ok()?;
        Some(Self {
            date: Some(date),
            is_month: day.is_none(),
            follows_order,
            ..Self::default()
        })
    }
}

#[derive(Clone, Copy)]
enum Word {
    Month(i8),
    /// As in `2024M01`.
    MonthNumber,
    Quarter,
    Week,
}

/// The numbers of a date, and its one word that is not layout.
struct Parts<'a> {
    numbers: [&'a str; 3],
    count: usize,
    word: Option<Word>,
    /// Whether one mark, other than a space or a comma, parts all the numbers.
    is_even: bool,
}

impl<'a> Parts<'a> {
    fn of(text: &'a str) -> Option<Self> {
        let marks = ['-', '/', '.', ' ', ','];
        let is_even = marks.iter().filter(|mark| text.contains(**mark)).count() <= 1
            && !text.contains([' ', ',']);
        let mut parts = Self {
            numbers: [""; 3],
            count: 0,
            word: None,
            is_even,
        };
        if text.starts_with(marks) {
            return None;
        }
        let mut rest = text;
        while !rest.is_empty() {
            let is_digits = rest.starts_with(|c: char| c.is_ascii_digit());
            let end = rest.find(|c: char| c.is_ascii_digit() != is_digits || marks.contains(&c));
            let (part, after) = rest.split_at(end.unwrap_or(rest.len()));
            rest = after.trim_start_matches(marks);
            if is_digits {
                *parts.numbers.get_mut(parts.count)? = part;
                parts.count += 1;
                continue;
            }
            let part = part.to_lowercase();
            let names = |name: &&str| part.len() >= 3 && name.starts_with(&part);
            let word = match part.as_str() {
                "st" | "nd" | "rd" | "th" | "of" | "年" | "月" | "日" => continue,
                _ if WEEKDAYS.iter().any(names) => continue,
                "m" => Word::MonthNumber,
                "q" => Word::Quarter,
                "w" => Word::Week,
                _ => Word::Month(MONTHS.iter().position(names)? as i8 + 1),
            };
            if parts.word.replace(word).is_some() {
                return None;
            }
        }
        Some(parts)
    }
}

/// Nanoseconds, and any offset from UTC. Without a date the hours may pass 24, and `1:05.3` is minutes
/// and seconds.
fn time(text: &str, has_date: bool) -> Option<(i64, Option<i32>)> {
    let end = text.find(|c: char| !c.is_ascii_digit() && !":.,".contains(c));
    let (clock, rest) = text.split_at(end.unwrap_or(text.len()));
    let (whole, fraction) = clock.split_once(['.', ',']).unwrap_or((clock, ""));
    let mut fields = whole.split(':');
    let first = fields
        .next()
        .filter(|field| field.len() <= 5)?
        .parse::<i64>()
        .ok()?;
    let mut sixtieth = || match fields.next() {
        Some(field) => field
            .parse::<i64>()
            .ok()
            .filter(|value| field.len() == 2 && *value < 60)
            .map(Some),
        None => Some(None),
    };
    let (mut hours, seconds) = match (sixtieth()?, sixtieth()?, sixtieth()?) {
        (Some(minutes), Some(seconds), None) => (first, 60 * minutes + seconds),
        (Some(seconds), None, _) if !fraction.is_empty() && !has_date => (0, 60 * first + seconds),
        (minutes, None, _) if whole == clock => (first, 60 * minutes.unwrap_or(0)),
        _ => return None,
    };
    let nanos = match fraction.len() {
        0 => 0,
        places @ ..=9 => fraction.parse::<i64>().ok()? * 10i64.pow(9 - places as u32),
        _ => return None,
    };
    let mut rest = rest.trim_start();
    for (half, added) in [("am", 0), ("pm", 12)] {
        if rest
            .get(..2)
            .is_some_and(|word| word.eq_ignore_ascii_case(half))
            && (1..=12).contains(&hours)
        {
            (hours, rest) = (hours % 12 + added, rest[2..].trim_start());
        }
    }
    let seconds = 3600 * hours + seconds;
    let offset = if rest.is_empty() {
        None
    } else {
        Some(offset(rest)?)
    };
    (!has_date || seconds <= 86_400).then_some((seconds * NANOS + nanos, offset))
}

/// `Z`, `UTC`, `+02`, `-0530` or `GMT+01:00`, in seconds.
fn offset(text: &str) -> Option<i32> {
    let text = ["Z", "UTC", "GMT"]
        .iter()
        .find_map(|name| text.strip_prefix(name))
        .unwrap_or(text);
    if text.is_empty() {
        return Some(0);
    }
    let digits = text.strip_prefix(['+', '-'])?.replace(':', "");
    let value = i32::from(digits.parse::<u16>().ok()?);
    let minutes = match digits.len() {
        1 | 2 => 60 * value,
        4 => value / 100 * 60 + value % 100,
        _ => return None,
    };
    (minutes < 24 * 60).then_some(if text.starts_with('-') { -60 } else { 60 } * minutes)
}
