//! Every path that release 0.1.0 exports. If one goes, this file no longer compiles.

#![allow(unused_imports)]

use facetcut::{
    BasisStatus, BoundChange, Bounds, Branching, BranchingRule, Budget, ConflictGraph, Constraint, Cuts, Event, Expr,
    Heuristic, LazyConstraint, Literal, LostSolution, Model, ModelError, Observer, PluginKind, PluginStatistics, Point,
    Progress, ProgressLog, Propagator, Registry, Report, RootCut, RootProfile, Round, Schedule, Sense, Separator,
    Solutions, Solver, Status, Symmetry, Var, branching_rule, cuts_at, heuristic, lazy_constraint, lazy_rows_at,
    offers_at, propagator, separator, sum, to_linear_program,
};

mod cli {
    use facetcut::cli::main;
}

mod cuts {
    use facetcut::cuts::{
        EdgeVariables, blossom, clique, cover, gomory, mir, odd_hole, row_family, row_family_theorem, subtour,
        subtour_check, subtour_flow, zero_half,
    };
}

mod formats {
    use facetcut::formats::{
        Column, GraphFormat, InputError, LinearProgram, NamedGraph, Parsed, ProgramFormat, Row, Source, UnknownFormat,
        Warning, read_graph, read_graph_pair, read_linear_program, write_graph, write_graph_pair, write_linear_program,
    };
}

mod graph {
    use facetcut::graph::{Assignment, AssignmentError, FlowNetwork, Graph, MinCut, PermutationGroup, automorphisms};
}

mod flow_components {
    use facetcut::graph::flow_components::{connected, potentials, strongly_connected, subtrees};
}

mod generate {
    use facetcut::graph::generate::{
        complete, complete_bipartite, cycle, grid, hypercube, lobster, mycielski, path, perfect_tree, petersen, queen,
        random_bipartite, random_edges, random_regular, random_tree, random_with_density, star, torus, wheel,
    };
}

mod json {
    use facetcut::json::{Value, json};
}

mod lab {
    use facetcut::lab::{
        Audit, AuditOptions, Counterexample, Extension, Faces, FamilyProfile, Figure, Finding, InequalityError, Page,
        Polytope, PolytopeSummary, Profile, ProfileOptions, RootBounds, RunResult, SCHEMA, StoredResult, Table,
        TooLarge, Validity, Verdict, audit, extend, parse_inequality, profile, profiles_table, run, to_json,
        with_family,
    };
}

mod lp {
    use facetcut::lp::{Algorithm, BasisStatus, Column, Limits, Lp, Probe, Rows, Statistics, Status, Variable};
}

mod matching {
    use facetcut::matching::{Edge, GraphMatching, Network, Objective, problems};
}

mod mces {
    use facetcut::mces::{GraphPair, Mces, Variables};
}

mod problems {
    use facetcut::problems::{Clique, Mip, Sequencing, SetCover, SpanningTree, StableSet, Tsp};
}

mod qubo {
    use facetcut::qubo::{ColoringQubo, Penalties, Qubo, QuboProblem, Reformulation, TabuResult, TabuSearch};
}

mod slabel {
    use facetcut::slabel::{LabelingInstance, SLabeling, Variables};
}

mod study {
    use facetcut::study::{
        CutSelection, Drawing, Entry, Error, Formulation, Instance, ModelSize, Outcome, Panel, Problem, ProblemOption,
        ProblemOptions, Purpose, Settings, general_families, read_instances, solve,
    };
}
