//! The optimum in exact arithmetic, by a method that shares nothing with the solver: Fourier and Motzkin's elimination of the
//! continuous variables, and then every choice of the integers.

use facetcut_arithmetic::rational::{Integer, Rational, decimal, exact};
use num_integer::Integer as _;
use num_traits::{One, Signed, Zero};

use crate::statement::{Number, Statement};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Answer {
    Infeasible,
    Unbounded,
    Optimum(Rational),
}

/// The entries, times the variables, the objective value and 1, add up to at most 0.
#[derive(Clone)]
struct Inequality {
    entries: Vec<Integer>,
    /// The given inequalities that it is a sum of.
    sources: u64,
}

/// Which numbers the rows have.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Meant,
    /// The doubles.
    Written,
    /// The doubles, and each row and continuous bound gives way by nearly all of its allowance.
    Widened,
}

pub(crate) fn solve(statement: &Statement, reading: Reading) -> Answer {
    let mut inequalities = inequalities(statement, reading);
    let (objective, mut eliminated) = (statement.variables.len(), 0);
    for variable in (0..objective).filter(|&variable| statement.variables[variable].values.is_none()) {
        eliminated += 1;
        inequalities = eliminate(inequalities, variable, eliminated + 1);
    }

    let mut points = vec![Vec::new()];
    for (variable, own) in statement.variables.iter().enumerate() {
        if let Some(values) = &own.values {
            let extend =
                |point: Vec<(usize, i32)>| values.clone().map(move |value| [&point[..], &[(variable, value)]].concat());
            points = points.into_iter().flat_map(extend).collect();
        }
    }
    let (values, limits): (Vec<_>, Vec<_>) = inequalities.iter().partition(|own| !own.entries[objective].is_zero());
    let mut best: Option<Rational> = None;
    for point in points {
        let rest = |own: &Inequality| {
            point.iter().fold(own.entries[objective + 1].clone(), |sum, &(variable, value)| {
                sum + &own.entries[variable] * value
            })
        };
        if limits.iter().any(|own| rest(own).is_positive()) {
            continue;
        }
        let least = values.iter().map(|own| Rational::from_parts_signed(rest(own), -&own.entries[objective])).max();
        let Some(least) = least else { return Answer::Unbounded };
        best = best.into_iter().chain([least]).min();
    }
    best.map_or(Answer::Infeasible, Answer::Optimum)
}

fn inequalities(statement: &Statement, reading: Reading) -> Vec<Inequality> {
    let widening = if reading == Reading::Widened { 0.99 } else { 0.0 };
    let (objective, mut all) = (statement.variables.len(), Vec::new());
    // `sign * terms <= sign * side + room`
    let mut push = |sign: f64, terms: Vec<(usize, Rational)>, side: Rational, room: f64| {
        let mut entries = vec![Rational::zero(); objective + 2];
        entries[objective + 1] = -side * exact(sign) - decimal((room * widening * 1e18).floor()) / decimal(1e18);
        for (variable, coefficient) in terms {
            entries[variable] += coefficient * exact(sign);
        }
        let common = entries.iter().fold(Integer::one(), |common, entry| common.lcm(entry.denominator().as_ibig()));
        let entries =
            entries.iter().map(|entry| entry.numerator() * (&common / entry.denominator().as_ibig())).collect();
        all.push(Inequality { entries, sources: 1 << all.len() });
    };
    let costs = statement.variables.iter().map(|own| decimal(own.cost)).enumerate();
    push(1.0, costs.chain([(objective, exact(-1.0))]).collect(), Rational::zero(), 0.0);
    for (variable, own) in statement.variables.iter().enumerate() {
        for (sign, bound) in [(-1.0, own.lower), (1.0, own.upper)].into_iter().filter(|(_, bound)| bound.is_finite()) {
            push(
                sign,
                vec![(variable, Rational::one())],
                decimal(bound),
                if own.values.is_none() { 1e-6 } else { 0.0 },
            );
        }
    }
    for row in &statement.rows {
        let value = |number: &Number| {
            if reading != Reading::Meant { exact(number.written) } else { number.meant.clone() }
        };
        for (sign, side) in [(-1.0, &row.lower), (1.0, &row.upper)] {
            if let Some(side) = side {
                push(
                    sign,
                    row.terms.iter().map(|(variable, number)| (*variable, value(number))).collect(),
                    value(side),
                    row.allowance(),
                );
            }
        }
    }
    all
}

/// A sum of more than `max_sources` given inequalities is redundant, by Chernikov's rule.
fn eliminate(inequalities: Vec<Inequality>, variable: usize, max_sources: u32) -> Vec<Inequality> {
    let (mut kept, holders): (Vec<_>, Vec<_>) =
        inequalities.into_iter().partition(|own| own.entries[variable].is_zero());
    let (uppers, lowers): (Vec<_>, Vec<_>) = holders.iter().partition(|own| own.entries[variable].is_positive());
    for upper in uppers {
        for lower in lowers.iter().filter(|lower| (lower.sources | upper.sources).count_ones() <= max_sources) {
            let pairs = upper.entries.iter().zip(&lower.entries);
            let entries = pairs.map(|(a, b)| b * &upper.entries[variable] - a * &lower.entries[variable]).collect();
            kept.push(Inequality { entries, sources: lower.sources | upper.sources });
        }
    }
    kept
}

#[test]
fn it_solves_a_model_whose_answer_is_plain() {
    let mut statement = Statement::default();
    let (open, flow) = (statement.integer(0, 1, 10.0), statement.continuous(0.0, f64::INFINITY, 0.3));
    statement.add(f64::NEG_INFINITY, &[(flow, 1.0), (open, -1e9)], 0.0);
    statement.add(2.0, &[(flow, 3.0)], f64::INFINITY);
    assert_eq!(solve(&statement, Reading::Meant), Answer::Optimum(decimal(10.2)));
    statement.variables[flow].upper = 0.666_666_6;
    assert_eq!(solve(&statement, Reading::Meant), Answer::Infeasible);
    assert!(matches!(solve(&statement, Reading::Widened), Answer::Optimum(_)));
    statement.continuous(0.0, f64::INFINITY, -1e-9);
    assert_eq!(solve(&statement, Reading::Widened), Answer::Unbounded);
}
