//! One pass over a neighbourhood: rounds of prices, then a dive, then a MIP.
//!
//! A pass is working memory. Only the allocation that it ends with is stored, and a restart begins a new pass.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use haulswap_common::exchange::Pseudonym;
use haulswap_common::market::{Board, Query};
use haulswap_common::mip::SolverError;
use haulswap_common::units::Cents;
use tracing::debug;

use super::exchanges::Exchanges;
use super::model::{EPSILON, Model, Optimum, Prices};
use super::neighbourhood::Neighbourhood;
use super::pool::{Key, Pool, Quote};
use super::tuning::*;

#[derive(Debug)]
pub(super) struct Pass {
    model: Model,
    called: Vec<Pseudonym>,
    pub whole: bool,
    rounds: u32,
    /// The best allocation of the neighbourhood so far, as columns.
    best: Vec<usize>,
    pencilled: Vec<usize>,
    /// Whether the LP has shown that the bids hold nothing better than `best`.
    pub settled: bool,
}

/// What a finished pass changes in the allocation.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct Change {
    pub dropped: Vec<Key>,
    pub added: Vec<Key>,
}

impl Pass {
    pub fn new(
        pool: &Pool,
        allocation: &BTreeMap<Key, Arc<Quote>>,
        hood: Neighbourhood,
        prices: &Prices,
    ) -> Result<Self, SolverError> {
        let model = Model::new(pool, allocation, &hood, prices)?;
        let best = (0..model.freed).collect();
        Ok(Self {
            model,
            called: hood.called,
            whole: hood.whole,
            rounds: 0,
            best,
            pencilled: Vec::new(),
            settled: false,
        })
    }

    pub fn size(&self) -> usize {
        self.model.listings.len()
    }

    pub fn involves(&self, member: Pseudonym) -> bool {
        self.called.contains(&member)
    }

    /// The next round's boards, or `None` when the pass has run its course. `prices` are by listing, and persist.
    /// A `hurry` of 1 ends the opening rounds, and more speeds up the dive.
    pub fn step(
        &mut self,
        pool: &Pool,
        allocation: &BTreeMap<Key, Arc<Quote>>,
        prices: &mut Prices,
        (deadline, hurry): (Option<Instant>, u32),
    ) -> Result<Option<Vec<(Pseudonym, Board)>>, SolverError> {
        let first_new = self.model.absorb(pool);
        let mut favoured = self.model.reprice();
        self.rounds += 1;
        let opening = if self.whole { WHOLE_OPENING_ROUNDS } else { OPENING_ROUNDS };
        if hurry > 0 || self.rounds > opening {
            // On very many rows the simplex method takes longer than the rest of the dive, so weights stand in for it.
            if self.model.open() <= LP_LISTINGS {
                let Some(optimum) = self.relax(deadline)? else { return Ok(None) };
                let slack = optimum.cost - self.model.cost(&self.best);
                self.settled = slack > -EPSILON && optimum.complete && self.pencilled.is_empty();
                if self.settled || slack > HOPELESS * self.model.duals[..self.size()].iter().sum::<f64>() {
                    return Ok(None);
                }
                favoured = optimum.support;
            }
            if !self.pencil(&favoured, hurry)? {
                return Ok(None);
            }
            // What did well before the pencilling is worth trimming to what is still open.
            favoured.extend(self.model.reprice());
        }
        let mut favoured: Vec<usize> = favoured.into_iter().map(|(column, _)| column).collect();
        self.model.post(prices);
        let prices = &prices.listings;
        if self.rounds == 1 {
            favoured.splice(0..0, self.best.iter().copied());
        }
        let queries = self.queries(pool, first_new);
        let board = |&member: &Pseudonym| (member, self.board(member, pool, allocation, prices, &favoured, &queries));
        Ok(Some(self.called.iter().map(board).collect()))
    }

    /// Lets the MIP improve on the best allocation met, and returns how that differs from the one before the pass.
    pub fn finish(mut self, pool: &Pool, deadline: Option<Instant>) -> Result<Change, SolverError> {
        let before: Vec<usize> = (0..self.model.freed).collect();
        // A dive that placed everything is an allocation too, once each of its other lots has a bid.
        if self.model.open() == 0 {
            self.relax(deadline)?;
        }
        if !self.settled && (self.size() <= LP_LISTINGS || self.best == before) {
            self.model.absorb(pool);
            let exchanged = Exchanges::new(&self.model.quotes, &self.best).promising();
            self.best = self.model.combine(&self.best, exchanged, deadline)?;
            self.best = self.model.decide(&self.best, self.rounds == 0, deadline)?;
        }
        let gain = self.model.cost(&before) - self.model.cost(&self.best);
        debug!(
            listings = self.size(),
            members = self.called.len(),
            rounds = self.rounds,
            bids = self.model.quotes.len(),
            settled = self.settled,
            gain,
            "pass"
        );
        let keys = |columns: &[usize]| columns.iter().map(|&column| self.model.quotes[column].key).collect();
        Ok(if gain > EPSILON { Change { dropped: keys(&before), added: keys(&self.best) } } else { Change::default() })
    }

