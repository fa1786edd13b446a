//! Odd but valid alliances, under every mechanism.

use haulswap_simulator::Mechanism;
use haulswap_tests::promises::{gain, hauliers};
use serde_json::json;

use crate::line::{MECHANISMS, alliance, carrier, each, far_request, request, simulate};

#[test]
fn one_carrier_keeps_the_plan_that_it_made_alone() {
    let scenario = alliance([carrier("only", 0, &[request("A", 10, 20, 100)])]);
    for mechanism in MECHANISMS {
        assert_eq!(each(&simulate(&scenario, mechanism), "profit"), [60.0], "{mechanism}");
    }
}

#[test]
fn an_alliance_without_requests_earns_nothing() {
    let scenario = alliance([carrier("west", 0, &[]), carrier("east", 100, &[])]);
    for mechanism in MECHANISMS {
        assert_eq!(each(&simulate(&scenario, mechanism), "profit"), [0.0, 0.0], "{mechanism}");
    }
}

#[test]
fn a_carrier_without_requests_hauls_for_others() {
    for &mechanism in &MECHANISMS[1..] {
        let result = simulate(&far_request(240, 100), mechanism);
        assert_eq!((hauliers(&result)["W"], gain(&result)), ("east", 18_000), "{mechanism}");
    }
}

#[test]
fn a_carrier_without_vehicles_sells_what_it_would_forfeit() {
    let mut scenario = far_request(240, 100);
    scenario["carriers"][0]["vehicles"] = json!([]);
    assert_eq!(each(&simulate(&scenario, Mechanism::Alone), "profit"), [0.0, 0.0]);
    for &mechanism in &MECHANISMS[1..] {
        assert_eq!(gain(&simulate(&scenario, mechanism)), 22_000, "{mechanism}");
    }
}

#[test]
fn carriers_may_share_depots_addresses_and_order_ids() {
    // One truck does for both, which saves a trip of 40.
    let scenario = alliance(["one", "other"].map(|name| carrier(name, 0, &[request("1", 10, 20, 100)])));
    for &mechanism in &MECHANISMS[1..] {
        assert_eq!(gain(&simulate(&scenario, mechanism)), 4_000, "{mechanism}");
    }
}

#[test]
fn a_stop_may_lie_at_the_depot_and_a_request_may_go_nowhere() {
    let requests = [request("out", 0, 30, 50), request("home", 30, 0, 50), request("nowhere", 0, 0, 5)];
    let scenario = alliance([carrier("west", 0, &requests), carrier("east", 500, &[])]);
    for mechanism in MECHANISMS {
        assert_eq!(each(&simulate(&scenario, mechanism), "profit"), [45.0, 0.0], "{mechanism}");
    }
}

#[test]
fn a_request_that_no_vehicle_can_serve_is_reported_and_the_rest_still_trades() {
    let mut heavy = request("heavy", 10, 20, 900);
    heavy["load"] = 11.into();
    let scenario = alliance([carrier("west", 0, &[heavy, request("W", 90, 100, 240)]), carrier("east", 100, &[])]);
    for mechanism in MECHANISMS {
        let result = simulate(&scenario, mechanism);
        let unserved = &result["carriers"][0]["unserved"];
        assert_eq!([&unserved[0]["request"], &unserved[0]["reason"]], ["heavy", "too_large"], "{mechanism}");
        assert_eq!(result["total_profit"], if mechanism == Mechanism::Alone { 40.0 } else { 220.0 }, "{mechanism}");
    }
}

#[test]
fn a_request_that_is_a_short_cut_for_another_is_not_sold_without_it() {
    // West reaches places 3 and 4 in time only by way of its request from 1 to 2, which east could haul for less.
    let way = |from: usize, to: usize| match (from, to) {
        _ if from == to => Some(0),
        (0, 1) => Some(50),
        (1, 2) | (2, 3) | (3, 4) | (4, 0) | (5, 1) | (2, 5) => Some(1),
        (0, 3) => Some(10),
        _ => None,
    };
    let table = |slow| {
        let entry = move |from, to| if (from, to) == (0, 3) { Some(slow) } else { way(from, to) };
        (0..6).map(|from| (0..6).map(|to| entry(from, to)).collect::<Vec<_>>()).collect::<Vec<_>>()
    };
    let member = |name: &str, depot: u32, requests| json!({"name": name, "vehicles": [{"name": "truck", "depot": {"place": depot}, "capacity": 5}], "requests": requests});
    let requests = json!([
        {"id": "bridge", "pickup": {"place": 1}, "delivery": {"place": 2}, "load": 1, "revenue": 20},
        {"id": "beyond", "pickup": {"place": 3, "window": [0, 60]}, "delivery": {"place": 4}, "load": 1, "revenue": 80},
    ]);
    let travel = json!({"kind": "matrix", "durations": table(100), "distances": table(10)});
    let carriers = [member("west", 0, requests), member("east", 5, json!([]))];
    let scenario = json!({"version": 1, "travel": travel, "carriers": carriers});
    for mechanism in MECHANISMS {
        assert_eq!(hauliers(&simulate(&scenario, mechanism)), [("beyond", "west"), ("bridge", "west")].into());
    }
}
