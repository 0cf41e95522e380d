//! The engine against enumeration, and against each kind of fault that solvers are known for.

mod enumeration;
mod faults;
mod limits;
mod numerics;
mod plugins;
mod random;
mod rounds;
mod start_basis;
mod symmetry;
