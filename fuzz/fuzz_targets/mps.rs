#![no_main]

use facetcut_formats::ProgramFormat;
use facetcut_fuzz::formats::program;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| program(bytes, ProgramFormat::Mps));
