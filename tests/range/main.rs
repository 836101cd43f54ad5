//! Range bounds, slopes, halfspaces and triangulations.

#[path = "../../sbb/examples/range_bounds/cases.rs"]
mod cases;
mod convergence;
mod enclosure;
mod functions;
mod halfspaces;
mod papers;
mod sample;
mod shapes;
mod slopes;
