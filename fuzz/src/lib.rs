//! What must hold for any bytes. A panic, a hang or a flood of memory is a fault too, and libFuzzer sees those itself.

pub mod certificates;
pub mod formats;
pub mod mces;
#[cfg(feature = "studies")]
pub mod studies;
