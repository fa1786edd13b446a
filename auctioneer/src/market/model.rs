//! One pass's bids as a program, with a warm LP over the promising ones.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Instant;

use haulswap_common::exchange::Pseudonym;
use haulswap_common::mip::{Budget, Column, Fractional, Program, Relaxation, SolverError};
use rustc_hash::FxHashMap;

use super::neighbourhood::Neighbourhood;
use super::pool::{Key, Pool, Quote};
use super::tuning::*;
use super::volume::{self, Demand};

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
    /// By column: its position in the LP.
    entered: Vec<Option<usize>>,
    /// The columns that free some limit.
    freeing: Vec<usize>,
    /// The rows of listings and lots.
    covering: usize,
    /// By row: what pencilled bids leave of it, its price, and its price when the dive began.
    demands: Vec<Demand>,
    pub duals: Vec<f64>,
    root_duals: Vec<f64>,
}

/// What lasts from pass to pass.
#[derive(Debug, Default)]
pub(super) struct Prices {
    pub listings: Vec<f64>,
    /// By member and limit.
    pub limits: Vec<Vec<f64>>,
}

/// An optimum of the LP.
#[derive(Debug)]
pub(super) struct Optimum {
    pub cost: f64,
    /// Whether no bid outside the LP would lower `cost`.
    pub complete: bool,
    /// Columns of positive weight, the heaviest first.
    pub support: Vec<(usize, f64)>,
    /// Whether the support is an allocation.
    pub integral: bool,
}

