#![no_main]

use facetcut_formats::GraphFormat;
use facetcut_fuzz::formats::graph;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| graph(bytes, GraphFormat::Gexf));
