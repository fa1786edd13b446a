"""What each contender's solves came to, and the time and memory they took."""

from harness.contenders import Contender
from harness.markdown import mean, table
from harness.outcomes import Outcomes


def usage_table(outcomes: Outcomes) -> str:
    return table(
        "Whole processes. A peer's figures include Python and building its model, "
        "which its time limit does not. The next run repeats starved and failed solves.",
        [
            "solver",
            "solves",
            "no complete plan",
            "faults",
            "starved of CPU",
            "mean wall s",
            "longest wall s",
            "mean CPU s",
            "peak MiB",
        ],
        (_row(outcomes, contender) for contender in outcomes.contenders),
    )


def _row(outcomes: Outcomes, contender: Contender) -> list[str]:
    own = [(i, outcome) for i in outcomes.instances if (outcome := outcomes.get(contender, i))]
    solves = [outcome.solve for _, outcome in own]
    return [
        contender.label,
        str(len(solves)),
        str(sum(outcome.plan is None and outcome.fault is None for _, outcome in own)),
        str(sum(outcome.fault is not None for _, outcome in own)),
        str(sum(contender.was_starved(instance, outcome.solve) for instance, outcome in own)),
        mean([solve.wall_seconds for solve in solves], ".3f"),
        f"{max(solve.wall_seconds for solve in solves):.3f}",
        mean([solve.cpu_seconds for solve in solves], ".3f"),
        f"{max(solve.peak_megabytes for solve in solves):.0f}",
    ]
