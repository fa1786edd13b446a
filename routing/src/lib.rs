//! The selective pickup-and-delivery problem with time windows: an exact solver for small inputs, a
//! ruin-and-recreate search for the rest, and a checker that shares no logic with either.

pub mod check;
mod exact;
mod partition;
mod plan;
mod problem;
mod reason;
mod search;
mod solve;
mod timing;
mod travel;

pub use exact::{CostTable, Enumeration};
pub use partition::Partition;
pub use plan::{Action, Plan, Route, Visit};
pub use problem::{Duty, End, Misfit, Problem, Request, Vehicle, Want};
pub use reason::{Reason, reasons};
pub use search::{Amendment, Quoter, Refinement};
pub use solve::{Effort, Solved, solve};
pub use travel::{Leg, Matrix, Travel};
