//! One pass's bids as a program, with a warm LP over the promising ones.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use haulswap_common::exchange::Pseudonym;
use haulswap_common::mip::{Budget, Column, Fractional, Program, Relaxation, SolverError};
use rustc_hash::FxHashMap;

use super::neighbourhood::Neighbourhood;
use super::pool::{Key, Pool, Quote};
use super::tuning::*;

/// Below this, a weight or a reduced cost counts as zero.
pub(super) const EPSILON: f64 = 1e-4;

/// The first rows are the open listings; then come the freed lots and the called members' limits.
#[derive(Debug)]
pub(super) struct Model {
    /// The open listings, by row.
    pub listings: Vec<u32>,
    /// By listing.
    rows: Vec<Option<usize>>,
    lot_rows: FxHashMap<Key, usize>,
    first_limit_row: FxHashMap<Pseudonym, usize>,
    pub program: Program,
    /// By column. The freed bids come first.
    pub quotes: Vec<Arc<Quote>>,
    pub freed: usize,
    /// For each called member, the id from which its bids have not been looked at.
    unseen: Vec<(Pseudonym, u32)>,
    lp: Relaxation,
    /// The LP starts with a surplus and a slack for each listing, and a slack for each lot. These columns follow.
    in_lp: Vec<usize>,
    artificial: usize,
    waiting: Vec<usize>,
}

/// An optimum of the LP.
#[derive(Debug)]
pub(super) struct Optimum {
    pub cost: f64,
    pub duals: Vec<f64>,
    /// Columns of positive weight, the heaviest first.
    pub support: Vec<(usize, f64)>,
    /// Whether the support is an allocation.
    pub integral: bool,
}

impl Model {
    pub fn new(pool: &Pool, allocation: &BTreeMap<Key, Arc<Quote>>, hood: &Neighbourhood) -> Result<Self, SolverError> {
        let mut program = Program::default();
        let rows: Vec<Option<usize>> = hood.open.iter().map(|&open| open.then(|| program.row(1.0..=1.0))).collect();
        let listings: Vec<u32> = (0..rows.len() as u32).filter(|&listing| hood.open[listing as usize]).collect();
        let lots = hood.freed.iter().filter_map(|quote| Some((quote.key.0, quote.lot?)));
        let lot_rows: FxHashMap<Key, usize> = lots.map(|lot| (lot, program.row(1.0..=1.0))).collect();
        let covering = program.rows.len();
        let mut first_limit_row = FxHashMap::default();
        for &member in &hood.called {
            let mut room: Vec<f64> = pool.account(member).limits.iter().map(|&limit| f64::from(limit)).collect();
            let own = allocation.range((member, 0)..=(member, u32::MAX)).map(|(_, quote)| quote);
            for &(limit, amount) in
                own.filter(|quote| !hood.freed.iter().any(|freed| freed.key == quote.key)).flat_map(|quote| &quote.uses)
            {
                room[limit as usize] -= f64::from(amount);
            }
            first_limit_row.insert(member, program.rows.len());
            room.into_iter().for_each(|room| _ = program.row(f64::NEG_INFINITY..=room));
        }

        // A listing may be covered twice for free, which keeps prices from going negative and steadies them.
        let mut lp = Relaxation::new(&program.rows)?;
        let dearest = hood.freed.iter().map(|quote| quote.ask.to_f64().abs());
        let entered = hood
            .called
            .iter()
            .flat_map(|&member| pool.account(member).quotes.values().take(2 * pool.account(member).lots.len()));
        let uncovered =
            t!(UNCOVERED) * dearest.chain(entered.map(|(quote, _)| quote.ask.to_f64().abs())).fold(1.0, f64::max);
        let surpluses = (0..listings.len()).map(|row| Column { cost: 0.0, entries: vec![(row, -1.0)] });
        for column in surpluses.chain((0..covering).map(|row| Column { cost: uncovered, entries: vec![(row, 1.0)] })) {
            lp.add(&column)?;
        }
        let (artificial, unseen) = (listings.len() + covering, hood.called.iter().map(|&member| (member, 0)).collect());
        let (quotes, in_lp, waiting, freed) = (Vec::new(), Vec::new(), Vec::new(), hood.freed.len());
        let mut model = Self {
            listings,
            rows,
            lot_rows,
            first_limit_row,
            program,
            quotes,
            freed,
            unseen,
            lp,
            in_lp,
            artificial,
            waiting,
        };
        hood.freed.iter().for_each(|quote| model.admit(quote));
        for column in std::mem::take(&mut model.waiting) {
            model.enter(column)?;
        }
        Ok(model)
    }

