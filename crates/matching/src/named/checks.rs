//! The conditions that the checkers share.

use rustc_hash::FxHashSet;

use super::data::Data;
use crate::{Edge, UNMAPPED};

/// The value of a mapping, or why it is no solution.
pub(super) type Evaluation = Result<f64, String>;

pub(super) fn require(holds: bool, fault: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(fault.to_owned()) }
}

/// The largest value, or 0 if there is none.
pub(super) fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().reduce(f64::max).unwrap_or(0.0)
}

/// The vertices that have a label, each with its label.
pub(super) fn mapped(f: &[usize]) -> impl Iterator<Item = (usize, usize)> + Clone + '_ {
    f.iter().copied().enumerate().filter(|&(_, a)| a != UNMAPPED)
}

/// The edges with both ends mapped, each with its two labels.
pub(super) fn images<'a>(data: &'a Data, f: &'a [usize]) -> impl Iterator<Item = (Edge, usize, usize)> + 'a {
    data.graph
        .edges()
        .iter()
        .map(|&edge| (edge, f[edge.u], f[edge.v]))
        .filter(|&(_, a, b)| a != UNMAPPED && b != UNMAPPED)
}

pub(super) fn labels_used(f: &[usize]) -> usize {
    mapped(f).map(|(_, a)| a).collect::<FxHashSet<_>>().len()
}

pub(super) fn one_to_one(f: &[usize]) -> Result<(), String> {
    require(labels_used(f) == mapped(f).count(), "the mapping is not one-to-one")
}

pub(super) fn permutation(f: &[usize]) -> Result<(), String> {
    one_to_one(f)?;
    require(f.iter().all(|&a| a < f.len()), "a label is larger than the number of vertices")
}

pub(super) fn each_edge(
    data: &Data,
    f: &[usize],
    holds: impl Fn(Edge, usize, usize) -> bool,
    fault: &str,
) -> Result<(), String> {
    match images(data, f).find(|&(edge, a, b)| !holds(edge, a, b)) {
        Some((edge, ..)) => Err(format!("the edge from {:?} to {:?} {fault}", data.names[edge.u], data.names[edge.v])),
        None => Ok(()),
    }
}

pub(super) fn proper(data: &Data, f: &[usize]) -> Result<(), String> {
    each_edge(data, f, |_, a, b| a != b, "has one colour at both ends")
}

pub(super) fn within_lists(data: &Data, f: &[usize]) -> Result<(), String> {
    match mapped(f).find(|&(u, a)| a >= data.m() || !data.allows(u, a)) {
        Some((u, _)) => Err(format!("the vertex {:?} has a label that it may not take", data.names[u])),
        None => Ok(()),
    }
}

pub(super) fn keeps_edges(data: &Data, f: &[usize]) -> Result<(), String> {
    each_edge(data, f, |_, a, b| data.target.has(a, b), "goes to no edge")
}

/// Any two of the pairs, and each with itself, are adjacent in both graphs or in neither.
pub(super) fn keeps_adjacency(data: &Data, pairs: impl Iterator<Item = (usize, usize)> + Clone) -> Result<(), String> {
    let agree = |(u, a): (usize, usize)| pairs.clone().all(|(v, b)| data.graph.has(u, v) == data.target.has(a, b));
    require(pairs.clone().all(agree), "two vertices are adjacent in one graph and not in the other")
}
