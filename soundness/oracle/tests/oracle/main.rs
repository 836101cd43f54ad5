//! Holds every kind of arithmetic to the IEEE 1788 test vectors and to inari with MPFR.

mod accuracy;
mod random;
#[allow(dead_code)]
#[path = "../../../../sbb/src/probe/samples.rs"]
mod samples;
mod vectors;

use sbb::Interval;
