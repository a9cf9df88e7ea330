"""Words that were read and then lost, and Word's time for many pictures.

    python -m benchmarks.editable FOLDER

For each PDF in the folder and each running-text format, it counts the words and numbers that the
file lacks, and those that it has too often. A running line counts as kept if it recurs and the file
has it once.
"""

import io
import sys
import time
from pathlib import Path

from PIL import Image

from lost_words import FORMATS, audit
from ocr_core import Block, Box, Document, Page, Role, read_many, write


def lost_words(folder):
    for book in read_many(sorted(Path(folder).glob("*.pdf"))):
        print(Path(book.source).name, sum(1 for page in book.pages for _ in page.words), "words")
        for format in FORMATS:
            write(book, stream := io.BytesIO(), format)
            lost, extra = audit(book, stream.getvalue(), format)
            print(f"  {format:16} lost {lost.total():5}  repeated {extra.total():5}")


def pictures():
    scan = Image.effect_noise((1000, 1000), 60)
    for count in 200, 2000:
        boxes = (
            Box(n % 50 * 20, n // 50 * 20, n % 50 * 20 + 20, n // 50 * 20 + 20)
            for n in range(count)
        )
        page = Page((), 1000, 1000).with_blocks(
            Block((), Role.PICTURE, outline=b.corners) for b in boxes
        )
        start = time.perf_counter()
        write(Document((page,)), io.BytesIO(), "docx", original=scan)
        print(f"{count} pictures to Word: {time.perf_counter() - start:.1f} s")


if __name__ == "__main__":
    lost_words(sys.argv[1])
    pictures()
