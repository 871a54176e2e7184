//! Any bytes give an error, or at least two points with increasing x.
#![no_main]

// The reader alone, which spares a build of the whole command line.
#[allow(dead_code)]
#[path = "../../crates/knotary/src/data/mod.rs"]
mod data;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(data) = data::Data::read(bytes, &data::Options::default()) {
        assert!(data.x.len() >= 2 && data.x.is_sorted_by(|a, b| a < b));
        assert_eq!(
            (data.y.len(), data.lines.len()),
            (data.x.len(), data.x.len())
        );
        assert!(
            data.slopes
                .is_none_or(|slopes| slopes.len() == data.x.len())
        );
    }
});
