"""Stored solves after checking. Only a complete plan that the checker accepts counts."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from harness.contenders import Contender
from harness.haulswap import Haulswap
from harness.instances import Instance
from harness.solves import Json, Solve
from harness.store import Store


@dataclass(frozen=True)
class Plan:
    profit: float
    vehicles: int

    @property
    def cost(self) -> float:
        """Imported instances have no revenue."""
        return -self.profit


@dataclass(frozen=True)
class Outcome:
    """Without a `plan`, a `fault` tells a failed or rejected solve from an incomplete one."""

    solve: Solve
    plan: Plan | None = None
    fault: str | None = None


@dataclass(frozen=True)
class Outcomes:
    """The contenders and instances of one suite that have a stored solve."""

    contenders: list[Contender]
    instances: list[Instance]
    by_solve: dict[tuple[Contender, str], Outcome]

    def get(self, contender: Contender, instance: Instance) -> Outcome | None:
        return self.by_solve.get((contender, instance.name))

    def plan(self, contender: Contender, instance: Instance) -> Plan | None:
        outcome = self.get(contender, instance)
        return outcome.plan if outcome else None

    def absence(self, contender: Contender, instance: Instance) -> str:
        """What a table shows where there is no plan."""
        outcome = self.get(contender, instance)
        if outcome is None:
            return ""
        return "fault" if outcome.fault else "no plan"

    def faults(self) -> list[str]:
        return [
            f"{contender.label} on {name}: {outcome.fault}"
            for (contender, name), outcome in self.by_solve.items()
            if outcome.fault
        ]


def check_stored(
    store: Store, contenders: list[Contender], instances: Sequence[Instance], haulswap: Haulswap
) -> Outcomes:
    by_solve = {
        (contender, instance.name): _check(solve, instance, haulswap)
        for instance in instances
        for contender in contenders
        if (solve := store.load(contender, instance))
    }
    return Outcomes(
        [c for c in contenders if any((c, i.name) in by_solve for i in instances)],
        [i for i in instances if any((c, i.name) in by_solve for c in contenders)],
        by_solve,
    )


def _check(solve: Solve, instance: Instance, haulswap: Haulswap) -> Outcome:
    if solve.result is None:
        return Outcome(solve, fault=solve.failure)
    if objection := haulswap.objection(instance, solve.result):
        return Outcome(solve, fault=f"rejected: {objection}")
    if _drops_a_required_request(solve.result, haulswap.scenario(instance)):
        return Outcome(solve)
    vehicles = sum(len(carrier["routes"]) for carrier in solve.result["carriers"])
    return Outcome(solve, Plan(solve.result["total_profit"], vehicles))


def _drops_a_required_request(result: Json, scenario: Path) -> bool:
    """Such a plan can be valid, but its cost is not comparable with a complete one's."""
    unserved = {
        (c["name"], entry["request"]) for c in result["carriers"] for entry in c["unserved"]
    }
    return bool(unserved) and any(
        (carrier["name"], request["id"]) in unserved and "fallback_cost" not in request
        for carrier in json.loads(scenario.read_text())["carriers"]
        for request in carrier["requests"]
    )
