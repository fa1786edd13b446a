//! Ruin and recreate under simulated annealing, after Christiaens and Vanden Berghe's string removals (2020).

mod anneal;
mod insertion;
mod leniency;
mod nearby;
mod pool;
mod quote;
mod recreate;
mod refinement;
mod refit;
mod ruin;
mod squeeze;
mod state;
mod team;
mod tour;
mod tuning;

use std::time::Instant;

use fastrand::Rng;

pub(crate) use self::anneal::Schedule;
use self::insertion::Inserter;
use self::nearby::Nearby;
pub use self::quote::{Amendment, Quoter};
pub use self::refinement::Refinement;
use self::state::State;
pub(crate) use self::team::Team;
use self::tour::Tour;
use crate::plan::Plan;
use crate::problem::{Problem, Want};

/// One thread's search.
#[derive(Debug)]
pub(crate) struct Search<'p> {
    state: State<'p>,
    wanted: Vec<usize>,
    /// The requests round which steps begin.
    focus: Vec<usize>,
    any_optional: bool,
    /// No step opens a tour while this many are in use.
    fleet_limit: usize,
    rng: Rng,
    inserter: Inserter,
    nearby: Nearby,
    /// By tour: the last insertion that looked at it.
    seen: Vec<u64>,
    scans: u64,
    trials: [Tour; 2],
    pub steps: u64,
}

impl<'p> Search<'p> {
    /// Starts from `plan`, which must haul nothing but `wants`.
    pub fn new(problem: &'p Problem, wants: &[Want], plan: &Plan, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let state = State::new(problem, wants, plan);
        let wanted: Vec<usize> = wants.iter().map(|want| want.request).collect();
        Self {
            any_optional: wanted.iter().any(|&request| !state.is_firm(request)),
            state,
            focus: wanted.clone(),
            wanted,
            fleet_limit: usize::MAX,
            inserter: Inserter::new(rng.fork()),
            rng,
            nearby: Nearby::new(problem),
            seen: Vec::new(),
            scans: 0,
            trials: Default::default(),
            steps: 0,
        }
    }

    pub fn load(&mut self, plan: &Plan) {
        self.state.load(plan);
    }

    /// The current plan.
    pub fn found(&self) -> Found {
        Found { plan: self.state.plan(), cost: self.state.cost }
    }
}

/// A plan and its cost to the search, in which each firm request left out outweighs all else.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub plan: Plan,
    pub cost: i64,
}

/// How long one phase of a search runs: until its steps or its time are up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Span {
    pub steps: u64,
    pub deadline: Option<Instant>,
}

impl Span {
    /// The first `part` of this span, counted from now.
    pub fn part(self, part: f64) -> Self {
        let now = Instant::now();
        let deadline = self.deadline.map(|deadline| now + deadline.saturating_duration_since(now).mul_f64(part));
        Self { steps: (self.steps as f64 * part) as u64, deadline }
    }

    pub fn is_over(self) -> bool {
        self.steps == 0 || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    /// From 0 at `began` to 1 when the span is over.
    fn progress(self, began: Instant, steps: u64) -> f64 {
        let by_time = self.deadline.map_or(0.0, |deadline| {
            began.elapsed().as_secs_f64() / deadline.saturating_duration_since(began).as_secs_f64().max(1e-9)
        });
        if steps >= self.steps { 1.0 } else { by_time.max(steps as f64 / self.steps as f64) }
    }
}
