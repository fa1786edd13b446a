//! An auctioneer that alters its calls, against honest agents.

use haulswap_common::exchange::{Award, Deal};
use haulswap_common::messages::{Call, Prompt};
use haulswap_common::units::Cents;

use super::world::World;
use super::{MECHANISMS, trading_alliance};

fn assert_distrusted(forge: fn(&mut Call), complaint: &str) {
    for mechanism in MECHANISMS {
        let mut world = World::new(trading_alliance(mechanism), mechanism, 0);
        world.forge = forge;
        let fault = world.run().expect_err("an agent objects");
        assert!(fault.contains("cannot be trusted") && fault.contains(complaint), "{mechanism}: {fault}");
    }
}

#[test]
fn an_agent_refuses_an_award_that_it_never_offered_or_bid_for() {
    let impose = |call: &mut Call| {
        let take = call.listings.iter().map(|listing| listing.id).take(1).collect();
        let award = Award { round: call.round, deal: Deal { take, receives: Cents(1), ..Deal::default() } };
        call.awards.extend((!call.listings.is_empty()).then_some(award));
    };
    assert_distrusted(impose, "never agreed to");
}

#[test]
fn an_agent_refuses_an_award_that_pays_a_cent_less() {
    assert_distrusted(|call| call.awards.iter_mut().for_each(|award| award.deal.receives.0 -= 1), "never agreed to");
}

#[test]
fn an_agent_refuses_an_award_made_twice() {
    assert_distrusted(|call| call.awards.extend_from_within(..), "never agreed to");
}

#[test]
fn an_agent_refuses_a_statement_that_is_a_cent_short() {
    let skim = |call: &mut Call| {
        if let Prompt::Closed(statement) = &mut call.prompt {
            statement.transfers.0 -= 1;
        }
    };
    assert_distrusted(skim, "statement has transfers");
}

#[test]
fn an_agent_refuses_a_statement_that_withholds_papers() {
    let withhold = |call: &mut Call| {
        if let Prompt::Closed(statement) = &mut call.prompt {
            statement.handovers.pop();
        }
    };
    assert_distrusted(withhold, "hands over other requests");
}

#[test]
fn an_agent_declines_to_confirm_a_deal_that_costs_more_than_it_offered() {
    for mechanism in MECHANISMS {
        let mut world = World::new(trading_alliance(mechanism), mechanism, 0);
        world.forge = |call| {
            if let Prompt::Confirm { deal, .. } = &mut call.prompt {
                deal.receives.0 -= 1_000_000;
            }
        };
        world.run().unwrap();
        assert_eq!((world.confirmations, world.has_traded()), (0, false), "{mechanism}");
    }
}
