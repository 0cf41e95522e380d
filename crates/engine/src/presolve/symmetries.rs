//! The permutations of a model's variables that map its rows onto its rows (Pfetsch and Rehn, "A computational comparison of
//! symmetry handling methods for mixed integer programs"). Numbers must agree to the last bit.

use facetcut_graph::{PermutationGroup, Structure, mix, symmetries_of};
use facetcut_index::{Idx, IndexVec};

use crate::budget::Budget;
use crate::presolve::reduced::Reduced;
use crate::program::{Column, Program, Row};
use crate::symmetry::Symmetry;

/// The nonzeros that the search may visit: some in any case, more for each of the model's, and at most so many.
const BASE_WORK: usize = 1_000_000;
const WORK_PER_NONZERO: usize = 5_000;
const MAX_WORK: usize = 100_000_000;

/// Sorting the colours costs this many visits for each column and row.
const WORK_PER_POINT: usize = 12;

/// Its points are the columns, and then the rows.
struct ColoredProgram<'a> {
    program: Program,
    colors: Vec<u64>,
    nonzeros: usize,
    budget: &'a Budget,
}

/// The symmetries as they act on the integer variables, if they move any.
pub(crate) fn detect_symmetry(model: &Reduced, budget: &Budget) -> Option<Symmetry> {
    let numbering = model.numbering();
    let program = model.program(&numbering);
    let color_of = |numbers: &[f64]| numbers.iter().fold(0, |color, number| mix(color ^ (number + 0.0).to_bits()));
    let of_columns =
        program.columns.iter().map(|data| color_of(&[data.lower, data.upper, data.cost, f64::from(data.is_integer)]));
    let colors = of_columns.chain(program.rows.iter().map(|row| color_of(&[row.lower, row.upper]))).collect();
    let colored = ColoredProgram { program, colors, nonzeros: model.num_nonzeros(), budget };
    let work = (BASE_WORK + WORK_PER_NONZERO * colored.nonzeros).min(MAX_WORK);
    let group = symmetries_of(&colored, colored.colors.clone(), work);

    let columns = &colored.program.columns;
    let integers: Vec<_> = columns.indices().filter(|&column| columns[column].is_integer).collect();
    let mut point_of: IndexVec<Column, usize> = IndexVec::filled(columns.len(), 0);
    for (point, &column) in integers.iter().enumerate() {
        point_of[column] = point;
    }
    let on_integers =
        |images: Vec<usize>| integers.iter().map(|column| point_of[Column::new(images[column.index()])]).collect();
    let group = PermutationGroup::new(integers.len(), group.generators().map(on_integers));
    tracing::info!(generators = group.generators().len(), "symmetry");
    (!group.is_trivial())
        .then(|| Symmetry::new(integers.iter().map(|&column| numbering.var_of[column]).collect(), group))
}

impl Structure for ColoredProgram<'_> {
    fn work_per_round(&self) -> usize {
        self.nonzeros + WORK_PER_POINT * self.colors.len()
    }

    fn recolored(&self, old: &[u64]) -> Vec<u64> {
        let mut colors: Vec<u64> = old.iter().map(|&color| mix(color).rotate_left(17)).collect();
        for (point, row) in (self.program.columns.len()..).zip(&self.program.rows) {
            for &(column, coefficient) in &row.terms {
                colors[point] = colors[point].wrapping_add(mix(old[column.index()] ^ coefficient.to_bits()));
                colors[column.index()] = colors[column.index()].wrapping_add(mix(old[point] ^ coefficient.to_bits()));
            }
        }
        colors
    }

    fn is_kept_by(&self, images: &[usize]) -> bool {
        let Program { columns, rows } = &self.program;
        let keeps_column = |column: Column| columns.get(Column::new(images[column.index()])) == Some(&columns[column]);
        let keeps_row = |row: Row| {
            let Some(image) = images[columns.len() + row.index()].checked_sub(columns.len()) else { return false };
            let (own, other) = (&rows[row], &rows[Row::new(image)]);
            let has_image = |&(column, coefficient): &(Column, f64)| {
                let place = other.terms.binary_search_by_key(&images[column.index()], |term| term.0.index());
                place.is_ok_and(|place| other.terms[place].1 == coefficient)
            };
            (own.lower, own.upper, own.terms.len()) == (other.lower, other.upper, other.terms.len())
                && own.terms.iter().all(has_image)
        };
        columns.indices().all(keeps_column) && rows.indices().all(keeps_row)
    }

    fn should_stop(&self) -> bool {
        self.budget.should_stop()
    }
}
