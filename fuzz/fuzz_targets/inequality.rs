#![no_main]

use facetcut_fuzz::studies::inequality;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| inequality(bytes));
