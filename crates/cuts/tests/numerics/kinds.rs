//! Small seeded models, one generator for each kind of number that has misled a solver.

use facetcut_arithmetic::rational::{Rational, decimal};
use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_pcg::Pcg64Mcg as Random;

use crate::statement::{Number, Row, Statement};

const INFINITY: f64 = f64::INFINITY;

fn whole(random: &mut Random, least: i32, most: i32) -> f64 {
    random.random_range(least..=most).into()
}

fn one_of<T: Copy>(random: &mut Random, choices: &[T]) -> T {
    *choices.choose(random).expect("a choice")
}

/// A number of two digits, times a power of ten in this range.
fn two_digits(random: &mut Random, least: i32, most: i32) -> f64 {
    format!("{:.1}e{}", whole(random, 10, 99) / 10.0, random.random_range(least..=most)).parse().expect("a number")
}

fn signed(random: &mut Random, least: i32, most: i32) -> f64 {
    two_digits(random, least, most) * one_of(random, &[-1.0, 1.0])
}

/// A value for each variable, within its bounds and near zero.
fn plant(random: &mut Random, statement: &Statement) -> Vec<f64> {
    let range = |own: &crate::statement::Variable| {
        own.values.clone().unwrap_or(own.lower.max(-9.0) as i32..=own.upper.min(9.0) as i32)
    };
    statement.variables.iter().map(|own| random.random_range(range(own)).into()).collect()
}

/// Adds rows that the point satisfies, often with equality, and now and then one that it misses.
fn add_rows_around(
    random: &mut Random,
    statement: &mut Statement,
    point: &[f64],
    count: usize,
    coefficient: fn(&mut Random) -> Number,
) {
    for _ in 0..count {
        let mut terms = Vec::new();
        for variable in 0..point.len() {
            let number = coefficient(random);
            terms.extend((random.random_bool(0.7) && number.written != 0.0).then_some((variable, number)));
        }
        let activity: Rational = terms
            .iter()
            .map(|(variable, number)| &number.meant * decimal(point[*variable]))
            .fold(Rational::ZERO, |sum, term| sum + term);
        let slack = decimal(one_of(random, &[0.0, 0.0, 1.0, 2.0, 7.0, 7.0, 30.0, -1.0]));
        let (lower, upper) = match random.random_range(0..5) {
            0 => (Some(activity.clone()), Some(activity)),
            1 | 2 => (Some(activity - slack), None),
            _ => (None, Some(activity + slack)),
        };
        statement.rows.push(Row { terms, lower: lower.map(Number::from), upper: upper.map(Number::from) });
    }
}

fn small_whole(random: &mut Random) -> Number {
    whole(random, -9, 12).into()
}

fn small_decimal(random: &mut Random) -> Number {
    signed(random, -1, 1).into()
}

pub(crate) fn rounded_fractions(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    let binaries: Vec<_> =
        (0..random.random_range(3..=6)).map(|_| statement.integer(0, 1, whole(random, -2, 5))).collect();
    let mut counters = Vec::new();
    for _ in 0..2 {
        let cost = whole(random, -4, 2);
        let counter =
            if random.random_bool(0.7) { statement.integer(0, 2, cost) } else { statement.continuous(0.0, 2.0, cost) };
        let denominator = one_of(random, &[3, 3, 6, 7]);
        let mut terms = vec![(counter, Number::from(1.0))];
        for &binary in &binaries {
            let numerator = one_of(random, &[0, 1, 1, 2]);
            terms.extend((numerator > 0).then(|| (binary, Number::fraction(-numerator, denominator))));
        }
        let upper = Some(0.0.into());
        statement.rows.push(Row { terms, lower: upper.clone().filter(|_| random.random_bool(0.7)), upper });
        counters.push((counter, 1.0));
    }
    statement.add(whole(random, 0, 2), &counters, INFINITY);
    let weights: Vec<_> = binaries.iter().map(|&binary| (binary, whole(random, 1, 3))).collect();
    statement.add(whole(random, 1, 5), &weights, INFINITY);
    statement
}

