#![no_main]

use facetcut_fuzz::certificates::certificate;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| certificate(bytes));
