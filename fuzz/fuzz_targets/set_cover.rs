#![no_main]

use facetcut_formats::read_set_cover;
use facetcut_fuzz::formats::read;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    read(bytes, |source| read_set_cover(source, None));
});
