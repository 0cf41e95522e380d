//! How a problem joins facetcut.
//!
//! A [`Problem`] reads files into an [`Instance`]. An instance states a method's model and plug-ins as a
//! [`Formulation`], and recomputes the value of a solution from the problem's definition. Every verb of the program is
//! built on these and knows no particular problem. [`solve`] runs a method and checks what comes back.
//!
//! Solutions travel as JSON values in the problem's own terms, such as `{"labels": {"a": 1}}`.

mod certificate;
mod controls;
mod drawing;
mod error;
mod extension;
mod file;
mod formulation;
pub mod method;
mod outcome;
mod problem;
mod settings;
mod tolerances;

pub use certificate::{CertificateSink, require_certificates};
pub use controls::Controls;
pub use drawing::{Drawing, Panel};
pub use error::Error;
pub use extension::{Extension, extend, extend_borrowed, with_family};
pub use facetcut_check::vipr::Program as ExactProgram;
pub use file::{to_linear_program, to_mps};
pub use formulation::{Formulation, ModelSize, Purpose, general_families};
pub use outcome::{Outcome, solve};
pub use problem::{Base, Entry, Instance, Problem, ProblemOption, ProblemOptions, read_instances};
pub use settings::{CutSelection, Settings};
