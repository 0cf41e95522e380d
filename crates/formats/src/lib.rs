//! Reading and writing the files of facetcut.
//!
//! Every reader takes a [`Source`], which has already undone compression, encodings and line endings. It returns
//! either an [`InputError`] that names the file, the line and the cause, or a [`Parsed`] value with the warnings that
//! a person should see. Nothing here prints.
//!
//! ```
//! use facetcut_formats::{Source, read_linear_program};
//!
//! let source = Source::from_text("tiny.lp", "Maximize\n x + 2 y\nSubject To\n x + y <= 4\nEnd\n");
//! let program = read_linear_program(&source, None)?.value;
//! assert_eq!(program.rows[0].upper, 4.0);
//! # Ok::<(), facetcut_formats::InputError>(())
//! ```

mod allowance;
mod count;
mod diagnostic;
mod graph;
mod jobs;
pub mod limits;
mod program;
mod quadratic;
mod set_cover;
mod source;
mod tsplib;
mod words;

pub use allowance::Allowance;
pub use count::read_count;
pub use diagnostic::{InputError, Parsed, UnknownFormat, Warning};
pub use graph::{
    GraphFormat, NamedDigraph, NamedGraph, read_digraph, read_graph, read_graph_pair, write_graph, write_graph_pair,
};
pub use jobs::{Job, JobList, read_jobs, write_jobs};
pub use program::{
    Column, LinearProgram, Number, ProgramFormat, Row, read_linear_program, read_stated_program, write_linear_program,
};
pub use quadratic::{AssignmentMatrices, SymmetricMatrix, read_qaplib, read_qubo};
pub use set_cover::{SetCoverFormat, SetSystem, read_set_cover, write_set_cover};
pub use source::Source;
pub use tsplib::{Cities, CitiesFormat, read_cities, write_tsplib};