    fn relax(&mut self, deadline: Option<Instant>) -> Result<Option<Optimum>, SolverError> {
        let optimum = self.model.relax(deadline)?;
        if let Some(optimum) =
            optimum.as_ref().filter(|optimum| optimum.integral && optimum.cost < self.model.cost(&self.best) - EPSILON)
        {
            self.best = optimum.support.iter().map(|&(column, _)| column).collect();
        }
        Ok(optimum)
    }

    /// Pencils in the heaviest bids that fit together. Returns whether anything is left to price.
    fn pencil(&mut self, weighed: &[(usize, f64)], hurry: u32) -> Result<bool, SolverError> {
        // The last listings are the hardest to place, so in a large pass the steps shrink toward the end.
        let scale = if self.size() as f64 > LARGE { self.model.open().max(self.size() / 8) } else { self.size() };
        let (quota, mut covered) = (DIVE_PART * f64::from(hurry.max(1)) * scale as f64, 0);
        for &(column, weight) in weighed {
            if covered as f64 >= quota || (covered > 0 && weight < SURE_ENOUGH && hurry < 2) {
                break;
            }
            let cover = self.model.quotes[column].cover.len();
            if cover > 0 && self.model.fits(column) {
                covered += cover;
                self.pencilled.push(column);
                self.model.pencil(column)?;
            }
        }
        Ok(covered > 0 && self.model.open() > 0)
    }

    /// For the most promising bids, what would become of the best allocation's bids if one of them were granted.
    fn queries(&self, pool: &Pool, first_new: usize) -> Vec<(Pseudonym, Query)> {
        let quotes = &self.model.quotes;
        let mut fresh: Vec<(f64, usize)> = (first_new..quotes.len())
            .map(|column| (self.model.program.columns[column].reduced_cost(&self.model.duals), column))
            .collect();
        fresh.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut queries = Vec::new();
        let challengers =
            fresh.into_iter().map(|(_, column)| column).take(if self.pencilled.is_empty() { CHALLENGERS } else { 0 });
        let exchanges = Exchanges::new(quotes, &self.best);
        for query in challengers.flat_map(|challenger| exchanges.queries(pool, challenger)) {
            if !queries.contains(&query) {
                queries.push(query);
            }
        }
        queries
    }

    fn board(
        &self,
        member: Pseudonym,
        pool: &Pool,
        allocation: &BTreeMap<Key, Arc<Quote>>,
        prices: &[f64],
        favoured: &[usize],
        queries: &[(Pseudonym, Query)],
    ) -> Board {
        let (account, quotes) = (pool.account(member), &self.model.quotes);
        let open = account
            .watched
            .iter()
            .filter(|&&listing| self.model.row(listing).is_some_and(|row| !self.model.is_withdrawn(row)));
        let own = |columns: &[usize]| -> Vec<u32> {
            columns.iter().map(|&column| quotes[column].key).filter(|key| key.0 == member).map(|key| key.1).collect()
        };
        let closed =
            |quote: &&Arc<Quote>| quote.cover.first().is_some_and(|&listing| self.model.row(listing).is_none());
        let fixed = allocation
            .range((member, 0)..=(member, u32::MAX))
            .map(|(_, quote)| quote)
            .filter(closed)
            .map(|quote| quote.key.1);
        let pencilled: Vec<u32> = fixed.chain(own(&self.pencilled)).collect();
        let mut best = Vec::new();
        for id in own(favoured) {
            let hauls = pool.quote((member, id)).is_some_and(|quote| !quote.cover.is_empty());
            best.extend(
                (hauls && best.len() < FAVOURED && !best.contains(&id) && !pencilled.contains(&id)).then_some(id),
            );
        }
        Board {
            prices: open
                .map(|&listing| (pool.listings[listing as usize].0, posted(prices[listing as usize])))
                .collect(),
            pencilled,
            favoured: best,
            queries: queries
                .iter()
                .filter(|(asked, _)| *asked == member)
                .map(|(_, query)| query.clone())
                .take(QUERIES)
                .collect(),
            last_heard: account.last_heard,
        }
    }
}

pub(super) fn posted(price: f64) -> Cents {
    Cents::from_f64(price).clamp(Cents::ZERO, haulswap_common::limits::PAYMENT)
}
