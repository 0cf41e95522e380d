#![no_main]

use facetcut_fuzz::studies::description;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| description(bytes));
