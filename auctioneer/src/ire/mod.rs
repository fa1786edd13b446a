//! The auctioneer's side of the iterative request exchange. A round is offers, then demands, then confirmations.

pub(crate) mod winners;

use std::collections::BTreeMap;
use std::sync::Arc;

use haulswap_common::exchange::{Bundle, Deal, Offer, Pick, Pseudonym, Stall};
use haulswap_common::messages::{Answer, Prompt, Refusal, Standing};
use haulswap_common::mip::SolverError;
use haulswap_common::secret::Secret;
use serde::{Deserialize, Serialize};

use self::winners::{Demand, winners};
use crate::machine::confirmations::{Confirmations, Proposal, Reply};
use crate::machine::ledger::{Ledger, insist};
use crate::machine::mechanism::{self, Ruling, Situation};

/// The step that comes next.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) enum Move {
    /// Begins a round.
    Offer {
        traded: bool,
        new_sweep: bool,
    },
    Demand,
    Confirm(Outcome),
}

/// A solved winner determination, with what sellers have said about earlier solutions of this round.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Outcome {
    buyers: Vec<Pseudonym>,
    /// Sellers that declined several bundles together, and may sell only one.
    limited: Vec<Pseudonym>,
    /// Sellers that were silent, or declined a single bundle.
    withdrawn: Vec<Pseudonym>,
}

/// Vectors are by member.
#[derive(Debug)]
pub(crate) struct Exchange {
    secret: Secret,
    single_sweep: bool,
    round: u32,
    sweep: u32,
    sweep_traded: bool,
    last_sweep_traded: bool,
    step: Move,
    stalls: Vec<Option<Arc<Stall>>>,
    demands: Vec<Vec<Pick>>,
    standings: Vec<Standing>,
    drew_demand: Vec<bool>,
    confirmations: Confirmations,
}

impl Exchange {
    pub fn new(members: usize, secret: Secret, single_sweep: bool) -> Self {
        Self {
            secret,
            single_sweep,
            round: 1,
            sweep: 1,
            sweep_traded: false,
            last_sweep_traded: false,
            step: Move::Offer { traded: false, new_sweep: true },
            stalls: vec![None; members],
            demands: vec![Vec::new(); members],
            standings: vec![Standing::Selling; members],
            drew_demand: vec![false; members],
            confirmations: Confirmations::default(),
        }
    }

    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn is_confirming(&self) -> bool {
        matches!(self.step, Move::Confirm(_))
    }

    pub fn asks(&self, member: Pseudonym) -> bool {
        match self.step {
            Move::Offer { .. } => true,
            Move::Demand => self.stalls_for(member).next().is_some(),
            Move::Confirm(_) => self.confirmations.asks(member),
        }
    }

    pub fn prompt(&self, member: Pseudonym) -> Prompt {
        let Self { sweep, last_sweep_traded, .. } = *self;
        match self.step {
            Move::Offer { .. } => {
                Prompt::Offer { sweep, last_sweep_traded, drew_demand: self.drew_demand[member.index()] }
            }
            Move::Demand => Prompt::Demand { stalls: self.stalls_for(member).cloned().collect() },
            Move::Confirm(_) => self.confirmations.prompt(member),
        }
    }

    pub fn vet(&self, member: Pseudonym, answer: &Answer, new: &Bundle, ledger: &Ledger) -> Result<(), Refusal> {
        match (&self.step, answer) {
            (Move::Offer { .. }, Answer::Offers { offers, .. }) => {
                let mut offered = offers.iter().flat_map(|offer| offer.bundle.iter());
                insist(
                    offered.all(|id| new.contains(id) || ledger.holder(id) == Some(member)),
                    "a seller offers only requests that it holds",
                )
            }
            (Move::Demand, Answer::Demand(picks)) => {
                insist(
                    picks.iter().all(|&pick| pick.seller != member && self.offer(pick).is_some()),
                    "a demand names an unknown bundle",
                )?;
                let mut sellers: Vec<Pseudonym> = picks.iter().map(|pick| pick.seller).collect();
                sellers.sort_unstable();
                insist(sellers.is_sorted_by(|a, b| a < b), "a demand has at most one bundle of each seller")
            }
            _ => insist(false, "the answer does not fit the call"),
        }
    }

    pub fn record(&mut self, member: Pseudonym, answer: &Answer) {
        match answer {
            Answer::Offers { offers, standing, .. } => {
                self.stalls[member.index()] =
                    (!offers.is_empty()).then(|| Arc::new(Stall { seller: member, offers: offers.clone() }));
                self.standings[member.index()] = *standing;
            }
            Answer::Demand(picks) => self.demands[member.index()].clone_from(picks),
            _ => self.confirmations.record(member, answer),
        }
    }

