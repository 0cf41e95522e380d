//! The bounds that follow from single rows.

use crate::domain::bounds::Domain;
use crate::presolve::presolver::{Infeasible, Presolver};

pub(crate) fn apply(presolver: &mut Presolver) -> Result<(), Infeasible> {
    let numbering = presolver.model.numbering();
    let mut domain = Domain::new(&presolver.model.program(&numbering));
    presolver.adopt_bounds(&mut domain, &numbering)
}
