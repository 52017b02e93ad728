"""Makes photos and scans of a printed page, with the faults that phones and office scanners give them."""

import io
import math
import random
from collections.abc import Callable

from PIL import Image, ImageChops, ImageDraw, ImageFilter

Point = tuple[float, float]
A4_WIDTH_PT = 595.28
DESKS = [(92, 58, 38), (150, 110, 70), (40, 42, 48), (200, 200, 196), (110, 36, 30)]
# Daylight, a lamp, and a cold tube.
LIGHTS = [(250, 250, 248), (248, 226, 190), (222, 232, 246)]


def stamped(page: Image.Image, centre: Point, dice: random.Random) -> Image.Image:
    """With a ring of a seal's size, in ink of any strength, up to 30 pt from this point."""
    scale, fade = page.width / A4_WIDTH_PT, dice.randint(0, 80)
    x, y = ((each + dice.uniform(-30, 30)) * scale for each in centre)
    ink, colour = Image.new("RGB", page.size, "white"), (220, 40 + fade, 50 + fade)
    draw, radius = ImageDraw.Draw(ink), 59 * scale
    draw.ellipse((x - radius, y - radius, x + radius, y + radius), outline=colour, width=round(3 * scale))
    draw.text((x, y), "SAMPLE", fill=colour, anchor="mm", font_size=22 * scale)
    return ImageChops.multiply(page, ink)


def photo(page: Image.Image, longest: int, blur_pt: float, dice: random.Random) -> Image.Image:
    """On a desk, from any side, tilted by up to 25 degrees, under uneven light."""
    size = (longest * 3 // 4, longest)
    fill = dice.uniform(0.72, 0.92)
    corners = projected(page.size, size, fill, dice)
    desk = dice.choice(DESKS)
    coefficients = perspective(corners, page.size)
    small = page.resize((round(page.width * longest / 4000), round(page.height * longest / 4000)))
    ratio = small.width / page.width
    scaled = [each * ratio for each in coefficients[:6]] + coefficients[6:]
    picture = small.transform(
        size, Image.Transform.PERSPECTIVE, scaled, Image.Resampling.BICUBIC, fillcolor=desk
    )
    light = dice.choice(LIGHTS)
    shades = [dice.uniform(0.55, 1) for _ in range(12)]
    lamp = Image.frombytes("RGB", (3, 4), bytes(round(each * shade) for shade in shades for each in light))
    picture = ImageChops.multiply(picture, lamp.resize(size, Image.Resampling.BICUBIC))
    # Toner is not black in a photo.
    picture = picture.point(lambda value: 30 + value * 0.86)
    picture = picture.filter(ImageFilter.GaussianBlur(blur_pt * fill * longest / 842))
    return noisy(picture, dice).rotate(dice.choice([0, 0, 90, 180, 270]), expand=True)


def projected(page: tuple[int, int], frame: tuple[int, int], fill: float, dice: random.Random) -> list[Point]:
    """The page's corners, clockwise from its top left, as a pinhole camera sees them."""
    pitch, yaw, roll = (math.radians(dice.uniform(-most, most)) for most in (25, 15, 10))
    seen = []
    for side, end in [(-1, -1), (1, -1), (1, 1), (-1, 1)]:
        x, y = side * page[0] / page[1] / 2, end / 2
        depth = 1 + (y * math.sin(pitch) + x * math.sin(yaw)) / 1.2
        x, y = x * math.cos(yaw) / depth, y * math.cos(pitch) / depth
        seen.append((x * math.cos(roll) - y * math.sin(roll), x * math.sin(roll) + y * math.cos(roll)))
    (left, *_, right), (top, *_, bottom) = sorted(x for x, _ in seen), sorted(y for _, y in seen)
    scale = fill * min(frame[0] / (right - left), frame[1] / (bottom - top))
    middle = ((left + right) / 2, (top + bottom) / 2)
    return [((x - middle[0]) * scale + frame[0] / 2, (y - middle[1]) * scale + frame[1] / 2) for x, y in seen]


def perspective(corners: list[Point], page: tuple[int, int]) -> list[float]:
    """Pillow's eight coefficients, which take each corner in the frame to the page's own."""
    rows = []
    for (x, y), (u, v) in zip(corners, [(0, 0), (page[0], 0), page, (0, page[1])], strict=True):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y, u], [0, 0, 0, x, y, 1, -v * x, -v * y, v]]
    for column in range(8):
        _, pivot = max((abs(rows[index][column]), index) for index in range(column, 8))
        rows[column], rows[pivot] = rows[pivot], rows[column]
        lead = [each / rows[column][column] for each in rows[column]]
        rows = [[a - row[column] * b for a, b in zip(row, lead, strict=True)] for row in rows]
        rows[column] = lead
    return [row[8] for row in rows]


def scan(page: Image.Image, dpi: int, dice: random.Random) -> Image.Image:
    """Fed up to 3 degrees askew, and from any side."""
    width = round(A4_WIDTH_PT * dpi / 72)
    picture = page.resize((width, width * page.height // page.width), Image.Resampling.LANCZOS)
    picture = picture.rotate(dice.uniform(-3, 3), Image.Resampling.BICUBIC, fillcolor="white")
    picture = noisy(picture.filter(ImageFilter.GaussianBlur(dpi / 250)), dice)
    return picture.rotate(dice.choice([0, 0, 90, 180]), expand=True)


def noisy(picture: Image.Image, dice: random.Random) -> Image.Image:
    grain = Image.frombytes("RGB", picture.size, dice.randbytes(3 * picture.width * picture.height))
    return Image.blend(picture, grain, 0.05)


def saved(pictures: list[Image.Image], kind: str, **options: object) -> bytes:
    content = io.BytesIO()
    more = {"save_all": True, "append_images": pictures[1:]} if len(pictures) > 1 else {}
    pictures[0].save(content, kind, **more, **options)
    return content.getvalue()


def black_and_white(picture: Image.Image) -> Image.Image:
    return picture.convert("L").convert("1", dither=Image.Dither.NONE)


Maker = Callable[[list[Image.Image], random.Random], bytes]


def photos(longest: int, most_blur_pt: float, kind: str, quality: int) -> Maker:
    def make(pages: list[Image.Image], dice: random.Random) -> bytes:
        blur = dice.uniform(most_blur_pt / 2, most_blur_pt)
        return saved([photo(pages[0], longest, blur, dice)], kind, quality=quality)

    return make


def scans(dpi: int, kind: str, is_coloured: bool = True, **options: object) -> Maker:
    def make(pages: list[Image.Image], dice: random.Random) -> bytes:
        pictures = [scan(page, dpi, dice) for page in pages]
        pictures = pictures if is_coloured else [black_and_white(each) for each in pictures]
        return saved(pictures, kind, resolution=dpi, **options)

    return make
