//! Solves are checked by multiplying back with the columns of the basis.

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::{Basis, Factor, NotABasis, Workspace};
use crate::index::{Col, Idx, IndexVec};
use crate::matrix::{Matrix, Nonzero};
use crate::sparse::{Compressed, Packed};

const THRESHOLD: f64 = 0.1;

impl Factor {
    /// Spoils the factors in a way that solves with `B` and with its transpose agree on.
    pub(crate) fn spoil_pivots(&mut self) {
        self.inverse_pivots.iter_mut().for_each(|inverse| *inverse *= 1.001);
    }

    /// Spoils one of the two copies of `L`, so that solves with `B` and with its transpose disagree.
    pub(crate) fn spoil_lower_rows(&mut self) {
        let mut spoilt = Compressed::default();
        for slot in self.row_of_slot.indices() {
            self.lower_rows.get(slot).iter().for_each(|entry| spoilt.push(entry.index(), 1.001 * entry.value()));
            spoilt.close();
        }
        self.lower_rows = spoilt;
    }
}

fn matrix_of(num_columns: usize, rows: impl Iterator<Item = Vec<(usize, f64)>>) -> Matrix {
    let mut matrix = Matrix::new(num_columns);
    rows.for_each(|row| matrix.push_row(row.into_iter().map(|(column, value)| (Col::new(column), value))));
    matrix.index_columns(|_| true);
    matrix
}

fn assert_inverts(factor: &Factor, matrix: &Matrix, basic: &Basis, work: &mut Workspace, seed: u64) {
    factor.assert_triangular();
    let (mut result, mut row) = (Packed::default(), Packed::default());
    for (position, &variable) in basic.enumerate() {
        let column = || matrix.column(variable).iter().map(Nonzero::pair);
        factor.ftran(column(), work, &mut result);
        let mut unit = IndexVec::filled(basic.len(), 0.0);
        unit[position] = 1.0;
        result.iter().for_each(|entry| unit[entry.index()] -= entry.value());
        assert!(unit.iter().all(|error| error.abs() < 1e-7), "seed {seed}: column {position:?}");

        factor.btran_leaving(position, work, &mut row);
        let mut inverse_row = IndexVec::filled(basic.len(), 0.0);
        row.iter().for_each(|entry| inverse_row[entry.index()] = entry.value());
        for &other in basic {
            let terms = matrix.column(other).iter().map(|nonzero| nonzero.value * inverse_row[nonzero.index()]);
            let expected = f64::from(u8::from(other == variable));
            assert!((terms.sum::<f64>() - expected).abs() < 1e-7, "seed {seed}: row {position:?}");
        }
    }
}

/// Brings random columns into the basis, each on its largest entry.
fn pivot_at_random(random: &mut Pcg64, factor: &mut Factor, matrix: &Matrix, basic: &mut Basis, work: &mut Workspace) {
    let (mut column, mut row) = (Packed::default(), Packed::default());
    for _ in 0..20 {
        let entering = Col::new(random.random_range(0..matrix.num_columns()));
        factor.ftran_entering(matrix.column(entering).iter().map(Nonzero::pair), &[], work, &mut column);
        if let Some(pivot) = column.iter().max_by(|a, b| a.value.abs().total_cmp(&b.value.abs())) {
            factor.btran_leaving(pivot.position, work, &mut row);
            factor.update(pivot.position, pivot.value, work);
            basic[pivot.position] = entering;
        }
    }
}

#[test]
fn factors_invert_the_basis_after_updates_and_after_undoing_them() {
    for seed in 0..60 {
        let random = &mut Pcg64::seed_from_u64(seed);
        let size = random.random_range(1..100);
        let density = (random.random_range(1.0..8.0) / size as f64).min(1.0);
        let mut entry = |column| random.random_bool(density).then(|| (column, random.random_range(0.5..2.0)));
        let matrix = matrix_of(2 * size, (0..size).map(|_| (0..2 * size).filter_map(&mut entry).collect()));
        let mut basic: Basis = Col::range(2 * size..3 * size).collect();
        let (factor, work) = (&mut Factor::default(), &mut Workspace::default());
        for _ in 0..6 {
            assert_eq!(factor.factorise(&matrix, &basic, THRESHOLD, work), Ok(()), "seed {seed}");
            assert_inverts(factor, &matrix, &basic, work, seed);
            pivot_at_random(random, factor, &matrix, &mut basic, work);
            let (checkpoint, earlier) = (factor.checkpoint(), basic.clone());
            pivot_at_random(random, factor, &matrix, &mut basic, work);
            assert_inverts(factor, &matrix, &basic, work, seed);
            factor.roll_back(checkpoint);
            assert_inverts(factor, &matrix, &earlier, work, seed);
        }
    }
}

#[test]
fn a_dependent_column_is_left_without_a_pivot() {
    let rows = [[1.0, 2.0, 3.0], [4.0, 5.0, 9.0], [7.0, 8.0, 15.0]];
    let matrix = matrix_of(3, rows.iter().map(|row| row.iter().copied().enumerate().collect()));
    let mut factor = Factor::default();
    let basic: Basis = Col::range(0..3).collect();
    assert_eq!(factor.factorise(&matrix, &basic, THRESHOLD, &mut Workspace::default()), Err(NotABasis));
    assert_eq!(basic.indices().filter(|&position| factor.has_pivot_in_position(position)).count(), 2);
    assert_eq!(matrix.rows().filter(|&row| factor.has_pivot_in_row(row)).count(), 2);
}

#[test]
fn an_arrowhead_is_factorised_without_fill() {
    let size = 50;
    let row = |row| if row == 0 { (0..size).map(|column| (column, 1.0)).collect() } else { vec![(0, 1.0), (row, 3.0)] };
    let matrix = matrix_of(size, (0..size).map(row));
    let mut factor = Factor::default();
    let basic: Basis = Col::range(0..size).collect();
    assert_eq!(factor.factorise(&matrix, &basic, THRESHOLD, &mut Workspace::default()), Ok(()));
    assert_eq!(factor.lower_columns.num_entries() + factor.upper_columns.num_entries(), 2 * (size - 1));
}
