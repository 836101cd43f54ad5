//! Objectives with the structure of real models, for which the search has rules of its own.

use super::expression::Writer;
use super::term::Term;

fn total(terms: impl IntoIterator<Item = Term>) -> Term {
    terms.into_iter().reduce(|a, b| a + b).expect("a term")
}

impl Writer {
    pub fn structured(&mut self) -> Term {
        match self.rng.u8(..if self.smooth { 5 } else { 12 }) {
            0..=2 | 5 => self.regression(),
            3 => self.blocks(),
            4 => self.symmetric(),
            6..=8 => {
                let quantity = self.quantity();
                let part = self.singular(quantity);
                self.constant() * part + self.expression(1)
            }
            _ => self.constant() * self.curved() + self.constant() * self.curved() + self.linear(),
        }
    }

    fn positive(&mut self) -> Term {
        Term::exact(self.pick(&[1.0, 1.0, 2.0, 0.5, 0.25, 3.0]))
    }

    fn linear(&mut self) -> Term {
        let weight = if self.rng.bool() { Self::positive } else { Self::constant };
        total((0..self.variables).map(|i| weight(self) * Term::variable(i)))
    }

    /// Often exactly zero on a border of the domain.
    fn quantity(&mut self) -> Term {
        let (x, y, one) = (self.variable(), self.variable(), Term::exact(1.0));
        let all = (0..self.variables).map(Term::variable);
        match self.rng.u8(..9) {
            0 => one - x.clone() * x,
            1 => Term::exact(2.0) * x - one,
            2 => one - x - y,
            3 => one - total(all),
            4 => total(all.map(|x| x.powi(2))),
            5 => x - y,
            6 => x * y,
            7 => self.linear() - self.constant(),
            _ => x,
        }
    }

    /// A function of `u` alone, in which infinities or zeros compete.
    fn singular(&mut self, u: Term) -> Term {
        let (c, one, ln) = (self.constant(), Term::exact(1.0), u.apply("ln"));
        let [p, q] = [(); 2].map(|()| self.pick(&[-12, -6, -3, -2, -1, 1, 2]));
        match self.rng.u8(..15) {
            0 | 1 => u.powi(p) - c * u.powi(q),
            2 => c / u + ln,
            3 => u.apply(self.pick(&["sin", "exp_m1", "ln_1p", "tan", "atan", "sinh", "erf"])) / u,
            4 => (c - u.apply("cos")) / u.powi(2),
            5 => u.method("powf", &[&(c * u.clone())]),
            6 => c / u,
            7 => u.powi(p) * ln.powi(q.max(-2)),
            8 => u.powi(p) * (c / u).apply("exp"),
            9 => u.apply("sqrt").apply("recip") + c * ln,
            10 => u.clone() * (u / self.quantity()).apply("ln"),
            11 => u.apply("abs") * c + u.apply("sin"),
            12 => (u.powi(2) - c).powi(2) + u.apply("abs").apply("sqrt"),
            13 => u.apply("recip") - c / u.apply("sin"),
            _ => (one.clone() + c * u.clone()) / (u.clone() * (one - u)),
        }
    }

    /// Convex or concave on part of the space, and perhaps not beyond.
    fn curved(&mut self) -> Term {
        let [a, b, c] = [(); 3].map(|()| match self.rng.u8(..3) {
            0 => self.variable(),
            1 => self.linear(),
            _ => self.linear() + self.constant(),
        });
        match self.rng.u8(..9) {
            0 => a / b,
            1 => a * b / c,
            2 => a.powi(2) / b,
            3 => a.clone() * (a / b).apply("ln"),
            4 => a * b.apply("ln"),
            5 => (a.apply("exp") + self.constant() * b.apply("exp")).apply("ln"),
            6 => (a * b - c.powi(2)).apply("ln"),
            7 => (a * b).apply("sqrt"),
            _ => (a.powi(2) + self.constant() * b.powi(2)).apply("sqrt"),
        }
    }

    /// A model in which some parameters enter linearly, fitted to points that it cannot meet.
    fn regression(&mut self) -> Term {
        let n = self.variables;
        let [a, b, c, d] = [0, 1, 2, 3].map(|i| Term::variable(i % n));
        let model = self.rng.u8(..if self.smooth { 5 } else { 8 });
        let loss = self.rng.u8(..if self.smooth { 3 } else { 7 });
        let residuals = (0..self.rng.u8(2..8)).map(|i| {
            let t = Term::exact(f64::from(i) / 2.0);
            let decay = |rate: &Term| (-rate.clone() * t.clone()).apply("exp");
            let [a, b, c, d, t] = [&a, &b, &c, &d, &t].map(Term::clone);
            let fitted = match model {
                0 => a * decay(&b) + c,
                1 => a * decay(&b) + c * decay(&d),
                2 => a + b * t.clone() + c * t.powi(2),
                3 => a * (b * t + c).apply("sin"),
                4 => a * (Term::exact(1.0) - decay(&b)),
                5 => a * t.clone() / (b + t),
                6 => (a + c * t.clone()) / (Term::exact(1.0) + b * t),
                _ => a * (t + c).method("powf", &[&b]),
            };
            let residual = fitted - self.constant();
            match loss {
                2 => self.positive() * residual.powi(2),
                4.. => residual.apply("abs"),
                _ => residual.powi(2),
            }
        });
        residuals.reduce(|a, b| if loss == 6 { a.method("max", &[&b]) } else { a + b }).unwrap()
    }

    /// A sum of functions of one variable, or of two neighbours, at most weakly coupled.
    fn blocks(&mut self) -> Term {
        let is_chain = self.one_in(3);
        let terms = (0..self.variables).map(|i| {
            let own = [i, i.saturating_sub(usize::from(is_chain))].map(Term::variable);
            let outer = (std::mem::replace(&mut self.known, own.to_vec()), self.sealed);
            self.sealed = true;
            let term = self.expression(2) + own[0].powi(4) - Term::exact(3.0) * own[0].powi(2);
            (self.known, self.sealed) = outer;
            term
        });
        let sum = total(terms);
        if self.one_in(3) { sum + self.constant() * self.linear().powi(2) } else { sum }
    }

    /// Unchanged by any swap of variables, or by rotations only, or nearly unchanged.
    fn symmetric(&mut self) -> Term {
        let (names, n) = ([self.name(), self.name()], self.variables);
        let outer = (std::mem::replace(&mut self.known, names.map(Term::name).into()), self.sealed);
        self.sealed = true;
        let body = self.expression(2) + Term::name(names[0]) * Term::name(names[1]);
        (self.known, self.sealed) = outer;
        let is_cyclic = n > 3 || self.one_in(3);
        let pairs = (0..n).flat_map(|i| (0..n).map(move |j| (i, j)));
        let pairs = pairs.filter(|&(i, j)| j == (i + 1) % n || !is_cyclic && i != j);
        let sum = total(pairs.map(|(i, j)| {
            let [u, v] = [i, j].map(Term::variable);
            body.bind(&[(names[0], &u), (names[1], &v)]).written(format!(
                "({{ let (v{}, v{}) = ({}, {}); {} }})",
                names[0], names[1], u.text, v.text, body.text
            ))
        }));
        if self.one_in(3) { sum + self.constant() * self.variable() } else { sum }
    }
}
