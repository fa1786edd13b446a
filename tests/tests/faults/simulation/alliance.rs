//! Tiny alliances that trade within a few rounds.

use std::time::Instant;

use haulswap_carrier_agent::machine::Agent;
use haulswap_carrier_agent::{Options, Scenario};
use haulswap_common::journal::{Journal, MemoryStore};
use haulswap_tests::{alliances, auction};
use serde_json::{Value, json};

pub struct Alliance {
    pub json: Value,
    pub scenario: Scenario,
    pub ire_rounds: u32,
    /// Each agent's journal once it has planned alone. Many seeds start from these, since planning is most of the cost.
    pub planned: Vec<MemoryStore>,
}

impl Alliance {
    pub fn new(seed: u64) -> Self {
        // Most start at a margin of 1, where everything is for sale at once and no outsourcing MIP is needed.
        let long = seed % 12 == 11;
        let (carriers, requests) = if long { (3, 2) } else { [(2, 1), (3, 1), (2, 2)][seed as usize % 3] };
        let draw = if seed % 5 < 2 { alliances::random } else { alliances::plain };
        let mut json = draw(seed, carriers, requests);
        for carrier in json["carriers"].as_array_mut().unwrap() {
            carrier["strategy"] = json!({"allow_market": true, "margin": u8::from(!long), "margin_step": 1, "share": 0.9, "max_share": 0.9});
        }
        let scenario = alliances::read(&json);
        let plan = |index| {
            let store = MemoryStore::default();
            Agent::open(scenario.only(index), options(), Some(Journal::new(store.clone()))).unwrap();
            store
        };
        Self { planned: (0..carriers).map(plan).collect(), json, scenario, ire_rounds: if long { 6 } else { 3 } }
    }
}

pub fn options() -> Options {
    let mut options = auction::options("");
    // No time is left to polish the last plan.
    options.finish_by = Some(Instant::now());
    options
}
