//! Runs a whole alliance on one machine, under any mechanism, and the tools round that.

mod alliance;
mod baselines;
mod check;
mod compare;
mod exchange;
mod generate;
mod import;
mod planners;
mod settings;

pub use check::{Verdict, check};
pub use compare::{Comparison, Contender, compare};
pub use generate::{Family, generate};
pub use haulswap_carrier_agent::{Outcome, Report, Scenario};
pub use import::import;
pub use settings::{Mechanism, Settings};

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error(transparent)]
    Input(#[from] haulswap_carrier_agent::scenario::InputError),
    #[error(transparent)]
    Agent(#[from] haulswap_carrier_agent::Error),
    #[error(transparent)]
    Auctioneer(#[from] haulswap_auctioneer::Error),
    #[error(transparent)]
    Solver(#[from] haulswap_common::mip::SolverError),
    #[error(transparent)]
    System(#[from] std::io::Error),
    #[error("the result breaks {0} rules")]
    Violations(usize),
}

impl Error {
    pub fn is_bad_input(&self) -> bool {
        matches!(self, Self::Input(error) if !error.outage)
            || matches!(self, Self::Agent(error) if error.is_bad_input())
    }
}

/// Runs the alliance. `ire` and `market` go through a real auctioneer and agents, over gRPC on loopback.
///
/// It blocks, and starts a runtime of its own; from async code, call it on a blocking thread.
pub fn simulate(scenario: &Scenario, settings: &Settings) -> Result<Outcome, Error> {
    match settings.mechanism {
        Mechanism::Ire | Mechanism::Market => exchange::run(scenario, settings),
        Mechanism::Alone => planners::alone(scenario, settings),
        Mechanism::Central => planners::central(scenario, settings),
        Mechanism::Sra | Mechanism::Ca => baselines::run(scenario, settings),
    }
}
