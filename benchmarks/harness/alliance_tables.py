"""How much of the gain from cooperating each contender captures, and its profit against peers."""

from harness.contenders import Contender
from harness.instances import CASE_FAMILIES, Case
from harness.markdown import mean, table, wins_ties_losses
from harness.outcomes import Outcomes

REFERENCE_PEERS = ("pyvrp", "vroom")

Profits = dict[str, float]
"""By case name."""


def tables(outcomes: Outcomes) -> list[str]:
    cases = [instance for instance in outcomes.instances if isinstance(instance, Case)]
    measured = {c.label: _profits(outcomes, c, cases) for c in outcomes.contenders}
    reference = {
        f"reference {peer}": {c.name: c.peer_profits[peer] for c in cases if peer in c.peer_profits}
        for peer in REFERENCE_PEERS
    }
    everyone = measured | reference
    ours = [contender.label for contender in outcomes.contenders if not contender.is_peer]
    rivals = [label for label in everyone if label not in ours]
    return [
        table(
            "Total profit, and its share of the gain: (profit - alone) / (central - alone).",
            ["case", "alone", "central", *everyone],
            (_case_row(outcomes, case) for case in cases),
        ),
        table(
            "Mean share of the gain, and the number of cases with a plan.",
            ["solver", *CASE_FAMILIES, "all"],
            ([label, *_mean_shares(profits, cases)] for label, profits in everyone.items()),
        ),
        table(
            "Mean ratio of profit to each rival's, and wins/ties/losses, where both have a plan.",
            ["solver", *rivals],
            ([own, *(_duel(everyone[own], everyone[rival]) for rival in rivals)] for own in ours),
        ),
    ]


def _profits(outcomes: Outcomes, contender: Contender, cases: list[Case]) -> Profits:
    return {case.name: plan.profit for case in cases if (plan := outcomes.plan(contender, case))}


def _case_row(outcomes: Outcomes, case: Case) -> list[str]:
    def cell(profit: float) -> str:
        return f"{profit:.2f} ({case.share(profit):.1%})"

    row = [case.name, f"{case.alone:.2f}", f"{case.central:.2f}"]
    for contender in outcomes.contenders:
        plan = outcomes.plan(contender, case)
        row.append(cell(plan.profit) if plan else outcomes.absence(contender, case))
    known = case.peer_profits
    return row + [cell(known[peer]) if peer in known else "" for peer in REFERENCE_PEERS]


def _mean_shares(profits: Profits, cases: list[Case]) -> list[str]:
    """For each family, then for all cases."""
    planned = [case for case in cases if case.name in profits]
    groups = [[case for case in planned if case.family == family] for family in CASE_FAMILIES]
    shares = [[case.share(profits[case.name]) for case in group] for group in [*groups, planned]]
    return [f"{mean(group, '.1%')} ({len(group)})" if group else "" for group in shares]


def _duel(own: Profits, rival: Profits) -> str:
    shared = [name for name in own if name in rival]
    if not shared:
        return ""
    ratio = mean([own[name] / rival[name] for name in shared], ".4f")
    return f"{ratio} ({wins_ties_losses([own[name] - rival[name] for name in shared])})"
