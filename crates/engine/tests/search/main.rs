//! The engine against enumeration, and against each kind of fault that solvers are known for.

mod controls;
mod enumeration;
mod faults;
mod general;
mod hooks;
mod imports;
mod learning;
mod limits;
mod numerics;
mod plugins;
mod random;
mod reductions;
mod rounds;
mod start_basis;
mod symmetry;
