"""Gansterer and Hartl's files, imported and traded: in one process, and in one for each party."""

import json
import re
import subprocess
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from harness.instances import Case
from harness.markdown import mean, table
from studies.lab import FailedRunError, Lab, Run

PATIENCE_SECONDS = 600


def study(lab: Lab) -> list[str]:
    cases, runs = lab.cases("ghMV"), []
    for case in cases:
        scenario = lab.keep(f"{case.name}.json", lab.haulswap("import", _source(lab, case)))
        apart = lab.accept(scenario, "processes", _trade_apart(lab, scenario))
        runs.append((lab.simulate(scenario, "ire"), apart))

    def row(name: str, chosen: list[tuple[Case, tuple[Run, Run]]]) -> list[str]:
        cells = [name]
        for way in (0, 1):
            cells.append(mean([case.share(pair[way].profit) for case, pair in chosen], ".1%"))
            cells.append(mean([pair[way].seconds for _, pair in chosen], ".1f"))
        return cells

    both = list(zip(cases, runs, strict=True))
    return [
        table(
            "The share of the gain under `ire`, with no time limit.",
            ["case", "simulate", "s", "four processes", "s"],
            [*(row(case.name, [(case, pair)]) for case, pair in both), row("mean", both)],
        )
    ]


def _source(lab: Lab, case: Case) -> Path:
    requests, radius, run = re.findall(r"\d+", case.name)
    name = f"run={run}+dist=200+rad={radius}+n={requests}.dat"
    return lab.data / "data" / "gansterer-hartl" / "3carriers-MV" / name


def _trade_apart(lab: Lab, scenario: Path) -> Run:
    """One auctioneer, and for each carrier an agent that is given only its own file."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(dir=lab.out)))
        files = lab.haulswap("split", scenario, folder).splitlines()

        def start(program: str, *arguments: str | Path) -> subprocess.Popen[str]:
            process = subprocess.Popen(
                [lab.binary.with_name(program), *arguments],
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            return process

        began = time.perf_counter()
        flags = ["--listen", "127.0.0.1:0", "--expect", str(len(files)), "--once", "--web", "off"]
        auctioneer = start("auctioneer", "serve", *flags, "--state", folder / "auctioneer")
        addresses = (re.search(r"127\.0\.0\.1:\d+", line) for line in auctioneer.stderr or [])
        address = next(filter(None, addresses), None)
        if address is None:
            raise FailedRunError("the auctioneer ended without listening")
        flags = ["--auctioneer", f"http://{address[0]}", "--json", "--log", "warn"]
        agents = [start("carrier-agent", "run", f, *flags, "--state", f"{f}.state") for f in files]
        *outputs, _ = map(_output, [*agents, auctioneer])
        seconds = time.perf_counter() - began
    results = [json.loads(output) for output in outputs]
    carriers = [result["carriers"][0] for result in results]
    total = sum(carrier["profit"] for carrier in carriers)
    return Run({**results[0], "carriers": carriers, "total_profit": total}, seconds, 0)


def _output(process: subprocess.Popen[str]) -> str:
    output, errors = process.communicate(timeout=PATIENCE_SECONDS)
    if process.returncode != 0:
        raise FailedRunError(f"{process.args!r}: {errors.strip()}")
    return output
