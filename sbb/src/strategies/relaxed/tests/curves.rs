//! The lines and inverses of every curve, against its enclosures at points.

use fastrand::Rng;

use super::super::curve::Curve;
use super::super::cuts::Signed;
use crate::arithmetic::Interval;

fn curves() -> impl Iterator<Item = Curve> {
    let powers = [-3, -2, -1, 3, 4, 5].map(Curve::Powi).into_iter();
    let real = [-1.5, -0.2, 0.3, 1.2, 2.5]
        .map(|exponent: f64| Curve::Pow(Interval::raw(exponent, exponent.next_up())));
    let others = [Curve::Square, Curve::Sqrt, Curve::Exp, Curve::Ln, Curve::XLnX, Curve::Abs];
    powers.chain(real).chain(others).chain([Curve::Sin, Curve::Cos, Curve::Tanh, Curve::Atan])
}

#[test]
fn lines_stay_below_and_inverses_keep_their_points() {
    let mut random = Rng::with_seed(1);
    for curve in curves() {
        let mut touching = 0;
        for _ in 0..600 {
            let whole = random.u8(..4) == 0;
            let snap = |x: f64| if whole { x.round() } else { x };
            let mut end =
                || snap([0.0, 1.0, 3.0, 8.0][random.usize(..4)] * (2.0 * random.f64() - 1.0));
            let side = Interval::from(end()).hull(end().into()).intersect(curve.domain());
            let (near, negated) = (side.lo() + random.f64() * side.width(), random.bool());
            let line = (!side.is_empty())
                .then(|| Signed { curve, negated }.line(side, near, whole))
                .flatten();
            let inner = (0..12).map(|_| snap(side.lo() + random.f64() * side.width()));
            for x in inner.chain([side.lo(), side.hi(), snap(near)]).filter(|&x| side.contains(x)) {
                let value = curve.enclosure(x.into());
                assert!(
                    value.is_empty() || curve.preimage(side, value).contains(x),
                    "{curve:?} {x}"
                );
                let Some(line) = line.filter(|_| !value.is_empty()) else { continue };
                let room = (if negated { -value } else { value } - line.slope * x.into()).hi()
                    - line.intercept;
                assert!(room >= 0.0, "{curve:?} over {side:?} at {x}: {line:?}");
                touching += usize::from(room < 1e-9);
            }
        }
        assert!(touching > 50, "{curve:?}");
    }
}
