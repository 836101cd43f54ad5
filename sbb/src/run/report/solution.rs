//! A whole solution in words.

use std::fmt::{self, Formatter};

use super::text::{cluster, counted, shown};
use crate::problem::model;
use crate::problem::solution::{Answer, MaxSolution, Obstacle, Sense, Solution, Status, Trend};

/// The width of the first column.
const LABEL: usize = 12;
/// Further clusters are only counted.
const LISTED_CLUSTERS: usize = 20;
/// Of a cell with more sides, only that of the variable at fault is shown.
const LISTED_SIDES: usize = 4;
/// No model means a variable to be this large.
const FAR: f64 = 1e30;
/// A gap of this share of the value is hard to close in f64.
const NEAR_ROUNDING: f64 = 1e-11;

/// A few lines, with no line break after the last. A precision applies to every number of the
/// enclosure, the point and the clusters.
impl<const N: usize> fmt::Display for Solution<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Report { answer: &self.to_answer(), sense: Sense::Minimize }.fmt(f)
    }
}

/// As for [`Solution`].
impl<const N: usize> fmt::Display for MaxSolution<N> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Report { answer: &self.to_answer(), sense: Sense::Maximize }.fmt(f)
    }
}

/// As for [`Solution`], with the names of the variables.
impl fmt::Display for model::Solution {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let sense = if self.maximizes { Sense::Maximize } else { Sense::Minimize };
        Report { answer: &self.to_answer(), sense }.fmt(f)
    }
}

/// The text of every kind of solution.
struct Report<'a> {
    answer: &'a Answer,
    sense: Sense,
}

fn line(f: &mut Formatter<'_>, label: &str, text: impl fmt::Display) -> fmt::Result {
    writeln!(f, "{label:<LABEL$}{text}")
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Answer { optimum, status, stats, findings, .. } = self.answer;
        let [optimum_label, clusters_label] = match self.sense {
            Sense::Minimize => ["minimum", "minimizers"],
            Sense::Maximize => ["maximum", "maximizers"],
        };
        match findings.proven_unbounded {
            true => line(f, "status", "proven unbounded")?,
            false => line(f, "status", status)?,
        }
        if *status == Status::Infeasible {
            line(f, optimum_label, "none: no point of the domain is feasible and has a value")?;
        } else {
            line(f, optimum_label, format_args!("in {}", shown(optimum, f.precision())))?;
            self.point(f)?;
        }
        self.clusters(f, clusters_label)?;
        findings.obstacle.iter().try_for_each(|obstacle| self.obstacle(f, obstacle))?;
        findings.trend.iter().try_for_each(|trend| self.trend(f, trend))?;
        self.advice().into_iter().try_for_each(|advice| line(f, "advice", advice))?;
        self.conventions(f, optimum_label)?;
        write!(f, "{:<LABEL$}{stats}", "work")
    }
}

