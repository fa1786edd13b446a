//! The auctioneer without sockets or clocks: messages and the time go in, replies and stored events come out.
//!
//! Public for fault simulation, and not part of the supported API.

mod archive;
mod auction;
pub(crate) mod confirmations;
mod event;
mod house;
pub(crate) mod ledger;
pub(crate) mod mechanism;
mod roster;

pub(crate) use house::read_status;
pub use house::{Failure, House};

pub use crate::ire::winners::{Demand, winners};