pub(crate) fn large_costs(random: &mut Random) -> Statement {
    let (mut statement, unit) = (Statement::default(), one_of(random, &[1e9, 1e11, 1e11, 1e12, 1e13]));
    let (count, upper) = one_of(random, &[(8, 1), (6, 1), (4, 3), (3, 6)]);
    for _ in 0..count {
        statement.integer(0, upper, unit * whole(random, 1, 4) + whole(random, 0, 9));
    }
    for _ in 0..random.random_range(1..=3) {
        let terms: Vec<_> = (0..count).map(|variable| (variable, whole(random, 0, 12))).collect();
        let most: f64 = terms.iter().map(|(_, weight)| weight * f64::from(upper)).sum();
        statement.add((most * random.random_range(0.2..0.7)).floor(), &terms, INFINITY);
    }
    statement
}

pub(crate) fn small_cost_beside_a_large_one(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    let penalty = statement.continuous(0.0, INFINITY, two_digits(random, 6, 11));
    for _ in 0..random.random_range(2..=3) {
        let cost = two_digits(random, -6, -2) * one_of(random, &[1.0, 1.0, -1.0]);
        statement.continuous(0.0, one_of(random, &[INFINITY, INFINITY, 1e6, 100.0]), cost);
    }
    for _ in 0..random.random_range(0..=2) {
        statement.integer(0, 2, signed(random, -3, 3));
    }
    let count = statement.variables.len();
    let supply: Vec<_> = (0..count)
        .map(|variable| (variable, if variable == penalty { 1.0 } else { two_digits(random, -1, 0) }))
        .collect();
    statement.add(two_digits(random, 0, 4), &supply, INFINITY);
    for _ in 0..random.random_range(0..=3) {
        let terms: Vec<_> =
            (1..count).map(|variable| (variable, whole(random, 0, 1) * signed(random, -1, 6))).collect();
        statement.add(-INFINITY, &terms, two_digits(random, 3, 7));
    }
    statement
}

/// Disjunctions over continuous variables with large values, whose two cases are one unit apart.
pub(crate) fn big_m_with_large_values(random: &mut Random) -> Statement {
    let (mut statement, big) = (Statement::default(), one_of(random, &[1e6, 1e8, 1e9, 1e9]));
    let count = random.random_range(2..=3);
    for _ in 0..count {
        statement.continuous(one_of(random, &[0.0, 0.0, -big]), big, whole(random, -6, 3));
    }
    let mut switches = Vec::new();
    for _ in 0..random.random_range(1..=3) {
        let switch = statement.integer(0, 1, whole(random, -20, 20));
        let terms: Vec<_> = (0..count).map(|variable| (variable, whole(random, -7, 7))).collect();
        let with = |weight: f64| [&terms[..], &[(switch, weight)]].concat();
        let side = whole(random, -30, 30);
        if random.random_bool(0.6) {
            statement.add(-INFINITY, &with(-big), side);
            statement.add(side + whole(random, 0, 1), &with(big), INFINITY);
        } else {
            statement.add(-INFINITY, &with(big), big + side);
        }
        switches.push((switch, 1.0));
    }
    statement.add(whole(random, 0, 1), &switches, whole(random, 1, 2));
    statement
}

pub(crate) fn huge_bounds(random: &mut Random) -> Statement {
    let (mut statement, huge) =
        (Statement::default(), one_of(random, &[1e15, 1e17, 1e18, 9_223_372_036_854_775_808.0]));
    let (first, second) =
        (statement.integer(-4, 4, whole(random, -9, 9)), statement.integer(-4, 4, whole(random, -9, 9)));
    for _ in 0..random.random_range(1..=2) {
        statement.continuous(one_of(random, &[0.0, -huge]), huge, whole(random, -9, 9));
    }
    let mut point = plant(random, &statement);
    // Only rows keep the two integers small.
    for integer in [first, second] {
        point[integer] = whole(random, -2, 2);
        (statement.variables[integer].lower, statement.variables[integer].upper) = (-huge, huge);
    }
    statement.add(-4.0, &[(first, 1.0), (second, 1.0)], 4.0);
    statement.add(-4.0, &[(first, 1.0), (second, -1.0)], 4.0);
    let count = random.random_range(2..=4);
    add_rows_around(random, &mut statement, &point, count, small_decimal);
    statement
}

