//! Decides what each round of the market is for: a survey, a pass, or settling. Nothing here is stored.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use fastrand::Rng;
use haulswap_common::exchange::Pseudonym;
use haulswap_common::market::Board;
use haulswap_common::mip::SolverError;

use super::excursion::Excursion;
use super::model::Prices;
use super::pass::{Change, Pass, posted};
use super::pool::Pool;
use super::tuning::*;
use super::{Allocation, neighbourhood, settlement};
use crate::machine::mechanism::Situation;

/// Entering and watching.
const ROUNDS_BEFORE_BIDS: u32 = 2;
/// With this little time left, the pass under way goes straight to its MIP: a part of the time limit, and at most.
const LAST_CALL: (f64, Duration) = (0.03, Duration::from_secs(1));

type Boards = BTreeMap<Pseudonym, Board>;

#[derive(Debug)]
pub(super) struct Planner {
    rng: Rng,
    pass: Option<Pass>,
    passes: u32,
    prices: Prices,
    /// By listing: the pass that last had it open.
    reopened: Vec<u32>,
    /// Listings reopened since the last gain.
    fruitless: usize,
    settled_passes: u32,
    /// The time that was left when first asked.
    budget: Option<Duration>,
    /// And when the current pass began.
    left_at_start: Option<Duration>,
    excursion: Excursion,
}

impl Planner {
    pub fn new(seed: u64) -> Self {
        let (prices, reopened) = (Prices::default(), Vec::new());
        Self {
            rng: Rng::with_seed(seed),
            pass: None,
            passes: 0,
            prices,
            reopened,
            fruitless: 0,
            settled_passes: 0,
            budget: None,
            left_at_start: None,
            excursion: Excursion::default(),
        }
    }

    /// Any change to the allocation, and the next round's boards; none if it is time to settle. A change and the next
    /// pass never share a round, so a pass always starts from what has been stored.
    pub fn next(
        &mut self,
        pool: &Pool,
        allocation: &Allocation,
        out: &[bool],
        round: u32,
        situation: &Situation,
    ) -> Result<(Option<Change>, Option<Boards>), SolverError> {
        if self.prices.listings.is_empty() {
            (self.prices, self.reopened, self.budget) =
                (guess_prices(pool), vec![0; pool.listings.len()], situation.time_left);
        }
        let last_call = self.budget.map_or(Duration::ZERO, |budget| budget.mul_f64(LAST_CALL.0).min(LAST_CALL.1));
        let closing = situation.last_round || situation.time_left.is_some_and(|left| left <= last_call);
        let deadline =
            situation.time_left.map(|left| Instant::now() + left.mul_f64(SOLVE_PART).max(left.min(last_call) / 2));
        let pause = |change| Ok((Some(change), (!closing).then(Boards::new)));

        if let Some(change) = without(pool, allocation, out) {
            (self.pass, self.fruitless, self.settled_passes) = (None, 0, 0);
            self.excursion = Excursion::default();
            return pause(change);
        }
        if out.contains(&true) && std::mem::take(&mut self.excursion).allocation.is_some() {
            self.pass = None;
        }
        let (best, away) = (allocation, self.excursion.allocation.clone());
        let allocation = away.as_ref().unwrap_or(best);
        if !closing && round < ROUNDS_BEFORE_BIDS + SURVEY_ROUNDS {
            return Ok((None, Some(self.survey(pool))));
        }
        let in_play = pool.listings.iter().filter(|(_, owner)| !out[owner.index()]).count();
        let mut pass = match self
            .pass
            .take()
            .filter(|pass| !pool.members().any(|member| out[member.index()] && pass.involves(member)))
        {
            Some(pass) => pass,
            None if closing || in_play == 0 || self.is_exhausted(in_play) => return Ok((None, None)),
            None => {
                self.left_at_start = situation.time_left;
                self.begin(pool, allocation, out, in_play)?
            }
        };
        let spent =
            situation.time_left.zip(self.left_at_start).map_or(0.0, |(left, start)| 1.0 - left.div_duration_f64(start));
        let hurry = (spent / OPENING_PART) as u32;
        // In a small market, the survey's bids may hold a good allocation already.
        let unpriced = self.passes == 1 && in_play <= WHOLE;
        if !closing
            && !unpriced
            && let Some(boards) = pass.step(pool, allocation, &mut self.prices, (deadline, hurry))?
        {
            self.pass = Some(pass);
            return Ok((None, Some(boards.into_iter().collect())));
        }
        let (size, whole, settled) = (pass.size(), pass.whole, pass.settled);
        let change = self.excursion.follow(pool, best, pass.finish(pool, deadline)?, size);
        if !change.added.is_empty() {
            (self.fruitless, self.settled_passes) = (0, 0);
        } else {
            self.fruitless += size.max(1);
            self.settled_passes = if whole && !settled { 0 } else { self.settled_passes + u32::from(whole) };
        }
        if self.budget.is_some() && !out.contains(&true) && in_play <= WHOLE {
            self.excursion.turn_if_stuck(pool);
        }
        pause(change)
    }

