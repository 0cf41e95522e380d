//! An audit refutes inequality (55) of Bahiense, Manić, Piva and de Souza, "The maximum common edge subgraph problem: A
//! polyhedral investigation", as it is printed. The family `edge-star` has the corrected form.
//!
//!     cargo run --release --example printed_inequality

use facetcut::graph::Graph;
use facetcut::lab::{self, Audit, AuditOptions};
use facetcut::mces::{Mces, Variables};
use facetcut::study::{Entry, Error, Settings};
use facetcut::{Constraint, Cuts, Expr, Point, sum};

/// An edge with the other neighbours of each end, and all edges that it meets.
struct EdgeStar {
    ends: [usize; 2],
    sides: [Vec<usize>; 2],
    edges: Vec<usize>,
}

impl EdgeStar {
    fn of(graph: &Graph, edge: usize) -> Self {
        let (a, b) = graph.edges()[edge];
        let side = |end: usize, other: usize| graph.neighbors(end).iter().copied().filter(|&v| v != other).collect();
        let others = graph.incident_edges(b).iter().filter(|&&other| other != edge);
        let edges = graph.incident_edges(a).iter().chain(others).copied().collect();
        Self { ends: [a, b], sides: [side(a, b), side(b, a)], edges }
    }
}

/// (55) for the edges `ij` of G and `kl` of H, with the largest sets I, J, K and L.
fn as_printed(vars: &Variables, ij: usize, kl: usize) -> Constraint {
    let (in_g, in_h) = (EdgeStar::of(vars.g(), ij), EdgeStar::of(vars.h(), kl));
    let common = sum(in_g.edges.iter().flat_map(|&e| in_h.edges.iter().filter_map(move |&w| vars.c(e, w))));

    let mut allowed: Expr = sum(vars.c(ij, kl));
    let beside_kl = vars.h().vertices().filter(|p| in_h.sides.iter().any(|side| side.contains(p)));
    for (&i, own_side) in in_g.ends.iter().zip(&in_g.sides) {
        for (&k, other_side) in in_h.ends.iter().zip(&in_h.sides) {
            allowed += sum(vars.y(i, k)) * own_side.len().min(other_side.len()) as f64;
        }
        allowed += sum(beside_kl.clone().filter_map(|p| vars.y(i, p)));
    }
    common.at_most(allowed)
}

fn separate(vars: Variables) -> impl FnMut(&Point, &mut Cuts) {
    move |_point, cuts| {
        for ij in 0..vars.g().num_edges() {
            for kl in 0..vars.h().num_edges() {
                cuts.offer(as_printed(&vars, ij, kl));
            }
        }
    }
}

fn audit_both_forms() -> Result<Audit, Error> {
    let problem = lab::with_family(Mces, Entry::new("printed-55", "inequality (55) as printed"), separate);
    lab::audit(&problem, &[], &Settings::new("bc").with_cuts("edge-star,printed-55"), &AuditOptions::default())
}

fn main() -> Result<(), Error> {
    print!("{}", audit_both_forms()?);
    Ok(())
}

#[test]
fn the_printed_form_is_refuted_on_three_vertices_and_the_corrected_one_holds() {
    let audit = audit_both_forms().unwrap();
    let verdicts: Vec<_> = audit.families.iter().map(|family| family.validity).collect();
    assert_eq!((audit.valid, verdicts), (false, vec![lab::Validity::Valid, lab::Validity::Invalid]));

    let found = audit.families[1].counterexample.as_ref().unwrap();
    let source = facetcut::formats::Source::from_text("pair", found.instance_text.clone().unwrap());
    let pair = facetcut::formats::read_graph_pair(&source).unwrap().value;
    assert!(pair.iter().all(|named| named.graph().num_vertices() == 3) && found.violation >= 1.0, "{found}");
}