pub(crate) fn big_m_far_above_the_flow(random: &mut Random) -> Statement {
    let (mut statement, mut flows) = (Statement::default(), Vec::new());
    let (big, unit) = (one_of(random, &[1e6, 1e9, 1e9, 1e12]), random.random_range(-4..=1));
    for _ in 0..random.random_range(2..=4) {
        let open = statement.integer(0, 1, whole(random, 50, 150));
        let flow = statement.continuous(0.0, one_of(random, &[INFINITY, INFINITY, big]), whole(random, 1, 9));
        statement.add(-INFINITY, &[(flow, 1.0), (open, -big)], 0.0);
        flows.push(flow);
    }
    for _ in 0..random.random_range(1..=2) {
        let terms: Vec<_> = flows.iter().map(|&flow| (flow, one_of(random, &[0.0, 1.0, 1.0, 1.0, 0.9]))).collect();
        let demand = two_digits(random, unit, unit);
        statement.add(demand, &terms, one_of(random, &[demand, INFINITY]));
    }
    statement
}

/// Free integers under equations that a continuous variable ties together. Either the planted point is a solution, or a
/// common divisor leaves none; so the one value that enumeration tries for each integer decides.
pub(crate) fn free_integers(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    let link = statement.continuous(-INFINITY, INFINITY, 0.0);
    let (divisor, is_feasible) = (whole(random, 2, 5), random.random_bool(0.3));
    let (mut first, mut second) = (vec![(link, whole(random, 1, 4))], Vec::new());
    let mut difference = if is_feasible { 0.0 } else { 1.0 };
    for _ in 0..random.random_range(2..=4) {
        let value = random.random_range(-3..=3);
        let integer = statement.integer(value, value, if is_feasible { 0.0 } else { whole(random, -5, 5) });
        (statement.variables[integer].lower, statement.variables[integer].upper) = (-INFINITY, INFINITY);
        let (own, step) = (whole(random, -9, 9), divisor * whole(random, -3, 3));
        first.push((integer, own));
        second.push((integer, own + step));
        difference += step * f64::from(value);
    }
    second.push(first[0]);
    let (side, unit) = (whole(random, -30, 30), one_of(random, &[1.0, 1.0, 10.0]));
    for (terms, side) in [(first, side), (second, side + difference)] {
        let terms: Vec<_> = terms.iter().map(|&(variable, number)| (variable, number / unit)).collect();
        statement.add(side / unit, &terms, side / unit);
    }
    statement
}

/// A chain that multiplies a value beyond what a double resolves, with two copies of its end that must differ, or may not.
pub(crate) fn beyond_double_precision(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    let mut last =
        if random.random_bool(0.5) { statement.integer(1, 3, 1.0) } else { statement.continuous(1.0, INFINITY, 1.0) };
    for _ in 0..3 {
        let next = statement.continuous(0.0, INFINITY, 0.0);
        statement.add(
            0.0,
            &[(next, 1.0), (last, -one_of(random, &[1e4, 1e6, 1e6, 3e6]))],
            one_of(random, &[0.0, 0.0, INFINITY]),
        );
        last = next;
    }
    let (copy, gap) = (statement.continuous(0.0, INFINITY, 0.0), whole(random, 0, 2));
    statement.add(gap, &[(copy, 1.0), (last, -1.0)], gap);
    statement.add(-whole(random, 0, 2), &[(last, 1.0), (copy, -1.0)], INFINITY);
    statement
}

