//! The options that steer a solve: the gap, the cutoff, the start and the engine's settings.

use std::path::PathBuf;

use clap::Args;
use facetcut_experiment::StoredResult;
use facetcut_formats::Source;
use facetcut_study::{Controls, Error, Instance, Problem};

#[derive(Args)]
pub(super) struct ControlArguments {
    /// Stop, with the status gap_limit, once |objective - bound| / max(1, |objective|) is at most this
    #[arg(
        long,
        value_name = "FRACTION",
        default_value_t = 0.0,
        allow_negative_numbers = true,
        help_heading = "Engine"
    )]
    gap: f64,
    /// Look only for solutions that are strictly better than this
    #[arg(long, value_name = "VALUE", allow_negative_numbers = true, help_heading = "Engine")]
    cutoff: Option<f64>,
    /// Start from this result's solution
    #[arg(long, value_name = "RESULT.json", help_heading = "Engine")]
    start: Option<PathBuf>,
    /// The same as --set presolve=off
    #[arg(long, help_heading = "Engine")]
    no_presolve: bool,
    /// Change one of the settings that `facetcut list settings` shows; may be repeated
    #[arg(long, value_name = "NAME=VALUE", help_heading = "Engine")]
    set: Vec<String>,
}

impl ControlArguments {
    /// All but the start, which needs the instance.
    pub(super) fn controls(&self) -> Result<Controls, Error> {
        let mut controls = Controls::default();
        (controls.gap, controls.cutoff) = (self.gap, self.cutoff);
        if self.no_presolve {
            controls.set("presolve", "off")?;
        }
        for assignment in &self.set {
            let Some((name, value)) = assignment.split_once('=') else {
                return Err(Error::Usage(format!("--set takes NAME=VALUE, such as conflicts=off, not '{assignment}'")));
            };
            controls.set(name.trim(), value)?;
        }
        Ok(controls)
    }

    pub(super) fn has_start(&self) -> bool {
        self.start.is_some()
    }

    /// The start's solution, checked on the instance.
    pub(super) fn start(
        &self,
        problem: &dyn Problem,
        instance: &dyn Instance,
    ) -> Result<Option<serde_json::Value>, Error> {
        let Some(path) = &self.start else { return Ok(None) };
        let source = Source::read(path)?;
        let stored = StoredResult::read(&source, problem)?;
        let solution = stored.solution().ok_or_else(|| source.error("the result has no solution to start from"))?;
        instance.evaluate(solution).map_err(|cause| source.error(format!("its solution does not fit: {cause}")))?;
        Ok(Some(solution.clone()))
    }
}
