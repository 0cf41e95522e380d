#![no_main]

use facetcut_formats::read_qubo;
use facetcut_fuzz::formats::read;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes, read_qubo);
});
