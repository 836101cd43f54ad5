//! Enclosures and lower bounds of a tape that go beyond one operation at a time.

pub(super) mod bend;
pub(super) mod canonical;
pub(super) mod determinant;
pub(super) mod minorant;
pub(super) mod nodes;
pub(super) mod polynomial;
pub(super) mod rational;
pub(super) mod series;
pub(super) mod table;
