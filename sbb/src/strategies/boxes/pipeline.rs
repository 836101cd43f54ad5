//! Applies the rules of a stage to a batch.

use super::facts::{Facts, Reads};
use super::rules::{self, Entry, Rule, Stage};
use super::split::Splitter;
use super::{Batch, Boxes, Mask};
use crate::arithmetic::{Buffer, Lanes, buffer, enter};
use crate::search::{Fate, Incumbent};

/// The most rounds of propagation on one batch.
const PASSES: usize = 4;

/// A rule's entry, and its work space once it has been needed.
type Listed<L> = (Entry<L>, Option<Box<dyn Rule<L>>>);

pub(super) struct Pipeline<'a, L> {
    pub(super) batch: Batch<L>,
    pub(super) facts: Facts<'a, L>,
    rules: Vec<Listed<L>>,
    splitter: Splitter<L>,
    widths: Buffer<L>,
    work: u64,
}

impl<'a, L: Lanes> Pipeline<'a, L> {
    pub(super) fn new(plan: &'a Boxes<'a>) -> Self {
        let listed = rules::list(plan);
        let mut rules = Vec::with_capacity(listed.size_hint().1.unwrap_or(24));
        rules.extend(listed.map(|entry| (entry, None)));
        Self {
            batch: Batch::new(plan),
            facts: Facts::new(plan),
            rules,
            splitter: Splitter::new(plan.layout.variables),
            widths: buffer(L::zero(), plan.layout.variables),
            work: 0,
        }
    }

    /// The effort so far, in about the time of one operation on a pack.
    pub(super) fn work(&self) -> u64 {
        self.work + self.facts.work()
    }

    /// Why a picture says that a stage shrank a cell, or `None` if the stage has nothing to do.
    pub(super) fn reason(&self, stage: Stage) -> Option<Fate> {
        let mut own = self.rules.iter().map(|rule| &rule.0).filter(|entry| entry.stage == stage);
        match stage {
            Stage::FirstOrder => Some(Fate::Reduced),
            _ => own.next_back().map(|entry| entry.reason),
        }
    }

    pub(super) fn run(&mut self, stage: Stage, incumbent: &Incumbent<'_>) {
        enter!(L, {
            if stage == Stage::Propagation {
                return self.propagate(incumbent);
            }
            self.apply(stage, incumbent);
            if stage == Stage::FirstOrder
                && !self.facts.plan.expired()
                && self.facts.provide(Reads::Form, &mut self.batch, incumbent)
            {
                self.facts.suggest_centre(&mut self.batch);
                self.splitter.choose(&self.facts, &mut self.batch, incumbent.value());
            }
        });
    }

    #[inline(always)]
    fn propagate(&mut self, incumbent: &Incumbent<'_>) {
        for _ in 0..PASSES {
            for (width, side) in self.widths.iter_mut().zip(self.batch.sides()) {
                *width = side.width();
            }
            self.apply(Stage::Propagation, incumbent);
            let mut shrunk = Mask::splat(false);
            for (&width, side) in self.widths.iter().zip(self.batch.sides()) {
                shrunk = shrunk | side.width().lt(width * L::splat(0.6));
            }
            if !(shrunk & self.batch.alive()).any() {
                return;
            }
        }
    }

    #[inline(always)]
    fn apply(&mut self, stage: Stage, incumbent: &Incumbent<'_>) {
        let Self { batch, facts, .. } = self;
        facts.forget();
        for (entry, rule) in self.rules.iter_mut().filter(|rule| rule.0.stage == stage) {
            if facts.plan.expired() || !facts.provide(entry.reads, batch, incumbent) {
                return;
            }
            let mask = batch.alive() & facts.lanes_with(entry.needs, batch);
            if mask.any() {
                batch.reason = entry.reason;
                let rule = rule.get_or_insert_with(|| (entry.make)(facts.plan));
                self.work += rule.apply(facts, batch, mask);
            }
        }
    }
}
