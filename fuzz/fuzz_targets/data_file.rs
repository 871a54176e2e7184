//! Any bytes give an error, or at least two points with increasing x.
#![no_main]

// The reader alone, which spares a build of the whole command line.
#[allow(dead_code, unused_imports)]
#[path = "../../crates/knotary/src/data/mod.rs"]
mod data;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(data) = data::Data::read(bytes, &data::Options::default()) {
        let data::Series {
            x,
            y,
            slopes,
            lines,
            ..
        } = &data.series[0];
        assert!(x.len() >= 2 && x.to_vec().is_sorted_by(|a, b| a < b));
        assert_eq!((y.len(), lines.len()), (x.len(), x.len()));
        assert!(slopes.as_ref().is_none_or(|slopes| slopes.len() == x.len()));
    }
});
