//! Every rule must keep a planted point, which the tapes' own interval evaluation proves feasible.

mod curves;
mod models;
mod race;
mod traps;

use fastrand::Rng;

use super::Relaxed;
use super::cell::Cell;
use super::cuts::{Cut, Inequality};
use super::graph::{Column, Row};
use super::relaxation::Relaxation;
use crate::arithmetic::Interval;
use crate::search::settings::Settings;
use models::Planted;

/// Calls `check` with planted problems, and with enclosures of their columns at the point.
fn for_planted(count: u64, mut check: impl FnMut(&mut Rng, &Planted, &Relaxed<'_>, &[Interval])) {
    let settings = Settings::default();
    for seed in 0..count {
        let mut random = Rng::with_seed(seed);
        let Some(planted) = Planted::new(&mut random) else { continue };
        let Some(plan) = Relaxed::new(&planted.problem, &settings, None) else { continue };
        assert!(!plan.graph.empty, "seed {seed}");
        let mut columns: Vec<Interval> = planted.point.iter().map(|&at| at.into()).collect();
        for &term in &plan.graph.terms[columns.len()..] {
            columns.push(plan.graph.enclosure(term, &columns));
        }
        println!("seed {seed}");
        check(&mut random, &planted, &plan, &columns);
    }
}

fn meet(sides: &[Interval], columns: &[Interval]) -> bool {
    sides.iter().zip(columns).all(|(side, &column)| !side.intersect(column).is_empty())
}

fn holds(cut: &Inequality, columns: &[Interval]) -> bool {
    let terms =
        cut.entries.iter().map(|entry| entry.coefficient() * columns[entry.column as usize]);
    terms.sum::<Interval>().hi() >= cut.floor
}

/// A cell around the point, often with the point on its border.
fn cell_around(random: &mut Rng, plan: &Relaxed<'_>, columns: &[Interval]) -> Cell {
    let mut cell =
        Cell { bound: f64::NEG_INFINITY, sides: plan.graph.sides.clone(), ..Cell::default() };
    for (column, side) in cell.sides.iter_mut().enumerate() {
        let mut room = || [0.0, 1e-6, 0.1, 1.0, 3.0, f64::INFINITY][random.usize(..6)];
        let around = columns[column] + Interval::raw(-room(), room());
        let around = if plan.graph.whole[column] {
            Interval::raw(around.lo().floor(), around.hi().ceil())
        } else {
            around
        };
        if column < plan.graph.variables || random.u8(..4) == 0 {
            *side = side.intersect(around);
        }
    }
    cell
}

/// A relaxation whose ceiling just admits the point.
fn relaxation_for<'a>(
    random: &mut Rng,
    planted: &Planted,
    plan: &'a Relaxed<'a>,
) -> Relaxation<'a> {
    let mut relaxation = Relaxation::new(plan);
    relaxation.set_cutoff(planted.value.hi() + [0.0, 0.0, 0.3, f64::INFINITY][random.usize(..4)]);
    relaxation.propagator.touch_all();
    relaxation
}

#[test]
fn the_graph_admits_a_feasible_point_at_no_higher_value() {
    let mut seen = [0; 5];
    for_planted(4000, |_, planted, plan, columns| {
        let graph = &plan.graph;
        assert!(meet(&graph.sides, columns));
        assert!(
            graph
                .rows
                .iter()
                .all(|row: &Row| !row.enclosure(columns).intersect(row.range).is_empty())
        );
        let objective = graph.rows[graph.objective].enclosure(columns) + graph.offset.into();
        assert!(objective.lo() <= planted.value.hi());
        assert!(
            columns
                .iter()
                .zip(&graph.whole)
                .all(|(column, whole)| !(*whole && column.whole().is_false()))
        );
        let found = [
            graph.multiples.len(),
            graph.norms.len(),
            graph.perspectives.len(),
            graph.recoveries.len(),
            plan.lattice.iter().len(),
        ];
        seen.iter_mut().zip(found).for_each(|(seen, found)| *seen += found.min(1));
    });
    assert!(seen.iter().all(|&count| count > 20), "{seen:?}");
}

#[test]
fn any_name_gives_a_cut_that_keeps_the_point() {
    let mut built = 0;
    for_planted(2000, |random, planted, plan, columns| {
        let (mut cell, mut relaxation) =
            (cell_around(random, plan, columns), relaxation_for(random, planted, plan));
        assert!(
            relaxation.propagator.run(&mut cell.sides, relaxation.ceiling).is_some()
                && meet(&cell.sides, columns)
        );
        let anywhere: Vec<f64> =
            columns.iter().map(|column| column.midpoint() + 0.1 * random.f64()).collect();
        let mut names: Vec<Cut> = plan
            .graph
            .norms
            .iter()
            .map(|norm| relaxation.cutter.pool_tangent(norm, &anywhere))
            .collect();
        for _ in 0..20 * columns.len() {
            let near = anywhere[random.usize(..columns.len())] as f32;
            let word = u64::from(near.to_bits()) << 32 | random.u64(..32 * columns.len() as u64);
            names.extend(Cut::decode(word, &plan.graph));
        }
        for name in names {
            assert_eq!(Cut::decode(name.encode(), &plan.graph), Some(name));
            if let Some(cut) = relaxation.cutter.build(name, &cell.sides) {
                assert!(holds(cut, columns), "{name:?}");
                built += 1;
            }
        }
    });
    assert!(built > 10_000, "{built}");
}

#[test]
fn bounds_tightening_and_integer_cuts_keep_the_point() {
    let (mut sharp, mut narrowed, mut cut) = (0, 0, 0);
    for_planted(2000, |random, planted, plan, columns| {
        let (mut cell, mut relaxation) =
            (cell_around(random, plan, columns), relaxation_for(random, planted, plan));
        let keeps = |cell: &Cell| cell.bound <= planted.value.hi() && meet(&cell.sides, columns);
        assert!(relaxation.evaluate(&mut cell, 20).is_some() && keeps(&cell));
        sharp += usize::from(cell.bound > planted.value.lo() - 1e-3);
        for column in (0..columns.len()).filter(|&column| plan.graph.whole[column]) {
            let found = super::cuts::rounding_cut(&mut relaxation.lp, column, &plan.graph.whole);
            assert!(found.iter().all(|found| holds(found, columns)));
            cut += found.iter().len();
        }
        let all: Vec<Column> = (0..columns.len() as Column).collect();
        let share = relaxation.tighten(&mut cell, &all, u64::MAX);
        assert!(share.is_some() && keeps(&cell));
        narrowed += usize::from(share > Some(0.01));
        assert!(
            relaxation.evaluate(&mut cell, 20).is_some()
                && relaxation.cut_root(&mut cell).is_some()
                && keeps(&cell)
        );
    });
    assert!(sharp > 100 && narrowed > 50 && cut > 20, "{sharp} {narrowed} {cut}");
}

#[test]
fn a_cell_of_another_graph_is_read_as_its_box_of_variables() {
    for_planted(300, |random, _, plan, columns| {
        let (cell, mut words, mut read) =
            (cell_around(random, plan, columns), Vec::new(), Cell::default());
        plan.layout.write(&cell, &mut words);
        assert!(plan.layout.read(&words, &plan.graph, &mut read) && read.sides == cell.sides);
        words[0] ^= 1;
        plan.layout.read(&words, &plan.graph, &mut read);
        let n = plan.graph.variables;
        assert!(read.sides[..n] == cell.sides[..n] && read.sides[n..] == plan.graph.sides[n..]);
    });
}
