"""Runs the studies of haulswap's mechanisms, and prints Markdown tables.

Every result is recomputed by `haulswap check`, and kept under --out with its scenario and the
plots. Exits with 1 if a run fails or a result is rejected.
"""

import sys
from collections.abc import Callable

from harness.arguments import common_parser, parse
from studies import disclosure, limits, paper, parameters, processes
from studies.lab import FailedRunError, Lab

STUDIES: dict[str, Callable[[Lab], list[str]]] = {
    "paper": paper.study,
    "parameters": parameters.study,
    "processes": processes.study,
    "disclosure": disclosure.study,
    "limits": limits.study,
    "hundred": limits.hundred_carriers,
}
USUAL = ["paper", "parameters"]


def main() -> int:
    parser = common_parser(__doc__)
    parser.add_argument(
        "--study", nargs="+", choices=STUDIES, default=USUAL, help=f"default: {' '.join(USUAL)}"
    )
    arguments = parse(parser)
    for name in arguments.study:
        lab = Lab(arguments.haulswap, arguments.data, arguments.out / name, arguments.only)
        try:
            print("\n\n".join([f"## {name}", *STUDIES[name](lab)]) + "\n", flush=True)
        except FileNotFoundError as error:
            print(f"error: {error}", file=sys.stderr)
            return 2
        except FailedRunError as error:
            print(f"error: {error}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