pub(crate) fn wide_coefficients(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    for _ in 0..random.random_range(2..=4) {
        statement.continuous(0.0, one_of(random, &[INFINITY, 1e6, 100.0, 1.0]), signed(random, -6, 5));
    }
    for _ in 0..random.random_range(0..=2) {
        statement.integer(0, 3, signed(random, -3, 3));
    }
    let (point, count) = (plant(random, &statement), random.random_range(2..=4));
    add_rows_around(random, &mut statement, &point, count, |random| signed(random, -7, 6).into());
    statement
}

pub(crate) fn ordinary(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    for _ in 0..random.random_range(2..=5) {
        statement.integer(0, one_of(random, &[1, 1, 3]), whole(random, -9, 9));
    }
    for _ in 0..random.random_range(0..=3) {
        statement.continuous(
            one_of(random, &[0.0, 0.0, -INFINITY]),
            one_of(random, &[9.0, INFINITY]),
            whole(random, -90, 90) / 10.0,
        );
    }
    let (point, count) = (plant(random, &statement), random.random_range(2..=5));
    let coefficient = if random.random_bool(0.5) { small_whole } else { small_decimal };
    add_rows_around(random, &mut statement, &point, count, coefficient);
    statement
}

/// Short rows over variables with few bounds, some of which have a twin: what the reductions on columns and the detection of
/// symmetry feed on.
pub(crate) fn sparse_with_twins(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    for _ in 0..random.random_range(2..=4) {
        statement.integer(0, one_of(random, &[1, 1, 1, 3]), whole(random, -3, 3));
    }
    for _ in 0..random.random_range(0..=3) {
        let (lower, upper) =
            one_of(random, &[(0.0, INFINITY), (0.0, INFINITY), (-INFINITY, INFINITY), (0.0, 7.3), (0.0, 1e9)]);
        statement.continuous(lower, upper, one_of(random, &[0.0, 1.0, 1.0, 0.3, -1.0]));
    }
    let (point, count) = (plant(random, &statement), random.random_range(2..=5));
    add_rows_around(random, &mut statement, &point, count, |random| {
        one_of(random, &[0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 1.0, -1.0, -1.0, 3.0, 0.1, -0.7, -20.0, -1e6]).into()
    });
    let original = random.random_range(0..point.len());
    let mut twin = statement.variables[original].clone();
    twin.cost += one_of(random, &[0.0, 0.0, 1.0]);
    statement.variables.push(twin);
    for row in &mut statement.rows {
        let copy = row.terms.iter().find(|term| term.0 == original).map(|term| (point.len(), term.1.clone()));
        row.terms.extend(copy);
    }
    statement
}

/// Equations without a constant that tie free variables to one that wants to be large. The last is a sum of the others, so
/// whatever an elimination leaves of it is noise.
pub(crate) fn dependent_equations(random: &mut Random) -> Statement {
    let mut statement = Statement::default();
    let (count, largest) = (random.random_range(4..=7), one_of(random, &[9, 30, 99]));
    let wanted = statement.continuous(0.0, INFINITY, 0.0);
    let mut total = vec![0.0; count];
    for _ in 1..count {
        let newest = statement.continuous(-INFINITY, INFINITY, 0.0);
        let earlier = newest.saturating_sub(random.random_range(1..=2))..newest;
        let mut terms = Vec::new();
        for variable in earlier.chain([newest]) {
            let coefficient = whole(random, 1, largest) * one_of(random, &[-1.0, 1.0]);
            total[variable] += coefficient;
            terms.push((variable, coefficient));
        }
        statement.add(0.0, &terms, 0.0);
    }
    statement.add(0.0, &total.into_iter().enumerate().collect::<Vec<_>>(), 0.0);
    let (penalty, switch) = (statement.continuous(0.0, INFINITY, 1.0), statement.integer(0, 1, 1.0));
    statement.add(50.0, &[(wanted, 1.0), (penalty, 1.0), (switch, 3.0)], INFINITY);
    statement
}
