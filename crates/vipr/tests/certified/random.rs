//! Random models whose optima are found by trying every point.

use std::ops::RangeInclusive;

use facetcut_check::Fraction;
use facetcut_engine::{Constraint, Model, Sense, Var, sum};
use num_rational::Rational64;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

/// Its numbers are in tenths, which doubles cannot hold.
struct Row {
    weights: Vec<i64>,
    of_real: i64,
    lower: Option<i64>,
    upper: Option<i64>,
}

/// A few integers, and one real variable that is at least 0. The objective is minimised, or negated and maximised.
pub(crate) struct Mixed {
    ranges: Vec<RangeInclusive<i64>>,
    rows: Vec<Row>,
    /// The lower side is the constant.
    objective: Row,
    sense: Sense,
}

impl Mixed {
    pub(crate) fn new(seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let mut ranges = vec![0..=1; 7];
        ranges.extend([-1..=2, 0..=2].into_iter().filter(|_| rng.random_bool(0.5)));
        let (has_real, is_packing) = (rng.random_bool(0.5), rng.random_bool(0.3));
        let mut rows = Vec::new();
        for _ in 0..if is_packing { 9 } else { rng.random_range(2..=5) } {
            let mut weight = |_| match is_packing {
                true => 10 * i64::from(rng.random_bool(0.3)),
                false => rng.random_range(-20..=60) * i64::from(rng.random_bool(0.7)),
            };
            let weights: Vec<i64> = ranges.iter().map(&mut weight).collect();
            let of_real = if has_real { rng.random_range(-30..=10) } else { 0 };
            let middle = if is_packing { 10 } else { weights.iter().sum::<i64>() / 2 };
            let (lower, upper) = match rng.random_range(0..12) {
                0 => (Some(middle), Some(middle)),
                1 => (Some(middle - 15), Some(middle)),
                2 | 3 => (Some(middle), None),
                _ => (None, Some(middle)),
            };
            rows.push(Row { weights, of_real, lower, upper });
        }
        let unit = [1, 5, 10][rng.random_range(0..3)];
        let objective = Row {
            weights: ranges.iter().map(|_| unit * rng.random_range(-12..=2)).collect(),
            of_real: if has_real { rng.random_range(0..=150) } else { 0 },
            lower: Some(if rng.random_bool(0.2) { 31 } else { 0 }),
            upper: None,
        };
        Self { ranges, rows, objective, sense: if rng.random() { Sense::Minimize } else { Sense::Maximize } }
    }

    pub(crate) fn model(&self) -> Model {
        let mut model = Model::new();
        let mut vars: Vec<Var> = Vec::new();
        for (j, range) in self.ranges.iter().enumerate() {
            vars.push(model.integer(format!("x{j}"), *range.start() as f64, *range.end() as f64));
        }
        vars.push(model.continuous("y", 0.0, f64::INFINITY));
        let decimal = |tenths: i64| tenths as f64 / 10.0;
        let terms = |row: &Row| {
            let weights = row.weights.iter().chain([&row.of_real]).map(|&weight| decimal(weight));
            Vec::from_iter(vars.iter().copied().zip(weights))
        };
        for row in &self.rows {
            let (lower, upper) =
                (row.lower.map_or(f64::NEG_INFINITY, decimal), row.upper.map_or(f64::INFINITY, decimal));
            model.add(Constraint::new(terms(row), lower, upper));
        }
        let objective = sum(terms(&self.objective)) + self.objective.lower.map_or(0.0, decimal);
        model.set_objective(self.sense, self.sense.sign() * objective);
        model
    }

    /// `None` if there is no solution.
    pub(crate) fn optimum(&self) -> Option<Fraction> {
        let mut points = vec![Vec::new()];
        for range in &self.ranges {
            points = points.iter().flat_map(|point| range.clone().map(move |x| [&point[..], &[x]].concat())).collect();
        }
        let least = points.iter().filter_map(|point| self.least_value_at(point)).min()? / 10;
        Some(if self.sense == Sense::Minimize { least } else { -least }.to_string().parse().ok().unwrap())
    }

    /// The real variable has a cost of 0 or more, and so is as small as the rows allow.
    fn least_value_at(&self, point: &[i64]) -> Option<Rational64> {
        let activity = |row: &Row| row.weights.iter().zip(point).map(|(weight, x)| weight * x).sum::<i64>();
        let mut real = Rational64::ZERO;
        for row in self.rows.iter().filter(|row| row.of_real != 0) {
            if let Some(side) = if row.of_real > 0 { row.lower } else { row.upper } {
                real = real.max(Rational64::new(side - activity(row), row.of_real));
            }
        }
        let value = |row: &Row| real * row.of_real + activity(row);
        let holds = |row: &Row| {
            row.lower.is_none_or(|side| value(row) >= side.into())
                && row.upper.is_none_or(|side| value(row) <= side.into())
        };
        self.rows.iter().all(holds).then(|| value(&self.objective) + self.objective.lower.unwrap_or(0))
    }
}

/// A graph with weights on its vertices.
pub(crate) struct Graph {
    pub(crate) edges: Vec<[usize; 2]>,
    weights: Vec<u32>,
}

impl Graph {
    pub(crate) fn new(size: usize, density: f64, seed: u64) -> Self {
        let mut rng = Pcg64Mcg::seed_from_u64(seed);
        let pairs = (0..size).flat_map(|v| (0..v).map(move |u| [u, v]));
        let edges = pairs.filter(|_| rng.random_bool(density)).collect();
        Self { edges, weights: (0..size).map(|_| rng.random_range(5..10)).collect() }
    }

    pub(crate) fn triangles(&self) -> Vec<[usize; 3]> {
        let triples = self.edges.iter().flat_map(|&[u, v]| (v + 1..self.weights.len()).map(move |w| [u, v, w]));
        triples.filter(|&[u, v, w]| self.edges.contains(&[u, w]) && self.edges.contains(&[v, w])).collect()
    }

    /// The model of the heaviest set, with no rows yet.
    pub(crate) fn choice(&self) -> (Model, Vec<Var>) {
        let mut model = Model::new();
        let x: Vec<_> = (0..self.weights.len()).map(|v| model.binary(format!("x{v}"))).collect();
        model.maximize(sum(x.iter().zip(&self.weights).map(|(&x, &weight)| (x, f64::from(weight)))));
        (model, x)
    }

    pub(crate) fn stable_set(&self) -> (Model, Vec<Var>) {
        let (mut model, x) = self.choice();
        self.edges.iter().for_each(|&[u, v]| model.add((x[u] + x[v]).at_most(1)));
        (model, x)
    }

    pub(crate) fn heaviest_stable_set(&self) -> Fraction {
        fn heaviest(graph: &Graph, open: u64) -> u32 {
            let Some(v) = open.checked_ilog2().map(|v| v as usize) else { return 0 };
            let rest = open & !(1 << v);
            let apart =
                graph.edges.iter().filter(|edge| edge[1] == v).fold(rest, |apart, edge| apart & !(1 << edge[0]));
            heaviest(graph, rest).max(graph.weights[v] + heaviest(graph, apart))
        }
        i128::from(heaviest(self, (1 << self.weights.len()) - 1)).into()
    }
}
