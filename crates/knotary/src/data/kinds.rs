//! What a cell holds, and what a column does.

use super::dates::Stamp;
use super::numbers::{is_gap, is_missing, is_number, split_unit};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Text,
    /// A number with a unit.
    Quantity,
    /// A time of day, or a duration.
    Clock,
    /// A date, perhaps with a time.
    Date,
    /// This includes `2024/01` and `20240131`, which only their whole column shows to be dates.
    Number,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        if !cell.contains(char::is_numeric) {
            return Self::Text;
        }
        if is_number(cell) {
            return Self::Number;
        }
        match Stamp::in_any_order(cell) {
            Some(stamp) if stamp.date.is_some() => Self::Date,
            Some(_) => Self::Clock,
            None if first_of_two_years(cell).is_some() => Self::Date,
            None if split_unit(cell).is_some() => Self::Quantity,
            None => Self::Text,
        }
    }

    /// The commonest kind among some cells, less those that are missing. Of equals, a value beats text.
    pub fn of_column<'a>(cells: impl Iterator<Item = &'a str>) -> Self {
        const ALL: [Kind; 5] = [
            Kind::Text,
            Kind::Number,
            Kind::Quantity,
            Kind::Clock,
            Kind::Date,
        ];
        let mut counts = [0; ALL.len()];
        cells
            .filter(|cell| !is_gap(cell) && !is_missing(cell))
            .for_each(|cell| counts[Self::of(cell) as usize] += 1);
        let found = ALL.into_iter().filter(|kind| counts[*kind as usize] > 0);
        found
            .max_by_key(|kind| counts[*kind as usize])
            .unwrap_or(Self::Text)
    }
}

pub(super) fn is_value(cell: &str) -> bool {
    Kind::of(cell) != Kind::Text
}

/// The first year of a season or a fiscal year, such as `2023/24` or `2023-2024`.
pub(super) fn first_of_two_years(cell: &str) -> Option<&str> {
    let (first, second) = cell.split_once(['/', '-', '–'])?;
    let next = (first
        .parse::<u16>()
        .ok()
        .filter(|year| (1500..2400).contains(year))?
        + 1)
    .to_string();
    (second == next || second == &next[2..]).then_some(first)
}
