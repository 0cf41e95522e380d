//! Bases that outlive changes to the set of cuts, and a change of the presolved model.

use std::sync::Arc;

use facetcut_index::{Idx, IndexVec};
use facetcut_lp::BasisStatus;
use rustc_hash::FxHashMap;

use crate::options::StartBasis;
use crate::relaxation::cut::{Cut, Scope};
use crate::relaxation::linear::Relaxation;
use crate::var::Var;

const STATUSES: [BasisStatus; 4] = [BasisStatus::Basic, BasisStatus::AtLower, BasisStatus::AtUpper, BasisStatus::Free];

/// A cut that is nonbasic, at this side.
pub(crate) type TightCut = (Arc<Cut>, BasisStatus);

/// It keeps its tight cuts alive, local ones among them.
pub(crate) struct Basis {
    /// The columns and the model's rows, four to a byte.
    packed: Box<[u8]>,
    tight_cuts: Box<[TightCut]>,
}

impl Basis {
    pub(crate) fn of(relaxation: &Relaxation) -> Self {
        let (lp, rows) = (&relaxation.lp, relaxation.layout.num_model_rows());
        let of_columns = (0..lp.num_columns()).map(|column| lp.column_status(column));
        let mut packed = vec![0; (lp.num_columns() + rows).div_ceil(4)].into_boxed_slice();
        for (place, status) in of_columns.chain((0..rows).map(|row| lp.row_status(row))).enumerate() {
            let code = STATUSES.iter().position(|&known| known == status).unwrap_or(0) as u8;
            packed[place / 4] |= code << (2 * (place % 4));
        }
        Self { packed, tight_cuts: tight_cuts(relaxation).into() }
    }

    /// Returns the LP to this basis. Of the local cuts only those that it holds remain, and of the others none that has
    /// been slack for more than `max_age` solves.
    pub(crate) fn restore(&self, relaxation: &mut Relaxation, max_age: u32) {
        let tight: FxHashMap<_, _> = self.tight_cuts.iter().map(|(cut, status)| (cut.id, *status)).collect();
        relaxation.remove_cuts(|entry| {
            (entry.cut.scope == Scope::Local || entry.age > max_age) && !tight.contains_key(&entry.cut.id)
        });
        let status = |place: usize| STATUSES[usize::from(self.packed[place / 4] >> (2 * (place % 4)) & 3)];
        let statuses = (0..relaxation.lp.num_columns() + relaxation.layout.num_model_rows()).map(status).collect();
        install(relaxation, statuses, &self.tight_cuts, &tight);
    }

    pub(crate) fn memory_bytes(&self) -> usize {
        size_of::<Self>() + self.packed.len() + size_of_val(&*self.tight_cuts)
    }
}

pub(crate) fn tight_cuts(relaxation: &Relaxation) -> Vec<TightCut> {
    let cuts = relaxation.cuts().map(|(row, cut)| (cut, relaxation.lp.row_status(row)));
    cuts.filter(|&(_, status)| status != BasisStatus::Basic).map(|(cut, status)| (cut.clone(), status)).collect()
}

/// The LP's basis, without its cuts, by the variables and rows of the user's model.
pub(crate) fn in_model(relaxation: &Relaxation, num_rows: usize) -> StartBasis {
    let presolved = &relaxation.layout.presolved;
    let mut vars: IndexVec<Var, _> = IndexVec::filled(presolved.reduced.num_vars(), BasisStatus::AtLower);
    for (column, &var) in presolved.numbering.var_of.enumerate() {
        vars[var] = relaxation.lp.column_status(column.index());
    }
    let mut rows = vec![BasisStatus::Basic; num_rows];
    for (row, origin) in presolved.reduced.origins.iter().enumerate() {
        rows[origin.position] = relaxation.lp.row_status(row);
    }
    StartBasis { vars: vars.into_vec(), rows }
}

/// The reverse, with cuts. The LP repairs what presolve has taken from the basis.
pub(crate) fn start_from(relaxation: &mut Relaxation, basis: &StartBasis, cuts: &[TightCut]) {
    let presolved = &relaxation.layout.presolved;
    let of_columns = presolved.numbering.var_of.iter().map(|var| basis.vars[var.index()]);
    let statuses =
        of_columns.chain(presolved.reduced.origins.iter().map(|origin| basis.rows[origin.position])).collect();
    install(relaxation, statuses, cuts, &cuts.iter().map(|(cut, status)| (cut.id, *status)).collect());
}

/// Drops the basis, as a last resort against numerical trouble.
pub(crate) fn reset(relaxation: &mut Relaxation) {
    let lp = &mut relaxation.lp;
    lp.set_basis(&vec![BasisStatus::AtLower; lp.num_columns()], &vec![BasisStatus::Basic; lp.num_rows()]);
}

/// `statuses` are those of the columns and the model's rows.
fn install(
    relaxation: &mut Relaxation,
    mut statuses: Vec<BasisStatus>,
    cuts: &[TightCut],
    status_of_cut: &FxHashMap<u64, BasisStatus>,
) {
    relaxation.add_cuts(cuts.iter().map(|(cut, _)| cut.clone()));
    statuses
        .extend(relaxation.cuts().map(|(_, cut)| status_of_cut.get(&cut.id).copied().unwrap_or(BasisStatus::Basic)));
    let (columns, rows) = statuses.split_at(relaxation.lp.num_columns());
    relaxation.lp.set_basis(columns, rows);
}

#[cfg(test)]
mod tests {
    use facetcut_lp::Limits;

    use super::*;
    use crate::model::Model;
    use crate::statistics::PluginId;

    #[test]
    fn a_restored_basis_brings_back_its_tight_cut_and_needs_no_pivot() {
        let mut model = Model::new();
        let (x, y) = (model.binary("x"), model.binary("y"));
        model.maximize(2.0 * x + y);
        let (mut relaxation, _) = Relaxation::of(&model);
        relaxation.add_cuts([Arc::new(Cut::new(0, (x + y).at_most(1.5), PluginId::LP, Scope::Local))]);
        relaxation.lp.solve(&Limits::default());
        let (basis, pivots) = (Basis::of(&relaxation), relaxation.lp.iterations());

        relaxation.remove_cuts(|_| true);
        basis.restore(&mut relaxation, 0);
        relaxation.lp.solve(&Limits::default());
        assert_eq!((relaxation.objective(), relaxation.lp.iterations()), (-2.5, pivots));
    }
}
