"""What trials found: as a table, and as JSON."""

import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any

from ocr_core.training.comparison.bootstrap import LEAST_EXAMPLES, LEVEL, Difference, differences
from ocr_core.training.comparison.confusions import Confusion, commonest
from ocr_core.training.comparison.trials import Trial
from ocr_core.training.evaluation import Errors

SHOWN_CONFUSIONS, LISTED_CONFUSIONS = 5, 50  # in the table, and in JSON


class Summary:
    """Each later trial is compared with the first."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.trials = trials
        first, *later = ([output.errors for output in trial.outputs] for trial in trials)
        self._differences = [differences(first, errors) for errors in later]
        self._confusions = [
            commonest((output.compared for output in trial.outputs), LISTED_CONFUSIONS)
            for trial in trials
        ]

    def table(self) -> list[list[str]]:
        """Its rows, with the names of the columns first."""
        heads = ["recognizer", "CER", "WER", "accuracy", "seconds"]
        rows = [[*heads, f"CER difference ({LEVEL:.0%} interval)", "commonest confusions"]]
        gaps = ["", *(_spelled(each["cer"]) for each in self._differences)]
        for trial, gap, confusions in zip(self.trials, gaps, self._confusions, strict=True):
            rates = (f"{rate:.2%}" for rate in trial.errors.rates().values())
            common = ", ".join(map(_shown, confusions[:SHOWN_CONFUSIONS]))
            rows.append([trial.name, *rates, f"{trial.seconds:.1f}", gap, common])
        return rows if self._differences else [[*row[:-2], row[-1]] for row in rows]

    def verdicts(self) -> Iterator[str]:
        first, *later = self.trials
        for trial, found in zip(later, self._differences, strict=True):
            gap, both = found["cer"], f"{first.name} and {trial.name}"
            basis = f"on {gap.examples} examples"
            if gap.is_significant:
                better, worse = (trial, first) if gap.value < 0 else (first, trial)
                yield f"{better.name} makes fewer errors than {worse.name}, {basis}."
            elif gap.examples < LEAST_EXAMPLES:
                yield f"It takes at least {LEAST_EXAMPLES} examples to tell {both} apart."
            else:
                yield f"The difference between {both} may be chance, {basis}."

    def lines(self, each: bool) -> Iterator[str]:
        """For a terminal."""
        for outputs in zip(*(trial.outputs for trial in self.trials), strict=True) if each else ():
            for trial, output in zip(self.trials, outputs, strict=True):
                reader = f"  {trial.name}" if self._differences else ""
                yield _rates(output.errors, output.example.name + reader)
        if not self._differences:
            yield _rates(self.trials[0].errors, f"all {len(self.trials[0].outputs)}")
            return
        rows = self.table()
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        for name, *figures, confusions in rows:
            aligned = map(str.rjust, figures, widths[1:])
            yield "  ".join([name.ljust(widths[0]), *aligned, confusions]).rstrip()
        yield from self.verdicts()

    def record(self, each: bool) -> dict[str, Any]:
        """For JSON."""
        pairs = zip(self.trials, self._confusions, strict=True)
        records = [_record(trial, confusions, each) for trial, confusions in pairs]
        if not self._differences:
            return records[0]
        gaps = [
            {"recognizer": trial.name, "against": self.trials[0].name}
            | {
                rate: {
                    "difference": d.value,
                    "interval": d.interval,
                    "significant": d.is_significant,
                }
                for rate, d in found.items()
            }
            for trial, found in zip(self.trials[1:], self._differences, strict=True)
        ]
        return {"recognizers": records, "differences": gaps}


def _record(trial: Trial, confusions: Sequence[Confusion], each: bool) -> dict[str, Any]:
    record = {
        "recognizer": trial.name,
        **trial.errors.rates(),
        **asdict(trial.errors),
        "seconds": round(trial.seconds, 3),
        "confusions": [confusion._asdict() for confusion in confusions],
        "texts": [
            {"name": o.example.name, "truth": o.example.text, "text": o.text, **asdict(o.errors)}
            for o in trial.outputs
        ],
    }
    if each:
        record["each"] = {output.example.name: output.errors.rates() for output in trial.outputs}
    return record


def _rates(errors: Errors, name: str) -> str:
    return (
        "CER {cer:6.2%}  WER {wer:6.2%}  accuracy {accuracy:7.2%}  ".format(**errors.rates()) + name
    )


def _spelled(gap: Difference) -> str:
    interval = " ({:+.2%} to {:+.2%})".format(*gap.interval) if gap.interval else ""
    return f"{gap.value:+.2%}{interval}"


def _shown(confusion: Confusion) -> str:
    return f"{_visible(confusion.truth)}→{_visible(confusion.read)} ×{confusion.times}"


def _visible(text: str) -> str:
    """A sign gets a base to stand on, and a space or nothing gets a symbol."""
    text = text.replace(" ", "␣") or "∅"
    return "◌" * unicodedata.category(text[0]).startswith("M") + text
