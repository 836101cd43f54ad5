//! The attributes, documented here so that their examples can use this crate.

/// Turns comparisons into conditions on the points that a search may consider.
///
/// The function returns `bool`, and is otherwise written like one with [`macro@objective`], with
/// the same arguments. It stays callable, and `name::constraint(data..)` gives a
/// [`Constraint`](crate::Constraint) for [`Objective::subject_to`](crate::Objective::subject_to).
///
/// Its result is comparisons that must all hold, joined by `&&`, `all` or an early `return false`.
/// A strict comparison is taken as its closure, so `<` means `<=`. An equality holds within
/// [`Solver::equality_tolerance`](crate::Solver::equality_tolerance). A point where either side of
/// a comparison is undefined is not feasible.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn cost(x: &[f64; 2]) -> f64 {
///     x[0] + x[1]
/// }
///
/// #[constraint]
/// fn inside(x: &[f64; 2], centres: &[[f64; 2]]) -> bool {
///     centres.iter().all(|c| (x[0] - c[0]).powi(2) + (x[1] - c[1]).powi(2) <= 2.0)
/// }
///
/// let problem = cost::objective().subject_to(inside::constraint(&[[0.0, 0.0], [-1.0, 0.0]]));
/// let solution = sbb::minimize(problem, &Bounds::new([-3.0; 2], [3.0; 2])?)?;
/// assert!(solution.minimum.contains(-2.0));
/// # Ok::<(), sbb::Error>(())
/// ```
pub use sbb_macros::constraint;
/// Makes a plain function something that sbb can minimize.
///
/// The function stays as it is. Beside it, `name::objective(data..)` binds its data and gives an
/// [`Objective`](crate::Objective), with derivatives that were worked out at compile time.
///
/// ```
/// use sbb::prelude::*;
///
/// #[objective]
/// fn misfit(x: &[f64; 2], samples: &[(f64, f64)]) -> f64 {
///     samples.iter().map(|&(t, y)| (x[0] + x[1] * t - y).powi(2)).sum()
/// }
///
/// let samples = [(0.0, 1.0), (1.0, 3.0), (2.0, 5.0)];
/// let solution = sbb::minimize(misfit::objective(&samples), &Bounds::new([-4.0; 2], [4.0; 2])?)?;
/// assert!(solution.minimum.contains(0.0));
/// assert_eq!(misfit(&[1.0, 2.0], &samples), 0.0);
/// # Ok::<(), sbb::Error>(())
/// ```
///
/// The variables come first, as `&[f64; N]`, `[f64; N]`, `&[f64]` or several `f64`. The other
/// parameters are data: numbers, and arrays, slices, tuples and structs of them.
///
/// | Argument | Meaning |
/// |---|---|
/// | `dimension = 4` | The length of variables that are a slice |
/// | `data(a, b)` | These parameters are data, although they are `f64` or come first |
/// | `N = 4` | The value of a named constant. It is checked |
/// | `N = [2, 4]` | The values of a const generic, as in `name::objective::<4>()` |
/// | `crate = path` | Where sbb is, if it is no direct dependency |
///
/// The body may use `let`, loops, iterators, closures, nested functions, `if`, `match`, outside
/// constants, other functions with this attribute, and the usual methods of `f64`. Anything else
/// is a compile error that says what to write instead. `docs/language.md` has the whole language.
///
/// sbb reads the function over the real numbers. It is undefined where an operation whose value is
/// used is, such as the logarithm of a negative number, and a search leaves such points out.
pub use sbb_macros::objective;
