//! The two rival auctions, on instances worked out by arithmetic.

use haulswap_simulator::{Mechanism, Settings};
use haulswap_tests::alliances::{plain, read};
use haulswap_tests::promises::{gain, hauliers};

use crate::line::{alliance, carrier, each, far_request, request, ring, simulate};

#[test]
fn sra_sells_to_the_best_bidder_at_the_second_price() {
    // W earns 240 and costs west 200, east 20 and middle 80: marginal profits of 40, 220 and 160. East wins at the
    // price of 160, so west keeps 160 and east has 240 - 160 - 20 = 60. Nobody then beats east's floor of 220.
    let west = carrier("west", 0, &[request("W", 90, 100, 240)]);
    let result = simulate(&alliance([west, carrier("middle", 60, &[]), carrier("east", 100, &[])]), Mechanism::Sra);
    assert_eq!((hauliers(&result)["W"], each(&result, "profit")), ("east", vec![160.0, 0.0, 60.0]));
}

#[test]
fn sra_sells_to_a_lone_bidder_at_the_floor() {
    assert_eq!(each(&simulate(&far_request(240, 100), Mechanism::Sra), "profit"), [40.0, 180.0]);
}

#[test]
fn sra_tries_the_next_request_after_a_failure() {
    // Dropping L saves 20 of its revenue of 21, so it is put up first, and would cost east 220. W follows and sells.
    let west = carrier("west", 0, &[request("L", -5, -10, 21), request("W", 90, 100, 240)]);
    let result = simulate(&alliance([west, carrier("east", 100, &[])]), Mechanism::Sra);
    assert_eq!(hauliers(&result), [("L", "west"), ("W", "east")].into());
    assert_eq!(result["carriers"][0]["trades"][0]["round"], 2);
}

#[test]
fn ca_reallocates_the_pool_and_shares_the_gain_equally() {
    // All three requests enter the pool. Passing them round cuts the cost from 840 to 60, so each carrier adds 260 to
    // its 280, 280 or 100. The first two save 200 and receive 60; the third saves 380 and pays 120.
    let result = simulate(&ring(), Mechanism::Ca);
    assert_eq!(each(&result, "profit"), [540.0, 540.0, 360.0]);
    assert_eq!(each(&result, "transfers"), [60.0, 60.0, -120.0]);
    assert_eq!(gain(&simulate(&ring(), Mechanism::Sra)), 0);
}

#[test]
fn ca_refuses_more_carriers_than_it_can_value_subsets_for() {
    let error = haulswap_simulator::simulate(&read(&plain(0, 11, 1)), &Settings::new(Mechanism::Ca)).unwrap_err();
    assert!(error.is_bad_input() && error.to_string().contains("at most 10 carriers"), "{error}");
}
