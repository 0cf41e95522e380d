//! Lifted odd holes and wheels, each in a form that dominates the paper's. Both are separated exactly.

use facetcut_engine::{Constraint, Cuts, Point, sum};
use facetcut_graph::FlowNetwork;

use super::model::Variables;
use crate::tolerances::{MIN_VIOLATION, ZERO};

/// For a job `j`, operations `R` and fewer positions `C`:
///
/// ```text
/// (|R| - |C|) y[j] + sum of x[i,k] over i in R and (k in C, or i in S_j and k > d_j) <= |R|.
/// ```
///
/// If the job is on time, only the positions of `C` count. Otherwise each operation of `R` counts at most once.
fn lifted_hole(variables: &Variables, j: usize, operations: &[usize], positions: &[usize]) -> Constraint {
    let counts = |i: usize, k: usize| positions.contains(&k) || makes_late(variables, j, i, k);
    let cells =
        operations.iter().flat_map(|&i| (0..variables.x.len()).filter(move |&k| counts(i, k)).map(move |k| (i, k)));
    let surplus = operations.len() as f64 - positions.len() as f64;
    (surplus * variables.y[j] + sum(cells.map(|(i, k)| variables.x[i][k]))).at_most(operations.len() as f64)
}

fn makes_late(variables: &Variables, j: usize, i: usize, k: usize) -> bool {
    let job = &variables.list.jobs()[j];
    k >= job.due() && job.operations().binary_search(&i).is_ok()
}

/// One maximum flow for each job. The cut with `R` and `C` on the source's side has the capacity `n y[j]` less the
/// violation.
pub(super) fn lifted_holes(variables: &Variables, point: &Point, cuts: &mut Cuts) {
    let n = variables.x.len();
    let (source, sink) = (2 * n, 2 * n + 1);
    let cells = (0..n).flat_map(|i| (0..n).map(move |k| (i, k, point[variables.x[i][k]])));
    let support: Vec<_> = cells.filter(|&(_, _, value)| value > ZERO).collect();
    for (j, &var) in variables.y.iter().enumerate().take_while(|_| !point.should_stop()) {
        let (y, mut network) = (point[var].max(0.0), FlowNetwork::new(2 * n + 2));
        let mut unplaced = vec![1.0; n];
        for &(i, k, value) in &support {
            unplaced[i] -= value;
            if !makes_late(variables, j, i, k) {
                network.add_arc(i, n + k, value);
            }
        }
        for (i, &rest) in unplaced.iter().enumerate() {
            network.add_arc(source, i, y);
            network.add_arc(i, sink, f64::max(rest, 0.0));
            network.add_arc(n + i, sink, y);
        }
        let cut = network.min_cut(source, sink);
        let operations: Vec<_> = cut.side.iter().copied().filter(|&node| node < n).collect();
        let positions: Vec<_> =
            cut.side.iter().filter(|node| (n..source).contains(node)).map(|node| node - n).collect();
        if n as f64 * y - cut.capacity > MIN_VIOLATION && positions.len() < operations.len() {
            cuts.offer(lifted_hole(variables, j, &operations, &positions));
        }
    }
}

