#![no_main]

use facetcut_fuzz::formats::cities;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| cities(bytes));
