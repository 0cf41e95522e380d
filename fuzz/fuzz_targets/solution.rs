#![no_main]

use facetcut_fuzz::studies::solution;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| solution(bytes));
