"""The two tables of Lyu, Chen and Wang, on look-alikes of their instances."""

from harness.instances import Case
from harness.markdown import mean, table
from studies.lab import CONTENDERS, Lab, Run

FORMS = ("ire-paper", "ire")
BASELINES = ("sra", "ca")
TABLE_1 = ("lyu9", "lyu15")
TABLE_2 = ("bbA", "bbO", "bbI")

# Each carrier's profit and the reference are rounded to the cent.
ROUNDING = 0.015

Runs = dict[tuple[str, str], Run]
"""By contender and case."""


def study(lab: Lab) -> list[str]:
    families = {family: lab.cases(f"{family}-") for family in TABLE_1 + TABLE_2}
    small = [case for cases in families.values() for case in cases]
    runs = {(c, case.name): lab.simulate(case.path, c) for case in small for c in CONTENDERS}
    larger = lab.cases("ghMV")
    runs |= {(c, case.name): lab.simulate(case.path, c) for case in larger for c in BASELINES}

    first = {family: families[family] for family in TABLE_1}
    second = {family: families[family] for family in TABLE_2}
    second["all"] = [case for cases in second.values() for case in cases]
    return [
        _table_1(runs, "Table 1, by case. The gap is formula (8).", _singly(first)),
        _table_1(runs, "Table 1, means.", first),
        _table_2(runs, "Table 2, by case. Leads are formulas (9) and (10).", _singly(second)),
        _table_2(runs, "Table 2, means.", second),
        table(
            f"All {len(small)} cases. `alone` is compared with the optimum without trade.",
            ["mechanism", "at the optimum", "says proven", "mean gap", "rounds", "mean s"],
            (_optimum_row(runs, contender, small) for contender in CONTENDERS),
        ),
        table(
            f"The baselines on {len(larger)} ghMV cases.",
            ["mechanism", "mean share of the gain"],
            (
                [name, mean([case.share(runs[name, case.name].profit) for case in larger], ".1%")]
                for name in BASELINES
            ),
        ),
    ]


def _singly(groups: dict[str, list[Case]]) -> dict[str, list[Case]]:
    return {case.name: [case] for cases in groups.values() for case in cases}


def _table_1(runs: Runs, caption: str, groups: dict[str, list[Case]]) -> str:
    def row(name: str, cases: list[Case]) -> list[str]:
        cells = [name, mean([case.central for case in cases], ".2f")]
        for form in FORMS:
            own = [(case, runs[form, case.name]) for case in cases]
            cells.append(mean([run.profit for _, run in own], ".2f"))
            cells.append(mean([case.gap(run.profit) for case, run in own], "z.2%"))
            cells.append(mean([run.seconds for _, run in own], ".2f"))
        return cells

    header = ["cases", "optimum", *(title for form in FORMS for title in (form, "gap", "s"))]
    return table(caption, header, (row(name, cases) for name, cases in groups.items()))


def _table_2(runs: Runs, caption: str, groups: dict[str, list[Case]]) -> str:
    pairs = [(form, rival) for form in FORMS for rival in BASELINES]

    def row(name: str, cases: list[Case]) -> list[str]:
        profits = {c: [runs[c, case.name].profit for case in cases] for c in BASELINES + FORMS}
        leads = [
            [1 - other / own for own, other in zip(profits[form], profits[rival], strict=True)]
            for form, rival in pairs
        ]
        cells = [mean(column, ".2f") for column in profits.values()]
        return [name, *cells, *(mean(lead, "z.2%") for lead in leads)]

    header = ["cases", *BASELINES, *FORMS, *(f"{form} over {rival}" for form, rival in pairs)]
    return table(caption, header, (row(name, cases) for name, cases in groups.items()))


def _optimum_row(runs: Runs, contender: str, cases: list[Case]) -> list[str]:
    own = [(case, runs[contender, case.name]) for case in cases]
    misses = [run.profit - (c.alone if contender == "alone" else c.central) for c, run in own]
    return [
        contender,
        str(sum(abs(miss) <= ROUNDING for miss in misses)),
        str(sum(run.result.get("proven", False) for _, run in own)),
        mean([case.gap(run.profit) for case, run in own], "z.2%"),
        mean([run.rounds for _, run in own], ".0f"),
        mean([run.seconds for _, run in own], ".2f"),
    ]
