//! Makes an objective and a constraint from a seed, as source for the macro and as trees.

mod construct;
mod expression;
mod structure;
mod term;

use fastrand::Rng;

use crate::requirement::Requirement;
use crate::tree::{Node, Tree};
use expression::Writer;
pub use term::Term;

/// What the generated functions expect around them.
pub const PRELUDE: &str = "const OUTSIDE: f64 = 0.6;\nconst TABLE: [f64; 2] = [2.5, -1.0];\n";

pub struct Program {
    pub variables: usize,
    pub objective: Tree,
    /// The objective is never negative, so any zero is a global minimizer.
    pub non_negative: bool,
    pub requirement: Requirement,
    /// The functions `f` and `c`.
    pub source: String,
}

/// Wide enough that a plain search finds feasible points.
pub const EQUALITY_TOLERANCE: f64 = 1.0 / 256.0;

impl Program {
    pub fn new(seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (variables, smooth) =
            ([1, 1, 2, 2, 2, 2, 2, 3, 3, 3, 4, 6][rng.usize(..12)], rng.u8(..5) < 2);
        let mut writer = Writer {
            rng,
            variables,
            smooth,
            known: Vec::new(),
            sealed: false,
            names: 0,
            loop_depth: 0,
            items: String::new(),
        };
        let mut statements = String::new();
        for _ in 0..writer.rng.u8(..3) {
            let (name, value) = (writer.name(), writer.expression(1));
            statements += &format!("let v{name}: f64 = {}; ", value.text);
            writer.known.push(value.written(format!("v{name}")));
        }
        let non_negative = writer.one_in(5);
        let mut objective = if non_negative { writer.wells() } else { writer.landscape() };
        if !smooth && writer.one_in(8) {
            // The rest of the function is then an arm that is not always taken.
            let (test, early) = (writer.condition(0), writer.expression(1).apply("abs"));
            statements += &format!("if {} {{ return {}; }} ", test.text, early.text);
            objective = test.choose(&early, &objective).written(objective.text);
        }
        writer.known.clear();
        let (tests, parts): (Vec<_>, _) =
            (0..writer.rng.u8(1..3)).map(|_| writer.requirement()).unzip();
        let head = format!(
            "(x: &[f64; {variables}], a: &[f64; 3], p: &[[f64; {variables}]; 2], s: &[(f64, f64)])"
        );
        let source = format!(
            "#[objective]\npub fn f{head} -> f64 {{ {statements}{} }}\n\
             #[constraint]\npub fn c{head} -> bool {{ {} }}\n{}",
            objective.text,
            tests.join(" && "),
            writer.items,
        );
        Self {
            variables,
            objective: objective.tree,
            non_negative,
            requirement: Requirement::All(parts),
            source,
        }
    }
}

impl Writer {
    /// Zero at a marked point and nowhere else.
    fn distance(&mut self, point: usize) -> Term {
        let style = self.rng.u8(..if self.smooth { 3 } else { 7 });
        let parts = (0..self.variables).map(|i| Term::variable(i) - self.mark(point, i));
        let parts = parts.map(|part| match style {
            2 => part.powi(4),
            3 | 4 => part.apply("abs"),
            5 => part.apply("abs").apply("sqrt"),
            _ => part.powi(2),
        });
        let total =
            parts.reduce(|a, b| if style == 4 { a.method("max", &[&b]) } else { a + b }).unwrap();
        if style == 6 { total.apply("sqrt") } else { total }
    }

    /// Has its global minimizers at the marked points, wherever it is defined there.
    fn wells(&mut self) -> Term {
        let (first, second) = (self.distance(0), self.distance(1));
        let both = if self.smooth || self.rng.bool() {
            first * second
        } else {
            first.method("min", &[&second])
        };
        let relief = self.expression(2);
        match self.rng.u8(..4) {
            0 => both,
            1 => both * relief.powi(2),
            2 => both * (relief.apply("sin") + Term::decimal("1.1")),
            _ => both * (relief.powi(2) + Term::exact(0.5)),
        }
    }

    fn quadratic(&mut self) -> Term {
        let mut sum = Term::exact(0.0);
        for i in 0..self.variables {
            let mut row = self.constant();
            for j in 0..=i {
                row = row + self.constant() * Term::variable(j);
            }
            sum = sum + row * Term::variable(i);
        }
        sum
    }

    /// A weighted sum of squares, which has rules of its own.
    fn fit(&mut self) -> Term {
        let mut sum = self.constant();
        for _ in 0..self.rng.usize(2..6) {
            let weight = Term::exact(self.pick(&[1.0, 1.0, 0.25, 100.0]));
            let model = self.variable() * self.expression(1);
            sum = sum + weight * (model - self.expression(0)).powi(2);
        }
        sum
    }

