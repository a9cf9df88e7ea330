"""Where a page's pictures are. The network is sure of parts, and their texture shows the rest."""

import cv2
import numpy as np

from horof_page.find.maps import Maps
from horof_page.find.tracing import outlines
from horof_page.imaging import box, shrunk
from horof_page.kinds import CELL, Map
from ocr_core import Array

TEXTURE = 14  # grey levels between neighbouring cells, that paper and shadows don't have
DARKER = 0.8  # of the paper's brightness
FAR_SHARE = 0.45  # of the say that the next wider look has
SMOOTH = 45  # cells; a smooth stretch that is no longer joins the parts on its two sides
SEEN = 0.15  # the mean chance, in some look, from which a patch of texture is a picture


def pictures_in(first: Maps, wider: list[Maps]) -> list[Array]:
    """Their outlines. Pale and smooth pictures tell only from further off."""
    if not any(maps.reaches(Map.PICTURE, SEEN) for maps in (first, *wider[:2])):
        return []
    text = (first.on_lines | (first.values[Map.FINE_PRINT] > 0)).view(np.uint8)
    clear = 1 - cv2.dilate(text, box(5, 5))
    near, far = first.chance(Map.PICTURE), [clear * _seen_from(maps, first) for maps in wider[:2]]
    chance = np.maximum(near, near + FAR_SHARE * (far[0] - near)) if far else near
    cells, rough = shrunk(first.pixels, CELL), roughness(first)
    # Blank paper beside a picture is no part of it.
    inked = rough | (cells < DARKER * np.percentile(cells, 75))
    chance = chance * cv2.morphologyEx(inked, cv2.MORPH_CLOSE, box(7, 7))
    # Rules and edges are rough too, but thin.
    textured = cv2.morphologyEx(rough & clear, cv2.MORPH_OPEN, box(7, 7))
    count, patches = cv2.connectedComponents(textured)
    seen = np.bincount(patches.ravel(), np.max([near, *far], axis=0).ravel(), count)
    is_picture = seen > SEEN * np.bincount(patches.ravel(), minlength=count)
    parts = ((chance > 0.5) | (is_picture[patches] & (textured > 0))).view(np.uint8)
    between = cv2.morphologyEx(parts, cv2.MORPH_CLOSE, box(SMOOTH, SMOOTH)) & inked & clear
    between = cv2.morphologyEx(between, cv2.MORPH_OPEN, box(9, 9))
    return outlines(first, (parts | between).astype(np.float32))


def roughness(maps: Maps) -> Array:
    """1 for each cell with texture."""
    steps = cv2.morphologyEx(shrunk(maps.pixels, CELL), cv2.MORPH_GRADIENT, box(3, 3))
    return (steps > TEXTURE).view(np.uint8)


def _seen_from(far: Maps, first: Maps) -> Array:
    """The wider look's chance of a picture, for each cell of the first."""
    shift = far.in_cells(first.on_page(np.array([[0.5, 0.5]])))[0] - 0.5
    return cv2.warpAffine(
        far.chance(Map.PICTURE),
        np.column_stack([np.diag(far.scale / first.scale), shift]),
        first.values.shape[:0:-1],
        flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP,
    )
