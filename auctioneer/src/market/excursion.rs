//! Fresh starts from doing nothing, for a market whose best allocation no pass improves any more.
//!
//! An excursion is working memory. The stored allocation changes only once the excursion's has overtaken it.

use haulswap_common::units::Cents;

use super::Allocation;
use super::pass::Change;
use super::pool::Pool;
use super::tuning::*;

#[derive(Debug, Default)]
pub(super) struct Excursion {
    /// What passes work on instead of the best allocation.
    pub allocation: Option<Allocation>,
    /// Whether one has just begun or ended, which calls for a whole pass.
    pub has_turned: bool,
    /// Listings reopened since the last gain on whatever passes work on.
    stale: f64,
}

impl Excursion {
    /// Takes the change of a pass over `size` listings, and returns the change to the `best` allocation.
    pub fn follow(&mut self, pool: &Pool, best: &Allocation, change: Change, size: usize) -> Change {
        self.stale = if change.added.is_empty() { self.stale + size as f64 } else { 0.0 };
        let Some(mut allocation) = self.allocation.take() else { return change };
        change.apply(pool, &mut allocation);
        let asks = |allocation: &Allocation| allocation.values().map(|quote| quote.ask).sum::<Cents>();
        // Pruning spares only the best allocation's bids.
        let intact = allocation.keys().chain(&change.added).all(|&key| pool.quote(key).is_some());
        if intact && asks(&allocation) < asks(best) {
            return Change { dropped: best.keys().copied().collect(), added: allocation.into_keys().collect() };
        }
        self.allocation = intact.then_some(allocation);
        Change::default()
    }

    /// Begins an excursion, or ends one, if passes have stopped gaining.
    pub fn turn_if_stuck(&mut self, pool: &Pool) {
        let stuck = STUCK * pool.listings.len() as f64;
        if self.stale < stuck {
            return;
        }
        self.has_turned = true;
        (self.allocation, self.stale) = match self.allocation {
            Some(_) => (None, (1.0 - RETURN_PART) * stuck),
            None => (Some(pool.doing_nothing()), 0.0),
        };
    }
}

#[cfg(test)]
mod tests {
    use haulswap_common::exchange::{Bundle, Pseudonym};
    use haulswap_common::market::{Bid, Entry};

    use super::*;

    #[test]
    fn the_best_allocation_stands_until_a_fresh_start_overtakes_it() {
        // One lot, on which bid n offers to pay n cents. Bid 0 is doing nothing, and bid 2 the best so far.
        let none = Bundle::default;
        let bid = |id| Bid { id, lot: Some(0), give: none(), take: none(), ask: Cents(-i64::from(id)), uses: vec![] };
        let pool = Pool::new(vec![Entry { lots: vec![none()], bids: (1..=3).map(bid).collect(), ..Entry::default() }]);
        let key = |id| (Pseudonym(0), id);
        let step = |from, to| Change { dropped: vec![key(from)], added: vec![key(to)] };
        let mut best = pool.doing_nothing();
        step(0, 2).apply(&pool, &mut best);

        let mut excursion = Excursion::default();
        excursion.turn_if_stuck(&pool);
        assert!(excursion.follow(&pool, &best, step(0, 1), 1).added.is_empty());
        let change = excursion.follow(&pool, &best, step(1, 3), 1);
        assert_eq!((change.dropped, change.added), (vec![key(2)], vec![key(3)]));
        assert!(excursion.allocation.is_none());
    }
}
