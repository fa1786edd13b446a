//! Moves on whole tours, which removing a few stops at a time rarely finds: another vehicle, or exchanged tails.

use super::Search;
use super::state::ABSENT;
use super::tour::Tour;
use crate::plan::Visit;
use crate::problem::Problem;

/// Vehicles tried for a tour: the cheapest for its first request.
const KINDS_TRIED: usize = 6;
/// Neighbours among whose tours one is drawn to cross with.
const CROSS_REACH: usize = 24;

impl Search<'_> {
    /// Moves a tour to a spare vehicle that drives it for less.
    pub(super) fn refit(&mut self, index: usize) {
        let Self { state, nearby, trials: [trial, _], .. } = self;
        let Some(first) = state.tours[index].requests().next() else { return };
        for &(_, kind) in nearby.solos(state.problem, first).iter().take(KINDS_TRIED) {
            let tour = &state.tours[index];
            if kind != tour.kind
                && state.spare[kind] > 0
                && looks_cheaper(state.problem, tour, kind)
                && drive(trial, state.problem, kind, tour.visits())
                && trial.cost < tour.cost
            {
                state.replace(index, trial);
            }
        }
    }

    /// Exchanges the tails of two nearby tours, cut where both run empty. Returns whether the plan is under `ceiling`.
    pub(super) fn cross(&mut self, seed: Visit, ceiling: i64) -> bool {
        let Self { state, nearby, wanted, rng, trials: [left, right], .. } = self;
        let neighbours = nearby.neighbours(state.problem, wanted, seed);
        let other = neighbours[rng.usize(..neighbours.len().min(CROSS_REACH))];
        let (a, b) = (state.tour_of[seed.request()], state.tour_of[other.request()]);
        if a == ABSENT || b == ABSENT || a == b {
            return false;
        }
        let (first, second) = (&state.tours[a as usize], &state.tours[b as usize]);
        let (i, j) = match rng.u8(..8) {
            0 => (0, 0),
            _ => (empty_cut(first, seed, rng.bool()), empty_cut(second, other, rng.bool())),
        };
        let spliced = |head: &Tour, cut: usize, tail: &Tour, from: usize, into: &mut Tour| {
            drive(into, state.problem, head.kind, head.visits().take(cut).chain(tail.visits().skip(from)))
        };
        if !spliced(first, i, second, j, left) || !spliced(second, j, first, i, right) {
            return false;
        }
        state.replace(a as usize, left);
        state.replace(b as usize, right);
        if state.problem.kinds.len() > 1 {
            self.refit(a as usize);
            self.refit(b as usize);
        }
        self.state.cost <= ceiling
    }
}

/// Makes `tour` the given visits on a vehicle that may not have been meant for them.
fn drive(tour: &mut Tour, problem: &Problem, kind: usize, visits: impl Iterator<Item = Visit>) -> bool {
    tour.assign(problem, kind, visits) && tour.requests().all(|request| problem.allows(kind, request))
}

/// A quick test that leaves out the cost of time.
fn looks_cheaper(problem: &Problem, tour: &Tour, kind: usize) -> bool {
    let (kind, stops) = (&problem.kinds[kind], tour.stops());
    let (first, last) = (&stops[0], &stops[stops.len() - 1]);
    let between = tour.distance - tour.slots[0].hop.distance - last.hop.distance;
    let ends =
        problem.sites.hop(kind.start.site, first.node.site).distance + problem.hop_home(kind, last.node.site).distance;
    between + ends <= kind.max_distance && kind.cost(between + ends, 0) < tour.cost
}

/// The number of stops up to the nearest point, before or after `visit`, at which the tour runs empty.
fn empty_cut(tour: &Tour, visit: Visit, after: bool) -> usize {
    let (mut on_board, mut cut, mut passed) = (0, 0, false);
    for (at, stop) in tour.visits().enumerate() {
        passed |= stop == visit;
        if passed && !after {
            break;
        }
        on_board += if stop.0.is_multiple_of(2) { 1 } else { -1 };
        if on_board == 0 {
            cut = at + 1;
            if passed {
                break;
            }
        }
    }
    cut
}
