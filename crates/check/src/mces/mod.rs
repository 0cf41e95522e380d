//! The proofs of the maximum common edge subgraph search, whose format is in docs/mces-certificates.md.
//!
//! A certificate states the instance, takes steps that each may lower the bound, and ends with a mapping.

mod counting;
mod instance;
mod relaxation;
mod search;
mod symmetry;

use crate::{Certificate, Flaw, Fraction, Proved};
use counting::Counts;
pub use instance::{Edge, Graph};
use instance::{Side, read_side};
use relaxation::RelaxationTree;
use search::SearchTree;
use symmetry::Groups;

/// The newest schema. The first lacks the step `probe`.
const SCHEMA: usize = 2;
/// The trees take padded graphs of up to this many vertices.
const MAX_VERTICES: usize = 512;

/// Checks a certificate for these two graphs.
///
/// # Errors
/// The first step that fails.
pub fn check(graphs: &[Graph; 2], certificate: &mut Certificate) -> Result<Proved, Flaw> {
    certificate.expect("facetcut-mces")?;
    let schema = certificate.within(1..=SCHEMA, "a schema number")?;
    let (unit, sides) = instance::read(graphs, certificate)?;
    // Rows of a fixed width are several times faster to work on.
    let proved = match sides[0].size() {
        ..=24 => check_steps::<24>(&sides, schema, certificate),
        25..=32 => check_steps::<32>(&sides, schema, certificate),
        33..=64 => check_steps::<64>(&sides, schema, certificate),
        65..=128 => check_steps::<128>(&sides, schema, certificate),
        _ => check_steps::<MAX_VERTICES>(&sides, schema, certificate),
    }?;

    certificate.begin_step("the mapping")?;
    let gain = instance::read_mapping(&sides, certificate)?;
    certificate.begin_step("the end")?;
    certificate.expect("end")?;
    if certificate.parse::<i64>("the mapping's gain")? != gain {
        return Err(certificate.flaw(format!("the mapping gains {gain}")));
    }
    let bound: i64 = certificate.parse("the bound")?;
    if bound < proved {
        return Err(certificate.flaw(format!("the steps prove only the bound {proved}")));
    }
    certificate.expect_end()?;
    let worth = |units: i64| format!("{}/1000000", i128::from(units) * i128::from(unit)).parse::<Fraction>().ok();
    Ok(Proved { objective: worth(gain), bound: worth(bound), ..Proved::default() })
}

/// Checks the steps up to the word `mapping`, and returns the bound that they prove.
fn check_steps<const WIDTH: usize>(
    sides: &[Side; 2],
    schema: usize,
    certificate: &mut Certificate,
) -> Result<i64, Flaw> {
    let mut bound = sides[0].total_weight().min(sides[1].total_weight());
    let (mut counts, mut groups) = (Counts::default(), Groups::default());
    let (mut trees, mut current) = ([None::<SearchTree<WIDTH>>, None], 0);
    let mut relaxation = RelaxationTree::default();
    const STEPS: [&str; 13] = [
        "branch", "close", "resume", "search", "group", "bound", "split", "probe", "degrees", "kinds", "hubs",
        "cycles", "mapping",
    ];
    loop {
        let word = certificate.word()?;
        let Some(&step) = STEPS.iter().find(|&&step| step == word) else {
            return Err(certificate.unexpected("a step"));
        };
        certificate.begin_step(step)?;
        match step {
            "mapping" => return Ok(bound.min(counts.bound(sides))),
            "degrees" | "kinds" | "hubs" | "cycles" => counts.check(step, sides, certificate)?,
            _ if sides[0].size() > WIDTH => return Err(certificate.flaw("the graphs are too large for this step")),
            "group" => groups.read(sides, certificate)?,
            "bound" => bound = bound.min(relaxation.bound(sides, certificate)?),
            "split" => relaxation.split(sides, certificate)?,
            "probe" if schema < 2 => return Err(certificate.flaw("this step needs schema 2")),
            "probe" => relaxation.probe(certificate)?,
            "search" => {
                current = read_side(certificate)?;
                trees[current] = Some(SearchTree::start(sides, current, certificate)?);
            }
            _ => {
                if step == "resume" {
                    current = read_side(certificate)?;
                }
                let tree = trees[current].as_mut().ok_or_else(|| certificate.flaw("no search has begun"))?;
                match step {
                    "resume" => tree.raise_target(certificate)?,
                    "branch" => tree.branch(&groups, certificate)?,
                    _ => tree.close(certificate)?,
                }
                bound = bound.min(tree.bound());
            }
        }
    }
}

/// Reads a target, which may rise and never fall.
fn read_target(least: i64, certificate: &mut Certificate) -> Result<i64, Flaw> {
    certificate.within(least.max(1)..=1 << 50, "a target")
}
