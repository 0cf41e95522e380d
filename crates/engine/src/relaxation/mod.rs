//! The LP with its cuts, the pool of cuts and the choice among them, and what the LP's duals prove. It knows nothing of
//! nodes.

pub(crate) mod basis;
pub(crate) mod completion;
pub(crate) mod cut;
pub(crate) mod duals;
pub(crate) mod linear;
pub(crate) mod pool;
pub(crate) mod selection;
pub(crate) mod verified;
