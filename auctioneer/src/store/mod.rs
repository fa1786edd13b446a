//! Opening the journal, and the operator's commands that work on it whether or not an auctioneer is serving.

mod postgres;
pub(crate) mod register;

use haulswap_common::journal::{Journal, JournalError, MemoryStore, SqliteStore};

use self::postgres::PostgresStore;
pub use self::register::{enroll, revoke};
use crate::config::State;
use crate::error::Error;
use crate::machine::read_status;
use crate::status::Status;

const FILE: &str = "auctioneer";

/// Opens the journal as its only writer of auctions. `None` means that another auctioneer holds the database, and
/// that this one may stand by.
pub(crate) fn own(state: &State) -> Result<Option<Journal>, JournalError> {
    Ok(match state {
        State::Memory => Some(Journal::new(MemoryStore::default())),
        State::Directory(directory) => Some(Journal::new(SqliteStore::own(directory, FILE)?)),
        State::Postgres(url) => PostgresStore::connect(url)?.lock()?.map(Journal::new),
    })
}

pub(crate) fn visit(state: &State, create: bool) -> Result<Journal, JournalError> {
    Ok(match state {
        State::Memory => Journal::new(MemoryStore::default()),
        State::Directory(directory) => Journal::new(SqliteStore::visit(directory, FILE, create)?),
        State::Postgres(url) => Journal::new(PostgresStore::connect(url)?),
    })
}

/// The stored state of one auction, or of the latest. Blocks.
pub fn status(state: &State, auction: Option<u64>) -> Result<Status, Error> {
    match (read_status(&mut visit(state, false)?, auction)?, auction) {
        (Some(status), _) => Ok(status),
        (None, None) => Ok(Status { auction: 1, ..Status::default() }),
        (None, Some(number)) => {
            Err(Error::usage(format!("there is no auction {number}"), "leave out --auction for the latest"))
        }
    }
}
