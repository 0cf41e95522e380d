//! Counts the work of a rational solve, so that it can give up without looking at the clock.

use facetcut_arithmetic::rational::{Rational, words};

use crate::{Limits, Status};

/// Allocation and the greatest common divisor make even the smallest rational operation cost this much.
const OVERHEAD: u64 = 8;
const WORK_PER_CLOCK_READING: u64 = 100_000;

pub(crate) struct Meter<'a> {
    spent: u64,
    allowed: u64,
    next_reading: u64,
    limits: Limits<'a>,
}

impl<'a> Meter<'a> {
    pub(crate) fn new(allowed: u64, limits: &Limits<'a>) -> Self {
        Self { spent: 0, allowed, next_reading: 0, limits: *limits }
    }

    pub(crate) fn spent(&self) -> u64 {
        self.spent
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Status> {
        self.spent += work;
        if self.spent > self.allowed {
            return Err(Status::IterationLimit);
        }
        if self.spent >= self.next_reading {
            self.next_reading = self.spent + WORK_PER_CLOCK_READING;
            if self.limits.is_interrupted() {
                return Err(Status::Stopped);
            }
        }
        Ok(())
    }

    /// Subtracts `a * b` from `target`.
    pub(super) fn subtract_product(&mut self, target: &mut Rational, a: &Rational, b: &Rational) -> Result<(), Status> {
        *target -= a * b;
        self.spend(OVERHEAD * (words(a) + words(b) + words(target)).pow(2))
    }
}
