"""How often each Bangla font family is drawn in training. Any other family counts 1."""

__all__ = ["BOOK_FAMILY_WEIGHTS"]

HELD_OUT = ("Aikya", "Ekushey Lalsalu")  # kept for measuring on unseen fonts

_BOOK_FACES = """
    AdorshoLipi, Akaash, Bangla, BenSen, Hortuki, Jamrul, Kalpurush, Likhan, Mukti,
    Noto Serif Bengali, Sagar, SolaimanLipi, Tiro Bangla, UN Bangla
"""
_DECORATIVE_FACES = """
    Abu Sayed, Atma, Ekushey 16 December, Ekushey Amar Bangla, Ekushey Amar Desh, Ekushey Bangla,
    Ekushey Belycon, Ekushey Buriganga, Ekushey February, Ekushey Ghorautra, Ekushey Kolom,
    Ekushey Sharifa, Galada, Hadi, Hadi Rounded, Jannat, Matrahin, Mitra, Shimanto
"""

FAMILY_WEIGHTS = {
    **{family.strip(): 3.5 for family in _BOOK_FACES.split(",")},
    **{family.strip(): 0.25 for family in _DECORATIVE_FACES.split(",")},
    **dict.fromkeys(HELD_OUT, 0.0),
}

# Gaussians can't take in as many shapes as a network can.
BOOK_FAMILY_WEIGHTS = {family: weight**2 for family, weight in FAMILY_WEIGHTS.items()}

_HANDWRITTEN_FACES = """
    Atma, BenSenHandwriting, BenSen Handwriting, Ekushey Kolom, Ekushey Puja, Ekushey Sharifa,
    Galada, Matrahin, Shimanto
"""
HAND_FAMILY_WEIGHTS = {
    **{family.strip(): 4.0 for family in _HANDWRITTEN_FACES.split(",")},
    **dict.fromkeys(HELD_OUT, 0.0),
}
