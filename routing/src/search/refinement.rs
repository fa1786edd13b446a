//! A short search from a known plan.

use std::time::Instant;

use super::pool::Pool;
use super::{Schedule, Search, Span};
use crate::plan::{Plan, Route};
use crate::problem::{Problem, Want};

#[derive(Clone, Copy, Debug)]
pub struct Refinement<'a> {
    problem: &'a Problem,
    wants: &'a [Want],
    focus: &'a [usize],
    fleet: Option<&'a [u32]>,
    steps: u64,
    heat: f64,
    seed: u64,
    deadline: Option<Instant>,
}

impl<'a> Refinement<'a> {
    /// `heat` runs from 0, which accepts only improvements, to 1, which is that of a search from nothing.
    pub fn new(problem: &'a Problem, wants: &'a [Want], steps: u64, heat: f64, seed: u64) -> Self {
        Self { problem, wants, focus: &[], fleet: None, steps, heat, seed, deadline: None }
    }

    /// Begins every step near one of `focus`, which are among the wants.
    pub fn around(self, focus: &'a [usize]) -> Self {
        Self { focus, ..self }
    }

    /// Cools faster if the steps would not be done by `deadline`.
    pub fn until(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    /// Uses only so many vehicles of each kind.
    pub fn with_fleet(self, fleet: &'a [u32]) -> Self {
        Self { fleet: Some(fleet), ..self }
    }

    /// The best plan found. What `start` hauls beyond the wants is dropped first.
    pub fn improve(self, start: &Plan) -> Plan {
        self.run(start, None)
    }

    /// The best plan found, and the routes of the good plans met on the way.
    pub fn explore(self, start: &Plan) -> (Plan, Vec<Route>) {
        let mut pool = Pool::default();
        (self.run(start, Some(&mut pool)), pool.into_routes())
    }

    fn run(self, start: &Plan, pool: Option<&mut Pool>) -> Plan {
        let mut search = Search::new(self.problem, self.wants, &Plan::default(), self.seed);
        if let Some(fleet) = self.fleet {
            search.state.fleet = fleet.to_vec();
        }
        search.load(&start.restricted_to(self.problem, self.wants));
        if !self.focus.is_empty() {
            search.focus = self.focus.to_vec();
        }
        search.construct(None);
        search
            .anneal(Schedule::new(Span { steps: self.steps, deadline: self.deadline }, self.heat.max(1e-6)), pool)
            .plan
    }
}
