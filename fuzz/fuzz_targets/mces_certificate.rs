#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| facetcut_fuzz::mces::certificate(bytes));
