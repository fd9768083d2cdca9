"""How long the language server takes to answer, from the editor's message to the reply."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from time import perf_counter

from ..language_client import language_server
from ..report import Report
from ..run import Run, WrongOutputError

EXAMPLES = Path(__file__).parents[3] / "examples"
FEATURES = ("hover", "completion", "definition")


def milliseconds(ask: Callable[[], object], rounds: int) -> float:
    def once() -> float:
        start = perf_counter()
        ask()
        return 1000 * (perf_counter() - start)

    return median(once() for _ in range(rounds))


def measure(run: Run, report: Report) -> None:
    report.table(
        "The language server, milliseconds an answer; requests at their slowest line",
        "example",
        "diagnostics",
        *FEATURES,
    )
    with language_server() as client:
        for file in sorted(EXAMPLES.glob("*.expr")):
            uri, text = file.as_uri(), file.read_text(encoding="utf-8")
            if client.open(uri, text):
                raise WrongOutputError(f"{file.name} has diagnostics")
            places = [(number, len(line) - len(line.lstrip())) for number, line in enumerate(text.splitlines())]
            slowest = [
                max(milliseconds(partial(client.ask, feature, uri, *place), run.rounds) for place in places)
                for feature in FEATURES
            ]
            report.row(file.name, milliseconds(partial(client.open, uri, text), run.rounds), *slowest)
