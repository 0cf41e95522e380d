//! A sink for the steps by which a search discards solutions, and the transcript from which a certificate is derived. With
//! nobody listening, a step costs one test.

pub(crate) mod derivation;
pub(crate) mod split;
pub(crate) mod transcript;
pub(crate) mod witness;
