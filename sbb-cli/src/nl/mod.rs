//! AMPL's `.nl` format, text and binary, after David M. Gay, "Writing .nl Files" (2005).
//!
//! Reading takes time and memory in proportion to the file. Nothing recurses, and no count in the
//! file is trusted before what it counts has been read.

mod expression;
mod header;
mod segments;
mod source;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use expression::{Node, Operator};
pub(crate) use header::Header;
pub(crate) use source::{Fault, decode};

/// A file that is whole and consistent, and holds nothing that sbb cannot honour.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct File {
    pub(crate) header: Header,
    /// All expressions, each in postfix order.
    pub(crate) nodes: Vec<Node>,
    /// All linear parts, as variables with their coefficients.
    pub(crate) terms: Vec<(usize, f64)>,
    /// The defined variables with their numbers. Each uses only those before it.
    pub(crate) definitions: Vec<(usize, Function)>,
    pub(crate) constraints: Vec<Function>,
    pub(crate) objectives: Vec<Function>,
    /// For each objective.
    pub(crate) maximize: Vec<bool>,
    /// The lower and the upper bound of each variable.
    pub(crate) bounds: Vec<[f64; 2]>,
    /// The same for each constraint.
    pub(crate) ranges: Vec<[f64; 2]>,
    /// Starting values of some variables.
    pub(crate) start: Vec<(usize, f64)>,
}

/// The sum of an expression and a linear part. Either may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Function {
    pub(crate) nodes: Range<usize>,
    pub(crate) terms: Range<usize>,
}

pub(crate) fn read(bytes: &[u8]) -> Result<File, Fault> {
    let bytes = decode(bytes);
    let mut source = source::Source::new(&bytes);
    let header = Header::read(&mut source)?;
    segments::read(header, source)
}
