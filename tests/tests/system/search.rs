//! The heuristics, on random problems too large to enumerate.

use fastrand::Rng;
use haulswap_common::units::Money;
use haulswap_routing::check::check;
use haulswap_routing::{Amendment, Duty, Effort, Plan, Problem, Quoter, Refinement, Want, solve};

use crate::brute_force::{problem, score};

fn steps(steps: u64, seed: u64) -> Effort {
    let mut effort = Effort::usual(seed);
    effort.steps = Some(steps);
    effort
}

/// The score of a plan that passes the checker and hauls nothing unwanted.
#[track_caller]
fn checked(problem: &Problem, wants: &[Want], plan: &Plan, seed: u64) -> (usize, Money) {
    check(problem, plan).unwrap_or_else(|faults| panic!("seed {seed}: {faults:?}"));
    assert!(plan.requests().all(|request| wants.iter().any(|want| want.request == request)), "seed {seed}");
    score(plan.route_cost(), plan.unserved(wants))
}

#[test]
fn solving_gives_a_drivable_plan_no_worse_than_its_start() {
    let mut improved = 0;
    for seed in 0..32 {
        let (problem, wants) = problem(seed, 2, 14 + seed as usize % 7);
        let start = solve(&problem, &wants, &Plan::default(), steps(0, seed)).unwrap().plan;
        let mut effort = steps(1_500, seed);
        effort.threads = 1 + usize::from(seed % 5 == 0);
        let better = solve(&problem, &wants, &start, effort).unwrap();
        // A short, hot search from a good plan is the likeliest to lose it.
        let again = solve(&problem, &wants, &better.plan, steps(30, seed + 1)).unwrap().plan;
        let scores = [&start, &better.plan, &again].map(|plan| checked(&problem, &wants, plan, seed));
        assert!(scores[0] >= scores[1] && scores[1] >= scores[2] && !better.proven, "seed {seed}: {scores:?}");
        improved += usize::from(scores[1] < scores[0]);
    }
    assert!(improved >= 24, "the search improved only {improved} plans");
}

#[test]
fn a_seed_repeats_a_search_on_several_threads() {
    let ((problem, wants), mut effort) = (problem(3, 2, 16), steps(2_000, 5));
    effort.threads = 2;
    let [first, second] = [0; 2].map(|_| solve(&problem, &wants, &Plan::default(), effort).unwrap().plan);
    assert_eq!(first, second);
}

#[test]
fn refining_gives_a_drivable_plan_no_worse_than_its_start() {
    for seed in 0..60 {
        let (problem, wants) = problem(seed, 2, 15);
        let refinement = |heat| Refinement::new(&problem, &wants, 200, heat, seed);
        let start = refinement(1.0).improve(&Plan::default());
        let before = checked(&problem, &wants, &start, seed);
        let (explored, met) = refinement(1.0).explore(&start);
        for plan in [refinement(0.0).improve(&start), refinement(1.0).around(&[0, 7]).improve(&start), explored] {
            assert!(checked(&problem, &wants, &plan, seed) <= before, "seed {seed}");
        }
        met.into_iter().for_each(|route| _ = checked(&problem, &wants, &Plan { routes: vec![route] }, seed));
    }
}

/// Where the matrix is not metric, what is left of a route may be late or have no road.
#[test]
fn refining_drops_what_is_no_longer_wanted_and_keeps_to_a_smaller_fleet() {
    for seed in 0..60 {
        let (problem, wants) = problem(seed, 2, 15);
        let start = Refinement::new(&problem, &wants, 200, 1.0, seed).improve(&Plan::default());
        let fewer = Rng::with_seed(seed).choose_multiple(wants.iter().copied(), 18);
        checked(&problem, &fewer, &Refinement::new(&problem, &fewer, 5, 0.3, seed).improve(&start), seed);

        let fleet = vec![1; problem.vehicles().len()];
        let plan = Refinement::new(&problem, &wants, 50, 0.3, seed).with_fleet(&fleet).improve(&start);
        checked(&problem, &wants, &plan, seed);
        let uses = |kind| plan.routes.iter().filter(|route| route.vehicle == kind).count();
        assert!((0..fleet.len()).all(|kind| uses(kind) <= 1), "seed {seed}");
    }
}

#[test]
fn every_quote_is_backed_by_a_drivable_plan_of_that_cost() {
    let mut backed = 0;
    for seed in 0..60 {
        let ((problem, mut wants), mut rng) = (problem(seed, 2, 16), Rng::with_seed(seed));
        let foreign = wants.split_off(24);
        let plan = Refinement::new(&problem, &wants, 200, 1.0, seed).improve(&Plan::default());
        for want in plan.unserved(&wants) {
            wants[want.request].duty = Duty::Optional { fallback: Money::from_f64(90.0) };
        }
        // One quoter answers them all, so a change that it fails to undo spoils a later quote.
        let (mut quoter, any_price) = (Quoter::new(&problem, &wants, &plan), Money::from_f64(1e6));
        for (gives, takes) in (0..48).map(|turn| (turn % 4, turn / 4 % 3)) {
            let give = rng.choose_multiple(0..wants.len(), gives);
            let take = rng.choose_multiple(foreign.iter().map(|want| want.request), takes);
            let Some((added, amendment)) = quoter.amend(&give, &take, any_price) else { continue };
            let kept = wants.iter().copied().filter(|want| !give.contains(&want.request));
            let held: Vec<Want> = kept.chain(take.iter().map(|&request| Want { request, duty: Duty::FIRM })).collect();
            let after = checked(&problem, &held, &Amendment::apply(&plan, [&amendment]), seed);
            assert_eq!(after, (0, plan.cost(&wants).unwrap() + added), "seed {seed}: give {give:?}, take {take:?}");
            assert!(quoter.price(&give, &take, added).is_none_or(|price| price < added), "seed {seed}");
            backed += 1;
        }
    }
    assert!(backed > 1_000, "only {backed} quotes");
}
