//! What a user may tell the reader.

/// The mark between a number's whole part and its decimals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Decimal {
    /// 1,234.5
    Point,
    /// 1.234,5
    Comma,
}

/// How a date such as 01/02/03 is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DateOrder {
    /// Day, month, year
    Dmy,
    /// Month, day, year
    Mdy,
    /// Year, month, day
    Ymd,
    /// What looks like a date but is also a number, as 2024/1 is, is that number
    None,
}

/// What the reader need not work out for itself. A column is a name, or a number from 1.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Reading the data", about = None, long_about = None)]
#[non_exhaustive]
pub struct Options {
    /// The column of x: its name, or its number from 1
    #[arg(long, value_name = "COLUMN")]
    pub x_column: Option<String>,
    /// The column of y, or several, joined by commas
    #[arg(long, value_name = "COLUMN")]
    pub y_column: Option<String>,
    /// The column of slopes, or `none` to ignore one
    #[arg(long, value_name = "COLUMN")]
    pub slope_column: Option<String>,
    /// The decimal mark, where the file leaves it in doubt
    #[arg(long, value_name = "MARK")]
    pub decimal: Option<Decimal>,
    /// The order of the parts of a date, where the file leaves it in doubt
    #[arg(long, value_name = "ORDER")]
    pub dates: Option<DateOrder>,
    /// Pass over rows with an empty or missing number, and list them
    #[arg(long)]
    pub skip_missing: bool,
}
