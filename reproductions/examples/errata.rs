//! Prints the text of `docs/errata.md`.

use std::io::Write;

fn main() -> Result<(), knotary_reproductions::Error> {
    Ok(std::io::stdout().write_all(knotary_reproductions::errata()?.as_bytes())?)
}
