//! Members that stop answering.

use std::time::Duration;

use haulswap_auctioneer::Mechanism;
use haulswap_common::messages::{Call, Prompt};
use haulswap_tests::auction::{NEVER, Server, agent, config, gather, options};
use haulswap_tests::client::Client;
use haulswap_tests::promises::{assert_promises, gain, hauliers};

use crate::exchange_rules::{awards, dealer, taken};
use crate::line::far_request;
use crate::table::{Member, result, sit};

#[test]
fn a_silent_member_is_waited_for_in_three_rounds_and_the_others_trade() {
    for mechanism in [Mechanism::Ire, Mechanism::Market] {
        let scenario = far_request(240, 100);
        let mut members = [Member::agent(&scenario, 0), Member::agent(&scenario, 1), Member::scripted(0, |_| None)];
        let waited = sit(config(3, mechanism), &mut members);
        assert_promises(&scenario, &result(&members));
        assert_eq!(hauliers(&result(&members))["W"], "east", "{mechanism}");
        // One step, which is a third of a round's time, in each of at most three rounds.
        assert!(waited >= NEVER / 3 && waited <= NEVER, "{mechanism} waited {waited:?}");
    }
}

#[test]
fn a_silent_seller_loses_its_sale_and_other_trades_of_the_round_stand() {
    let mut seller = dealer(&[&[1]], &[]);
    let silent = move |call: &Call| seller(call).filter(|_| !matches!(call.prompt, Prompt::Confirm { .. }));
    let mut members = [
        Member::scripted(0, silent),
        Member::scripted(1, dealer(&[], &[&[1]])),
        Member::scripted(2, dealer(&[&[2]], &[])),
        Member::scripted(3, dealer(&[], &[&[2]])),
    ];
    assert_eq!(sit(config(4, Mechanism::Ire), &mut members), NEVER / 3);
    assert_eq!(members.each_ref().map(|member| awards(&member.calls()).len()), [0, 0, 1, 1]);
    assert_eq!(taken(&members[3].calls()), [2]);
}

#[test]
fn a_seller_that_vanishes_after_confirming_does_not_strand_its_buyer() {
    let mut seller = dealer(&[&[1]], &[]);
    let vanishing = move |call: &Call| seller(call).filter(|_| call.round == 1);
    let mut members = [Member::scripted(0, vanishing), Member::scripted(1, dealer(&[], &[&[1]]))];
    sit(config(2, Mechanism::Ire), &mut members);
    let Prompt::Closed(statement) = &members[1].calls().pop().unwrap().prompt else { panic!("no close") };
    assert_eq!(statement.handovers[0].papers.order_id, "order 1");
}

#[test]
fn an_auction_opens_at_its_joining_deadline_with_those_present() {
    let scenario = far_request(240, 100);
    let mut members = [0, 1].map(|index| Member::agent(&scenario, index));
    assert_eq!(sit(config(3, Mechanism::Ire), &mut members), NEVER);
    assert_eq!(gain(&result(&members)), 18_000);
}

/// On a slow machine the agents may miss these short deadlines too, so only the promises are certain.
#[tokio::test]
async fn an_auction_over_grpc_closes_despite_a_silent_member() {
    let (scenario, mut config) = (far_request(240, 100), config(3, Mechanism::Ire));
    (config.round_timeout, config.max_rounds) = (Duration::from_millis(600), 20);
    let server = Server::start(config).await;
    let mut silent = Client::join(&server.url(), "silent").await;
    let result = gather([0, 1].map(|index| agent(&scenario, index, options(&server.url())))).await;
    assert_promises(&scenario, &result);
    assert!(matches!(silent.call().await.prompt, Prompt::Closed(statement) if statement == Default::default()));
}
