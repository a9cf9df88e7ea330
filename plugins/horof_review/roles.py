"""A page's blocks with the roles that its exports will give them."""

from dataclasses import replace

from horof_review.folder import Folder
from horof_structure import Structure
from ocr_core import Block, Document, Page, Role

AROUND = 3  # pages on each side that tell the document's styles
_GUESSED = (Role.PARAGRAPH, Role.HEADING, Role.LIST_ITEM)


def with_roles(page: Page, number: int, folder: Folder, recognizer: str) -> list[Block]:
    """`number` is the page's in the folder."""
    order, readings = list(folder.order), folder.readings(recognizer)
    place = order.index(number) if number in order else 0
    before, after = (
        [readings.page(n) for n in some if n in readings.numbers]
        for some in (order[max(place - AROUND, 0) : place], order[place + 1 :][:AROUND])
    )
    pages = [replace(each, number=n) for n, each in enumerate([*before, page, *after], 1)]
    roles = list(Structure(Document(pages, recognizer=recognizer)).roles())[len(before)]

    def decided(block: Block) -> Block:
        own = block.role in _GUESSED and roles.get(block.lines[0].polygon)
        return replace(block, role=own[0], level=own[1]) if own else block

    return list(map(decided, page.all_blocks))
