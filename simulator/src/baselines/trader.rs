//! One carrier in a baseline auction. It values requests with the solvers that `ire`'s agents use: from a table of
//! optima in a small alliance, and by search in a larger one.

use std::collections::HashMap;
use std::time::Instant;

use haulswap_common::mip::SolverError;
use haulswap_common::units::Money;
use haulswap_routing::{CostTable, Duty, Effort, Enumeration, Plan, Problem, Refinement, Want, solve};

use crate::alliance::Alliance;

const LABELS: usize = 6_000_000;
/// Search steps for each valuation. `ire` gives only its most promising bundles a search, and a shorter one.
const STEPS: u64 = 400;
const HEAT: f64 = 0.3;

/// A change of holdings, what it adds to the cost, and the plan that shows it.
#[derive(Clone, Debug)]
pub(super) struct Quote {
    pub give: Vec<usize>,
    pub take: Vec<usize>,
    pub added: Money,
    plan: Plan,
}

pub(super) struct Trader {
    problem: Problem,
    /// By request: its duty if this carrier holds it.
    duties: Vec<Want>,
    holds: Vec<bool>,
    pub plan: Plan,
    pub cost: Money,
    table: Option<CostTable>,
    /// Since the last trade.
    quotes: HashMap<[Vec<usize>; 2], Option<Quote>>,
    seed: u64,
    closes: Option<Instant>,
}

impl Trader {
    pub fn new(alliance: &Alliance, carrier: usize, alone: &Plan, seed: u64, closes: Option<Instant>) -> Self {
        let holds: Vec<bool> = alliance.orders.iter().map(|&(owner, _)| owner == carrier).collect();
        let mut duties = alliance.wants(alone);
        duties.iter_mut().filter(|want| !holds[want.request]).for_each(|want| want.duty = Duty::FIRM);
        let (problem, all): (_, Vec<usize>) = (alliance.fleet_of(carrier), (0..holds.len()).collect());
        let routes =
            (all.len() <= CostTable::MAX_REQUESTS).then(|| Enumeration::new(&problem, &all, LABELS, closes)).flatten();
        let table = routes.and_then(|routes| CostTable::new(&problem, &routes, &duties));
        let plan = alliance.part(alone, carrier);
        let mut trader =
            Self { problem, duties, holds, plan, cost: Money::ZERO, table, quotes: HashMap::new(), seed, closes };
        trader.cost = trader.plan.cost(&trader.wants(&[], &[])).unwrap_or_default();
        trader
    }

    pub fn held(&self) -> Vec<usize> {
        (0..self.holds.len()).filter(|&request| self.holds[request]).collect()
    }

    /// `None` if no plan is found for the changed holdings, or time is up.
    pub fn quote(&mut self, give: &[usize], take: &[usize]) -> Option<Quote> {
        let key = [give.to_vec(), take.to_vec()];
        if !self.quotes.contains_key(&key) && self.closes.is_none_or(|closes| Instant::now() < closes) {
            let wants = self.wants(give, take);
            let plan = match &self.table {
                _ if give.is_empty() && take.is_empty() => self.plan.clone(),
                Some(table) => table.plan(wants.iter().map(|want| 1 << want.request).sum()),
                None => Refinement::new(&self.problem, &wants, STEPS, HEAT, self.seed).improve(&self.plan),
            };
            let quote = plan.cost(&wants).map(|cost| Quote {
                give: give.to_vec(),
                take: take.to_vec(),
                added: cost - self.cost,
                plan,
            });
            self.quotes.insert(key.clone(), quote);
        }
        self.quotes.get(&key)?.clone()
    }

    pub fn accept(&mut self, Quote { give, take, added, plan }: Quote) {
        give.into_iter().for_each(|request| self.holds[request] = false);
        take.into_iter().for_each(|request| self.holds[request] = true);
        (self.plan, self.cost) = (plan, self.cost + added);
        self.quotes.clear();
    }

    /// Plans the final holdings with the same effort as alone.
    pub fn last_plan(&self, deadline: Option<Instant>) -> Result<Plan, SolverError> {
        let mut effort = Effort::usual(self.seed);
        effort.deadline = deadline;
        Ok(solve(&self.problem, &self.wants(&[], &[]), &self.plan, effort)?.plan)
    }

    fn wants(&self, give: &[usize], take: &[usize]) -> Vec<Want> {
        let held =
            |want: &&Want| (self.holds[want.request] && !give.contains(&want.request)) || take.contains(&want.request);
        self.duties.iter().filter(held).copied().collect()
    }
}
