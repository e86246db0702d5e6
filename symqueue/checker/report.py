"""What `check` returns."""

from pathlib import Path

from symqueue.checker.explain import outputs
from symqueue.checker.explain.terminal import report_text
from symqueue.checker.records import Verdicts


class Report(Verdicts):
    """The verdicts on one or more documents. Printing it gives the report of the command line."""

    def save(self, path: str | Path, *, every_claim: bool = False) -> None:
        """Write the report as .html, .csv, .json or .txt, as the extension says.

        With `every_claim`, a .txt report lists all the claims in order, as `--all` does.
        """
        outputs.save(self, path, every_claim)

    def __str__(self) -> str:
        return report_text(self)

    def _repr_html_(self) -> str:
        return outputs.html(self, whole_page=False)
