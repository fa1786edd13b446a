"""Fleets and distances against the best known or optimal plans."""

from dataclasses import dataclass

from harness.contenders import Contender
from harness.instances import PublicFile
from harness.markdown import TIE, mean, table
from harness.outcomes import Outcomes, Plan


@dataclass(frozen=True)
class _Attempt:
    instance: PublicFile
    plan: Plan

    @property
    def distance(self) -> float:
        return self.plan.cost - self.instance.fixed_cost * self.plan.vehicles

    @property
    def distance_gap(self) -> float:
        return self.distance / self.instance.record.distance - 1

    @property
    def record_cost(self) -> float:
        record = self.instance.record
        return self.instance.fixed_cost * record.vehicles + record.distance

    @property
    def matches_fleet(self) -> bool:
        return self.plan.vehicles == self.instance.record.vehicles


def tables(outcomes: Outcomes) -> list[str]:
    return [text for contender in outcomes.contenders for text in _tables_of(outcomes, contender)]


def _tables_of(outcomes: Outcomes, contender: Contender) -> list[str]:
    attempts = [
        _Attempt(instance, plan)
        for instance in outcomes.instances
        if isinstance(instance, PublicFile) and (plan := outcomes.plan(contender, instance))
    ]
    return [
        table(
            f"Each plan of {contender.label}.",
            ["instance", "vehicles", "record", "distance", "record", "distance gap"],
            map(_instance_row, attempts),
        ),
        table("In sum.", ["measure", contender.label], _summary(attempts, len(outcomes.instances))),
    ]


def _instance_row(attempt: _Attempt) -> list[str]:
    return [
        attempt.instance.name,
        str(attempt.plan.vehicles),
        str(attempt.instance.record.vehicles),
        f"{attempt.distance:.2f}",
        f"{attempt.instance.record.distance:.2f}",
        f"{attempt.distance_gap:z.2%}",
    ]


def _summary(attempts: list[_Attempt], solved: int) -> list[tuple[str, str]]:
    matching = [attempt for attempt in attempts if attempt.matches_fleet]
    return [
        ("instances with a plan", f"{len(attempts)} of {solved}"),
        ("vehicles", str(sum(a.plan.vehicles for a in attempts))),
        ("vehicles in the records", str(sum(a.instance.record.vehicles for a in attempts))),
        ("fleets that match", str(len(matching))),
        ("records reached", str(sum(a.plan.cost <= a.record_cost + TIE for a in attempts))),
        ("mean objective gap", mean([a.plan.cost / a.record_cost - 1 for a in attempts], "z.4%")),
        ("mean distance gap", mean([a.distance_gap for a in attempts], "z.3%")),
        ("mean distance gap where fleets match", mean([a.distance_gap for a in matching], "z.3%")),
    ]
