//! From a method to its whole model.

use facetcut_engine::Model;
use facetcut_study::{CutSelection, Error, Instance, Purpose, Settings};

/// The whole model of the settings' method. If they name cut families, the cuts of the last root LP are added as rows.
///
/// # Errors
/// If the method has no model, or one that is too large or whose lazy rows cannot be listed.
pub fn export_model(instance: &dyn Instance, settings: &Settings) -> Result<Model, Error> {
    let mut formulation = instance.formulate(settings, Purpose::Export)?;
    if formulation.solver().has_lazy_constraints() {
        return Err(Error::TooLarge(format!(
            "the model of method {} has rows that are only generated when violated, and a file without them would have \
             another optimum; export another method",
            settings.method
        )));
    }
    if settings.cuts != CutSelection::OfMethod && settings.cuts != CutSelection::Only(Vec::new()) {
        formulation = formulation.configure(settings)?;
        for cut in formulation.solver().root()?.cuts {
            formulation.solver().model_mut().add_named(cut.family, cut.constraint);
        }
    }
    Ok(std::mem::take(formulation.solver().model_mut()))
}
