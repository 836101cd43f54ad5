//! Branch and bound on a linear relaxation of the whole problem.
