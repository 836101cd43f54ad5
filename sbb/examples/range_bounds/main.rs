//! Every range bound on the examples of the papers, beside the true range.
//!
//! The ends are rounded outward, so a computed -1.0000000000000004 prints as -1.0001.

mod cases;

use sbb::range::Form;
use sbb::{Error, Solver};

fn main() -> Result<(), Error> {
    for (number, (objective, simplex)) in (1..).zip(cases::cases()?) {
        println!("Example {number}, vertices {:?}", simplex.vertices());
        let mut ranges = objective.ranges()?;
        for &form in Form::ALL {
            match ranges.enclose(&simplex, form) {
                Some(range) => println!("  {form:<10} {range:.4}"),
                None => println!("  {form:<10} does not apply"),
            }
        }
        let range = Solver::new().tolerance(1e-9).range(objective, &simplex)?;
        println!("  true range {:.4}\n", range.enclosure);
    }
    Ok(())
}
