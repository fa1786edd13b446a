//! The protocol without this project's Rust: the example agent in Python trades with a real one.

use std::process::Command;

use haulswap_tests::alliances::own_file;
use haulswap_tests::programs::{Process, run, write};
use haulswap_tests::promises::{cents, hauliers};
use serde_json::{Value, json};

use crate::site::{Site, repository, tools};

/// Its one request lies on the doorstep of a depot at `far`, and earns 250.
fn carrier(name: &str, depot: i32, far: i32) -> Value {
    let (pickup, delivery) = (json!({"x": far, "y": 0}), json!({"x": far, "y": 5}));
    json!({
        "name": name,
        "vehicles": [{"name": "truck", "depot": {"x": depot, "y": 0}, "capacity": 10}],
        "requests": [{"id": format!("{name}-1"), "pickup": pickup, "delivery": delivery, "load": 1, "revenue": 250}],
    })
}

#[test]
fn the_python_agent_sells_and_buys_over_mutual_tls() {
    let carriers = [carrier("carrier0", 0, 100), carrier("python", 100, 0)];
    let site = Site::of(json!({"version": 1, "travel": {"kind": "euclidean"}, "carriers": carriers}));
    let python = || {
        let mut command = Command::new(tools().join("python"));
        command.current_dir(&site.directory).env("PYTHONPATH", site.directory.path());
        // gRPC would send even a loopback call through a proxy that the environment names.
        command.env("no_grpc_proxy", "127.0.0.1");
        command
    };
    let generate = ["-m", "grpc_tools.protoc", "--python_out=.", "--grpc_python_out=.", "haulswap/v1/auction.proto"];
    run(python().args(generate).arg("-I").arg(repository().join("proto"))).text();

    site.enroll("carrier0");
    let (credentials, _auctioneer) = (site.enroll("python"), site.serve(&[]));
    let rust = Process::start(&mut site.agent(0));
    let file = write(site.directory.path(), "python.json", own_file(&site.scenario, 1));
    let mut agent = python();
    agent.arg(repository().join("examples/python/agent.py")).arg(file);
    let theirs = run(agent.arg(format!("127.0.0.1:{}", site.port)).arg("--credentials").arg(credentials)).json();
    let ours = rust.wait().json();

    assert_eq!(theirs["hauls"], json!(["carrier0/carrier0-1"]));
    assert_eq!(hauliers(&ours).into_keys().collect::<Vec<_>>(), ["python-1"]);
    assert_eq!(cents(&theirs["transfers"]), -cents(&ours["carriers"][0]["transfers"]));
    for books in [&theirs, &ours["carriers"][0]] {
        assert!(cents(&books["profit"]) > cents(&books["profit_alone"]), "{books}");
    }
}
