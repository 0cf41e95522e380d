//! Checks certificates without trusting the program that wrote them.
//!
//! This crate depends on no crate that solves anything, and no verdict rests on floating point. Each format is a module
//! that takes the instance as plain data and a [`Certificate`], reads that once from front to back, and returns what is
//! [`Proved`] or the first [`Flaw`].
//!
//! ```
//! use facetcut_check::{Certificate, vipr};
//! use facetcut_formats::Source;
//!
//! let model = Source::from_text("half.lp", "Minimize\n x\nSubject To\n 2 x >= 1\nGeneral\n x\nEnd\n");
//! let text = "VER 1.0  VAR 1 x  INT 1 0  OBJ min 1 0 1  CON 1 0  row G 1 1 0 2  RTP range 1 1  SOL 1 best 1 0 1
//!             DER 1  rounded G 1 OBJ { rnd 1 0 1/2 } -1";
//! let program = vipr::Program::read(&model, None)?;
//! let proved = vipr::check(&program, &mut Certificate::new(text.as_bytes()))?;
//! assert_eq!(proved.bound, Some(1.into()));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod certificate;
pub mod limits;
pub mod mces;
mod number;
pub mod slabel;
mod verdict;
pub mod vipr;

pub use certificate::Certificate;
pub use number::Fraction;
pub use verdict::{Flaw, Proved};
