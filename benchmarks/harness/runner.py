"""Runs the solves that the store lacks."""

import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

from harness import solves
from harness.contenders import Contender
from harness.haulswap import Haulswap
from harness.instances import Instance
from harness.store import Store


def run_missing(
    store: Store,
    contenders: list[Contender],
    instances: Sequence[Instance],
    haulswap: Haulswap,
    jobs: int,
) -> None:
    # Instance by instance, so that an unfinished run already compares like with like.
    missing = [
        (contender, instance)
        for instance in instances
        for contender in contenders
        if contender.enters(instance) and not store.is_done(contender, instance)
    ]
    pool = ThreadPoolExecutor(jobs)
    try:
        reports = pool.map(lambda pair: _run(store, haulswap, *pair), missing)
        for number, report in enumerate(reports, start=1):
            print(f"[{store.folder.name} {number}/{len(missing)}] {report}", file=sys.stderr)
    finally:
        pool.shutdown(cancel_futures=True)


def _run(store: Store, haulswap: Haulswap, contender: Contender, instance: Instance) -> str:
    """Solves, stores, and returns a line of progress."""
    command = contender.command(haulswap.binary, instance, haulswap.scenario(instance))
    solve = solves.run(command, contender.time.on(instance))
    store.save(contender, instance, solve)
    if solve.result is None:
        summary = solve.failure or "no complete plan"
    else:
        summary = f"profit {solve.result['total_profit']:.2f}"
    return f"{contender.label} on {instance.name}: {summary} after {solve.wall_seconds:.2f} s"