    pub fn decide(&self, situation: &Situation) -> Result<Ruling, SolverError> {
        let go = |next| Ruling { commit: Vec::new(), next: Some(mechanism::Move::Ire(next)) };
        let out_of_time = situation.time_left.is_some_and(|left| left.is_zero());
        let mut outcome = match &self.step {
            Move::Offer { .. } if self.stalls.len() < 2 || self.all_reach(Standing::Done, situation) => {
                return Ok(Ruling { commit: Vec::new(), next: None });
            }
            Move::Offer { .. } if self.stalls.iter().any(Option::is_some) && !out_of_time => {
                return Ok(go(Move::Demand));
            }
            Move::Confirm(outcome) if self.confirmations.holdouts().next().is_none() => {
                let purchases = outcome.buyers.iter().map(|&buyer| (buyer, self.purchase(buyer)));
                return Ok(self.end_round(self.confirmations.deals().chain(purchases).collect(), situation));
            }
            Move::Confirm(outcome) => self.heed_holdouts(outcome),
            _ => Outcome::default(),
        };
        outcome.buyers = if out_of_time { Vec::new() } else { self.solve(&outcome)? };
        Ok(if outcome.buyers.is_empty() { self.end_round(Vec::new(), situation) } else { go(Move::Confirm(outcome)) })
    }

    pub fn apply(&mut self, next: &Move) {
        match next {
            Move::Offer { traded, new_sweep } => {
                self.drew_demand.fill(false);
                for pick in self.demands.iter_mut().flat_map(std::mem::take) {
                    self.drew_demand[pick.seller.index()] = true;
                }
                self.round += 1;
                self.stalls.fill(None);
                self.confirmations = Confirmations::default();
                self.sweep_traded |= traded;
                if *new_sweep {
                    self.sweep += 1;
                    self.last_sweep_traded = std::mem::take(&mut self.sweep_traded);
                    self.standings.fill(Standing::Selling);
                }
            }
            Move::Demand => {}
            Move::Confirm(outcome) => {
                let sales = self.sales(&outcome.buyers);
                self.confirmations.propose(sales);
            }
        }
        self.step = next.clone();
    }

    fn stalls_for(&self, buyer: Pseudonym) -> impl Iterator<Item = &Arc<Stall>> {
        self.stalls.iter().flatten().filter(move |stall| stall.seller != buyer)
    }

    fn offer(&self, pick: Pick) -> Option<&Offer> {
        self.stalls.get(pick.seller.index())?.as_ref()?.offers.get(pick.offer as usize)
    }

    fn picked(&self, buyer: Pseudonym) -> impl Iterator<Item = (Pick, &Offer)> {
        self.demands[buyer.index()].iter().filter_map(|&pick| Some((pick, self.offer(pick)?)))
    }

    fn all_reach(&self, standing: Standing, situation: &Situation) -> bool {
        self.standings.iter().zip(&situation.absent).all(|(reached, &absent)| absent || *reached >= standing)
    }

    /// The stopping rule. A sweep ends with a round without trade in which every margin has passed 1.
    fn end_round(&self, commit: Vec<(Pseudonym, Deal)>, situation: &Situation) -> Ruling {
        let traded = !commit.is_empty();
        let new_sweep = !traded && self.all_reach(Standing::SweepFinished, situation);
        let closes = situation.last_round || (new_sweep && self.single_sweep);
        Ruling { commit, next: (!closes).then_some(mechanism::Move::Ire(Move::Offer { traded, new_sweep })) }
    }

    /// Every holdout ends up with less to sell, so a round solves again only so often.
    fn heed_holdouts(&self, outcome: &Outcome) -> Outcome {
        let mut outcome = outcome.clone();
        for (seller, proposal, reply) in self.confirmations.holdouts() {
            let too_many = reply == Reply::Declined && proposal.parts.len() > 1;
            if too_many { outcome.limited.push(seller) } else { outcome.withdrawn.push(seller) }
        }
        outcome
    }

    fn solve(&self, outcome: &Outcome) -> Result<Vec<Pseudonym>, SolverError> {
        let demand = |buyer: Pseudonym| Demand {
            buyer,
            bundles: self.picked(buyer).map(|(pick, offer)| (pick.seller, &offer.bundle)).collect(),
            luck: self.secret.fraction("tie", u64::from(self.round) << 32 | u64::from(buyer.0)),
        };
        let buyers =
            (0..self.demands.len() as u32).map(Pseudonym).filter(|buyer| !self.demands[buyer.index()].is_empty());
        let open = |demand: &Demand| demand.bundles.iter().all(|(seller, _)| !outcome.withdrawn.contains(seller));
        winners(&buyers.map(demand).filter(open).collect::<Vec<_>>(), &outcome.limited)
    }

    fn purchase(&self, buyer: Pseudonym) -> Deal {
        Deal {
            give: Bundle::default(),
            take: self.picked(buyer).flat_map(|(_, offer)| offer.bundle.iter()).collect(),
            receives: self.picked(buyer).map(|(_, offer)| offer.payment).sum(),
        }
    }

    fn sales(&self, buyers: &[Pseudonym]) -> Vec<(Pseudonym, Proposal)> {
        let mut sold: BTreeMap<Pseudonym, BTreeMap<u32, &Offer>> = BTreeMap::new();
        for (pick, offer) in buyers.iter().flat_map(|&buyer| self.picked(buyer)) {
            sold.entry(pick.seller).or_default().insert(pick.offer, offer);
        }
        let proposal = |offers: BTreeMap<u32, &Offer>| {
            let give = offers.values().flat_map(|offer| offer.bundle.iter()).collect();
            let deal =
                Deal { give, take: Bundle::default(), receives: offers.values().map(|offer| -offer.payment).sum() };
            Proposal { deal, parts: offers.into_keys().collect() }
        };
        sold.into_iter().map(|(seller, offers)| (seller, proposal(offers))).collect()
    }
}
