//! Numbers, exact and inexact.

use std::cmp::Ordering;

use super::{Graph, Id, Node, Op};

impl Node {
    fn literal(op: Op, a: u32, value: f64) -> Self {
        let bits = value.to_bits();
        Self { op, a, b: bits as u32, c: (bits >> 32) as u32 }
    }

    /// The f64 of a `Number` or `Inexact`.
    pub fn value(self) -> f64 {
        f64::from_bits(u64::from(self.c) << 32 | u64::from(self.b))
    }
}

/// The power of ten just above the leading digit, and the digits without outer zeros.
fn scientific(text: &str) -> (i64, String) {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = format!("{whole}{fraction}");
    let significant = digits.trim_start_matches('0');
    if significant.is_empty() {
        return (i64::MIN, String::new());
    }
    // An exponent too long to parse belongs to a number that underflows.
    let exponent = i64::from(exponent.parse().unwrap_or(i32::MIN));
    let power = exponent + significant.len() as i64 - fraction.len() as i64;
    (power, significant.trim_end_matches('0').to_owned())
}

impl Graph {
    pub fn number(&mut self, value: f64) -> Id {
        // Adding zero turns -0 into 0.
        self.intern(Node::literal(Op::Number, 0, value + 0.0))
    }

    /// The literal without a sign that is written `text` and rounds to the finite `value`.
    pub fn decimal(&mut self, text: &str, value: f64) -> Id {
        let written = scientific(text);
        // No f64 has more than 767 significant digits.
        let ends = match written.cmp(&scientific(&format!("{value:.767e}"))) {
            Ordering::Equal => return self.number(value),
            Ordering::Less => [value.next_down(), value],
            Ordering::Greater => [value, value.next_up()],
        };
        self.named(format!("{written:?}"), ends, value)
    }

    /// The positive constant of mathematics called `name`, which rounds to `value`.
    pub fn irrational(&mut self, name: &str, value: f64) -> Id {
        self.named(name.to_owned(), [value.next_down(), value.next_up()], value)
    }

    fn named(&mut self, name: String, ends: [f64; 2], value: f64) -> Id {
        if let Some(&id) = self.named.get(&name) {
            return id;
        }
        let id = self.inexact(ends, value);
        self.named.insert(name, id);
        id
    }

    /// A number between these ends, which plain floats take for `nearest`. It is like no other.
    pub fn inexact(&mut self, [lo, hi]: [f64; 2], nearest: f64) -> Id {
        if hi < 0.0 {
            // The algebra finds a sign only in front.
            let magnitude = self.inexact([-hi, -lo], -nearest);
            return self.unary(Op::Neg, magnitude);
        }
        self.enclosures.push([lo, hi]);
        self.append(Node::literal(Op::Inexact, self.enclosures.len() as u32 - 1, nearest))
    }

    /// The ends of each `Inexact`.
    pub fn enclosures(&self) -> &[[f64; 2]] {
        &self.enclosures
    }

    pub fn enclosure(&self, node: Node) -> [f64; 2] {
        self.enclosures[node.a as usize]
    }

    /// The value of a node that is exactly an f64.
    pub fn exact(&self, id: Id) -> Option<f64> {
        let node = self.node(id);
        if let Op::Number = node.op { Some(node.value()) } else { None }
    }

    /// The value of a node that is a whole number.
    pub fn whole(&self, id: Id) -> Option<i64> {
        let value = self.exact(id)?;
        (value.fract() == 0.0 && value.abs() <= 2f64.powi(53)).then_some(value as i64)
    }
}
