//! Proven global minima.
