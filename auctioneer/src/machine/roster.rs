//! The members of an auction, and which of them are still waited for.

use haulswap_common::exchange::Pseudonym;
use haulswap_common::messages::{Refusal, Ticket};

/// A member that misses this many rounds in a row is not waited for until it is heard from again.
const MISSES_ALLOWED: u32 = 3;

#[derive(Debug)]
pub(super) struct Member {
    pub name: String,
    pub ticket: Ticket,
    /// Whether the current step calls on it.
    pub asked: bool,
    pub answered: bool,
    /// Whether it has let a deadline pass in this round, and whether it has met one.
    silent: bool,
    punctual: bool,
    misses: u32,
    /// Whether it has been heard from since it last let a deadline pass.
    heard: bool,
}

impl Member {
    pub fn new(name: String, ticket: Ticket) -> Self {
        Self { name, ticket, asked: false, answered: false, silent: false, punctual: false, misses: 0, heard: true }
    }

    pub fn is_absent(&self) -> bool {
        self.misses >= MISSES_ALLOWED
    }

    pub fn is_awaited(&self) -> bool {
        self.asked && !self.answered && !self.silent && (self.heard || !self.is_absent())
    }

    /// Any sign of life, even a late answer, earns an absent member one more wait.
    pub fn hear(&mut self) {
        self.heard = true;
    }

    pub fn end_step(&mut self, round_ends: bool) {
        if self.asked && !self.answered && !self.silent {
            (self.silent, self.heard) = (true, false);
            self.misses = self.misses.saturating_add(1);
        }
        self.punctual |= std::mem::take(&mut self.answered);
        if round_ends {
            if self.punctual && !self.silent {
                self.misses = 0;
            }
            (self.silent, self.punctual) = (false, false);
        }
    }
}

/// Finds the seat of `ticket` among names and tickets. Under TLS, the seat must also be `identity`'s.
pub(super) fn find_seat<'a>(
    seats: impl Iterator<Item = (&'a str, Ticket)>,
    ticket: Ticket,
    identity: Option<&str>,
) -> Result<Pseudonym, Refusal> {
    match seats.zip(0..).find(|((_, held), _)| *held == ticket) {
        None => Err(Refusal::UnknownSeat),
        Some(((name, _), _)) if identity.is_some_and(|identity| identity != name) => {
            Err(Refusal::Forbidden("this seat belongs to another member".into()))
        }
        Some((_, index)) => Ok(Pseudonym(index)),
    }
}
