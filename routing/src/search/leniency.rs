//! Lets annealing leave firm requests out for a while, at a fine. In a full fleet, the way from one good plan to
//! another leads through plans that do not fit.

use super::state::{ABSENT, State};
use super::tuning::*;

/// Steps between changes of the fine, and the factor by which it changes.
const PERIOD: u32 = 200;
const FACTOR: f64 = 1.1;

#[derive(Debug)]
pub(super) struct Leniency {
    /// The firm requests that were hauled at the start, each with its true penalty.
    excused: Vec<(usize, i64)>,
    is_excused: Vec<bool>,
    /// Those of them that are left out now.
    pub missing: Vec<usize>,
    fine: f64,
    /// In this period: steps, and those that ended with nothing missing.
    steps: u32,
    complete: u32,
}

impl Leniency {
    pub fn begin(state: &mut State, wanted: &[usize], fine: f64) -> Self {
        let firm = wanted.iter().filter(|&&request| state.is_firm(request) && state.tour_of[request] != ABSENT);
        let excused: Vec<(usize, i64)> = firm.map(|&request| (request, state.penalty[request])).collect();
        let mut is_excused = vec![false; state.penalty.len()];
        excused.iter().for_each(|&(request, _)| is_excused[request] = true);
        let leniency = Self { excused, is_excused, missing: Vec::new(), fine, steps: 0, complete: 0 };
        leniency.impose(state);
        leniency
    }

    /// Notes a step that is about to be committed.
    pub fn note(&mut self, state: &State) {
        self.missing.retain(|&request| state.tour_of[request] == ABSENT);
        for &request in &state.loose {
            if self.is_excused[request] && state.tour_of[request] == ABSENT && !self.missing.contains(&request) {
                self.missing.push(request);
            }
        }
    }

    /// Between steps, steers the fine so that a set part of them ends in a complete plan.
    pub fn steer(&mut self, state: &mut State) {
        (self.steps, self.complete) = (self.steps + 1, self.complete + u32::from(self.missing.is_empty()));
        if self.steps == PERIOD {
            let too_few = f64::from(self.complete) < COMPLETE_PART * f64::from(PERIOD);
            self.fine =
                (self.fine * if too_few { FACTOR } else { 1.0 / FACTOR }).clamp(1.0, state.shortfall as f64 / 2.0);
            (self.steps, self.complete) = (0, 0);
            self.impose(state);
        }
    }

    pub fn end(self, state: &mut State) {
        self.excused.into_iter().for_each(|(request, penalty)| state.reprice(request, penalty));
    }

    fn impose(&self, state: &mut State) {
        self.excused.iter().for_each(|&(request, _)| state.reprice(request, self.fine as i64));
    }
}
