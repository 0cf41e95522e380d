//! The readers: a refusal names a line of the file, and what is read can be written and read again.

use facetcut_formats::{
    CitiesFormat, GraphFormat, InputError, LinearProgram, NamedGraph, Parsed, ProgramFormat, Source, read_cities,
    read_graph, read_linear_program, write_graph, write_linear_program,
};

/// A few bytes can announce millions of vertices, and writing those would take all the time.
const MAX_REWRITTEN: usize = 200;

pub fn read<T>(bytes: &[u8], reader: impl Fn(&Source) -> Result<Parsed<T>, InputError>) -> Option<T> {
    let source = Source::from_bytes("input", bytes.to_vec()).ok()?;
    let lines = 1..=source.lines().count() + 1;
    let is_placed = |error: &InputError| error.file() == "input" && error.line().is_none_or(|at| lines.contains(&at));
    reader(&source).inspect_err(|error| assert!(is_placed(error), "{error}")).ok().map(|parsed| parsed.value)
}

/// Decoding, and then the detection of the format.
pub fn decoding(bytes: &[u8]) {
    if let Ok(source) = Source::from_bytes("input", bytes.to_vec()) {
        assert!(!source.text().contains(['\r', '\0', '\u{feff}']));
    }
    read(bytes, |source| read_graph(source, None));
    read(bytes, |source| read_linear_program(source, None));
}

pub fn graph(bytes: &[u8], format: GraphFormat) {
    // A header without a row is refused as a file cut short, so a graph without a vertex does not come back.
    let is_rewritten = |graph: &NamedGraph| (1..=MAX_REWRITTEN).contains(&graph.names().len());
    let Some(graph) = read(bytes, |source| read_graph(source, Some(format))).filter(is_rewritten) else { return };
    let format = if format.is_written() { format } else { GraphFormat::GraphMl };
    let mut text = Vec::new();
    write_graph(&graph, "title", format, &mut text).expect("memory takes any text");
    let again = read_graph(&Source::from_bytes("again", text).unwrap(), Some(format)).unwrap().value;
    let size = |named: &NamedGraph| (named.graph().num_vertices(), named.graph().num_edges());
    assert_eq!(size(&again), size(&graph));
}

pub fn program(bytes: &[u8], format: ProgramFormat) {
    let Some(program) = read(bytes, |source| read_linear_program(source, Some(format))) else { return };
    let coefficients = program.rows.iter().flat_map(|row| &row.terms).map(|term| term.1);
    let numbers =
        coefficients.chain(program.columns.iter().map(|column| column.cost)).chain([program.objective_constant]);
    let largest =
        numbers.inspect(|number| assert!(number.is_finite())).fold(0.0, |largest, number| number.abs().max(largest));
    // Repeated terms can add up to what a file may not state.
    if largest >= 1e20 {
        return;
    }
    let mut text = Vec::new();
    write_linear_program(&program, format, &mut text).expect("memory takes any text");
    let again = read_linear_program(&Source::from_bytes("again", text).unwrap(), Some(format)).unwrap().value;
    let objective = |program: &LinearProgram| {
        let mut costs = Vec::from_iter(program.columns.iter().map(|column| column.cost).filter(|&cost| cost != 0.0));
        costs.sort_by(f64::total_cmp);
        (program.maximize, costs, program.objective_constant)
    };
    assert_eq!(objective(&again), objective(&program));
}

pub fn cities(bytes: &[u8]) {
    let Some(cities) = read(bytes, |source| read_cities(source, Some(CitiesFormat::Tsplib))) else { return };
    let n = cities.names().len().min(MAX_REWRITTEN);
    assert!((0..n * n).filter_map(|cell| cities.distance(cell / n, cell % n)).all(f64::is_finite));
}
