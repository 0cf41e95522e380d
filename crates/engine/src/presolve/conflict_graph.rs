//! The conflict graph: pairs of binary literals that cannot both be true.
//!
//! It is stored as a cover by cliques, so that a packing row of length n costs n entries and not n^2. In a row
//! `sum a_j l_j <= b` over literals with `a_1 >= a_2 >= ... > 0`, the longest prefix whose last two coefficients add up
//! to more than `b` is a clique, and each later literal forms a clique with a shorter prefix (Brito and Santos,
//! "Preprocessing and cutting planes with conflict graphs").

use facetcut_graph::CliqueGrower;

use crate::constraint::Constraint;
use crate::literal::Literal;
use crate::presolve::reduced::Reduced;
use crate::tolerance::FEASIBILITY;

/// The entries that the cliques of one row may take, in multiples of its length.
const ENTRIES_PER_TERM: usize = 20;

/// The pairs of binary literals that cannot both be true, apart from each literal and its own complement.
#[derive(Clone, Debug)]
pub struct ConflictGraph {
    literals: Vec<Literal>,
    clique_starts: Vec<usize>,
    cliques_of: Vec<Vec<u32>>,
}

impl ConflictGraph {
    pub(crate) fn new(model: &Reduced) -> Self {
        let cliques_of = vec![Vec::new(); 2 * model.num_vars()];
        let mut graph = Self { literals: Vec::new(), clique_starts: vec![0], cliques_of };
        for row in &model.rows {
            for (sign, rhs) in row.sides() {
                graph.add_cliques_of_side(model, row, sign, rhs);
            }
        }
        for &[a, b] in &model.probed_conflicts {
            if model.is_active(a.var()) && model.is_active(b.var()) && !graph.are_in_conflict(a, b) {
                graph.add_clique([a, b]);
            }
        }
        graph
    }

    /// Whether there is no conflict at all.
    pub fn is_empty(&self) -> bool {
        self.literals.is_empty()
    }

    /// The stored cliques that hold the literal.
    pub fn cliques_of(&self, literal: Literal) -> impl ExactSizeIterator<Item = &[Literal]> {
        self.cliques_of[literal.index()]
            .iter()
            .map(|&clique| &self.literals[self.clique_starts[clique as usize]..self.clique_starts[clique as usize + 1]])
    }

    /// The literals in conflict with this one. One that shares several cliques with it comes several times.
    pub fn neighbors(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        self.cliques_of(literal).flatten().copied().filter(move |&other| other != literal)
    }

    /// Whether two literals of different variables cannot both be true.
    pub fn are_in_conflict(&self, a: Literal, b: Literal) -> bool {
        let (mut shorter, mut longer) = (&self.cliques_of[a.index()], &self.cliques_of[b.index()]);
        if shorter.len() > longer.len() {
            std::mem::swap(&mut shorter, &mut longer);
        }
        a != b && shorter.iter().any(|clique| longer.binary_search(clique).is_ok())
    }

    /// A maximal clique that holds these members, which must be in conflict pairwise. Adds the entries that it reads to
    /// `work`.
    pub fn maximal_clique(&self, members: &[Literal], work: &mut usize) -> Vec<Literal> {
        let degree = |literal: Literal| self.cliques_of(literal).map(<[_]>::len).sum::<usize>();
        let Some(&rarest) = members.iter().min_by_key(|&&literal| degree(literal)) else { return Vec::new() };
        let mut neighbors: Vec<_> = self.neighbors(rarest).collect();
        *work += neighbors.len();
        neighbors.sort_unstable();
        neighbors.dedup();
        let mut given = members.to_vec();
        given.sort_unstable();
        neighbors.retain(|other| given.binary_search(other).is_err());

        let (mut clique, mut given) = (CliqueGrower::among(neighbors), members.iter().copied());
        while let Some(next) = given.next().or_else(|| Some(clique.candidates().first()?.vertex)) {
            let num_cliques = self.cliques_of(next).len();
            *work += num_cliques;
            clique.add(next, |candidate| {
                *work += self.cliques_of(candidate).len().min(num_cliques);
                self.are_in_conflict(candidate, next).then_some(0.0)
            });
        }
        clique.members().to_vec()
    }

    fn add_clique(&mut self, clique: impl IntoIterator<Item = Literal>) {
        let number = self.clique_starts.len() as u32 - 1;
        for literal in clique {
            self.literals.push(literal);
            self.cliques_of[literal.index()].push(number);
        }
        self.clique_starts.push(self.literals.len());
    }

    fn add_cliques_of_side(&mut self, model: &Reduced, row: &Constraint, sign: f64, rhs: f64) {
        let (mut capacity, mut size) = (rhs, rhs.abs());
        let mut items = Vec::new();
        for &(var, coefficient) in row.terms() {
            let (weight, (lower, upper)) = (sign * coefficient, model.bounds(var));
            let least = weight * if weight > 0.0 { lower } else { upper };
            capacity -= least;
            size += least.abs();
            if model.is_binary(var) {
                items.push((weight.abs(), if weight > 0.0 { Literal::new(var) } else { !Literal::new(var) }));
            }
        }
        let error = (row.terms().len() + 2) as f64 * f64::EPSILON * size;
        let capacity = capacity + error + FEASIBILITY * capacity.abs().max(row.largest_coefficient());
        items.sort_by(|a, b| b.0.total_cmp(&a.0));

        let conflicting_pairs = items.windows(2).take_while(|pair| pair[0].0 + pair[1].0 > capacity).count();
        if conflicting_pairs == 0 {
            return;
        }
        let (core, rest) = items.split_at(conflicting_pairs + 1);
        let entry_limit = self.literals.len() + ENTRIES_PER_TERM * items.len();
        self.add_clique(core.iter().map(|item| item.1));
        for &(weight, literal) in rest {
            let partners = core.partition_point(|item| item.0 + weight > capacity);
            if partners == 0 || self.literals.len() > entry_limit {
                break;
            }
            self.add_clique(core[..partners].iter().map(|item| item.1).chain([literal]));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Model;

    #[test]
    fn a_knapsack_row_gives_exactly_the_pairs_that_overfill_it() {
        let mut model = Model::new();
        let weights = [7.0, 6.0, -5.0, 4.0, 1.0];
        let x: Vec<_> = weights.iter().map(|_| model.binary("x")).collect();
        model.add(crate::expr::sum(x.iter().copied().zip(weights)).at_most(5));
        let graph = ConflictGraph::new(&Reduced::new(&model));

        let heavy = |i: usize| if weights[i] > 0.0 { Literal::new(x[i]) } else { !Literal::new(x[i]) };
        for i in 0..5 {
            for j in 0..i {
                assert_eq!(graph.are_in_conflict(heavy(i), heavy(j)), weights[i].abs() + weights[j].abs() > 10.0);
                assert!(!graph.are_in_conflict(!heavy(i), heavy(j)));
            }
        }
    }
}
