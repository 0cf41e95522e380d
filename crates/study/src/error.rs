//! Why a run could not be made. Infeasibility and limits are statuses, not errors.

use facetcut_engine::ModelError;
use facetcut_formats::InputError;

/// Why a run could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file is malformed.
    #[error(transparent)]
    Input(#[from] InputError),
    /// A model or plug-in is malformed.
    #[error(transparent)]
    Model(#[from] ModelError),
    /// The options do not fit the problem, the method or each other.
    #[error("{0}")]
    Usage(String),
    /// The model would not fit in memory.
    #[error("{0}")]
    TooLarge(String),
    /// A method returned something that the problem's own check refutes. This is a fault in the method.
    #[error("{0}")]
    Refuted(String),
}
