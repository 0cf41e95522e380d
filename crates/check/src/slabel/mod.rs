//! The certificates of S-labeling. docs/s-labeling-certificates.md has the format, and proves each rule that is used here.
//!
//! Vertices count from 1 in a certificate, and from 0 here. All arithmetic is on integers.

mod cuts;
mod graph;
mod search;
mod tree;

use cuts::Multipliers;
use graph::Graph;
pub use graph::escaped;

use crate::{Certificate, Flaw, Proved};

/// The first word of a certificate.
pub const FIRST_WORD: &str = "facetcut-slabel";

/// The second word: the newest version of the format. The first has no staggered cycles.
pub const SCHEMA: u32 = 2;

const MAX_SCALE: i128 = 1 << 32;

/// Checks a certificate about the simple graph whose vertices have these names. The edges' ends count from 0.
///
/// # Errors
/// The first step that fails.
pub fn check(names: &[String], edges: &[(usize, usize)], certificate: &mut Certificate) -> Result<Proved, Flaw> {
    certificate.expect(FIRST_WORD)?;
    let schema = certificate.within(1..=SCHEMA, "a schema")?;
    certificate.expect("scale")?;
    let scale = certificate.within(1..=MAX_SCALE, "a scale")?;
    let graph = Graph::read(names, edges, certificate)?;

    let (mut levels, mut bound) = (first_levels(&graph), 0);
    for step in 1u64.. {
        let kind = certificate.word()?.to_owned();
        certificate.begin_step(format_args!("step {step} ({kind:.20})"))?;
        match kind.as_str() {
            "levels" => raise_levels(&graph, scale, &mut levels, certificate)?,
            "search" => bound = bound.max(search::check(&graph, &levels, certificate)?),
            "tree" => bound = bound.max(tree::check(&graph, schema, scale, step, certificate)?),
            "order" => break,
            _ => return Err(certificate.unexpected("levels, search, tree or order")),
        }
    }
    let bound = bound.max(levels.iter().sum());
    let mut labels = vec![0; graph.num_vertices()];
    for (v, label) in graph.read_distinct(graph.num_vertices(), certificate)?.into_iter().zip(1..) {
        labels[v] = label;
    }
    let value: i128 = graph.edges.iter().map(|&(v, w)| labels[v].min(labels[w])).sum();

    certificate.begin_step("the claim")?;
    certificate.expect("claim")?;
    let claimed: i128 = certificate.parse("a bound")?;
    if claimed > bound {
        return Err(certificate.flaw(format!("the steps prove the bound {bound}, not {claimed}")));
    } else if certificate.parse::<i128>("a value")? != value {
        return Err(certificate.unexpected(&format!("the order's value {value}")));
    }
    certificate.expect("end")?;
    certificate.expect_end()?;
    Ok(Proved::whole(value, claimed))
}

fn divide_up(numerator: i128, denominator: i128) -> i128 {
    -(-numerator).div_euclid(denominator)
}

/// For each k from 0 to n, a bound on the edges that k vertices leave uncovered: by the degrees, and by the density.
fn first_levels(graph: &Graph) -> Vec<i128> {
    let mut degrees: Vec<i128> = graph.degrees.iter().map(|&degree| degree as i128).collect();
    degrees.sort_unstable();
    let pairs = |count: i128| count.max(0) * (count - 1) / 2;
    let (m, core) = (graph.edges.len() as i128, degrees.iter().filter(|&&degree| degree > 0).count() as i128);
    let (mut levels, mut left) = (Vec::new(), m);
    for k in 0..=graph.num_vertices() as i128 {
        levels.push(left.max(pairs(core - k) - (pairs(core) - m)).max(0));
        left -= degrees.pop().unwrap_or(0);
    }
    levels
}

/// The step `levels`: one sum of cuts bounds every level.
fn raise_levels(graph: &Graph, scale: i128, levels: &mut [i128], certificate: &mut Certificate) -> Result<(), Flaw> {
    let mut sum = Multipliers::default().read_cuts(graph, certificate)?;
    let mut scaled = sum.side - sum.of_edges.iter().map(|weight| (weight - scale).max(0)).sum::<i128>();
    sum.of_vertices.sort_unstable();
    for level in levels {
        *level = divide_up(scaled, scale).max(*level);
        scaled -= sum.of_vertices.pop().unwrap_or(0);
    }
    Ok(())
}
