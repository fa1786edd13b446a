//! Runs an auctioneer and one agent for each carrier inside one program, and writes each carrier's report.
//!
//!     cargo run --release --example in_process -- examples/alliance.json out
//!
//! `haulswap_simulator::simulate` does the trading in one call. This shows the parts, for a program that embeds one.

use std::error::Error;
use std::path::Path;

use haulswap_auctioneer::{Auctioneer, Config};
use haulswap_carrier_agent::{Options, Report, Scenario};
use haulswap_common::program::file_name;
use tokio::net::TcpListener;

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments = std::env::args().skip(1);
    let alliance = Scenario::read(arguments.next().as_deref().unwrap_or("examples/alliance.json"))?;
    let out = arguments.next().unwrap_or_else(|| "out".into());

    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    let auctioneer = Auctioneer::open(Config::new(alliance.carriers.len())).await?;
    let serving = tokio::spawn(auctioneer.serve(listener, std::future::pending()));

    let mut agents = Vec::new();
    for (index, carrier) in alliance.carriers.iter().enumerate() {
        // An agent is given its own carrier's data, and no other's.
        let own = alliance.only(index);
        let report = Report::create(Path::new(&out).join(file_name(&carrier.name)))?;
        agents.push((tokio::spawn(haulswap_carrier_agent::run(own.clone(), Options::new(&url))), own, report));
    }
    for (agent, own, report) in agents {
        let outcome = agent.await??;
        let (name, gain) = (&own.carriers[0].name, outcome.total_profit - outcome.total_profit_alone);
        println!("{name} gains {gain:.2}: {}", report.write(&own, &outcome)?.display());
    }
    println!("{}", serving.await??);
    Ok(())
}
