//! The attributes, documented here so that their examples can use this crate.

/// Turns comparisons into conditions on the points that a search may consider.
///
/// The function returns `bool`, and is otherwise written like one with [`macro@objective`], with
/// the same arguments. It stays callable, and `name::constraint(data..)` gives a
/// [`Constraint`](crate::Constraint) for [`Objective::subject_to`](crate::Objective::subject_to).
///
/// Its result is comparisons, joined at will by `&&`, `||`, `all`, `any`, `if` and early returns.
/// A strict comparison of real numbers is taken as its closure, so `<` means `<=`. An equality holds
/// within [`Solver::equality_tolerance`](crate::Solver::equality_tolerance). A point where a
/// comparison that is reached is undefined is not feasible.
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
/// Makes a function, a type or a whole module readable for objectives and constraints.
///
/// For Rust the item stays as it is. On an inline module the attribute covers every struct, enum,
/// constant, function, `impl` and trait in it. Items that no objective reaches may hold any Rust,
/// and fields that none reads may have any type.
///
/// ```
/// #[sbb::model]
/// mod reactor {
///     pub struct Arrhenius {
///         pub factor: f64,
///         pub energy: f64,
///     }
///
///     impl Arrhenius {
///         pub fn rate(&self, kelvin: f64) -> f64 {
///             self.factor * (-self.energy / (8.314 * kelvin)).exp()
///         }
///     }
/// }
///
/// use reactor::Arrhenius;
/// use sbb::prelude::*;
///
/// #[objective]
/// fn selectivity(kelvin: f64, wanted: &Arrhenius, side: &Arrhenius) -> f64 {
///     wanted.rate(kelvin) - side.rate(kelvin)
/// }
///
/// let wanted = Arrhenius { factor: 1e4, energy: 3e4 };
/// let side = Arrhenius { factor: 1e8, energy: 6e4 };
/// let best = sbb::maximize(selectivity::objective(&wanted, &side), &Bounds::new([300.0], [450.0])?)?;
/// assert!(best.maximum.contains(0.25));
/// # Ok::<(), sbb::Error>(())
/// ```
///
/// A struct of `f64`s can be the variables: see [`Variables`](crate::Variables). If sbb is no direct
/// dependency, write `#[model(crate = path)]`.
pub use sbb_macros::model;
/// Makes a plain function something that sbb can minimize.
///
/// The function stays as it is. Beside it, `name::objective(data..)` binds its data and gives an
/// [`Objective`](crate::Objective), with its derivatives.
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
/// The variables come first, as `&[f64; N]`, `[f64; N]`, `&[f64]`, several `f64`, or a struct with
/// [`macro@model`]. The other parameters are data, also a second array.
///
/// | Argument | Meaning |
/// |---|---|
/// | `dimension = 4` | The length of variables that are a slice |
/// | `data(a, b)` | These parameters are data, although they are `f64` or come first |
/// | `variables(x, y)` | These parameters are the variables, and the others data |
/// | `N = 4` | The value of a named constant. It is checked |
/// | `N = [2, 4]` | The values of a const generic, as in `name::objective::<4>()` |
/// | `crate = path` | Where sbb is, if it is no direct dependency |
///
/// A value of a const generic that is not listed fails the build:
///
/// ```compile_fail,E0080
/// #[sbb::objective(N = [2, 3])]
/// fn first<const N: usize>(x: &[f64; N]) -> f64 {
///     x[0]
/// }
///
/// let _ = first::objective::<4>();
/// ```
///
/// The body may use `let`, loops, iterators, closures, nested functions, `if`, `match`, outside
/// constants, items with [`macro@model`] or this attribute, and the usual methods of `f64`. Anything
/// else is a compile error that says what to write instead. `docs/language.md` has the whole language.
///
/// sbb reads the function over the real numbers. It is undefined where an operation whose value is
/// used is, such as the logarithm of a negative number, and a search leaves such points out.
pub use sbb_macros::objective;