    pub fn row(&self, listing: u32) -> Option<usize> {
        self.rows[listing as usize]
    }

    /// Takes in the called members' new bids, and returns the first new column.
    pub fn absorb(&mut self, pool: &Pool) -> usize {
        let first = self.quotes.len();
        for at in 0..self.unseen.len() {
            let (member, from) = self.unseen[at];
            for (&id, (quote, _)) in pool.account(member).quotes.range(from..) {
                self.unseen[at].1 = id + 1;
                let inside = quote.cover.iter().all(|&listing| self.rows[listing as usize].is_some());
                if inside && !self.quotes[..self.freed].iter().any(|freed| freed.key == quote.key) {
                    self.admit(quote);
                }
            }
        }
        first
    }

    /// Solves the LP over all columns, letting in only those that would lower its cost.
    pub fn relax(&mut self, deadline: Option<Instant>) -> Result<Option<Optimum>, SolverError> {
        loop {
            let Some(Fractional { cost, values, duals }) = self.lp.solve(deadline)? else { return Ok(None) };
            let reduced =
                self.waiting.iter().map(|&column| (self.program.columns[column].reduced_cost(&duals), column));
            let mut attractive: Vec<(f64, usize)> = reduced.filter(|(reduced, _)| *reduced < -EPSILON).collect();
            if attractive.is_empty() {
                let weights = self.in_lp.iter().copied().zip(values[self.artificial..].iter().copied());
                let mut support: Vec<(usize, f64)> = weights.filter(|(_, weight)| *weight > EPSILON).collect();
                support.sort_by(|a, b| b.1.total_cmp(&a.1));
                let integral = support.iter().all(|(_, weight)| *weight > 1.0 - EPSILON)
                    && values[..self.artificial].iter().all(|value| *value < EPSILON);
                return Ok(Some(Optimum { cost, duals, support, integral }));
            }
            attractive.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut entering: Vec<usize> =
                attractive.into_iter().take(2 * self.listings.len() + 20).map(|(_, column)| column).collect();
            entering.sort_unstable();
            self.waiting.retain(|column| entering.binary_search(column).is_err());
            entering.into_iter().try_for_each(|column| self.enter(column))?;
        }
    }

    /// Holds a column of the LP at 1, and lets nothing else cover its listings.
    pub fn pencil(&mut self, column: usize) -> Result<(), SolverError> {
        if let Some(position) = self.in_lp.iter().position(|&entered| entered == column) {
            self.lp.fix(self.artificial + position, 1.0)?;
        }
        let rows = self.quotes[column].cover.iter().filter_map(|&listing| self.rows[listing as usize]);
        rows.into_iter().try_for_each(|row| self.lp.fix(row, 0.0))
    }

    /// The best allocation of the neighbourhood that the MIP finds from `start`.
    pub fn decide(&self, start: &[usize], deadline: Option<Instant>) -> Result<Vec<usize>, SolverError> {
        let budget = Budget { columns: Some(t!(MIP_COLUMNS) as usize), nodes: Some(MIP_NODES), deadline };
        Ok(self.program.solve(start, budget)?.chosen)
    }

    pub fn cost(&self, columns: &[usize]) -> f64 {
        columns.iter().map(|&column| self.program.columns[column].cost).sum()
    }

    fn admit(&mut self, quote: &Arc<Quote>) {
        let member = quote.key.0;
        let covered = quote.cover.iter().map(|&listing| self.rows[listing as usize]);
        let lot = quote.lot.map(|lot| self.lot_rows.get(&(member, lot)).copied());
        let Some(mut entries) = covered.chain(lot).map(|row| Some((row?, 1.0))).collect::<Option<Vec<_>>>() else {
            return;
        };
        entries.extend(
            quote
                .uses
                .iter()
                .map(|&(limit, amount)| (self.first_limit_row[&member] + limit as usize, f64::from(amount))),
        );
        self.waiting.push(self.program.column(quote.ask.to_f64(), entries));
        self.quotes.push(quote.clone());
    }

    fn enter(&mut self, column: usize) -> Result<(), SolverError> {
        self.in_lp.push(column);
        self.lp.add(&self.program.columns[column]).map(drop)
    }
}
