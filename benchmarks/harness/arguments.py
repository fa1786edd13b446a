"""The flags that both benchmark programs take."""

import argparse
import re
import shutil
from pathlib import Path


def common_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    add = parser.add_argument
    add("--data", type=_absolute, required=True, help="holds data/li-lim, cases and the like")
    add("--haulswap", type=_absolute, required=True, help="the binary")
    add("--out", type=_absolute, required=True, help="where results are stored")
    add("--only", type=_pattern, default="", metavar="REGEX", help="instances whose name matches")
    return parser


def parse(parser: argparse.ArgumentParser) -> argparse.Namespace:
    arguments = parser.parse_args()
    for program in (str(arguments.haulswap), "time", "timeout"):
        if shutil.which(program) is None:
            parser.error(f"cannot find the program {program}")
    return arguments


def _absolute(text: str) -> Path:
    return Path(text).absolute()


def _pattern(text: str) -> re.Pattern[str]:
    try:
        return re.compile(text)
    except re.error as error:
        raise argparse.ArgumentTypeError(str(error)) from error
