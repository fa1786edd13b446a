//! Which part of the allocation a pass reopens, and whom it calls on.
//!
//! The auctioneer knows no distances. It learns which listings belong together from the bids that name them together.

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;
use haulswap_common::exchange::Pseudonym;

use super::pool::{Key, Pool, Quote};
use super::tuning::*;

/// Bids sampled to find the next part of a neighbourhood.
const SAMPLES: usize = 400;

#[derive(Debug)]
pub(super) struct Neighbourhood {
    /// By listing.
    pub open: Vec<bool>,
    /// The allocation's bids that may be replaced.
    pub freed: Vec<Arc<Quote>>,
    pub called: Vec<Pseudonym>,
    /// Whether everything of every member that takes part is open.
    pub whole: bool,
}

/// Reopens bids round the listing `seed` until `size` listings are open. Members that are `out` keep their lots.
pub(super) fn choose(
    pool: &Pool,
    allocation: &BTreeMap<Key, Arc<Quote>>,
    out: &[bool],
    (seed, size): (u32, usize),
    rng: &mut Rng,
) -> Neighbourhood {
    let available: Vec<&Arc<Quote>> = allocation.values().filter(|quote| !out[quote.key.0.index()]).collect();
    let mut covered_by = vec![None; pool.listings.len()];
    for (quote, index) in available.iter().zip(0..) {
        quote.cover.iter().for_each(|&listing| covered_by[listing as usize] = Some(index));
    }
    let whole = size >= covered_by.iter().flatten().count();
    let mut is_freed = vec![whole; available.len()];
    let mut open: Vec<bool> = covered_by.iter().map(|quote| whole && quote.is_some()).collect();
    if !whole {
        let mut naming: Vec<Vec<&Quote>> = vec![Vec::new(); pool.listings.len()];
        for account in &pool.accounts {
            for (quote, _) in account.quotes.values().rev().take(SAMPLES * 2).filter(|(quote, _)| quote.cover.len() > 1)
            {
                quote.cover.iter().for_each(|&listing| naming[listing as usize].push(quote));
            }
        }
        // Each bid of the allocation scores for every sampled bid that ties it to an open listing.
        let mut ties = vec![0.0; available.len()];
        let (mut next, mut opened) = (covered_by[seed as usize].unwrap_or_else(|| rng.usize(..available.len())), 0);
        loop {
            is_freed[next] = true;
            for &listing in &available[next].cover {
                open[listing as usize] = true;
                opened += 1;
                let bids = &naming[listing as usize];
                for _ in 0..bids.len().min(SAMPLES / 40) {
                    let cover = &bids[rng.usize(..bids.len())].cover;
                    cover
                        .iter()
                        .filter_map(|&other| covered_by[other as usize])
                        .for_each(|tied| ties[tied] += 1.0 / cover.len() as f64);
                }
            }
            let closed = (0..available.len()).filter(|&index| !is_freed[index] && !available[index].cover.is_empty());
            let pull =
                |index: usize| ((ties[index] + 0.01) / (available[index].cover.len() as f64).sqrt() * rng.f64(), index);
            let enough = opened >= size && is_freed.iter().filter(|&&freed| freed).count() >= 2;
            match closed.map(pull).max_by(|a, b| a.0.total_cmp(&b.0)) {
                Some((_, index)) if !enough => next = index,
                _ => break,
            }
        }
    }

    let mut called: Vec<Pseudonym> =
        available.iter().zip(&is_freed).filter(|(_, freed)| **freed).map(|(quote, _)| quote.key.0).collect();
    called.dedup();
    let interest = |member: Pseudonym| {
        let ranks = pool.account(member).watched.iter().zip(0..).filter(|(listing, _)| open[**listing as usize]);
        (ranks.map(|(_, rank)| 1.0 / f64::from(rank + 40)).sum::<f64>() * (1.0 + rng.f64()), member)
    };
    let mut guests: Vec<_> =
        pool.members().filter(|member| !out[member.index()] && !called.contains(member)).map(interest).collect();
    guests.sort_by(|a, b| b.0.total_cmp(&a.0));
    let room = if whole { usize::MAX } else { GUESTS };
    called.extend(guests.into_iter().filter(|(interest, _)| *interest > 0.0).take(room).map(|(_, member)| member));
    called.sort_unstable();

    // A bid that covers nothing, such as the release of a route, is open to change whenever its member is called.
    let frees = |quote: &Quote, freed: bool| freed || (quote.cover.is_empty() && called.contains(&quote.key.0));
    let freed = available
        .into_iter()
        .zip(is_freed)
        .filter(|(quote, freed)| frees(quote, *freed))
        .map(|(quote, _)| quote.clone())
        .collect();
    Neighbourhood { open, freed, called, whole }
}