impl Report<'_> {
    fn name(&self, variable: usize) -> String {
        self.answer.names.get(variable).cloned().unwrap_or_else(|| format!("x[{variable}]"))
    }

    fn point(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Some(point) = &self.answer.point else {
            return line(f, "point", "no feasible point found, and no proof that there is none");
        };
        let places = f.precision();
        let number = |x: &f64| places.map_or_else(|| format!("{x:?}"), |_| shown(x, places));
        if self.answer.names.is_empty() {
            let numbers: Vec<String> = point.iter().map(number).collect();
            return line(f, "point", format_args!("[{}]", numbers.join(", ")));
        }
        // Formatting refuses huge widths, and one long name should not push all numbers aside.
        let width =
            self.answer.names.iter().map(|name| name.chars().count()).max().unwrap_or(0).min(32);
        for (index, (name, x)) in self.answer.names.iter().zip(point).enumerate() {
            let label = if index == 0 { "point" } else { "" };
            line(f, label, format_args!("{name:<width$} = {}", number(x)))?;
        }
        Ok(())
    }

    fn clusters(&self, f: &mut Formatter<'_>, label: &str) -> fmt::Result {
        let clusters = &self.answer.clusters;
        if !clusters.is_empty() {
            let count = counted(clusters.len() as u64, "box", "boxes");
            line(f, label, format_args!("all in {count}"))?;
        }
        for (sides, unique) in clusters.iter().take(LISTED_CLUSTERS) {
            line(f, "", cluster(sides, *unique, f.precision()))?;
        }
        if clusters.len() > LISTED_CLUSTERS {
            line(f, "", format_args!("and {} more", clusters.len() - LISTED_CLUSTERS))?;
        }
        Ok(())
    }

    fn obstacle(&self, f: &mut Formatter<'_>, obstacle: &Obstacle) -> fmt::Result {
        let Obstacle { sides, variable, operation } = obstacle;
        let places: Vec<String> = (0..sides.len())
            .filter(|&axis| sides.len() <= LISTED_SIDES || Some(axis) == *variable)
            .map(|axis| format!("{} in {}", self.name(axis), shown(&sides[axis], f.precision())))
            .collect();
        let causes: Vec<String> =
            operation.iter().cloned().chain(variable.map(|axis| self.name(axis))).collect();
        let mut text = match self.answer.status {
            Status::Unbounded => "no finite bound holds".to_owned(),
            _ => "the bound is weakest".to_owned(),
        };
        if !places.is_empty() {
            text += &format!(" for {}", places.join(", "));
        }
        if !causes.is_empty() {
            text += &format!(", owing to {}", causes.join(" and "));
        }
        if places.is_empty() && causes.is_empty() { Ok(()) } else { line(f, "obstacle", text) }
    }

    fn trend(&self, f: &mut Formatter<'_>, trend: &Trend) -> fmt::Result {
        let stats = &self.answer.stats;
        let stable = trend.stable_for.filter(|_| stats.cells > 1).map(|cells| {
            match 100.0 * cells as f64 / stats.cells as f64 {
                share @ 50.0.. => {
                    format!(
                        "the best value has stood for the last {:.0}% of the cells",
                        share.floor()
                    )
                }
                _ => "the best value improved in the last half of the search".to_owned(),
            }
        });
        let closing = trend.gap_ratio.map(|ratio| {
            let outlook = trend.cells_needed.map_or_else(
                || "no proof is in sight".to_owned(),
                |cells| {
                    let seconds = stats.elapsed.as_secs_f64() * cells as f64 / stats.cells as f64;
                    format!("at that pace a proof takes {}", roughly(seconds))
                },
            );
            format!("twice the cells leave {:.0}% of the gap: {outlook}", 100.0 * ratio)
        });
        let mut lines = stable.into_iter().chain(closing).enumerate();
        lines.try_for_each(|(index, text)| line(f, if index == 0 { "trend" } else { "" }, text))
    }

    /// What is most likely to lead to a proof.
    fn advice(&self) -> Option<String> {
        let Answer { optimum, status, findings, .. } = self.answer;
        if matches!(status, Status::Proven | Status::Infeasible) || findings.proven_unbounded {
            return None;
        }
        let sides = findings.obstacle.iter().flat_map(|obstacle| &obstacle.sides).enumerate();
        let far = sides.filter(|(_, side)| side.magnitude() > FAR).map(|(axis, _)| self.name(axis));
        let far: Vec<String> = far.take(LISTED_SIDES).collect();
        if !far.is_empty() {
            Some(format!("give {} finite bounds of a realistic size", far.join(", ")))
        } else if optimum.width() < NEAR_ROUNDING * optimum.magnitude() {
            Some(
                "the gap is near the rounding errors of so large a value: set a relative tolerance"
                    .into(),
            )
        } else {
            let slow = findings.trend.is_some_and(|trend| trend.gap_ratio.is_some());
            let is_simplicial = self.answer.stats.simplicial.checked > 0;
            let remedy = match is_simplicial {
                true => "`Method::Auto` is mostly far quicker",
                false => "a wider tolerance or a smaller domain shortens the proof",
            };
            slow.then(|| format!("allow more time, as the pace often improves; {remedy}"))
        }
    }

    fn conventions(&self, f: &mut Formatter<'_>, optimum: &str) -> fmt::Result {
        if self.answer.inequalities > 0 {
            line(
                f,
                "note",
                "any strict inequalities are closed: a < would count as <=, a > as >=",
            )?;
        }
        match (self.answer.equality_tolerance, self.answer.findings.exact_optimum) {
            (None, _) => Ok(()),
            (Some(0.0), None) => line(f, "note", "equalities are taken exactly"),
            (Some(0.0), _) => line(f, "note", "equalities hold exactly, at or beside the point"),
            (Some(distance), None) => {
                line(f, "note", format_args!("equalities hold within {distance:e}"))
            }
            (Some(distance), Some(exact)) => {
                let exact = shown(&exact, f.precision());
                let both =
                    format!("within {distance:e}; taken exactly, the {optimum} is in {exact}");
                line(f, "note", format_args!("equalities hold {both}"))
            }
        }
    }
}

/// The forecast is no better than this.
fn roughly(seconds: f64) -> &'static str {
    let units = [("years", 31_557_600.0), ("days", 86_400.0), ("hours", 3600.0), ("minutes", 60.0)];
    units.into_iter().find(|unit| seconds >= unit.1).map_or("seconds", |unit| unit.0)
}
