//! The two auctions of Berger and Bierwirth (2010), reconstructed from how Lyu, Chen and Wang use them.
//!
//! They reveal marginal profits, so they run only here and never touch the protocol.

mod ca;
mod sra;
mod trader;

use std::collections::BTreeSet;
use std::time::Instant;

use haulswap_carrier_agent::outcome::Trade;
use haulswap_carrier_agent::{Outcome, Scenario};
use haulswap_common::units::{Cents, Money};
use haulswap_routing::Plan;

use self::trader::{Quote, Trader};
use crate::Error;
use crate::alliance::Alliance;
use crate::settings::{Mechanism, Settings};

/// Under a time limit, the part of the time after planning alone that goes to trading.
const TRADING_PART: f64 = 0.9;

/// The carriers, and the record of what has passed between them.
struct Floor<'a> {
    alliance: &'a Alliance<'a>,
    traders: Vec<Trader>,
    /// Auctions held, whether or not they traded.
    rounds: u32,
    /// By carrier.
    trades: Vec<Vec<Trade>>,
    quoted: Vec<u64>,
    listed: BTreeSet<usize>,
    closes: Option<Instant>,
}

pub(crate) fn run(scenario: &Scenario, settings: &Settings) -> Result<Outcome, Error> {
    if settings.mechanism == Mechanism::Ca {
        ca::check_size(scenario)?;
    }
    let (alliance, finish_by, carriers) =
        (Alliance::new(scenario), settings.finish_by(scenario), scenario.carriers.len());
    let (alone, _) = alliance.plan_alone(settings)?;
    let closes =
        finish_by.map(|end| Instant::now() + end.saturating_duration_since(Instant::now()).mul_f64(TRADING_PART));
    let traders = (0..carriers).map(|carrier| Trader::new(&alliance, carrier, &alone, settings.seed, closes)).collect();
    let (trades, quoted) = (vec![Vec::new(); carriers], vec![0; carriers]);
    let mut floor = Floor { alliance: &alliance, traders, rounds: 0, trades, quoted, listed: BTreeSet::new(), closes };
    match settings.mechanism {
        _ if carriers == 1 => {}
        Mechanism::Ca => ca::run(&mut floor)?,
        _ => sra::run(&mut floor),
    }

    let mut plan = Plan::default();
    for (trader, trades) in floor.traders.iter().zip(&floor.trades) {
        plan.routes.extend(if trades.is_empty() { trader.plan.clone() } else { trader.last_plan(finish_by)? }.routes);
    }
    let transfers: Vec<Cents> =
        floor.trades.iter().map(|trades| trades.iter().map(|trade| trade.received).sum()).collect();
    let mut outcomes = alliance.outcomes(&alone, &plan, &transfers, false)?;
    for (carrier, (outcome, trades)) in outcomes.iter_mut().zip(floor.trades).enumerate() {
        outcome.trades = trades;
        outcome.disclosed.payments_quoted = floor.quoted[carrier];
        outcome.disclosed.requests_listed =
            floor.listed.iter().filter(|&&request| alliance.orders[request].0 == carrier).count();
    }
    Ok(Outcome::new(settings.mechanism, floor.rounds, outcomes))
}

impl Floor<'_> {
    fn is_closed(&self) -> bool {
        self.closes.is_some_and(|closes| Instant::now() >= closes)
    }

    /// What a carrier may sell, by rising marginal profit, each with the quote for shedding it.
    fn candidates(&mut self, carrier: usize) -> Vec<(usize, Quote)> {
        let (orders, trader) = (&self.alliance.orders, &mut self.traders[carrier]);
        let tradable = trader.held().into_iter().filter(|&request| !orders[request].1.reserved);
        let mut candidates: Vec<_> =
            tradable.filter_map(|request| Some((request, trader.quote(&[request], &[])?))).collect();
        candidates.sort_by_key(|(request, quote)| orders[*request].1.revenue + quote.added);
        candidates
    }

    /// Carries out one carrier's side of a trade.
    fn settle(&mut self, carrier: usize, quote: Quote, received: Cents) {
        let Alliance { orders, scenario, .. } = self.alliance;
        let name = |&request: &usize| match orders[request] {
            (owner, order) if owner == carrier => order.id.clone(),
            (owner, order) => format!("{}/{}", scenario.carriers[owner].name, order.id),
        };
        let (sold, bought) = (quote.give.iter().map(name).collect(), quote.take.iter().map(name).collect());
        self.traders[carrier].accept(quote);
        let transfers = received + self.trades[carrier].iter().map(|trade| trade.received).sum();
        let revenue: Money = scenario.carriers[carrier].orders.iter().map(|order| order.revenue).sum();
        let profit = revenue - self.traders[carrier].cost + transfers.into();
        self.trades[carrier].push(Trade::new(self.rounds, sold, bought, received, profit));
    }
}
