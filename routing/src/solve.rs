//! Plans a set of requests: exactly where that is cheap, and otherwise by search and set partitioning.

use std::time::Instant;

use haulswap_common::mip::{Budget, SolverError};
use tracing::debug;

use crate::exact::Enumeration;
use crate::partition::Partition;
use crate::plan::Plan;
use crate::problem::{Problem, Want};
use crate::search::tuning::t;
use crate::search::{Found, Pool, Search, Span};

/// Labels that the exact path may spend on up to [`FEW_REQUESTS`] requests; about a second.
const LABELS: usize = 6_000_000;
/// With more requests labelling succeeds only under tight windows, and then soon.
const FEW_REQUESTS: usize = 16;
const LABELS_BEYOND_FEW: usize = 150_000;
/// The usual effort, in search steps for each request, and its cap; some seconds.
const STEPS_PER_REQUEST: u64 = 2_000;
const MOST_STEPS: u64 = 1_000_000;
/// One cycle of annealing, in steps for each request. Beyond this, new cycles and recombining them pay more.
const CYCLE_STEPS: f64 = 1_500.0;
/// The part of the effort that may go into fitting the fleet.
const SQUEEZE_PART: f64 = 0.4;
/// The part of the effort kept back for set partitioning and a last polish.
const CLOSING_PART: f64 = 0.12;
/// Set partitioning is not worth starting in less time than this, in seconds.
const LEAST_PARTITION_TIME: f64 = 0.05;
const POOL_COLUMNS: f64 = 30_000.0;
const BRANCHED_COLUMNS: f64 = 1_500.0;
const NODES: u32 = 200;
const REHEAT: f64 = 1.0;
const SP_PART: f64 = 0.25;

/// How hard to try. Without a deadline, the same effort gives the same plan.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// Search steps on each thread; `None` is the usual number for the problem's size.
    pub steps: Option<u64>,
    pub deadline: Option<Instant>,
    pub threads: usize,
    pub seed: u64,
}

impl Effort {
    /// The usual number of steps, on one thread.
    pub fn usual(seed: u64) -> Self {
        Self { steps: None, deadline: None, threads: 1, seed }
    }

    /// As many steps as fit before `deadline`, if there is one.
    pub fn until(deadline: Option<Instant>, seed: u64) -> Self {
        Self { steps: deadline.map(|_| u64::MAX), deadline, ..Self::usual(seed) }
    }
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    pub plan: Plan,
    pub proven: bool,
    /// Search steps taken, on all threads together.
    pub steps: u64,
}

/// The cheapest plan found for `wants`, which is never worse than `start`.
pub fn solve(problem: &Problem, wants: &[Want], start: &Plan, effort: Effort) -> Result<Solved, SolverError> {
    let steps = effort.steps.unwrap_or((STEPS_PER_REQUEST * wants.len() as u64).min(MOST_STEPS));
    let span = Span { steps, deadline: effort.deadline };
    let start = start.restricted_to(problem, wants);
    let mut lead = Search::new(problem, wants, &start, effort.seed);
    lead.construct(span.deadline);
    let mut best = lead.found();

    let requests: Vec<usize> = wants.iter().map(|want| want.request).collect();
    let labels = if wants.len() <= FEW_REQUESTS { LABELS } else { LABELS_BEYOND_FEW };
    if let Some(routes) = Enumeration::new(problem, &requests, labels, span.part(0.5).deadline) {
        // A good start lets reduced costs rule out nearly every route.
        best = lead.anneal(Span { steps: 50 * wants.len() as u64, ..span.part(0.2) }, 1.0, None);
        let budget = Budget { deadline: span.part(0.8).deadline, ..Budget::default() };
        let (plan, _, proven) = Partition::new(problem, wants, &best.plan, routes.routes()).solve(budget)?;
        if proven {
            return Ok(Solved { plan, proven, steps: lead.steps });
        }
        lead.load(&plan);
        best = lead.found();
    }

    let helpers =
        (1..effort.threads as u64).map(|thread| Search::new(problem, wants, &start, effort.seed ^ (thread << 48)));
    let searches = std::iter::once(lead).chain(helpers).collect();
    let mut team = Team { problem, wants, searches, best, pool: Pool::default(), span };
    team.run()?;
    Ok(Solved { plan: team.best.plan, proven: false, steps: team.searches.iter().map(|search| search.steps).sum() })
}

