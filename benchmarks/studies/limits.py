"""Time limits and memory on large inputs."""

from itertools import product

from harness.markdown import table
from studies.lab import Lab

# Carriers, requests for each, and the mechanisms to run.
SIZES = (
    (1, 200, ("central",)),
    (1, 2000, ("central",)),
    (1, 10000, ("central",)),
    (3, 200, ("ire", "market")),
    (100, 20, ("central", "ire", "market")),
)
LIMITS = (0.5, 4.0)
HUNDRED_SECONDS = 300


def study(lab: Lab) -> list[str]:
    rows = []
    for carriers, requests, mechanisms in SIZES:
        size = ("--carriers", str(carriers), "--requests", str(requests))
        scenario = lab.keep(
            f"{carriers}x{requests}.json", lab.haulswap("generate", "region", *size)
        )
        for mechanism, limit in product(mechanisms, LIMITS):
            run = lab.simulate(scenario, mechanism, limit)
            figures = [f"{limit:g}", f"{run.seconds:.2f}", f"{run.peak_megabytes:.0f}"]
            rows.append([f"{carriers} x {requests}", mechanism, *figures])
    header = ["carriers x requests", "mechanism", "limit s", "took s", "peak MiB"]
    return [table("Whole commands on generated `region` scenarios.", header, rows)]


def hundred_carriers(lab: Lab) -> list[str]:
    scenario = lab.data / "cases" / "region100x20-1.json"
    runs = {name: lab.simulate(scenario, name, HUNDRED_SECONDS) for name in ("central", "market")}
    alone = max(float(run.result["total_profit_alone"]) for run in runs.values())
    return [
        table(
            f"{scenario.stem}. Gains are over {alone:.2f}, the better of the two profits alone.",
            ["mechanism", "profit", "share of central's gain", "s", "peak MiB"],
            (
                [
                    name,
                    f"{run.profit:.2f}",
                    f"{(run.profit - alone) / (runs['central'].profit - alone):.1%}",
                    f"{run.seconds:.0f}",
                    f"{run.peak_megabytes:.0f}",
                ]
                for name, run in runs.items()
            ),
        )
    ]
