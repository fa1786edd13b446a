//! Simulated annealing over ruin-and-recreate steps.

use std::time::Instant;

use super::pool::Pool;
use super::tuning::*;
use super::{Found, Search, Span};
use crate::plan::{Plan, Route};

/// Steps between looks at the clock.
const STRIDE: u64 = 8;

impl Search<'_> {
    /// Anneals from the current plan, starting at `heat` times the usual temperature, and returns the best plan met.
    pub fn anneal(&mut self, span: Span, heat: f64, mut pool: Option<&mut Pool>) -> Found {
        let mut record = Record::of(self);
        if self.focus.is_empty() {
            return record.finish();
        }
        let began = Instant::now();
        let mut unit = self.running_cost_per_request();
        let (hot, cold) = (t!(HOT) * heat, t!(COLD) * heat.min(1.0).sqrt());
        let (mut done, mut temperature) = (0, 0.0);
        let absent =
            if self.any_optional || self.state.cost >= self.state.shortfall { t!(ABSENT_TRIED) as usize } else { 0 };
        self.inserter.blink = t!(BLINK) as u8;
        loop {
            if done % STRIDE == 0 {
                let progress = span.progress(began, done);
                if progress >= 1.0 {
                    break;
                }
                if done % (STRIDE * 64) == 0 {
                    unit = unit.min(self.running_cost_per_request());
                }
                temperature = unit * hot * (cold / hot).powf(progress);
            }
            done += 1;
            // Drawing the threshold first lets a hopeless step stop early.
            let ceiling = self.state.cost + (-temperature * (1.0 - self.rng.f64()).ln()) as i64;
            let (seed, before) = (self.random_visit(), self.state.cost);
            let reach = ceiling + if pool.is_some() { (t!(POOL_ALL) * unit) as i64 } else { 0 };
            let complete = if self.rng.f64() < t!(CROSS_CHANCE) {
                self.cross(seed, reach)
            } else {
                self.ruin(seed, absent);
                self.recreate(reach)
            };
            let accepted = complete && self.state.cost <= ceiling;
            if !accepted {
                if let Some(pool) = pool.as_deref_mut() && complete && ((self.state.cost - record.cost) as f64) < t!(POOL_ALL) * unit {
                    self.state.touched.iter().for_each(|&index| pool.add(&self.state.tours[index], self.state.cost));
                }
                self.state.undo();
                continue;
            }
            record.note(self);
            if let Some(pool) = pool.as_deref_mut()
                && self.state.cost != before
                && (self.state.cost - record.cost) as f64 <= t!(POOL_SLACK) * unit
            {
                self.state.touched.iter().for_each(|&index| pool.add(&self.state.tours[index], self.state.cost));
            }
            self.state.commit();
        }
        self.steps += done;
        record.finish()
    }

    /// The scale of temperatures. Fixed costs are left out: they come in steps that no temperature should climb.
    fn running_cost_per_request(&mut self) -> f64 {
        let (running, fixed, hauled) = self.cost_split();
        if hauled > 0 {
            // Long tours take more heat to change their shape.
            let length = (hauled as f64 / self.state.used as f64 / 5.0).clamp(1.0, 10.0).powf(t!(LENGTH_POWER));
            return length * running.max(fixed / 1e4) / hauled as f64;
        }
        let sample = &self.focus[..self.focus.len().min(16)];
        let solos =
            sample.iter().filter_map(|&request| self.nearby.solos(self.state.problem, request).first().copied());
        solos.map(|(cost, _)| cost as f64).sum::<f64>() / (3 * sample.len()) as f64
    }

    /// The running cost and the fixed cost of all tours, and the number of requests that they haul.
    pub(super) fn cost_split(&self) -> (f64, f64, usize) {
        let tours = self.state.tours.iter().filter(|tour| tour.is_used());
        tours.fold((0.0, 0.0, 0), |(running, fixed, hauled), tour| {
            let vehicle = self.state.problem.kinds[tour.kind].fixed_cost;
            (running + (tour.cost - vehicle) as f64, fixed + vehicle as f64, hauled + tour.stops().len() / 2)
        })
    }
}

/// The best plan so far. A new best copies only the tours changed since the last.
struct Record {
    cost: i64,
    routes: Vec<Route>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
}

impl Record {
    fn of(search: &Search) -> Self {
        let routes = search.state.tours.iter().map(|tour| tour.route()).collect();
        Self { cost: search.state.cost, routes, changed: Vec::new(), is_changed: Vec::new() }
    }

    fn note(&mut self, search: &Search) {
        let state = &search.state;
        self.is_changed.resize(state.tours.len(), false);
        self.changed
            .extend(state.touched.iter().filter(|&&index| !std::mem::replace(&mut self.is_changed[index], true)));
        if state.cost >= self.cost {
            return;
        }
        self.cost = state.cost;
        self.routes.resize_with(state.tours.len(), || Route {
            vehicle: 0,
            visits: Vec::new(),
            cost: Default::default(),
        });
        for index in self.changed.drain(..) {
            let (route, tour) = (&mut self.routes[index], &state.tours[index]);
            (route.vehicle, route.cost.0) = (tour.kind, tour.cost);
            route.visits.clear();
            route.visits.extend(tour.visits());
            self.is_changed[index] = false;
        }
    }

    fn finish(mut self) -> Found {
        self.routes.retain(|route| !route.visits.is_empty());
        Found { plan: Plan { routes: self.routes }, cost: self.cost }
    }
}
