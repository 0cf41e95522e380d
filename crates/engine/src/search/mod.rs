//! Branch-and-cut, put together from the other rooms. Everything here minimises.
//!
//! [`worker`] is the loop of one thread. Each of its steps has a file, owns what it must remember, and works on the
//! [`context`]: the node in hand with its domain and its LP.

mod branch;
mod callbacks;
mod context;
mod cut_loop;
mod frontier;
mod integral;
mod load;
mod primal;
pub(crate) mod profile;
mod propagation;
mod restarts;
mod rounds;
mod scout;
mod setup;
mod solutions;
pub(crate) mod solve;
mod tree_cuts;
mod trees;
mod worker;
