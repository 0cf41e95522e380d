//! The engine's controls that a campaign can vary.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::Value;

/// The values of `--gap`, `--cutoff` and `--set`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(super) struct Controls {
    gap: Option<f64>,
    pub(super) cutoff: Option<f64>,
    set: BTreeMap<String, String>,
}

impl Controls {
    pub(super) fn is_empty(&self) -> bool {
        *self == Self::default()
    }

    /// Takes one key of a campaign's file, or says what is wrong with it.
    pub(super) fn insert(&mut self, name: &str, value: &Value) -> Result<(), String> {
        let number = value.as_float().or(value.as_integer().map(|number| number as f64));
        let number = number.filter(|number| number.is_finite());
        match name {
            "gap" => self.gap = Some(number.filter(|&gap| gap >= 0.0).ok_or("gap is a number from 0, such as 0.01")?),
            "cutoff" => self.cutoff = Some(number.ok_or("cutoff is a number")?),
            _ => {
                let text = match value {
                    Value::String(text) => text.clone(),
                    Value::Boolean(is_on) => is_on.to_string(),
                    _ => number.ok_or_else(|| format!("{name} is a number, a string, true or false"))?.to_string(),
                };
                let name = name.replace('_', "-");
                facetcut_study::Controls::default().set(&name, &text).map_err(|error| error.to_string())?;
                self.set.insert(name, text);
            }
        }
        Ok(())
    }

    pub(super) fn arguments(&self) -> impl Iterator<Item = String> {
        let gap = self.gap.map(|gap| format!("--gap={gap}"));
        let cutoff = self.cutoff.map(|cutoff| format!("--cutoff={cutoff}"));
        gap.into_iter().chain(cutoff).chain(self.set.iter().map(|(name, value)| format!("--set={name}={value}")))
    }
}
