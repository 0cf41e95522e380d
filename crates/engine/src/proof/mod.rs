//! A sink for the steps by which a search discards solutions. With nobody listening, a step costs one test.

pub(crate) mod derivation;
pub(crate) mod witness;
