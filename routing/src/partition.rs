//! Set partitioning over routes: the model behind the exact solver, the search's pool and the carriers' MIPs.

use haulswap_common::mip::{Budget, Program, SolverError};
use rustc_hash::FxHashMap;

use crate::plan::{Plan, Route};
use crate::problem::{Duty, Problem, Want};

/// Chooses routes, within the fleet, so that each request is hauled once or left out at its price.
#[derive(Debug)]
pub struct Partition<'a> {
    /// Callers may add rows and columns of their own. Routes come first among the columns.
    pub program: Program,
    routes: Vec<&'a Route>,
    rows: FxHashMap<usize, usize>,
    /// The columns of the starting plan.
    start: Vec<usize>,
}

impl<'a> Partition<'a> {
    /// A model over the routes of `start` and those of `routes` that haul nothing but `wants`. A request that must be
    /// hauled can be left out only if `start` leaves one out.
    pub fn new(
        problem: &Problem,
        wants: &[Want],
        start: &'a Plan,
        routes: impl IntoIterator<Item = &'a Route>,
    ) -> Self {
        Self::conditional(problem, wants, &[], start, routes)
    }

    /// The same, except that the wants in `conditional` are hauled only as often as the caller's own columns, with a
    /// coefficient of -1 in their rows, call for.
    pub fn conditional(
        problem: &Problem,
        wants: &[Want],
        conditional: &[usize],
        start: &'a Plan,
        routes: impl IntoIterator<Item = &'a Route>,
    ) -> Self {
        let mut program = Program::default();
        let mut rows: FxHashMap<usize, usize> =
            conditional.iter().map(|&request| (request, program.row(0.0..=0.0))).collect();
        let (maybe, wants): (Vec<Want>, Vec<Want>) = wants.iter().partition(|want| rows.contains_key(&want.request));
        rows.extend(wants.iter().map(|want| (want.request, program.row(1.0..=1.0))));
        let fleet: Vec<usize> = problem.kinds.iter().map(|kind| program.row(0.0..=f64::from(kind.count))).collect();
        let mut kept = Vec::new();
        for route in start.routes.iter().chain(routes) {
            let entries: Option<Vec<_>> = route.requests().map(|request| Some((*rows.get(&request)?, 1.0))).collect();
            if let Some(mut entries) = entries {
                entries.push((fleet[route.vehicle], 1.0));
                program.column(route.cost.to_f64(), entries);
                kept.push(route);
            }
        }

        let unserved = start.unserved(&wants);
        let complete = unserved.iter().all(|want| matches!(want.duty, Duty::Optional { .. }));
        let price = |want: &Want| match want.duty {
            Duty::Must { forfeit: price } | Duty::Optional { fallback: price } => price.to_f64(),
        };
        // Dearer than any plan, so that hauling one more request always comes first.
        let dearest = kept.iter().map(|route| route.cost.to_f64()).fold(0.0, f64::max);
        let vehicles = problem.kinds.iter().map(|kind| kind.count as usize).sum::<usize>().min(wants.len());
        let shortfall = 1.0 + dearest * vehicles as f64 + wants.iter().map(price).sum::<f64>();
        let mut start: Vec<usize> = (0..start.routes.len()).collect();
        let mut unserved = unserved.iter().peekable();
        for want in &wants {
            let cost = match want.duty {
                Duty::Must { .. } if complete => continue,
                Duty::Must { .. } => shortfall + price(want),
                Duty::Optional { .. } => price(want),
            };
            let column = program.column(cost, vec![(rows[&want.request], 1.0)]);
            start.extend(unserved.next_if_eq(&want).map(|_| column));
        }
        for want in maybe.iter().filter(|want| matches!(want.duty, Duty::Optional { .. })) {
            program.column(price(want), vec![(rows[&want.request], 1.0)]);
        }
        Self { program, routes: kept, rows, start }
    }

    /// The row that covers `request`, which must be among the wants.
    pub fn row(&self, request: usize) -> usize {
        self.rows[&request]
    }

    /// The best plan, every chosen column, and whether the choice is proven optimal.
    pub fn solve(&self, budget: Budget) -> Result<(Plan, Vec<usize>, bool), SolverError> {
        let solution = self.program.solve(&self.start, budget)?;
        let routes = solution.chosen.iter().filter_map(|&column| self.routes.get(column)).map(|&route| route.clone());
        Ok((Plan { routes: routes.collect() }, solution.chosen, solution.proven))
    }
}
