"""Finished solves on disk, one file each: SUITE/CONTENDER/INSTANCE.json."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

from harness.contenders import Contender
from harness.instances import Instance
from harness.solves import Solve


@dataclass(frozen=True)
class Store:
    """The solves of one suite."""

    folder: Path

    def load(self, contender: Contender, instance: Instance) -> Solve | None:
        path = self._path(contender, instance)
        return Solve(**json.loads(path.read_text())) if path.exists() else None

    def is_done(self, contender: Contender, instance: Instance) -> bool:
        """A solve that failed or was starved of CPU is tried again by the next run."""
        solve = self.load(contender, instance)
        if solve is None or solve.failure:
            return False
        return not contender.was_starved(instance, solve)

    def save(self, contender: Contender, instance: Instance, solve: Solve) -> None:
        path = self._path(contender, instance)
        path.parent.mkdir(parents=True, exist_ok=True)
        # Renaming is atomic, so an interrupted run leaves no half-written solve.
        partial = path.with_suffix(".partial")
        partial.write_text(json.dumps(asdict(solve)))
        partial.replace(path)

    def discard(self, contender: Contender, instance: Instance) -> None:
        self._path(contender, instance).unlink(missing_ok=True)

    def _path(self, contender: Contender, instance: Instance) -> Path:
        return self.folder / contender.label / f"{instance.name}.json"