    /// Deviations and their ratios, which are recognized as convex where they are.
    fn ratio(&mut self) -> Term {
        let linear = self.constant() * self.variable() + self.constant() * self.variable();
        let variance = if self.rng.bool() {
            self.quadratic() + self.constant()
        } else {
            self.distance(1) + self.quadratic() * self.constant()
        };
        let deviation = variance.apply("sqrt");
        let (factor, shift) = (self.constant(), self.constant());
        match self.rng.u8(..5) {
            0 => linear + factor * deviation,
            1 => factor * (deviation / (linear + shift)),
            2 => factor * (variance / (linear + Term::exact(3.0))) + shift,
            _ => factor * (linear / deviation) + shift,
        }
    }

    /// Often undefined on faces of the domain alone, which has rules of its own too.
    fn entropic(&mut self) -> Term {
        let mut sum = self.quadratic();
        for i in 0..self.variables {
            let x = Term::variable(i);
            let u = match self.rng.u8(..8) {
                0 => Term::exact(1.0) - x,
                1 => x + Term::exact(2.0),
                2 => x + self.variable(),
                _ => x,
            };
            let ln = u.apply("ln");
            let parts = [
                u.clone() * ln.clone(),
                u.clone() * ln.clone(),
                u.powi(2) * ln.clone(),
                u * ln.apply("sin"),
                ln.apply("exp"),
                ln,
            ];
            sum = sum + self.constant() * self.pick(&parts);
        }
        sum
    }

    /// Many local minima, and enclosures tight enough for every rule to act on large cells.
    fn separable(&mut self) -> Term {
        let mut sum = self.constant() * self.variable() * self.variable();
        for x in (0..self.variables).map(Term::variable) {
            let wave = (Term::exact(self.pick(&[1.0, 3.0, 7.0])) * x.clone())
                .apply(self.pick(&["sin", "cos", "tanh", "atan"]));
            sum = sum + self.constant() * wave + self.constant() * x.powi(self.pick(&[1, 2, 3, 4]));
        }
        sum
    }

    fn landscape(&mut self) -> Term {
        let base = match self.rng.u8(..28) {
            17.. => self.structured(),
            15 | 16 => self.ratio(),
            10 | 11 => self.fit(),
            12 | 13 if !self.smooth => self.entropic(),
            12..=14 => self.separable(),
            0 => self.quadratic(),
            1 | 2 => self.quadratic() + self.expression(2),
            3 | 4 => self.distance(1) + self.expression(2),
            5 => self.expression(2).powi(2) + self.expression(1).powi(2),
            6 => self.expression(2) + self.expression(2),
            7 => self.expression(2),
            _ => self.expression(3),
        };
        match self.rng.u8(..12) {
            // A well too narrow for local search, which only sound pruning leaves to be found.
            0..=2 => {
                let steep = Term::decimal(self.pick(&["1e3", "1e5", "1e9"])) * self.distance(0);
                base - Term::exact(10.0) * (-steep).apply("exp")
            }
            3 => base * Term::decimal(self.pick(&["1e-300", "1e-12", "1e12", "1e300"])),
            _ => base,
        }
    }

    /// The text of a test, and its meaning.
    fn requirement(&mut self) -> (String, Requirement) {
        let (joint, join): (_, fn(_) -> _) = match self.rng.u8(..12) {
            0 | 1 => ("||", Requirement::Any),
            2 => ("&&", Requirement::All),
            _ => return self.comparison(),
        };
        let [(first, a), (second, b)] = [self.comparison(), self.requirement()];
        (format!("({first} {joint} {second})"), join(vec![a, b]))
    }

    fn comparison(&mut self) -> (String, Requirement) {
        let right = if self.one_in(4) { self.expression(0) } else { self.constant() };
        let left = match self.rng.u8(..10) {
            8 if !self.smooth => self.condition(0).choose(&self.expression(0), &self.expression(0)),
            8 | 9 => self.separable(),
            0 | 1 => self.constant() * self.variable() + self.variable(),
            2 => self.quadratic(),
            3 => self.distance(1),
            4 => {
                let names = [self.name(), self.name(), self.name()];
                let [worst, t, y] = names.map(Term::name);
                let value = t.clone() * self.expression(0) - y.clone() - Term::exact(1.0);
                let test =
                    format!("s.iter().all(|&({}, {})| {} <= 0.0)", t.text, y.text, value.text);
                let next = worst.method("max", &[&value]);
                let text = format!(
                    "s.iter().fold(-1.0, |{}: f64, &({}, {})| {})",
                    worst.text, t.text, y.text, next.text
                );
                let fold = Node::Fold {
                    view: <[_]>::to_vec,
                    names,
                    first: Term::exact(-1.0).tree,
                    next: next.tree,
                };
                return (test, Requirement::Compare(Term::new(text, fold), "<=", Term::exact(0.0)));
            }
            5 => self.expression(1),
            _ => self.expression(2),
        };
        let operator = self.pick(&["<=", "<=", "<=", ">=", ">=", "<", ">", "=="]);
        (left.infix(operator, &right).text, Requirement::Compare(left, operator, right))
    }
}