    fn is_exhausted(&self, listings: usize) -> bool {
        let patience = if self.budget.is_some() { PATIENCE_UNDER_LIMIT } else { PATIENCE };
        let small = listings as f64 <= SMALL || self.budget.is_none();
        (small && self.settled_passes >= SETTLED_PASSES) || self.fruitless as f64 >= patience * listings as f64
    }

    /// How many listings the next pass reopens.
    fn size(&mut self, allocation: &Allocation, listings: usize) -> usize {
        let hauling = allocation.values().filter(|quote| !quote.cover.is_empty()).count();
        let route = self.reopened.len() as f64 / hauling.max(1) as f64;
        // Prices converge too slowly on long routes for a whole pass to beat an allocation that is already good.
        let again = listings <= WHOLE && (self.passes - u32::from(self.passes > 0)).is_multiple_of(WHOLE_EVERY);
        let idle = self.passes == 1 && self.fruitless > 0;
        if self.passes == 0 || idle || std::mem::take(&mut self.excursion.has_turned) || (again && route < LONG_ROUTE) {
            return usize::MAX;
        }
        let largest = (LARGE * (SHORT_ROUTE / route.max(SHORT_ROUTE)).powi(2)).max(2.0 * SMALL);
        let smallest = (listings as f64 / 15.0).min(largest / 2.0).max(SMALL);
        (smallest * (largest / smallest).powf(self.rng.f64())) as usize
    }

    fn begin(
        &mut self,
        pool: &Pool,
        allocation: &Allocation,
        out: &[bool],
        listings: usize,
    ) -> Result<Pass, SolverError> {
        let size = self.size(allocation, listings);
        let stalest = (0..pool.listings.len())
            .map(|listing| (out[pool.listings[listing].1.index()], self.reopened[listing], self.rng.u32(..), listing))
            .min();
        let hood = neighbourhood::choose(
            pool,
            allocation,
            out,
            (stalest.map_or(0, |stalest| stalest.3 as u32), size),
            &mut self.rng,
        );
        self.passes += 1;
        self.reopened
            .iter_mut()
            .zip(&hood.open)
            .filter(|(_, open)| **open)
            .for_each(|(reopened, _)| *reopened = self.passes);
        Pass::new(pool, allocation, hood, &self.prices)
    }

    fn survey(&self, pool: &Pool) -> Boards {
        let board = |member: Pseudonym| {
            let account = pool.account(member);
            let prices = account
                .watched
                .iter()
                .map(|&listing| (pool.listings[listing as usize].0, posted(self.prices.listings[listing as usize])));
            (member, Board { prices: prices.collect(), last_heard: account.last_heard, ..Board::default() })
        };
        pool.members().filter(|&member| !pool.account(member).watched.is_empty()).map(board).collect()
    }
}

/// Every listing at the mean of what owners would pay to be rid of one. A listing's own figure would tell every
/// member what its owner's route costs.
fn guess_prices(pool: &Pool) -> Prices {
    let quotes = pool.accounts.iter().flat_map(|account| account.quotes.values()).map(|(quote, _)| quote);
    let relief: f64 =
        quotes.filter(|quote| quote.lot.is_some() && quote.cover.is_empty()).map(|quote| -quote.ask.to_f64()).sum();
    let listings = vec![(relief / pool.listings.len() as f64).max(0.01); pool.listings.len()];
    Prices { listings, limits: pool.accounts.iter().map(|account| vec![0.0; account.limits.len()]).collect() }
}

/// The change that undoes every circle of trade with a member that is out, if there is such a circle.
fn without(pool: &Pool, allocation: &Allocation, out: &[bool]) -> Option<Change> {
    if !out.contains(&true) {
        return None;
    }
    let circles = settlement::circles(pool, allocation);
    let moved =
        |&&(member, id): &&(Pseudonym, u32)| out[member.index()] && id as usize >= pool.account(member).lots.len();
    let broken: Vec<Pseudonym> = allocation.keys().filter(moved).map(|key| circles[key.0.index()]).collect();
    let undone = |member: &Pseudonym| broken.contains(&circles[member.index()]);
    (!broken.is_empty()).then(|| Change {
        dropped: allocation.keys().filter(|key| undone(&key.0)).copied().collect(),
        added: pool
            .members()
            .filter(undone)
            .flat_map(|member| pool.status_quo(member))
            .map(|quote| quote.key)
            .collect(),
    })
}
