//! A plain copy of a program, seeded generators, and checks that use nothing of the solver.

use facetcut_lp::{Column, Limits, Lp, Rows, Status};
use rand::RngExt;
use rand_pcg::Pcg64;

pub(crate) const INFINITY: f64 = f64::INFINITY;
const TOLERANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) terms: Vec<(usize, f64)>,
}

impl Row {
    pub(crate) fn activity(&self, point: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, value)| value * point[column]).sum()
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Model {
    pub(crate) columns: Vec<Column>,
    pub(crate) rows: Vec<Row>,
}

pub(crate) fn batch(rows: &[Row]) -> Rows {
    let mut batch = Rows::new();
    for row in rows {
        batch.push(row.lower, row.upper, row.terms.iter().copied());
    }
    batch
}

pub(crate) fn is_close(first: f64, second: f64) -> bool {
    (first - second).abs() <= TOLERANCE * (1.0 + first.abs())
}

/// Bounds of any kind around `value`, often tight, which makes the programs degenerate.
pub(crate) fn bounds_around(random: &mut Pcg64, value: f64) -> (f64, f64) {
    let (lower, upper) = (value - f64::from(random.random_range(0..3)), value + f64::from(random.random_range(0..3)));
    match random.random_range(0..12) {
        0 => (-INFINITY, INFINITY),
        1 => (value, value),
        2..5 => (lower, INFINITY),
        5..7 => (-INFINITY, upper),
        _ => (lower, upper),
    }
}

/// A row with small integer coefficients that `point` satisfies.
pub(crate) fn row_around(random: &mut Pcg64, point: &[f64]) -> Row {
    let density = (f64::from(random.random_range(1..6)) / point.len() as f64).min(1.0);
    let mut row = Row { lower: 0.0, upper: 0.0, terms: Vec::new() };
    for column in 0..point.len() {
        if random.random_bool(density) {
            row.terms.push((column, f64::from(random.random_range(-3..=3))));
        }
    }
    (row.lower, row.upper) = bounds_around(random, row.activity(point));
    row
}

/// The least value of `slope * x` within the bounds; a slope within the tolerance needs no bound.
fn least(slope: f64, lower: f64, upper: f64) -> f64 {
    let end = if slope > 0.0 { lower } else { upper };
    if end.is_infinite() && slope.abs() <= TOLERANCE { 0.0 } else { slope * end }
}

impl Model {
    /// A program with up to `size` columns and rows, and the point around which it was built. One in four has rows that
    /// the point does not satisfy.
    pub(crate) fn random(random: &mut Pcg64, size: usize) -> (Self, Vec<f64>) {
        let point: Vec<f64> = (0..random.random_range(1..=size)).map(|_| random.random_range(-2..4).into()).collect();
        let mut model = Self::default();
        let is_boxed = random.random_bool(0.4);
        for &value in &point {
            let (lower, upper) = bounds_around(random, value);
            let (lower, upper) = if is_boxed { (lower.max(-5.0), upper.min(5.0)) } else { (lower, upper) };
            model.columns.push(Column::new(random.random_range(-3..=3).into(), lower, upper));
        }
        let is_disturbed = random.random_bool(0.25);
        for _ in 0..random.random_range(0..=size) {
            let mut row = row_around(random, &point);
            if is_disturbed && random.random_bool(0.2) {
                (row.lower, row.upper) = (row.lower + 3.0, row.upper + 3.0);
            }
            model.rows.push(row);
        }
        (model, point)
    }

    pub(crate) fn add_row(&mut self, lower: f64, upper: f64, terms: impl IntoIterator<Item = (usize, f64)>) {
        self.rows.push(Row { lower, upper, terms: terms.into_iter().collect() });
    }

    pub(crate) fn lp(&self) -> Lp {
        Lp::new(self.columns.iter().copied(), &batch(&self.rows))
    }

    /// The checked status and optimum of a solve from nothing.
    pub(crate) fn cold_result(&self, context: &str) -> (Status, f64) {
        let mut lp = self.lp();
        let status = lp.solve(&Limits::default());
        self.check(&mut lp, status, context);
        (status, if status == Status::Infeasible { INFINITY } else { lp.objective() })
    }

    fn cost(&self, point: &[f64]) -> f64 {
        self.columns.iter().zip(point).map(|(column, value)| column.cost * value).sum()
    }

    /// The Lagrangian bound on `cost_weight * c'x`, and its reduced costs.
    fn lagrangian(&self, cost_weight: f64, duals: &[f64]) -> (f64, Vec<f64>) {
        let mut reduced: Vec<f64> = self.columns.iter().map(|column| cost_weight * column.cost).collect();
        let mut bound = 0.0;
        for (row, &dual) in self.rows.iter().zip(duals) {
            bound += least(dual, row.lower, row.upper);
            row.terms.iter().for_each(|&(column, value)| reduced[column] -= dual * value);
        }
        bound += self.columns.iter().zip(&reduced).map(|(own, &slope)| least(slope, own.lower, own.upper)).sum::<f64>();
        (bound, reduced)
    }

    fn check_feasible(&self, lp: &Lp, context: &str) {
        let within = |value: f64, lower: f64, upper: f64| value >= lower - TOLERANCE && value <= upper + TOLERANCE;
        for (column, &value) in self.columns.iter().zip(lp.values()) {
            assert!(within(value, column.lower, column.upper), "{context}: {value} violates {column:?}");
        }
        for (row, &reported) in self.rows.iter().zip(lp.row_activities()) {
            let activity = row.activity(lp.values());
            assert!(within(activity, row.lower, row.upper), "{context}: {activity} violates {row:?}");
            assert!(is_close(activity, reported), "{context}: activity {activity} reported as {reported}");
        }
    }

    /// Checks the certificate of a status: the optimality conditions, a Farkas proof, or a point and a ray.
    pub(crate) fn check(&self, lp: &mut Lp, status: Status, context: &str) {
        match status {
            Status::Optimal => {
                self.check_feasible(lp, context);
                let (cost, (bound, reduced)) = (self.cost(lp.values()), self.lagrangian(1.0, lp.duals()));
                assert!(is_close(cost, lp.objective()) && is_close(cost, bound), "{context}: {cost} above {bound}");
                assert!(reduced.iter().zip(lp.reduced_costs()).all(|(&own, &its)| is_close(own, its)), "{context}");
                assert!(is_close(cost, lp.dual_bound()) && lp.safe_bound() <= lp.dual_bound(), "{context}");
            }
            Status::Infeasible => {
                let proof = lp.infeasibility_proof().expect(context);
                assert!(self.lagrangian(0.0, proof).0 > 0.0, "{context}: the proof fails");
            }
            Status::Unbounded => {
                self.check_feasible(lp, context);
                let ray = lp.unbounded_ray().expect(context);
                let is_open = |step: f64, lower: f64, upper: f64| {
                    step.abs() <= TOLERANCE || least(-step, lower, upper).is_infinite()
                };
                assert!(self.cost(ray) < 0.0, "{context}: the ray does not descend");
                assert!(
                    self.columns.iter().zip(ray).all(|(own, &step)| is_open(step, own.lower, own.upper)),
                    "{context}"
                );
                assert!(self.rows.iter().all(|row| is_open(row.activity(ray), row.lower, row.upper)), "{context}");
            }
            other => panic!("{context}: ended with {other:?}"),
        }
    }
}
