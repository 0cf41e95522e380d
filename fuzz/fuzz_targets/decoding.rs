#![no_main]

use facetcut_fuzz::formats::decoding;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| decoding(bytes));
