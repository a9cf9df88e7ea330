"""Runs Tesseract on strips of single lines."""

import csv
import io
import os
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass

from PIL import Image

from ocr_core import LineWord, PluginError, Region, UsageError

ONE_LINE = "7"  # its mode for an image that is one line


@dataclass(frozen=True)
class Tesseract:
    languages: str = "ben+eng"  # as its -l takes them
    program: str = "tesseract"

    def __post_init__(self) -> None:
        installed = self._run("--list-langs").splitlines()[1:]
        if lacking := [each for each in self.languages.split("+") if each not in installed]:
            raise UsageError(
                f"Tesseract has no data for {', '.join(lacking)}; it has {', '.join(installed)}"
            )

    def read(self, region: Region) -> list[LineWord]:
        return self.read_all([region])[0]

    def read_all(self, regions: Sequence[Region]) -> list[list[LineWord]]:
        """As the pages of one file, since it takes longer to start than to read a line."""
        first, *others = strips = [Image.fromarray(each.picture.pixels) for each in regions]
        first.save(file := io.BytesIO(), "TIFF", save_all=True, append_images=others)
        options = "-l", self.languages, "--psm", ONE_LINE, "-c", "tessedit_create_tsv=1"
        table = self._run("stdin", "stdout", *options, given=file.getvalue())
        lines: list[list[LineWord]] = [[] for _ in strips]
        for row in csv.DictReader(table.splitlines(), delimiter="\t", quoting=csv.QUOTE_NONE):
            if row["text"]:
                index, left = int(row["page_num"]) - 1, int(row["left"])
                extent = (
                    left / strips[index].width,
                    (left + int(row["width"])) / strips[index].width,
                )
                lines[index].append(LineWord(row["text"], float(row["conf"]) / 100, extent))
        return lines

    def _run(self, *arguments: str, given: bytes = b"") -> str:
        one_thread = os.environ | {"OMP_THREAD_LIMIT": "1"}  # pages are read side by side
        try:
            done = subprocess.run(
                [self.program, *arguments], input=given, capture_output=True, env=one_thread
            )
        except OSError as error:
            raise PluginError(
                f"can't run {self.program}: install Tesseract, or give its path as program="
            ) from error
        if done.returncode:
            raise PluginError(f"Tesseract failed: {done.stderr.decode(errors='replace').strip()}")
        return done.stdout.decode()
