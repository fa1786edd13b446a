//! The seam between an auction and its mechanism. Joining, deadlines, the ledger and recovery see nothing past it.

use std::time::Duration;

use haulswap_common::exchange::{Bundle, Deal, Pseudonym};
use haulswap_common::messages::{Answer, Mechanism, Prompt, Refusal};
use haulswap_common::mip::SolverError;
use serde::{Deserialize, Serialize};

use super::event::Rules;
use super::ledger::Ledger;
use crate::{ire, market};

/// How a step ends. It holds the outcome of any solving, so that applying it needs none.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ruling {
    pub commit: Vec<(Pseudonym, Deal)>,
    /// `None` closes the auction.
    pub next: Option<Move>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Move {
    Ire(ire::Move),
    Market(market::Move),
}

/// What a mechanism is told when a step ends.
#[derive(Debug)]
pub(crate) struct Situation {
    /// By member.
    pub absent: Vec<bool>,
    /// Until the time limit.
    pub time_left: Option<Duration>,
    /// Whether the round limit or the time limit allows no further round.
    pub last_round: bool,
}

#[derive(Debug)]
pub(crate) enum Floor {
    Ire(Box<ire::Exchange>),
    Market(Box<market::Market>),
}

macro_rules! either {
    ($floor:expr, |$mechanism:ident| $body:expr) => {
        match $floor {
            Floor::Ire($mechanism) => $body,
            Floor::Market($mechanism) => $body,
        }
    };
}

impl Floor {
    pub fn new(rules: &Rules, members: usize) -> Self {
        match rules.mechanism {
            Mechanism::Market => Self::Market(Box::new(market::Market::new(members, rules.secret))),
            _ => Self::Ire(Box::new(ire::Exchange::new(members, rules.secret, rules.single_sweep))),
        }
    }

    pub fn round(&self) -> u32 {
        either!(self, |mechanism| mechanism.round())
    }

    pub fn asks(&self, member: Pseudonym) -> bool {
        either!(self, |mechanism| mechanism.asks(member))
    }

    /// For a member that is asked.
    pub fn prompt(&self, member: Pseudonym) -> Prompt {
        either!(self, |mechanism| mechanism.prompt(member))
    }

    /// Checks any answer but a confirmation. `new` are the listings that come with it.
    pub fn vet(&self, member: Pseudonym, answer: &Answer, new: &Bundle, ledger: &Ledger) -> Result<(), Refusal> {
        either!(self, |mechanism| mechanism.vet(member, answer, new, ledger))
    }

    pub fn is_confirming(&self) -> bool {
        either!(self, |mechanism| mechanism.is_confirming())
    }

    /// The deal that a member is being asked to confirm.
    pub fn proposed(&self, member: Pseudonym) -> Option<Deal> {
        if let Some(Prompt::Confirm { deal, .. }) = self.is_confirming().then(|| self.prompt(member)) {
            Some(deal)
        } else {
            None
        }
    }

    pub fn record(&mut self, member: Pseudonym, answer: &Answer) {
        either!(self, |mechanism| mechanism.record(member, answer));
    }

    pub fn decide(&mut self, situation: &Situation) -> Result<Ruling, SolverError> {
        either!(self, |mechanism| mechanism.decide(situation))
    }

    pub fn apply(&mut self, next: &Move) -> Result<(), &'static str> {
        match (self, next) {
            (Self::Ire(exchange), Move::Ire(next)) => exchange.apply(next),
            (Self::Market(market), Move::Market(next)) => market.apply(next),
            _ => return Err("a ruling belongs to another mechanism"),
        }
        Ok(())
    }
}
