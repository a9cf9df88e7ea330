"""Render the pages of sample_pages/ from the project's own sentences.

python -m benchmarks.sample_pages FONTS OUT
"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import cv2
import numpy as np

from benchmarks.compose import Sheet, broken, noise, photographed, scanned
from horof_print.synthesis.fonts import find_fonts
from horof_print.synthesis.typesetting import Style
from horof_print.training.handwriting.pen import PenFont, loosened, penned
from horof_print.training.handwriting.scraps import slanted
from horof_print.training.handwriting.wear import shaken

RIVER = [
    "ভোরবেলা নদীর ঘাটে কুয়াশা জমে থাকে। মাঝিরা তখন নৌকার দড়ি খুলতে খুলতে আকাশের দিকে তাকায়, "
    "কারণ দুপুরের আগেই ওপারের হাটে পৌঁছতে হবে। ঘাটের পাশে একটি পুরনো বটগাছ; তার ছায়ায় বসে "
    "বৃদ্ধ শিক্ষক প্রতিদিন খবরের কাগজ পড়েন।",
    "গ্রামের পাঠাগারটি তৈরি হয়েছিল ১৯৫৪ সালে। সেখানে বিজ্ঞান, ইতিহাস ও ভ্রমণ বিষয়ে প্রায় "
    "৩৬৮০টি গ্রন্থ আছে। বর্ষার সময় ছাদ দিয়ে জল পড়ত বলে অনেক বইয়ের পৃষ্ঠা নষ্ট হয়ে গেছে। "
    "ছাত্রছাত্রীরা ঠিক করল, বাকি বইগুলোর ছবি তুলে রাখবে।",
    "একজন জিজ্ঞাসা করল, “এত পাতা আমরা কত দিনে শেষ করব?” শিক্ষক হেসে বললেন, “রোজ অল্প অল্প করে "
    "করলে শীতের আগেই হয়ে যাবে।” সন্ধ্যায় চাঁদ উঠলে সবাই গল্প করতে করতে বাড়ি ফিরল।",
]
SEASONS = [
    "ঋতু বদলের সঙ্গে সঙ্গে মাঠের রংও বদলে যায়। ঊষার আলো ফুটতেই কৃষকেরা কাজে নামেন। ঐ দূরের "
    "গ্রাম থেকে তখন ঢাকের শব্দ ভেসে আসে, আর হঠাৎ এক ঝাঁক পাখি উড়ে যায়।",
    "আষাঢ় মাসে বৃষ্টি নামলে পথঘাট ডুবে যায়। তখন ঔষধ কিনতে হলেও নৌকায় চড়ে গঞ্জে যেতে হয়। "
    "যাওয়া আসার ভাড়া মাথাপিছু ৳৪০ মাত্র।",
    "শরৎকালে আকাশ পরিষ্কার থাকে। বিদ্যালয়ের ছাদে একটি দূরবীন (telescope) বসানো হয়েছে, "
    "যা দিয়ে ছেলেমেয়েরা গ্রহ ও নক্ষত্র দেখে।",
    "হেমন্তে নতুন ধান ঘরে ওঠে। উৎসবের দিন প্রত্যেক বাড়িতে পিঠে তৈরি হয়, আর অতিথিরা অনেক "
    "রাত পর্যন্ত উঠোনে বসে গান শোনেন।",
    "শীতের শেষে মেলা বসে। দূর থেকে দোকানিরা মাটির পুতুল, বাঁশের ঝুড়ি আর কাঠের খেলনা নিয়ে আসেন।",
]
CHAPTERS = [
    ("নদীর ঘাট", "৫"), ("পুরনো পাঠাগার", "১২"), ("বর্ষার দিনে গঞ্জের পথে", "২৭"),
    ("দূরবীনে আকাশ দেখা", "৩৮"), ("নতুন ধানের উৎসব", "৪৬"), ("শীতের মেলা", "৫৯"),
    ("ঘরে ফেরার গান", "৭০"),
]  # fmt: skip


def river(sheet):
    sheet.heading("নদীর ধারের পাঠাগার", 150, 68)
    sheet.prose(RIVER, (110, 220, 1130, 1000), 34)


def columns(sheet):
    sheet.heading("বারো মাসের গ্রাম", 130, 76)
    sheet.prose(SEASONS[:2], (80, 200, 595, 800), 30)
    sheet.prose(SEASONS[2:], (645, 200, 1160, 800), 30)
    sheet.row([("The library opens at 9 every morning.", 620, 0.5)], 800, 30)


def contents(sheet):
    sheet.heading("সূচিপত্র", 140, 56)
    for row, (number, (title, page)) in enumerate(zip("১২৩৪৫৬৭", CHAPTERS, strict=True)):
        sheet.row([(f"{number}। {title}", 150, 0), (page, 1080, 1)], 260 + 70 * row, 36)


def report(sheet):
    sheet.row([("গ্রামের কথা", 620, 0.5), ("৪৭", 1120, 1)], 90, 26)
    sheet.heading("নদীর ধারের পাঠাগার", 220, 58)
    top = sheet.prose([RIVER[0], RIVER[1].replace("সালে।", "সালে (১)।")], (120, 280, 1120, 900), 32)
    sheet.heading("বইয়ের হিসাব", top + 80, 42)
    rows = [
        ("বিষয়", "পুরনো বই", "নতুন বই"),
        ("বিজ্ঞান", "৯২০", "১৪৫"),
        ("ইতিহাস", "১৩১০", "৮৬"),
        ("ভ্রমণ", "১১৫২", "৬৭"),
    ]
    for index, row in enumerate([*rows, ("সব মিলিয়ে ৩৬৮০টি",)]):
        y = round(top) + 130 + 62 * index
        for column in range(len(row)):
            left, right = 200 + 280 * column, 480 + 280 * column if len(row) > 1 else 1040
            cv2.rectangle(sheet.pixels, (left, y), (right, y + 62), 0, 2)
        sheet.row([(text, 220 + 280 * i, 0) for i, text in enumerate(row)], y + 42, 30)
    sheet.prose(RIVER[2:], (120, y + 110, 1120, 1560), 32)
    cv2.line(sheet.pixels, (120, 1590), (420, 1590), 0, 2)
    sheet.row([("(১) তখন এটি ছিল বিদ্যালয়ের একটি ছোট ঘর।", 120, 0)], 1635, 25)


def words(sheet):
    sheet.row([("আমি আজ তোমার সঙ্গে অনেক কথা বলতে চাই", 40, 0)], 90, 48)
    sheet.row([("সে এখন নতুন বই নিয়ে ঘরে বসে আছে", 40, 0)], 180, 48)


def kannada_character(sheet):
    sheet.pixels = sheet.pixels[:, :260]
    sheet.row([("ಕೀ", 130, 0.5)], 130, 120)


def kannada(sheet):
    sheet.heading("ಊರಿನ ಗ್ರಂಥಾಲಯ", 110, 56)
    text = (
        "ನಮ್ಮ ಊರಿನಲ್ಲಿ ಒಂದು ಹಳೆಯ ಗ್ರಂಥಾಲಯ ಇದೆ. ಅಲ್ಲಿ ಸಾವಿರಾರು ಪುಸ್ತಕಗಳು ಇವೆ. ಪ್ರತಿದಿನ ಸಂಜೆ "
        "ಮಕ್ಕಳು ಬಂದು ಕಥೆಗಳನ್ನು ಓದುತ್ತಾರೆ. ಸೂರ್ಯ ಮುಳುಗಿದ ಮೇಲೆ ಎಲ್ಲರೂ ಮನೆಗೆ ಹೋಗುತ್ತಾರೆ."
    )
    sheet.prose([text], (110, 170, 1130, 500), 38, 1.7)


def tamil(sheet):
    sheet.heading("ஊர் நூலகம்", 110, 56)
    text = (
        "எங்கள் ஊரில் ஒரு பழைய நூலகம் இருக்கிறது. அங்கே ஆயிரக்கணக்கான புத்தகங்கள் உள்ளன. "
        "ஒவ்வொரு மாலையும் குழந்தைகள் வந்து கதைகளைப் படிக்கிறார்கள். பிறகு வீட்டுக்குப் போகிறார்கள்."
    )
    sheet.prose([text], (110, 170, 1130, 500), 34, 1.7)


def handwritten(font, latin, paragraph, seed=0):
    """A font redrawn with a pen, in sloping lines on ruled paper. It holds no real handwriting."""
    random, pen = Random(seed), PenFont(font.path)
    style = replace(loosened(Style(pen, latin), random), tracking=0.0, restless=0.1, jitter=0.02)
    ink, words, lines = np.zeros((720, 1240), np.uint8), paragraph.split(), []
    for top in range(40, 600, 88):
        x, line = random.randint(60, 90), []
        while words and x + 34 * len(words[0]) < 1200:
            line.append(words.pop(0))
            word = slanted(shaken(penned(line[-1], style, random), random, 0.7), 0.2)
            place = ink[top + x // 70 :, x:][: len(word), : word.shape[1]]
            np.maximum(place, word[:, : place.shape[1]], out=place)
            x += word.shape[1] + random.randint(5, 22)
        lines += [" ".join(line)] * bool(line)
    y, x = np.indices(ink.shape, np.float32)
    wobble = [1.3 * noise(ink.shape, 24, seed + axis) for axis in (1, 2)]
    pixels = 255 - cv2.remap(ink, x + wobble[0], y + wobble[1], cv2.INTER_LINEAR)
    pixels[118::88] = np.minimum(pixels[118::88], 170)
    return photographed(pixels, seed, 0.01, 1.0), "\n".join(lines) + "\n"


def main(fonts, out):
    fonts = {font.path.stem: font for font in find_fonts(map(Path, fonts.split(",")))}
    pages = [
        ("river.jpg", river, "TiroBangla-Regular", 1000, photographed),
        ("columns.jpg", columns, "EkusheyLalsalu-Regular", 880, scanned),
        ("report.jpg", report, "TiroBangla-Regular", 1754, scanned),
        ("contents.png", contents, "Kalpurush-Regular", 800, broken),
        ("words.png", words, "Kalpurush-Regular", 240, np.asarray),
        ("kannada-character.png", kannada_character, "Navilu", 200, np.asarray),
        ("kannada.jpg", kannada, "NotoSerifKannada-Regular", 440, scanned),
        ("tamil.jpg", tamil, "NotoSerifTamil-Regular", 440, scanned),
    ]
    pixels, text = handwritten(fonts["Aikya-Regular"], fonts["LiberationSerif-Regular"], RIVER[0])
    cv2.imwrite(str(Path(out, "handwritten.jpg")), pixels, [cv2.IMWRITE_JPEG_QUALITY, 70])
    Path(out, "handwritten.gt.txt").write_text(text, "utf-8")
    for name, layout, font, height, wear in pages:
        sheet = Sheet(1240, height, fonts[font], fonts["LiberationSerif-Regular"])
        layout(sheet)
        path = Path(out, name)
        cv2.imwrite(
            str(path), wear(sheet.pixels), [cv2.IMWRITE_JPEG_QUALITY, 70] * (path.suffix == ".jpg")
        )
        path.with_suffix(".gt.txt").write_text(sheet.text, "utf-8")
        if layout is columns:
            boxes = Path(__file__).parents[1] / "columns.words.json"
            boxes.write_text(json.dumps(sheet.words, ensure_ascii=False) + "\n", "utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
