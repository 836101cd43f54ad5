//! Checks the functions that sbb-random wrote to the file that `SBB_PROGRAM` names.

// Random code is full of needless brackets and unused values.
#![allow(warnings)]

include!(env!("SBB_PROGRAM"));
