//! The auctioneer's live page, over plain HTTP.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};

use haulswap_tests::alliances::items;
use haulswap_tests::auction::{agent, gather, options};
use haulswap_tests::programs::{Process, program, run};
use serde_json::Value;
use tempfile::TempDir;

use crate::cases::{SCRIPT, hostile};
use crate::written::{column, rows};

/// A running `auctioneer serve` with the default `--web`.
pub struct Serving {
    pub web: String,
    pub url: String,
    _process: Process,
    _state: TempDir,
}

fn serve(state: &TempDir, members: usize) -> std::process::Command {
    let mut command = program("auctioneer");
    command.args(["serve", "--listen", "127.0.0.1:0", "--seed", "1", "--round-timeout", "3000"]);
    command.args(["--expect", &members.to_string(), "--state"]).arg(state.path());
    command
}

impl Serving {
    pub fn start(members: usize, arguments: &[&str]) -> Self {
        let state = TempDir::new().unwrap();
        let mut process = Process::start(serve(&state, members).args(arguments));
        let line = process.wait_for("the live page is at");
        let web = line.split_once("http://").unwrap().1.split_once('/').unwrap().0.to_owned();
        Self { web, url: format!("http://{}", process.address()), _process: process, _state: state }
    }

    /// Takes all of a scenario's carriers through an auction, and returns the alliance's result.
    pub fn trade(&self, scenario: &Value) -> Value {
        let agents = (0..items(&scenario["carriers"]).len()).map(|index| agent(scenario, index, options(&self.url)));
        tokio::runtime::Runtime::new().unwrap().block_on(gather(agents))
    }

    /// The status code and the body.
    fn ask(&self, method: &str, path: &str, host: &str) -> (u16, String) {
        let (mut stream, mut response) = (TcpStream::connect(&self.web).unwrap(), String::new());
        let request = format!("{method} {path} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n");
        stream.write_all(request.as_bytes()).unwrap();
        stream.read_to_string(&mut response).unwrap();
        (response[9..12].parse().unwrap(), response.split_once("\r\n\r\n").unwrap().1.to_owned())
    }

    fn get(&self, path: &str) -> String {
        let (code, body) = self.ask("GET", path, &self.web);
        assert_eq!(code, 200, "{body}");
        body
    }
}

#[test]
fn auctioneers_on_one_machine_each_get_a_page_on_loopback() {
    let both = [Serving::start(2, &[]), Serving::start(2, &[])];
    assert_ne!(both[0].web, both[1].web);
    for serving in &both {
        assert!(serving.web.starts_with("127.0.0.1:"));
        assert!(serving.get("/").contains("Nobody has joined yet"));
    }
}

#[test]
fn the_page_can_be_turned_off() {
    let state = TempDir::new().unwrap();
    let mut process = Process::start(serve(&state, 2).args(["--web", "off"]));
    process.address();
    process.child.kill().unwrap();
    assert!(!process.wait().stderr.contains("serving HTTP"));
}

#[test]
fn a_chosen_address_that_is_taken_is_an_error() {
    let (state, taken) = (TempDir::new().unwrap(), TcpListener::bind("127.0.0.1:0").unwrap());
    let finished = run(serve(&state, 2).args(["--web", &taken.local_addr().unwrap().to_string()]));
    assert_eq!(finished.code, Some(1));
    assert!(finished.stderr.contains("choose another --web"), "{}", finished.stderr);
}

#[test]
fn the_page_only_reads_and_only_under_a_local_name() {
    let serving = Serving::start(2, &[]);
    assert_eq!(serving.ask("POST", "/", &serving.web).0, 405);
    for path in ["/", "/statement.csv", "/members/00"] {
        let codes = ["localhost:1", "[::1]:1", "rebound.example"].map(|host| serving.ask("GET", path, host).0);
        assert_eq!(codes, [200, 200, 403]);
    }
    assert_eq!(serving.ask("GET", "/health", "monitor.example").0, 200);
}

#[test]
fn statements_match_the_members_own_results_and_hold_names_as_text() {
    let serving = Serving::start(2, &[]);
    let result = serving.trade(&hostile());
    let transfers = result["carriers"][0]["transfers"].as_f64().unwrap();
    assert_ne!(transfers, 0.0);

    let totals: Vec<_> =
        rows(&serving.get("/statement.csv")).into_iter().filter(|row| row["entry"] == "total").collect();
    assert_eq!(column(&totals, "member"), [SCRIPT, "'=../../up"]);
    assert_eq!(column(&totals, "received"), [format!("{transfers:.2}"), format!("{:.2}", -transfers)]);
    let overview = serving.get("/");
    let link = overview.split('"').find(|part| part.starts_with("/members/")).unwrap();
    for page in [&overview, &serving.get(link)] {
        assert!(page.contains(&format!("{:.2}", transfers.abs())) && page.contains("&lt;script&gt;"), "{page}");
        // Order ids and notes are for the final holder alone.
        assert!(![SCRIPT, "SUM(A1)", "onerror"].iter().any(|text| page.contains(text)), "{page}");
    }
}