/// Searches that run side by side, and meet after each phase to share the best plan and their routes.
struct Team<'p> {
    problem: &'p Problem,
    wants: &'p [Want],
    searches: Vec<Search<'p>>,
    best: Found,
    pool: Pool,
    /// What is left of the effort.
    span: Span,
}

impl<'p> Team<'p> {
    fn run(&mut self) -> Result<(), SolverError> {
        let squeeze = self.span.part(t!(SQUEEZE_PART));
        self.phase(|search, _| search.squeeze(squeeze));

        let closing = self.span.part(t!(CLOSING_PART));
        let reserve = closing.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()));
        if reserve.is_some_and(|time| time.as_secs_f64() < LEAST_PARTITION_TIME) {
            return Ok(self.anneal_plainly());
        }
        let cycle = (t!(CYCLE_STEPS) * self.wants.len() as f64) as u64;
        let deadline = self.span.deadline.zip(reserve).map(|(deadline, reserve)| deadline - reserve);
        let mut heat = 1.0;
        loop {
            let left = Span { steps: self.span.steps.saturating_sub(closing.steps / 2), deadline };
            if left.is_over() {
                break;
            }
            let began = Instant::now();
            let span = Span { steps: if left.steps < cycle * 3 / 2 { left.steps } else { cycle }, ..left };
            self.phase(|search, pool| search.anneal(span, heat, Some(pool)));
            let limit =
                reserve.map(|reserve| Instant::now() + began.elapsed().mul_f64(t!(SP_PART)).min(reserve.mul_f64(0.8)));
            self.partition(limit)?;
            heat = t!(REHEAT);
        }
        let span = self.span;
        self.phase(|search, _| search.anneal(span, 0.05, None));
        Ok(())
    }

    /// Uses up the effort in cycles of annealing alone.
    fn anneal_plainly(&mut self) {
        while !self.span.is_over() {
            let span = Span {
                steps: self.span.steps.min((t!(CYCLE_STEPS) * self.wants.len() as f64) as u64).max(1),
                ..self.span
            };
            self.phase(|search, _| search.anneal(span, 1.0, None));
        }
    }

    /// Runs `work` on every search, each starting from the best plan.
    fn phase(&mut self, work: impl Fn(&mut Search<'p>, &mut Pool) -> Found + Sync) {
        let before = self.searches[0].steps;
        let (work, start) = (&work, &self.best.plan);
        let run = move |search: &mut Search<'p>| {
            let mut pool = Pool::default();
            search.load(start);
            (work(search, &mut pool), pool)
        };
        let (lead, helpers) = self.searches.split_at_mut(1);
        let outcomes: Vec<(Found, Pool)> = std::thread::scope(|scope| {
            let helpers: Vec<_> = helpers.iter_mut().map(|search| scope.spawn(move || run(search))).collect();
            let joined = helpers
                .into_iter()
                .map(|helper| helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            std::iter::once(run(&mut lead[0])).chain(joined).collect()
        });
        self.span.steps = self.span.steps.saturating_sub(self.searches[0].steps - before);
        for (found, pool) in outcomes {
            debug!(
                cost = found.plan.route_cost().to_f64(),
                routes = found.plan.routes.len(),
                steps = self.searches[0].steps,
                "searched"
            );
            self.pool.absorb(pool);
            if found.cost < self.best.cost {
                self.best = found;
            }
        }
    }

    /// Recombines the pooled routes in HiGHS.
    fn partition(&mut self, deadline: Option<Instant>) -> Result<(), SolverError> {
        let routes = self.pool.best(t!(POOL_COLUMNS) as usize);
        let columns = routes.len();
        let budget = Budget { columns: Some(t!(BRANCHED_COLUMNS) as usize), nodes: Some(NODES), deadline };
        let (plan, _, optimal) = Partition::new(self.problem, self.wants, &self.best.plan, routes).solve(budget)?;
        debug!(cost = plan.route_cost().to_f64(), columns, optimal, "partitioned");
        self.searches[0].load(&plan);
        let found = self.searches[0].found();
        if found.cost < self.best.cost {
            self.best = found;
        }
        Ok(())
    }
}