impl Model {
    pub fn new(
        pool: &Pool,
        allocation: &BTreeMap<Key, Arc<Quote>>,
        hood: &Neighbourhood,
        prices: &Prices,
    ) -> Result<Self, SolverError> {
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
            UNCOVERED * dearest.chain(entered.map(|(quote, _)| quote.ask.to_f64().abs())).fold(1.0, f64::max);
        let surpluses = (0..listings.len()).map(|row| Column { cost: 0.0, entries: vec![(row, -1.0)] });
        for column in surpluses.chain((0..covering).map(|row| Column { cost: uncovered, entries: vec![(row, 1.0)] })) {
            lp.add(&column)?;
        }
        let (artificial, unseen) = (listings.len() + covering, hood.called.iter().map(|&member| (member, 0)).collect());
        let demand = |(row, range): (usize, &RangeInclusive<f64>)| {
            let prices = if row < listings.len() {
                (0.0, uncovered)
            } else if row < covering {
                (f64::NEG_INFINITY, uncovered)
            } else {
                (f64::NEG_INFINITY, 0.0)
            };
            Demand { amount: *range.end(), prices }
        };
        let demands = program.rows.iter().enumerate().map(demand).collect();
        let mut duals: Vec<f64> =
            listings.iter().map(|&listing| prices.listings[listing as usize].min(uncovered)).collect();
        duals.resize(covering, 0.0);
        duals.extend(hood.called.iter().flat_map(|member| &prices.limits[member.index()]));
        let (quotes, in_lp, entered, root_duals, freed) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new(), hood.freed.len());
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
            entered,
            freeing: Vec::new(),
            covering,
            demands,
            duals,
            root_duals,
        };
        hood.freed.iter().for_each(|quote| model.admit(quote));
        model.absorb(pool);

        // A lot's price starts as the reduced cost of its best bid.
        let mut lots = vec![f64::INFINITY; covering];
        for column in &model.program.columns {
            for &(row, _) in column.entries.iter().filter(|(row, _)| (model.listings.len()..covering).contains(row)) {
                lots[row] = lots[row].min(column.reduced_cost(&model.duals));
            }
        }
        (model.listings.len()..covering).for_each(|row| model.duals[row] = lots[row]);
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

    /// Moves the prices toward the LP's duals over the bids still in play, and returns those bids that gain weight,
    /// the heaviest first.
    pub fn reprice(&mut self) -> Vec<(usize, f64)> {
        let core = self.core(&self.duals, CORE_PER_LISTING, true);
        let columns: Vec<&Column> = core.iter().map(|&column| &self.program.columns[column]).collect();
        let weights = volume::ascend(&columns, &self.demands, &mut self.duals);
        let mut weighed: Vec<(usize, f64)> =
            core.into_iter().zip(weights).filter(|(_, weight)| *weight > 0.02).collect();
        weighed.sort_by(|a, b| b.1.total_cmp(&a.1));
        weighed
    }

    /// Solves the LP, warm, over the bids that look best at the present prices and those that its own duals call for.
    pub fn relax(&mut self, deadline: Option<Instant>) -> Result<Option<Optimum>, SolverError> {
        let mut entering = self.core(&self.duals, LP_PER_LISTING, true);
        let mut sifts = 0;
        loop {
            entering.into_iter().try_for_each(|column| self.enter(column).map(drop))?;
            let Some(Fractional { cost, values, duals }) = self.lp.solve(deadline)? else { return Ok(None) };
            entering = self.core(&duals, 1.0, true);
            entering.retain(|&column| {
                self.entered[column].is_none() && self.program.columns[column].reduced_cost(&duals) < -EPSILON
            });
            sifts += 1;
            if entering.is_empty() || sifts >= SIFTS {
                let weights = self.in_lp.iter().copied().zip(values[self.artificial..].iter().copied());
                let mut support: Vec<(usize, f64)> = weights.filter(|(_, weight)| *weight > EPSILON).collect();
                support.sort_by(|a, b| b.1.total_cmp(&a.1));
                let whole = support.iter().all(|(_, weight)| *weight > 1.0 - EPSILON);
                let integral = whole && values[..self.artificial].iter().all(|value| *value < EPSILON);
                return Ok(Some(Optimum { cost, complete: entering.is_empty(), support, integral }));
            }
        }
    }

    /// Whether a column goes with those pencilled in, if every bid that frees a limit and still can is accepted.
    pub fn fits(&self, column: usize) -> bool {
        let freeable = |row: usize| -> f64 {
            let freeing =
                self.freeing.iter().map(|&column| &self.program.columns[column]).filter(|column| !self.clashes(column));
            freeing.flat_map(|column| &column.entries).filter(|entry| entry.0 == row).map(|entry| -entry.1).sum()
        };
        let column = &self.program.columns[column];
        let mut limits =
            column.entries.iter().filter(|&&(row, amount)| row >= self.covering && amount > self.demands[row].amount);
        !self.clashes(column) && limits.all(|&(row, amount)| amount <= self.demands[row].amount + freeable(row))
    }

    /// Listings that no pencilled bid covers.
    pub fn open(&self) -> usize {
        (0..self.listings.len()).filter(|&row| !self.is_withdrawn(row)).count()
    }

    /// Holds a column of the LP at 1, and lets nothing else cover its listings.
    pub fn pencil(&mut self, column: usize) -> Result<(), SolverError> {
        if self.root_duals.is_empty() {
            self.root_duals.clone_from(&self.duals);
        }
        let position = self.enter(column)?;
        self.lp.fix(position, 1.0)?;
        for &(row, amount) in &self.program.columns[column].entries {
            self.demands[row].amount -= amount;
            if row < self.listings.len() {
                self.demands[row].prices = (self.duals[row], self.duals[row]);
                self.lp.fix(row, 0.0)?;
            }
        }
        Ok(())
    }

    /// Whether a pencilled bid covers the listing of this row.
    pub fn is_withdrawn(&self, row: usize) -> bool {
        self.demands[row].amount < 0.5
    }

    /// The best allocation of the neighbourhood that the MIP finds from `start`, among the bids of least reduced cost.
    /// If the pass is `unpriced`, reduced costs say little, and it looks at more.
    pub fn decide(
        &self,
        start: &[usize],
        unpriced: bool,
        deadline: Option<Instant>,
    ) -> Result<Vec<usize>, SolverError> {
        let duals = if self.root_duals.is_empty() { &self.duals } else { &self.root_duals };
        let per_listing = if unpriced { 4.0 * CORE_PER_LISTING } else { MIP_PER_LISTING };
        self.combine(start, self.core(duals, per_listing, false), deadline)
    }

    /// The best allocation that the MIP finds from `start`, among `others` and the bids that cover nothing.
    pub fn combine(
        &self,
        start: &[usize],
        mut others: Vec<usize>,
        deadline: Option<Instant>,
    ) -> Result<Vec<usize>, SolverError> {
        if others.is_empty() {
            return Ok(start.to_vec());
        }
        others.extend((0..self.quotes.len()).filter(|&column| self.quotes[column].cover.is_empty()));
        others.sort_unstable();
        others.dedup();
        let mut columns = start.to_vec();
        columns.extend(others.into_iter().filter(|column| !start.contains(column)));
        let chosen = columns.iter().map(|&column| self.program.columns[column].clone()).collect();
        let program = Program { rows: self.program.rows.clone(), columns: chosen };
        let budget = Budget { columns: Some(MIP_COLUMNS), nodes: Some(MIP_NODES), deadline };
        let solution = program.solve(&(0..start.len()).collect::<Vec<_>>(), budget)?;
        Ok(solution.chosen.into_iter().map(|at| columns[at]).collect())
    }

    /// Writes the prices back, for the boards and for later passes.
    pub fn post(&self, prices: &mut Prices) {
        self.listings.iter().zip(&self.duals).for_each(|(&listing, &dual)| prices.listings[listing as usize] = dual);
        for (member, &first) in &self.first_limit_row {
            let limits = &mut prices.limits[member.index()];
            let count = limits.len();
            limits.copy_from_slice(&self.duals[first..first + count]);
        }
    }

    /// The columns of least reduced cost, so many for each open listing, with those that cover nothing and the freed
    /// ones. If `in_play`, none that clashes with a pencilled bid.
    fn core(&self, duals: &[f64], per_listing: f64, in_play: bool) -> Vec<usize> {
        let rank = |(index, column): (usize, &Column)| {
            let essential = index < self.freed || self.quotes[index].cover.is_empty();
            (if essential { f64::NEG_INFINITY } else { column.reduced_cost(duals) }, index)
        };
        let columns = self.program.columns.iter().enumerate().filter(|(_, column)| !(in_play && self.clashes(column)));
        let mut ranked: Vec<(f64, usize)> = columns.map(rank).collect();
        let open = if in_play { self.open() } else { self.listings.len() };
        let size =
            (per_listing * (open + 10) as f64) as usize + ranked.iter().filter(|(rank, _)| rank.is_infinite()).count();
        if ranked.len() > size {
            ranked.select_nth_unstable_by(size, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            ranked.truncate(size);
        }
        let mut core: Vec<usize> = ranked.into_iter().map(|(_, column)| column).collect();
        core.sort_unstable();
        core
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
        self.program.column(quote.ask.to_f64(), entries);
        self.freeing.extend(quote.uses.iter().any(|&(_, amount)| amount < 0).then_some(self.entered.len()));
        self.entered.push(None);
        self.quotes.push(quote.clone());
    }

    fn clashes(&self, column: &Column) -> bool {
        column.entries.iter().any(|&(row, _)| row < self.covering && self.is_withdrawn(row))
    }

    /// Returns the column's position in the LP.
    fn enter(&mut self, column: usize) -> Result<usize, SolverError> {
        if let Some(position) = self.entered[column] {
            return Ok(position);
        }
        self.in_lp.push(column);
        Ok(*self.entered[column].insert(self.lp.add(&self.program.columns[column])?))
    }
}
