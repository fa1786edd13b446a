//! The auctioneer's side of the price-guided exchange: column generation whose pricing problems stay with the
//! carriers. Members enter and say what they watch; passes improve one allocation; at the end it is settled.

mod exchanges;
mod excursion;
mod model;
mod neighbourhood;
mod pass;
mod planner;
mod pool;
mod settlement;
mod tuning;
mod volume;

use std::collections::BTreeMap;
use std::sync::Arc;

use haulswap_common::exchange::{Bundle, Pseudonym};
use haulswap_common::market::{Board, Entry};
use haulswap_common::messages::{Answer, Prompt, Refusal};
use haulswap_common::mip::SolverError;
use haulswap_common::secret::Secret;
use serde::{Deserialize, Serialize};

use self::pass::Change;
use self::planner::Planner;
use self::pool::{Key, Pool, Quote};
use crate::machine::confirmations::Confirmations;
use crate::machine::ledger::{Ledger, insist};
use crate::machine::mechanism::{self, Ruling, Situation};

/// The step that comes next, after a change to the allocation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Move {
    /// Present whenever no pass is left under way.
    change: Option<Change>,
    /// Members that have declined a deal or not answered one. Their bids count no more.
    barred: Vec<Pseudonym>,
    step: Step,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
enum Step {
    Enter,
    Watch,
    Bid(BTreeMap<Pseudonym, Board>),
    Confirm,
}

type Allocation = BTreeMap<Key, Arc<Quote>>;

#[derive(Debug)]
pub(crate) struct Market {
    round: u32,
    step: Step,
    /// By member, until the pool is made of them.
    entries: Vec<Entry>,
    pool: Pool,
    /// The best so far. It starts as doing nothing, and can be awarded at any time.
    allocation: Allocation,
    barred: Vec<Pseudonym>,
    confirmations: Confirmations,
    planner: Planner,
}

impl Market {
    pub fn new(members: usize, secret: Secret) -> Self {
        Self {
            round: 1,
            step: Step::Enter,
            entries: vec![Entry::default(); members],
            pool: Pool::default(),
            allocation: Allocation::new(),
            barred: Vec::new(),
            confirmations: Confirmations::default(),
            planner: Planner::new(secret.draw("neighbourhoods", 0)),
        }
    }

    pub fn round(&self) -> u32 {
        self.round
    }

    pub fn is_confirming(&self) -> bool {
        matches!(self.step, Step::Confirm)
    }

    pub fn asks(&self, member: Pseudonym) -> bool {
        match &self.step {
            Step::Enter => true,
            Step::Watch => !self.pool.account(member).limits.is_empty() || !self.pool.account(member).lots.is_empty(),
            Step::Bid(boards) => boards.contains_key(&member),
            Step::Confirm => self.confirmations.asks(member),
        }
    }

    pub fn prompt(&self, member: Pseudonym) -> Prompt {
        match &self.step {
            Step::Enter => Prompt::Enter,
            Step::Watch => Prompt::Watch,
            Step::Bid(boards) => Prompt::Bid(boards[&member].clone()),
            Step::Confirm => self.confirmations.prompt(member),
        }
    }

    pub fn vet(&self, member: Pseudonym, answer: &Answer, new: &Bundle, _: &Ledger) -> Result<(), Refusal> {
        match (&self.step, answer) {
            (Step::Enter, Answer::Enter(entry)) => pool::vet_entry(entry, new),
            (Step::Watch, Answer::Watch(ids)) => {
                let distinct = ids.iter().copied().collect::<Bundle>().len() == ids.len();
                insist(
                    distinct && ids.iter().all(|&id| self.pool.index(id).is_some()),
                    "a member watches only listings, each once",
                )
            }
            (Step::Bid(_), Answer::Bids(bids)) => self.pool.vet(member, bids),
            _ => insist(false, "the answer does not fit the call"),
        }
    }

    pub fn record(&mut self, member: Pseudonym, answer: &Answer) {
        match answer {
            Answer::Enter(entry) => self.entries[member.index()] = entry.clone(),
            Answer::Watch(ids) => {
                self.pool.accounts[member.index()].watched = ids.iter().filter_map(|&id| self.pool.index(id)).collect()
            }
            Answer::Bids(bids) => self.pool.add(member, bids, self.round),
            _ => self.confirmations.record(member, answer),
        }
    }

    pub fn decide(&mut self, situation: &Situation) -> Result<Ruling, SolverError> {
        let go = |next| Ok(Ruling { commit: Vec::new(), next: Some(mechanism::Move::Market(next)) });
        let barred: Vec<Pseudonym> = self.confirmations.holdouts().map(|(member, ..)| member).collect();
        match self.step {
            Step::Enter if self.entries.len() < 2 || self.entries.iter().all(|entry| entry.listings.is_empty()) => {
                Ok(Ruling { commit: Vec::new(), next: None })
            }
            Step::Enter => go(Move { change: None, barred, step: Step::Watch }),
            Step::Confirm if barred.is_empty() => {
                Ok(Ruling { commit: self.confirmations.deals().collect(), next: None })
            }
            _ => {
                let is_barred = |member: Pseudonym| self.barred.contains(&member) || barred.contains(&member);
                let out: Vec<bool> =
                    self.pool.members().map(|member| is_barred(member) || situation.absent[member.index()]).collect();
                let (change, boards) = self.planner.next(&self.pool, &self.allocation, &out, self.round, situation)?;
                let step = boards.map_or(Step::Confirm, |mut boards| {
                    // An absent member that answers is back in.
                    for member in self.pool.members().filter(|&member| out[member.index()] && !is_barred(member)) {
                        boards.insert(
                            member,
                            Board { last_heard: self.pool.account(member).last_heard, ..Board::default() },
                        );
                    }
                    Step::Bid(boards)
                });
                go(Move { change, barred, step })
            }
        }
    }

    pub fn apply(&mut self, Move { change, barred, step }: &Move) {
        self.round += 1;
        self.barred.extend(barred);
        if let Some(change) = change {
            change.apply(&self.pool, &mut self.allocation);
        }
        match step {
            Step::Enter => {}
            Step::Watch => {
                self.pool = Pool::new(std::mem::take(&mut self.entries));
                self.allocation = self.pool.doing_nothing();
            }
            Step::Bid(boards) => {
                self.confirmations = Confirmations::default();
                for (&member, board) in boards {
                    board.favoured.iter().for_each(|&id| self.pool.favour((member, id), self.round));
                }
            }
            Step::Confirm => self.confirmations.propose(settlement::settle(&self.pool, &self.allocation)),
        }
        if change.is_some() {
            self.pool.prune(&self.allocation);
        }
        self.step = step.clone();
    }
}

impl Change {
    fn apply(&self, pool: &Pool, allocation: &mut Allocation) {
        self.dropped.iter().for_each(|key| _ = allocation.remove(key));
        allocation.extend(self.added.iter().filter_map(|&key| Some((key, pool.quote(key)?.clone()))));
    }
}
