//! Families of graphs. A random family gives the same graph for the same seed on every platform.

mod classic;
mod random;

pub use classic::{
    complete, complete_bipartite, cycle, grid, hypercube, mycielski, path, perfect_tree, petersen, queen, star, torus,
    wheel,
};
pub use random::{lobster, random_bipartite, random_edges, random_regular, random_tree, random_with_density};
