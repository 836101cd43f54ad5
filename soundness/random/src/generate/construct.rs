//! Random uses of Rust's loops, iterators, closures and bindings.

use super::expression::Writer;
use super::term::Term;
use crate::tree::{Node, View};

/// Ways to go through data whose length the macro cannot see.
const VIEWS: [(&str, View); 7] = [
    ("s.iter().copied()", <[_]>::to_vec),
    ("s.iter().copied()", <[_]>::to_vec),
    ("s.iter().rev().skip(1).copied()", |s| s.iter().rev().skip(1).copied().collect()),
    ("s.iter().step_by(2).map(|e| (e.1, e.0))", |s| {
        s.iter().step_by(2).map(|e| (e.1, e.0)).collect()
    }),
    ("s.windows(2).map(|w| (w[0].0, w[1].1))", |s| {
        s.windows(2).map(|w| (w[0].0, w[1].1)).collect()
    }),
    ("(0..s.len()).map(|i| (s[s.len() - 1 - i].0, i as f64))", |s| {
        s.iter().rev().zip(0..).map(|(e, i)| (e.0, f64::from(i))).collect()
    }),
    ("s.iter().take(3).zip(s.iter().rev()).map(|(e, f)| (e.0, f.1))", |s| {
        s.iter().take(3).zip(s.iter().rev()).map(|(e, f)| (e.0, f.1)).collect()
    }),
];

