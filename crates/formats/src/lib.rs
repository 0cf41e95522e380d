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

mod diagnostic;
mod graph;
pub mod limits;
mod program;
mod source;

pub use diagnostic::{InputError, Parsed, UnknownFormat, Warning};
pub use graph::{GraphFormat, NamedGraph, read_graph, read_graph_pair, write_graph, write_graph_pair};
pub use program::{Column, LinearProgram, ProgramFormat, Row, read_linear_program, write_linear_program};
pub use source::Source;
