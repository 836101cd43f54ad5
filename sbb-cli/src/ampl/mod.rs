//! The protocol between AMPL or Pyomo and a solver, after David M. Gay, "Hooking Your Solver to
//! AMPL": `sbb STUB -AMPL` takes keywords for flags, and answers in `STUB.sol`.

mod keywords;
mod solution;

pub(crate) use keywords::{as_flags, list};
pub(crate) use solution::sol;