impl Writer {
    pub fn name(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    /// An expression that uses the first of `names`, and perhaps the others.
    fn body(&mut self, names: &[usize], depth: u32) -> Term {
        let outer = self.known.len();
        self.known.extend(names.iter().map(|&name| Term::name(name)));
        let mut other = self.expression(depth);
        if self.loop_depth == 1 && !self.sealed && self.one_in(8) {
            other = self.construct(other, 0);
        }
        let body = Term::name(names[0]).infix(self.pick(&["*", "-", "+"]), &other);
        let body = if self.rng.bool() { body.powi(2) } else { body };
        self.known.truncate(outer);
        body
    }

    /// Some construct in which `u` plays a part.
    pub fn construct(&mut self, u: Term, depth: u32) -> Term {
        let (depth, name, v) = (depth.min(1), self.name(), self.expression(0));
        let call = format!("(f{name}({}) - f{name}({}))", u.text, v.text);
        let twice = |body: &Term| body.bind(&[(name, &u)]) - body.bind(&[(name, &v)]);
        match self.rng.u8(..if self.sealed || self.loop_depth > 1 { 5 } else { 12 }) {
            0 => {
                let body = self.body(&[name], depth);
                twice(&body)
                    .written(format!("({{ let f{name} = |v{name}: f64| {}; {call} }})", body.text))
            }
            1 => {
                let outer =
                    (std::mem::take(&mut self.known), std::mem::replace(&mut self.sealed, true));
                let mut body = self.body(&[name], depth);
                if !self.smooth {
                    self.known.push(Term::name(name));
                    let (test, early) = (self.condition(0), self.expression(1));
                    let text =
                        format!("if {} {{ return {}; }} {}", test.text, early.text, body.text);
                    body = test.choose(&early, &body).written(text);
                }
                (self.known, self.sealed) = outer;
                let mut helper = format!("fn f{name}(v{name}: f64) -> f64 {{ {} }}", body.text);
                if self.one_in(3) {
                    self.items += &format!("#[objective]\n{}\n", std::mem::take(&mut helper));
                }
                twice(&body).written(format!("({{ {helper} {call} }})"))
            }
            2 => {
                let (operator, w) = (self.pick(&["+", "-", "*"]), self.expression(depth));
                let changed = u.infix(operator, &w);
                let change = format!("m{name} {operator}= {};", w.text);
                let test = self.condition(0);
                let (result, change) = if self.smooth {
                    (changed, change)
                } else {
                    (test.choose(&changed, &u), format!("if {} {{ {change} }}", test.text))
                };
                result.written(format!("({{ let mut m{name} = {}; {change} m{name} }})", u.text))
            }
            3 => (v.clone() - u.clone()).written(format!(
                "({{ let mut w = [{}, {}]; (w[0], w[1]) = (w[1], w[0]); let [l, r] = w; l - r }})",
                u.text, v.text
            )),
            4 => {
                let arms = format!("0 => {}, 1 | 2 => {}, _ => 1.0", u.text, v.text);
                let meaning = u.clone() + v.clone() + v + Term::exact(1.0);
                meaning.written(format!("(0..4).map(|k| match k {{ {arms} }}).sum::<f64>()"))
            }
            choice => {
                self.loop_depth += 1;
                let result = if choice < 9 {
                    self.over_variables(u, depth)
                } else {
                    self.over_samples(u, depth)
                };
                self.loop_depth -= 1;
                result
            }
        }
    }

    /// A way to combine `first` with `body` for each `pattern` of `items`: its text, and its step.
    fn reduction(
        &mut self,
        items: &str,
        names: [usize; 3],
        first: &Term,
        body: Term,
    ) -> (String, Term) {
        let [running, p, q] = names.map(Term::name);
        let pattern = format!("({}, {})", p.text, q.text);
        let (mapped, start, total) =
            (format!("{items}.map(|{pattern}| {})", body.text), &first.text, &running.text);
        let choice = self.rng.u8(..if self.smooth { 6 } else { 8 });
        let skip = p.infix("<", &self.expression(0));
        let next = match choice {
            0..=3 => running.clone() + body.clone(),
            4 => running.clone() * body.clone(),
            5 => running.clone() * self.variable() - body.clone(),
            6 => running.method(self.pick(&["min", "max"]), &[&body]),
            _ => skip.choose(&running, &(running.clone() + body.clone())),
        };
        let text = match choice {
            0 | 1 => format!("({start} + {mapped}.sum::<f64>())"),
            2 => format!(
                "({{ let mut {total} = {start}; for {pattern} in {items} {{ {total} += {}; }} {total} }})",
                body.text
            ),
            7 if self.rng.bool() => format!(
                "({{ let mut {total} = {start}; for {pattern} in {items} {{ \
                 if {} {{ continue; }} {total} += {}; }} {total} }})",
                skip.text, body.text
            ),
            4 => format!("({start} * {mapped}.product::<f64>())"),
            _ if self.rng.bool() => {
                format!("{items}.fold({start}, |{total}: f64, {pattern}| {})", next.text)
            }
            _ => format!(
                "({{ let mut {total} = {start}; for {pattern} in {items} {{ {total} = {}; }} {total} }})",
                next.text
            ),
        };
        (text, next)
    }

    fn over_variables(&mut self, first: Term, depth: u32) -> Term {
        let (n, x, count) = (self.variables, Term::variable, |i: usize| Term::exact(i as f64));
        let (items, pairs): (String, Vec<(Term, Term)>) = match self.rng.u8(..7) {
            0 => (
                "x.iter().enumerate().map(|(i, e)| (*e, i as f64))".into(),
                (0..n).map(|i| (x(i), count(i))).collect(),
            ),
            1 => (
                "x.iter().copied().zip(p[0].iter().copied().rev())".into(),
                (0..n).map(|i| (x(i), self.mark(0, n - 1 - i))).collect(),
            ),
            2 => (
                "x.windows(2).map(|w| (w[0], w[1]))".into(),
                (1..n).map(|i| (x(i - 1), x(i))).collect(),
            ),
            3 => (
                "x.chunks(2).map(|w| (w[0], w[w.len() - 1]))".into(),
                (0..n).step_by(2).map(|i| (x(i), x((i + 1).min(n - 1)))).collect(),
            ),
            4 => (
                "x.iter().rev().skip(1).take(2).zip(&x[1..]).map(|(&e, &f)| (e, f))".into(),
                (1..n.min(3)).map(|i| (x(n - 1 - i), x(i))).collect(),
            ),
            5 => (
                format!("(0..{n}).map(|i| (x[i], (0..i).map(|j| x[j]).sum::<f64>()))"),
                (0..n).map(|i| (x(i), (0..i).fold(count(0), |sum, j| sum + x(j)))).collect(),
            ),
            _ => (
                format!("(1..={n}_usize).map(|i| (x[i - 1], x[i % {n}]))"),
                (1..=n).map(|i| (x(i - 1), x(i % n))).collect(),
            ),
        };
        let names = [self.name(), self.name(), self.name()];
        let body = self.body(&names[1..], depth);
        let (text, next) = self.reduction(&items, names, &first, body);
        let step = |total: Term, (p, q): &(Term, Term)| {
            next.bind(&[(names[0], &total), (names[1], p), (names[2], q)])
        };
        pairs.iter().fold(first, step).written(text)
    }

    pub fn over_samples(&mut self, first: Term, depth: u32) -> Term {
        let names = [self.name(), self.name(), self.name()];
        let body = self.body(&names[1..], depth);
        let (items, view) = self.pick(&VIEWS);
        let (text, next) = self.reduction(items, names, &first, body);
        Term::new(text, Node::Fold { view, names, first: first.tree, next: next.tree })
    }
}
