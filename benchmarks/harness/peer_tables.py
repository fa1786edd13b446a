"""Costs against the best peer on each instance."""

import math
from statistics import fmean

from harness.contenders import Contender
from harness.instances import Instance, PublicFile
from harness.markdown import mean, table, wins_ties_losses
from harness.outcomes import Outcomes


def tables(outcomes: Outcomes) -> list[str]:
    return [
        table(
            "Cost, and its ratio to the best peer's. The record puts the fewest vehicles first, "
            "so its distance can be beaten here.",
            ["instance", "record", *(contender.label for contender in outcomes.contenders)],
            (_instance_row(outcomes, i) for i in outcomes.instances if isinstance(i, PublicFile)),
        ),
        table(
            "Means are over the instances on which the solver and some peer both have a plan. "
            "Having no plan where a peer has one is a loss.",
            [
                "solver",
                "instances",
                "mean cost",
                "best peer's mean",
                "ratio of means",
                "mean ratio",
                "worst ratio",
                "wins/ties/losses",
            ],
            (_summary_row(outcomes, contender) for contender in outcomes.contenders),
        ),
    ]


def _best_peer_cost(outcomes: Outcomes, instance: Instance) -> float | None:
    plans = [outcomes.plan(c, instance) for c in outcomes.contenders if c.is_peer]
    return min((plan.cost for plan in plans if plan), default=None)


def _instance_row(outcomes: Outcomes, instance: PublicFile) -> list[str]:
    best = _best_peer_cost(outcomes, instance)
    row = [instance.name, f"{instance.record.distance:.2f}"]
    for contender in outcomes.contenders:
        if plan := outcomes.plan(contender, instance):
            row.append(f"{plan.cost:.2f}" + (f" ({plan.cost / best:.3f})" if best else ""))
        else:
            row.append(outcomes.absence(contender, instance))
    return row


def _summary_row(outcomes: Outcomes, contender: Contender) -> list[str]:
    contests = [
        (outcome.plan.cost if outcome.plan else math.inf, best)
        for instance in outcomes.instances
        if (outcome := outcomes.get(contender, instance))
        and (best := _best_peer_cost(outcomes, instance))
    ]
    costs = [cost for cost, _ in contests if cost < math.inf]
    bests = [best for cost, best in contests if cost < math.inf]
    ratios = [cost / best for cost, best in zip(costs, bests, strict=True)]
    return [
        contender.label,
        str(len(costs)),
        mean(costs, ".2f"),
        mean(bests, ".2f"),
        f"{fmean(costs) / fmean(bests):.4f}" if costs else "",
        mean(ratios, ".4f"),
        f"{max(ratios):.4f}" if costs else "",
        wins_ties_losses([best - cost for cost, best in contests]),
    ]
