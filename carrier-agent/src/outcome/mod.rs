//! The result of planning or trading, in the shape that `--json` prints.

mod text;

use haulswap_common::units::{Cents, Distance, Money, Time};
use haulswap_routing::check::{Timetable, check};
use haulswap_routing::{Action, Plan, Problem, Reason};
use serde::{Serialize, Serializer};

use crate::error::Error;

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// Of the result format.
    pub version: u32,
    pub mechanism: String,
    pub rounds: u32,
    #[serde(serialize_with = "money")]
    pub total_profit: Money,
    #[serde(serialize_with = "money")]
    pub total_profit_alone: Money,
    /// For a single planner's result: whether it is proven optimal.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub proven: Option<bool>,
    pub carriers: Vec<CarrierOutcome>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct CarrierOutcome {
    pub name: String,
    #[serde(serialize_with = "money")]
    pub profit_alone: Money,
    #[serde(serialize_with = "money")]
    pub profit: Money,
    /// Net money received.
    #[serde(serialize_with = "cents")]
    pub transfers: Cents,
    pub routes: Vec<DrivenRoute>,
    /// The carrier's own requests that nobody hauls.
    pub unserved: Vec<Unserved>,
    pub trades: Vec<Trade>,
    pub disclosed: Disclosure,
    pub routes_alone: Vec<DrivenRoute>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DrivenRoute {
    pub vehicle: String,
    #[serde(serialize_with = "time")]
    pub departure: Time,
    #[serde(serialize_with = "time")]
    pub end: Time,
    #[serde(serialize_with = "distance")]
    pub distance: Distance,
    #[serde(serialize_with = "distance")]
    pub empty_distance: Distance,
    #[serde(serialize_with = "money")]
    pub cost: Money,
    pub stops: Vec<DrivenStop>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DrivenStop {
    pub owner: String,
    pub request: String,
    pub action: Action,
    #[serde(serialize_with = "time")]
    pub arrival: Time,
    #[serde(serialize_with = "time")]
    pub start: Time,
    #[serde(serialize_with = "time")]
    pub departure: Time,
    /// On board when leaving, in the form of the scenario's loads.
    pub load: serde_json::Value,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub note: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unserved {
    pub request: String,
    pub reason: Reason,
}

/// One round's deal. A request that only passed through the carrier's hands goes by its listing id.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Trade {
    pub round: u32,
    pub sold: Vec<String>,
    pub bought: Vec<String>,
    #[serde(serialize_with = "cents")]
    pub received: Cents,
    /// The carrier's profit once the deal was done.
    #[serde(serialize_with = "money")]
    pub profit: Money,
}

/// How much a carrier told others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Disclosure {
    pub requests_listed: usize,
    pub payments_quoted: u64,
}

/// Whose a request is.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Label<'a> {
    pub owner: &'a str,
    pub id: &'a str,
    pub note: Option<&'a str>,
}

impl Outcome {
    pub fn new(mechanism: impl ToString, rounds: u32, carriers: Vec<CarrierOutcome>) -> Self {
        Self {
            version: 1,
            mechanism: mechanism.to_string(),
            rounds,
            total_profit: carriers.iter().map(|carrier| carrier.profit).sum(),
            total_profit_alone: carriers.iter().map(|carrier| carrier.profit_alone).sum(),
            proven: None,
            carriers,
        }
    }

    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("an outcome has only text keys")
    }

    /// The carriers' total profit after each round with a trade, from round 0.
    pub fn profit_by_round(&self) -> Vec<(u32, Money)> {
        let mut changes = std::collections::BTreeMap::from([(0, self.total_profit_alone)]);
        for carrier in &self.carriers {
            let mut before = carrier.profit_alone;
            for (round, profit) in
                carrier.trades.iter().map(|trade| (trade.round, trade.profit)).chain([(self.rounds, carrier.profit)])
            {
                *changes.entry(round).or_default() += profit - std::mem::replace(&mut before, profit);
            }
        }
        let running = |total: &mut Money, (round, change)| {
            *total += change;
            Some((round, *total))
        };
        changes.into_iter().scan(Money::ZERO, running).collect()
    }
}

impl Trade {
    #[doc(hidden)]
    pub fn new(round: u32, sold: Vec<String>, bought: Vec<String>, received: Cents, profit: Money) -> Self {
        Self { round, sold, bought, received, profit }
    }
}

impl Unserved {
    #[doc(hidden)]
    pub fn new(request: &str, reason: Reason) -> Self {
        Self { request: request.to_owned(), reason }
    }
}

/// Checks a plan and describes its routes, in order. No plan reaches a user by another way.
#[doc(hidden)]
pub fn drive<'a>(
    problem: &Problem,
    plan: &Plan,
    units: &[String],
    vehicle: impl Fn(usize) -> &'a str,
    label: impl Fn(usize) -> Label<'a>,
) -> Result<Vec<DrivenRoute>, Error> {
    let timetables = check(problem, plan)
        .map_err(|faults| Error::System(format!("internal error: a plan fails its check: {}", faults[0])))?;
    let describe = |(route, timetable): (&haulswap_routing::Route, Timetable)| {
        let stops = route.visits.iter().zip(timetable.stops).map(|(visit, timed)| {
            let Label { owner, id, note } = label(visit.request());
            let load = match units {
                [unit] if unit.is_empty() => timed.load[0].to_f64().into(),
                _ => units.iter().cloned().zip(timed.load.iter().map(|load| load.to_f64())).collect(),
            };
            let (arrival, start, departure, note) =
                (timed.arrival, timed.start, timed.departure, note.map(str::to_owned));
            DrivenStop {
                owner: owner.into(),
                request: id.into(),
                action: visit.action(),
                arrival,
                start,
                departure,
                load,
                note,
            }
        });
        let Timetable { departure, end, distance, empty_distance, cost, .. } = timetable;
        DrivenRoute {
            vehicle: vehicle(route.vehicle).into(),
            departure,
            end,
            distance,
            empty_distance,
            cost,
            stops: stops.collect(),
        }
    };
    Ok(plan.routes.iter().zip(timetables).map(describe).collect())
}

fn money<S: Serializer>(money: &Money, serializer: S) -> Result<S::Ok, S::Error> {
    cents(&money.round_to_cent(), serializer)
}

fn cents<S: Serializer>(cents: &Cents, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64(cents.to_f64())
}

fn time<S: Serializer>(time: &Time, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64((time.to_f64() * 1e3).round() / 1e3)
}

fn distance<S: Serializer>(distance: &Distance, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_f64((distance.to_f64() * 1e3).round() / 1e3)
}
