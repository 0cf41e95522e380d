//! The function `x'Qx + c` of a binary `x`, with a symmetric `Q` stored by rows.

/// A quadratic function of binary variables. Its memory is proportional to its variables and nonzeros.
#[derive(Clone, Debug, PartialEq)]
pub struct Qubo {
    constant: f64,
    diagonal: Vec<f64>,
    starts: Vec<usize>,
    columns: Vec<u32>,
    /// The coefficient `2 Q_ij` of each product, in the rows of both `i` and `j`.
    couplings: Vec<f64>,
}

/// A coupling while the matrix is built.
struct Cell {
    row: u32,
    column: u32,
    coupling: f64,
}

impl Qubo {
    /// The constant plus `coefficient * x_i * x_j` for each term `(i, j, coefficient)`. Repeated products add up.
    ///
    /// # Panics
    /// If a term names a variable outside `0..num_vars`, or there are more than 2^32 variables.
    pub fn new(num_vars: usize, constant: f64, terms: impl IntoIterator<Item = (usize, usize, f64)>) -> Self {
        assert!(u32::try_from(num_vars).is_ok(), "{num_vars} variables are too many");
        let (mut diagonal, mut cells) = (vec![0.0; num_vars], Vec::new());
        for (i, j, coefficient) in terms {
            assert!(i.max(j) < num_vars, "the term ({i}, {j}) leaves {num_vars} variables");
            if i == j {
                diagonal[i] += coefficient;
            } else {
                cells.push(Cell { row: i as u32, column: j as u32, coupling: coefficient });
                cells.push(Cell { row: j as u32, column: i as u32, coupling: coefficient });
            }
        }
        // A stable sort adds both copies of a product in one order, which keeps the matrix exactly symmetric.
        cells.sort_by_key(|cell| (cell.row, cell.column));
        cells.dedup_by(|next, kept| {
            let is_repeat = (next.row, next.column) == (kept.row, kept.column);
            if is_repeat {
                kept.coupling += next.coupling;
            }
            is_repeat
        });
        cells.retain(|cell| cell.coupling != 0.0);
        let starts = (0..=num_vars).map(|i| cells.partition_point(|cell| (cell.row as usize) < i)).collect();
        let (columns, couplings) = cells.iter().map(|cell| (cell.column, cell.coupling)).unzip();
        Self { constant, diagonal, starts, columns, couplings }
    }

    /// The number of variables.
    pub fn num_vars(&self) -> usize {
        self.diagonal.len()
    }

    /// The number of products of two different variables.
    pub fn num_products(&self) -> usize {
        self.columns.len() / 2
    }

    /// The constant `c`.
    pub fn constant(&self) -> f64 {
        self.constant
    }

    /// `Q_ij`. Off the diagonal it is half the coefficient of `x_i x_j`.
    pub fn entry(&self, i: usize, j: usize) -> f64 {
        if i == j {
            return self.diagonal[i];
        }
        self.row(i).find(|&(column, _)| column == j).map_or(0.0, |(_, coupling)| coupling / 2.0)
    }

    /// Each product once, as `(i, j, coefficient)` with `i < j`.
    pub fn products(&self) -> impl Iterator<Item = (usize, usize, f64)> + '_ {
        let upper = |i| self.row(i).filter(move |&(j, _)| i < j).map(move |(j, coupling)| (i, j, coupling));
        (0..self.num_vars()).flat_map(upper)
    }

    /// `x'Qx + c`.
    pub fn value(&self, point: &[bool]) -> f64 {
        let squares = self.diagonal.iter().enumerate().map(|(i, &coefficient)| (i, i, coefficient));
        let active = squares.chain(self.products()).filter(|&(i, j, _)| point[i] && point[j]);
        active.fold(self.constant, |total, (_, _, coefficient)| total + coefficient)
    }

    #[inline]
    pub(crate) fn row(&self, i: usize) -> impl Iterator<Item = (usize, f64)> + '_ {
        let range = self.starts[i]..self.starts[i + 1];
        self.columns[range.clone()].iter().map(|&j| j as usize).zip(self.couplings[range].iter().copied())
    }
}
