//! Every reader keeps to the memory that it is allowed, and stops when it is asked to.

use facetcut_formats::{
    Allowance, InputError, Source, read_cities, read_graph, read_jobs, read_linear_program, read_qubo, read_set_cover,
};

type Reader = fn(&Source) -> Result<(), InputError>;

const ROWS: usize = 50_000;

fn large_files() -> Vec<(String, Reader)> {
    let file = |head: &str, row: &dyn Fn(usize) -> String, tail: &str| {
        format!("{head}\n{}{tail}", String::from_iter((1..=ROWS).map(|i| row(i) + "\n")))
    };
    let graph: Reader = |source| read_graph(source, None).map(drop);
    let program: Reader = |source| read_linear_program(source, None).map(drop);
    vec![
        (file("", &|i| format!("v{i} v{}", i + 1), ""), graph),
        (file(&format!("p edge {} {ROWS}", ROWS + 1), &|i| format!("e {i} {}", i + 1), ""), graph),
        (file("[", &|i| format!("({i}, {}),", i + 1), "]"), graph),
        (file("graph {", &|i| format!("{i} -- {}", i + 1), "}"), graph),
        (file("<graphml><graph>", &|i| format!("<node id='{i}'/>"), "</graph></graphml>"), graph),
        (file("min x\nst", &|i| format!("x + y{i} >= 1"), "end"), program),
        (file("ROWS\n N z\nCOLUMNS", &|i| format!(" x{i} z 1"), "ENDATA"), program),
        (file(&format!("3 {ROWS}"), &|_| "1 2 3".into(), ""), |source| read_set_cover(source, None).map(drop)),
        (file(&format!("3 {ROWS}"), &|_| "9 2 3".into(), ""), |source| read_jobs(source).map(drop)),
        (file(&format!("{ROWS} {ROWS}"), &|i| format!("{i} {i} 1"), ""), |source| read_qubo(source).map(drop)),
        (
            file(
                &format!("DIMENSION: {ROWS}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION"),
                &|i| format!("{i} {i} 0"),
                "",
            ),
            |source| read_cities(source, None).map(drop),
        ),
    ]
}

#[test]
fn a_large_file_is_read_refused_or_left_as_its_allowance_says() {
    for (text, reader) in large_files() {
        let within = |megabytes: usize, stop: bool| {
            reader(&Source::from_text("f", &text).within(Allowance::new(Some(megabytes << 20), move || stop)))
        };
        let start = &text[..20];
        assert_eq!(within(100, false), Ok(()), "{start}");
        let refusal = within(3, false).unwrap_err();
        assert!(refusal.cause().contains("the memory limit of 3 MB") && !refusal.is_stop(), "{start}: {refusal}");
        assert!(within(100, true).unwrap_err().is_stop(), "{start}");
    }
}

#[test]
fn a_small_file_is_read_even_after_the_stop() {
    let source = Source::from_text("f", "1 2\n").within(Allowance::new(Some(1 << 20), || true));
    assert_eq!(read_graph(&source, None).unwrap().value.graph().num_edges(), 1);
}
