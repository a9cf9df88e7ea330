"""The Bangla script."""

from horof_scripts import Brahmic

BANGLA = Brahmic(
    name="bangla",
    block=range(0x0981, 0x09F4),
    unused="ঌৄৠৡৢৣৰৱ৲",
    before="িেৈ",
    reph="র",
    dotted="ডঢয",
    vowel_conjuncts=("অ্য", "এ্য"),
    respellings={
        "ত্\u200d": "ৎ",  # how it was typed before Unicode 4.1
        "(?<!্)ত্(?=[কখপফশষস])": "ৎ",  # fonts draw these as ৎ, which is how they are spelt
        "অা": "আ",
        "[\u09f7|]": "।",
        "।।": "॥",
        "ঁ([া-ৌ])": r"\1ঁ",
    },
)
