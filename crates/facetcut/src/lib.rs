//! A branch-and-cut engine with its own simplex, and a laboratory for polyhedral studies.
//!
//! The engine is at the top level: build a [`Model`], give it to a [`Solver`] with any plug-ins, and read the
//! [`Report`].
//!
//! ```
//! use facetcut::{Model, Solver, separator, sum};
//!
//! let mut model = Model::new();
//! let x: Vec<_> = (0..5).map(|v| model.binary(format!("x{v}"))).collect();
//! for v in 0..5 {
//!     model.add((x[v] + x[(v + 1) % 5]).at_most(1));
//! }
//! model.maximize(sum(&x));
//!
//! let hole = separator("hole", |_point, cuts| {
//!     cuts.offer(sum(&x).at_most(2));
//! });
//! let root = Solver::new(model).separator(hole).root()?;
//! assert!((root.lp_bound.unwrap() - 2.5).abs() < 1e-9 && (root.bound.unwrap() - 2.0).abs() < 1e-9);
//! # Ok::<(), facetcut::ModelError>(())
//! ```
//!
//! A problem joins through the traits of [`study`]. The [`lab`] then audits and profiles its cuts, and [`cli`] gives it
//! the whole command line.
//!
//! What this crate exports is the API that later versions keep. The crates `facetcut-*` are its parts, and their other
//! public items only serve each other.

pub mod certificate;
pub mod cli;
mod export;
mod registry;

pub use export::export_model;
pub use facetcut_engine::{
    BasisStatus, BoundChange, Bounds, Branching, BranchingRule, Budget, ConflictGraph, Constraint, Cuts, Dive, Event,
    Expr, Heuristic, ImpliedBound, LazyConstraint, Literal, LostSolution, Model, ModelError, Neighborhood, Observer,
    OpenNode, PluginKind, PluginStatistics, Point, Progress, ProgressLog, Propagator, Report, RootCut, RootProfile,
    Round, RoundsEnd, Schedule, Sense, Separator, Setting, Solutions, Solver, StallRule, Status, Symmetry, Var,
    branching_rule, cuts_at, heuristic, lazy_constraint, lazy_rows_at, offers_at, propagator, separator, sum,
};
pub use facetcut_lp as lp;
pub use facetcut_matching as matching;
pub use facetcut_mces as mces;
pub use facetcut_problems as problems;
pub use facetcut_qubo as qubo;
pub use facetcut_slabel as slabel;
pub use facetcut_study::to_linear_program;
pub use registry::Registry;
pub use serde_json as json;

/// Cut families that fit any model, and those for models of tours and forests.
pub mod cuts {
    pub use facetcut_cuts::{
        EdgeVariables, blossom, clique, cover, gomory, mir, odd_hole, row_family, row_family_theorem, subtour,
        subtour_check, subtour_flow, zero_half,
    };
}

/// Files of graphs and of linear programs. A problem's other files are read through [`study::Problem::read`].
///
/// Every reader takes a [`Source`](formats::Source), which has undone compression, encodings and line endings. It
/// returns an error that names the file, the line and the cause, or a value with the warnings that a person should see.
pub mod formats {
    pub use facetcut_formats::{
        Allowance, Column, GraphFormat, InputError, LinearProgram, NamedGraph, Parsed, ProgramFormat, Row, Source,
        UnknownFormat, Warning, read_graph, read_graph_pair, read_linear_program, write_graph, write_graph_pair,
        write_linear_program,
    };
}

/// Graphs, their generators, and the algorithms that separators need.
pub mod graph {
    pub use facetcut_graph::{
        Assignment, AssignmentError, FlowNetwork, Graph, MinCut, PermutationGroup, automorphisms, flow_components,
        generate,
    };
}

/// The cut laboratory, for any [`study::Problem`].
///
/// | Question | Answer |
/// |---|---|
/// | Which inequalities does a model lack? | [`lab::facets`] and [`lab::discover`]; [`lab::with_classes`] cuts with them |
/// | How do I add a family to a problem? | [`lab::with_family`]; [`lab::extend`] adds any plug-in |
/// | Are its cuts valid, and are they facets? | [`lab::audit`], or [`lab::Polytope`] for one model and one inequality |
/// | How much of the root gap does it close? | [`lab::profile`] |
/// | What does a whole run give, and is that true? | [`lab::run`] and [`lab::StoredResult`] |
/// | What can I show? | [`lab::Table`] and [`lab::Page`] |
pub mod lab {
    pub use facetcut_experiment::{
        FamilyProfile, Page, Profile, ProfileMeans, ProfileOptions, RootBounds, RunResult, StoredResult, profile,
        profiles_table, run,
    };
    pub use facetcut_facets::{
        Coverage, Discovery, Equation, FacetClass, FacetOptions, Facets, HullFormat, Inequality, SavedClasses,
        discover, facets, with_classes,
    };
    pub use facetcut_polytope::{
        Audit, AuditOptions, Counterexample, Faces, Finding, InequalityError, JudgedCut, Polytope, PolytopeSummary,
        TooLarge, Validity, Verdict, audit, parse_inequality,
    };
    pub use facetcut_report::{Figure, SCHEMA, Table, to_json};
    pub use facetcut_study::{Extension, extend, with_family};
}

/// How a problem joins facetcut.
///
/// A [`Problem`](study::Problem) reads files into an [`Instance`](study::Instance). An instance states a method's model
/// and plug-ins as a [`Formulation`](study::Formulation), and recomputes the value of a solution from the problem's
/// definition. Solutions travel as JSON values in the problem's own terms, such as `{"labels": {"a": 1}}`.
pub mod study {
    pub use facetcut_study::{
        Controls, CutSelection, Drawing, Entry, Error, Formulation, Instance, ModelSize, Outcome, Panel, Problem,
        ProblemOption, ProblemOptions, Purpose, Settings, general_families, read_instances, solve,
    };
}