/// For jobs `a` and `b` with the later due date `D`, an operation `i` of both, and a position `k > D`:
///
/// ```text
/// y[a] + y[b] + sum over l > D of x[i,l] + sum over h in S_a or S_b of x[h,k] <= 2.
/// ```
///
/// Either sum at 1 makes a job late, and the first makes both late. The best `i` and the best `k` are independent.
pub(super) fn wheels(variables: &Variables, point: &Point, cuts: &mut Cuts) {
    let (Variables { x, y, .. }, jobs) = (variables, variables.list.jobs());
    let heaviest = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0);
    for a in (0..jobs.len()).take_while(|_| !point.should_stop()) {
        for b in (0..a).filter(|&b| point[y[a]].min(point[y[b]]) > ZERO) {
            let due = jobs[a].due().max(jobs[b].due()).min(x.len());
            let (shared, mut union): (Vec<_>, Vec<_>) =
                jobs[a].operations().iter().partition(|i| jobs[b].operations().binary_search(i).is_ok());
            union.extend(jobs[b].operations());
            let lateness = shared.iter().map(|&i: &usize| (x[i][due..].iter().map(|&var| point[var]).sum(), i));
            let loads = (due..x.len()).map(|k| (union.iter().map(|&h: &usize| point[x[h][k]]).sum(), k));
            if let Some((late, i)) = lateness.max_by(heaviest)
                && let Some((load, k)) = loads.max_by(heaviest)
                && point[y[a]] + point[y[b]] + late + load > 2.0 + MIN_VIOLATION
            {
                cuts.offer((y[a] + y[b] + sum(&x[i][due..]) + sum(union.iter().map(|&h| x[h][k]))).at_most(2));
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use facetcut_engine::{Model, cuts_at, separator};
    use facetcut_formats::{Job, JobList};
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_pcg::Pcg64Mcg;

    use super::*;
    use crate::sequencing::{Sequencing, job_cover};

    fn subsets(n: usize) -> impl Iterator<Item = Vec<usize>> + Clone {
        (0..1 << n).map(move |bits| (0..n).filter(|i| bits >> i & 1 == 1).collect())
    }

    /// A mixture of three orders, with each `y` as high as the rows allow.
    fn fractional_point(model: &Model, variables: &Variables, rng: &mut Pcg64Mcg) -> Vec<f64> {
        let mut values = vec![0.0; model.num_vars()];
        let first = rng.random_range(0.0..0.5);
        for share in [first, 0.5 - first, 0.5] {
            let mut order: Vec<_> = (0..variables.x.len()).collect();
            order.shuffle(rng);
            order.iter().enumerate().for_each(|(k, &i)| values[variables.x[i][k].index()] += share);
        }
        for y in &variables.y {
            let rows = model.rows().iter().filter(|row| row.terms()[0].0 == *y);
            values[y.index()] = rows.map(|row| 1.0 - row.activity(&values)).fold(1.0, f64::min);
        }
        values
    }

    #[test]
    fn the_flow_finds_the_most_violated_lifted_hole() {
        let mut violated = 0;
        for seed in 0..150 {
            let list = Sequencing::generate(5, 1, 0.4, seed);
            let (model, variables) = Variables::build(&list, &Default::default()).unwrap();
            let values = fractional_point(&model, &variables, &mut Pcg64Mcg::seed_from_u64(seed));
            let pairs =
                subsets(5).flat_map(|r| subsets(5).map(move |c| (r.clone(), c))).filter(|(r, c)| c.len() < r.len());
            let worst = pairs.map(|(r, c)| lifted_hole(&variables, 0, &r, &c).violation(&values)).fold(0.0, f64::max);
            let found =
                cuts_at(&mut separator("", |point, cuts| lifted_holes(&variables, point, cuts)), &model, &values);
            let violation = found.first().map_or(0.0, |cut| cut.violation(&values));
            assert!((violation - worst).abs() <= MIN_VIOLATION, "seed {seed}: {violation} against {worst}");
            violated += found.len();
        }
        assert!(violated >= 5, "only {violated} points were violated");
    }

    #[test]
    fn no_family_cuts_off_a_schedule() {
        let families: [fn(&Variables, &Point, &mut Cuts); 3] = [lifted_holes, wheels, job_cover::separate];
        let tuples = (0..5_usize.pow(5)).map(|code| [1, 5, 25, 125, 625].map(|unit| code / unit % 5));
        let orders: Vec<_> = tuples.filter(|order| (0..5).all(|i| order.contains(&i))).collect();
        let mut counts = [0; 3];
        for seed in 0..1500 {
            let list = Sequencing::generate(5, 6, [0.4, 0.6][seed as usize % 2], seed);
            let (model, variables) = Variables::build(&list, &Default::default()).unwrap();
            let values = fractional_point(&model, &variables, &mut Pcg64Mcg::seed_from_u64(seed));
            for (family, count) in families.iter().zip(&mut counts) {
                // No cut has a negative coefficient, so the solutions with every possible job on time decide.
                for cut in cuts_at(&mut separator("", |point, cuts| family(&variables, point, cuts)), &model, &values) {
                    let lost = orders.iter().find(|order| cut.violation(&variables.values(&order[..])) > 0.0);
                    assert_eq!(lost, None, "seed {seed}: {}", model.describe(&cut));
                    *count += 1;
                }
            }
        }
        assert!(counts.iter().all(|&count| count >= 10), "{counts:?} cuts");
    }

    /// The printed wheel on these jobs lacks `x[2,4]`, and so is no facet.
    #[test]
    fn the_wheel_holds_the_whole_late_position() {
        let list = JobList::new(4, vec![Job::new(2, vec![0, 1, 2]), Job::new(2, vec![0, 1, 3])]);
        let (model, variables) = Variables::build(&list, &Default::default()).unwrap();
        let mut values = vec![0.0; model.num_vars()];
        let halves = [variables.y[0], variables.y[1], variables.x[0][2], variables.x[2][3], variables.x[3][3]];
        halves.iter().for_each(|var| values[var.index()] = 0.5);
        let found = cuts_at(&mut separator("", |point, cuts| wheels(&variables, point, cuts)), &model, &values);
        assert_eq!(model.describe(&found[0]), "y[1] + y[2] + x[1,3] + 2 x[1,4] + x[2,4] + x[3,4] + x[4,4] <= 2");
    }

    /// With this second job, `y[2]` can be added to the lifted hole of the first, so that hole is valid and no facet.
    #[test]
    fn a_lifted_hole_need_not_be_a_facet() {
        let list = JobList::new(4, vec![Job::new(2, vec![0, 1]), Job::new(1, vec![0, 1, 2])]);
        let (model, variables) = Variables::build(&list, &Default::default()).unwrap();
        let hole = lifted_hole(&variables, 0, &[0, 1, 2], &[0, 1]);
        let stronger = sum(hole.terms().iter().copied()) + variables.y[1];
        let mut packing = Model::new();
        model.vars().for_each(|var| _ = packing.binary(model.name(var)));
        for row in model.rows() {
            packing.add(sum(row.terms().iter().copied()).at_most(1));
        }
        packing.maximize(stronger);
        assert_eq!(facetcut_engine::Solver::new(packing).solve().unwrap().objective, Some(hole.upper()));
    }
}
