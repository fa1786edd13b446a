"""The haulswap binary as the importer of every instance and the judge of every plan."""

import json
import subprocess
import threading
from pathlib import Path

from harness.instances import Case, Instance
from harness.solves import Json


class ImportFailedError(Exception):
    """`haulswap import` refused a public file."""


class Haulswap:
    def __init__(self, binary: Path, scratch: Path) -> None:
        """`scratch` lasts for one run, so scenarios always come from the binary under test."""
        self.binary = binary
        self._scratch = scratch
        self._importing = threading.Lock()

    def scenario(self, instance: Instance) -> Path:
        if isinstance(instance, Case):
            return instance.path
        path = self._scratch / f"{instance.name}-{instance.fixed_cost}.json"
        with self._importing:
            if not path.exists():
                run = self._run("import", instance.path, "--fixed-cost", str(instance.fixed_cost))
                if run.returncode != 0:
                    raise ImportFailedError(f"cannot import {instance.path}: {run.stderr.strip()}")
                path.write_text(run.stdout)
        return path

    def objection(self, instance: Instance, result: Json) -> str | None:
        """Why `haulswap check` rejects the result, or `None` if it accepts it."""
        path = self._scratch / "result.json"
        path.write_text(json.dumps(result))
        run = self._run("check", self.scenario(instance), path)
        if run.returncode == 0:
            return None
        return " ".join((run.stdout + run.stderr).splitlines()[:3]) or "no reason given"

    def _run(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([self.binary, *arguments], capture_output=True, text=True)
