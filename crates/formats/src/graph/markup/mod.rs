//! The formats that mark up their vertices and edges, and give them attributes.

mod attributed;
pub(super) mod dot;
mod elements;
pub(super) mod gexf;
pub(super) mod gml;
pub(super) mod graphml;
mod literal;
pub(super) mod nested;
pub(super) mod pajek;
mod scanner;
pub(super) mod xml;
