//! Proves an assertion for all passes of a long loop at once, from the ranges of its numbers.

use sbb_graph::{Id, LoopId, Node, OUTSIDE, Op};

use super::Expansion;
use crate::arithmetic::{Constant, Interval};
use crate::function::link::columns::cone;
use crate::function::link::fold;
use crate::function::link::machine::Mode;
use crate::function::link::strides::{Line, Strides};

/// Fewer passes are run one by one.
const LONG: usize = 256;

fn between(lo: f64, hi: f64) -> Constant {
    Constant { enclosure: Interval::raw(lo, hi), nearest: lo }
}

impl Expansion<'_> {
    /// Whether the truth `body` is certainly defined and true in each of the `count` passes.
    pub(super) fn holds_throughout(&mut self, scope: LoopId, body: Id, count: usize) -> bool {
        let (source, data) = (self.source, self.machine.data);
        let is_plain = self.machine.mode == Mode::Written && source.parent(scope) == OUTSIDE;
        if count < LONG || !is_plain || source.varies(body) {
            return false;
        }
        let (mut strides, mut lines) = (Strides::new(data, count), vec![None; source.len()]);
        // Each holds the node's values in all passes, if it is defined in all.
        let mut ranges: Vec<Option<Constant>> = vec![None; source.len()];
        for id in cone(source, &[body], |id| source.scope(id) != scope) {
            let node @ Node { op, a, c, .. } = source.node(id);
            let line = (source.scope(id) == scope).then(|| strides.line(node, &lines)).flatten();
            let range = if source.scope(id) == OUTSIDE {
                self.constant(id)
            } else if source.scope(id) != scope {
                None
            } else if let Some(line) = line {
                let [least, greatest] = strides.range(line);
                Some(between(least as f64, greatest as f64))
            } else if op == Op::Load {
                lines[a as usize].and_then(|at| strides.entries(c, at)).map(|column| {
                    let extreme =
                        |pick: fn(f64, f64) -> f64| column.iter().copied().fold(column[0], pick);
                    between(extreme(f64::min), extreme(f64::max))
                })
            } else if op.method().is_some()
                || matches!(op, Op::And | Op::Or | Op::Not | Op::Provided)
            {
                let mut operands = [Constant::exact(0.0); 3];
                let mut places = operands.iter_mut().zip(node.operands());
                let is_known =
                    places.all(|(own, id)| ranges[id as usize].map(|range| *own = range).is_some());
                (is_known && fold::is_defined(node, operands[0].enclosure, operands[1].enclosure))
                    .then(|| fold::evaluate(node, &operands, source.enclosures(), data).ok())
                    .flatten()
            } else {
                None
            };
            lines[id as usize] = line.or_else(|| Line::constant(fold::whole(range?).ok()?));
            ranges[id as usize] = range;
        }
        ranges[body as usize].is_some_and(|range| range.enclosure == Interval::ONE)
    }
}
