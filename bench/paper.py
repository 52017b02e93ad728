"""Uploads 200 generated photos and scans of printed forms. Exits 1 if a target is missed.

It needs Poppler's pdftoppm and Pillow. Name another binary than the release build as its argument.
"""

import random
import re
import subprocess
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

import photos
from harness import Browser, Report, build, demo, hidden_fields
from PIL import Image

LEAST_READ = 0.95
LARGE_PHOTO_MS = 1500
CHECK_ITEMS = ("entry", "user_data", "single_sign_on", "https", "binding", "profile", "logout")


@dataclass
class Kind:
    name: str
    count: int
    make: photos.Maker
    holds_all_pages: bool = False
    is_coloured: bool = True


# A QR module is 2.3 pt wide. The blur is a Gaussian's deviation, in points of the page.
KINDS = [
    Kind("Photo, 12 megapixels", 50, photos.photos(4000, 0.6, "JPEG", 90)),
    Kind("Photo, 12 megapixels, out of focus", 30, photos.photos(4000, 1.2, "JPEG", 90)),
    Kind("Photo, 1,707 pixels long", 30, photos.photos(1707, 0.6, "JPEG", 60)),
    Kind("Photo, 1,280 pixels long", 20, photos.photos(1280, 0.4, "JPEG", 60)),
    Kind("Photo, WebP", 10, photos.photos(2560, 0.8, "WEBP", 75)),
    Kind("PDF, colour, 150 dpi", 20, photos.scans(150, "PDF"), holds_all_pages=True),
    Kind("PDF, black and white, 200 dpi", 10, photos.scans(200, "PDF", False), True, False),
    Kind("TIFF, fax, 200 dpi", 10, photos.scans(200, "TIFF", False, compression="group4"), True, False),
    Kind("TIFF, JPEG, 300 dpi", 10, photos.scans(300, "TIFF", compression="jpeg"), holds_all_pages=True),
    Kind("PNG, 100 dpi", 5, photos.scans(100, "PNG")),
    Kind("BMP, 200 dpi", 5, photos.scans(200, "BMP")),
]


@dataclass
class Form:
    clerk: Browser
    system: str
    annex: str
    seal: photos.Point

    def edit(self, typed: dict[str, str]) -> None:
        path = f"{self.system}/forms/{self.annex}"
        self.clerk.post(path, hidden_fields(self.clerk.page(path)) | typed)

    def printed(self, folder: Path) -> list[Image.Image]:
        pdf = self.clerk.get(f"{self.system}/forms/{self.annex}/pdf")
        with TemporaryDirectory(dir=folder) as name:
            subprocess.run(["pdftoppm", "-r", "300", "-", f"{name}/page"], input=pdf, check=True)
            return [Image.open(page).convert("RGB") for page in sorted(Path(name).iterdir())]

    def upload(self, content: bytes) -> tuple[str, float]:
        """Gives the answer and its milliseconds. The file takes the place of the one before."""
        slot = f"sealed_{self.annex}"
        fields = hidden_fields(self.clerk.page(f"{self.system}/forms/{self.annex}/check"))
        began = time.perf_counter()
        path, fields = f"{self.system}/attachments/{slot}", fields | {f"remove_{slot}": "on"}
        answer = self.clerk.upload(path, fields, slot, content, status=None)
        return answer, (time.perf_counter() - began) * 1000


def verdict(answer: str, pages: list[int], refusal: str | None) -> str:
    """`refusal` has words of the right refusal, for a print that is not this form's."""
    read = [int(page) for found in re.findall(r"已识别第 ([\d、]+) 页", answer) for page in found.split("、")]
    if "未上传：" in answer:
        return "read" if refusal and refusal in answer else "wrong"
    if refusal and read or not set(read) <= set(pages):
        return "wrong"
    return "read" if read == pages else "unread"


def main() -> int:
    binary = Path(sys.argv[1]) if len(sys.argv) > 1 else build()
    dice, seals = random.Random(2026), Counter[tuple[bool, bool]]()
    called_cropped = 0
    verdicts, timings = {kind.name: Counter[str]() for kind in KINDS}, dict[str, list[float]]()
    with TemporaryDirectory() as name, demo(binary, Path(name)) as server:
        clerk = Browser.of(server, "accessor")
        form_a, other, form_b = (
            Form(clerk, clerk.link("/portal/systems", system), annex, seal)
            for system, annex, seal in [
                ("志愿服务", "application", (350, 212)),
                ("创业担保", "application", (350, 212)),
                ("义务教育", "report", (440, 715)),
            ]
        )
        results = {f"{item}_result": "normal" for item in CHECK_ITEMS}
        form_b.edit(results | {"special_cases": "旧"})
        stale = form_b.printed(server.folder)
        form_b.edit(results | {"special_cases": "无"})
        cases: list[tuple[Form, list[Image.Image], str | None]] = [
            (form_a, form_a.printed(server.folder), None),
            (form_b, form_b.printed(server.folder), None),
            (form_a, other.printed(server.folder), "属于申请"),
            (form_b, stale, "此前打印的版本"),
        ]
        for kind in KINDS:
            for _ in range(kind.count):
                [(form, pages, refusal)] = dice.choices(cases, [5, 3, 1, 1])
                is_sealed = dice.random() < 0.7
                pages = [photos.stamped(pages[0], form.seal, dice) if is_sealed else pages[0], *pages[1:]]
                numbers = list(range(1, len(pages) + 1))
                numbers = numbers if kind.holds_all_pages else [dice.choice(numbers)]
                answer, took = form.upload(kind.make([pages[number - 1] for number in numbers], dice))
                outcome = verdict(answer, numbers, refusal)
                verdicts[kind.name][outcome] += 1
                called_cropped += "未拍摄完整" in answer
                timings.setdefault(kind.name, []).append(took)
                if outcome == "read" and not refusal and 1 in numbers and kind.is_coloured:
                    seals[is_sealed, "未检测到红色印迹" not in answer] += 1
    print(f"Every page is whole, and {called_cropped} were called cropped.\n")
    return summarise(verdicts, timings, seals)


def summarise(
    verdicts: dict[str, Counter[str]], timings: dict[str, list[float]], seals: Counter[tuple[bool, bool]]
) -> int:
    report = Report()
    for name, counts in verdicts.items():
        target = LARGE_PHOTO_MS if "12 megapixels" in name else None
        report.add(f"{name}: {counts['read']} of {counts.total()} read", timings[name], target, "ms")
    total = sum(verdicts.values(), Counter[str]())
    slowest = max(max(values) for name, values in timings.items() if "12 megapixels" in name)
    print(f"\n{total['read']} of {total.total()} read, {total['wrong']} wrongly.")
    print(f"The slowest 12-megapixel photo took {slowest:.0f} ms.")
    for is_sealed, words in [(True, "sealed"), (False, "unsealed")]:
        found, missed = seals[is_sealed, True], seals[is_sealed, False]
        print(f"Red was found on {found} of {found + missed} {words} pages in colour.")
    is_accurate = total["read"] >= LEAST_READ * total.total() and not total["wrong"]
    return int(slowest > LARGE_PHOTO_MS or not is_accurate)


if __name__ == "__main__":
    sys.exit(main())
