//! Set partitioning in HiGHS against dynamic programming over subsets.

use fastrand::Rng;
use haulswap_common::mip::{Budget, Program};

const ROWS: usize = 7;

/// HiGHS's presolve merges columns that differ only in cost, and may then report a start that uses one as optimal.
#[test]
fn the_optimum_is_proven_when_the_start_has_a_cheaper_twin() {
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let mut sets: Vec<(usize, f64)> = (0..ROWS).map(|row| (1 << row, f64::from(rng.u8(30..40)))).collect();
        for _ in 0..20 {
            let set = rng.usize(1..1 << ROWS) & rng.usize(1..1 << ROWS);
            sets.extend((set > 0).then(|| (set, f64::from(set.count_ones() * rng.u32(20..35)))));
        }
        sets.push((sets[0].0, sets[0].1 - 1.0));

        let mut program = Program::default();
        let rows = [0; ROWS].map(|_| program.row(1.0..=1.0));
        for &(set, cost) in &sets {
            program.column(cost, rows.iter().filter(|&row| set >> row & 1 == 1).map(|&row| (row, 1.0)).collect());
        }
        let mut least = vec![0.0];
        for all in 1..1 << ROWS {
            let last = sets.iter().filter(|(set, _)| set & !all == 0);
            least.push(last.map(|&(set, cost)| least[all ^ set] + cost).fold(f64::INFINITY, f64::min));
        }
        let singles: Vec<usize> = (0..ROWS).collect();
        let solution = program.solve(&singles, Budget::default()).unwrap();
        assert_eq!((solution.cost, solution.proven), (least[(1 << ROWS) - 1], true), "seed {seed}");
    }
}
