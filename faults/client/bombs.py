"""Small files that are huge to whoever unpacks them."""

import io
import struct
import zipfile
import zlib

MEGABYTE = bytes(1 << 20)


def deflated_zeros(megabytes: int) -> bytes:
    # A block after a full flush refers to nothing before it, so one can be repeated.
    packer = zlib.compressobj(9, wbits=-15)
    return (packer.compress(MEGABYTE) + packer.flush(zlib.Z_FULL_FLUSH)) * megabytes + packer.flush()


def zip_of_zeros(name: str, megabytes: int = 1024) -> bytes:
    packed, checksum, label = deflated_zeros(megabytes), 0, name.encode()
    for _ in range(megabytes):
        checksum = zlib.crc32(MEGABYTE, checksum)
    facts = struct.pack("<5H3I2H", 20, 0, 8, 0, 33, checksum, len(packed), megabytes << 20, len(label), 0)
    entry = b"PK\3\4" + facts + label + packed
    directory = b"PK\1\2\x14\0" + facts + bytes(14) + label
    return entry + directory + b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 1, 1, len(directory), len(entry), 0)


def zip_of_many_entries() -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for number in range(70_000):
            archive.writestr(f"{number:x}", b"")
    return content.getvalue()


def zip_that_claims_many_entries() -> bytes:
    """A ZIP64 record that names as many entries as could fit before it, for a reader that reserves room."""
    entries = 400_000
    front, size = b"PK\3\4" + bytes(entries), entries * 46
    body = front + b"PK\1\2" + bytes(size - 4)
    record = b"PK\6\6" + struct.pack("<Q2H2I4Q", 44, 45, 45, 0, 0, entries, entries, size, len(front))
    locator = b"PK\6\7" + struct.pack("<IQI", 0, len(body), 1)
    return body + record + locator + b"PK\5\6" + bytes(4) + b"\xff" * 12 + bytes(2)


def png(header: bytes, pixels: bytes) -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        )

    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def png_of_a_gigapixel() -> bytes:
    # With its filter byte, each of the 2^15 rows is 2^15 bytes.
    header = struct.pack(">2I5B", (1 << 15) - 1, 1 << 15, 8, 0, 0, 0, 0)
    adler = struct.pack(">2H", (1 << 30) % 65521, 1)
    return png(header, b"\x78\xda" + deflated_zeros(1024) + adler)


def jpeg_that_claims_four_gigapixels() -> bytes:
    frame = b"\xff\xc0" + struct.pack(">HB2H4B", 11, 8, 65535, 65535, 1, 1, 0x11, 0)
    return b"\xff\xd8\xff\xe0\0\x10JFIF\0\1\1\0\0\1\0\1\0\0" + frame + b"\xff\xd9"


def png_that_the_size_check_lets_by() -> bytes:
    """Within the limit on pixels, but with 8 bytes for each: it is the limit on memory that must hold."""
    header = struct.pack(">2I5B", 8191, 8192, 16, 6, 0, 0, 0)
    return png(header, b"\x78\xda" + deflated_zeros(512))


def tiff_that_claims_four_gigapixels() -> bytes:
    tags = [(256, 65535), (257, 65535), (258, 8), (259, 1), (262, 1), (273, 8), (278, 65535), (279, 1)]
    entries = b"".join(struct.pack("<2H2I", tag, 4, 1, value) for tag, value in tags)
    return b"II*\0" + struct.pack("<IH", 8, len(tags)) + entries + bytes(4)


def pdf_of_zeros() -> bytes:
    """Its page's content unpacks to 4 GB."""
    return pdf(b"", stream(b"/Filter/FlateDecode", b"\x78\xda" + deflated_zeros(4096)))


def pdf_with_a_gigapixel_picture() -> bytes:
    picture = b"/Subtype/Image/Width 32768/Height 32768/ColorSpace/DeviceGray/BitsPerComponent 8"
    pixels = stream(picture + b"/Filter/FlateDecode", b"\x78\xda" + deflated_zeros(1024))
    return pdf(b"/XObject<</X 5 0 R>>", stream(b"", b"595 0 0 842 0 0 cm /X Do"), pixels)


def pdf_that_never_ends() -> bytes:
    """Each of ten forms draws the next twenty times, and the last draws nothing: time, and no memory."""

    def form(resources: bytes, content: bytes) -> bytes:
        return stream(b"/Subtype/Form/BBox[0 0 595 842]/Resources<<%s>>" % resources, content)

    forms = [form(b"/XObject<</X %d 0 R>>" % number, b"/X Do " * 20) for number in range(6, 16)]
    return pdf(b"/XObject<</X 5 0 R>>", stream(b"", b"/X Do"), *forms, form(b"", b""))


def stream(entries: bytes, content: bytes) -> bytes:
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (entries, len(content), content)


def pdf(resources: bytes, *objects: bytes) -> bytes:
    """One page. The objects are numbered from 4, and the first is the page's content."""
    page = b"<</Type/Page/Parent 2 0 R/MediaBox[0 0 595 842]/Resources<<%s>>/Contents 4 0 R>>" % resources
    tree = [b"<</Type/Catalog/Pages 2 0 R>>", b"<</Type/Pages/Kids[3 0 R]/Count 1>>", page]
    body, table = b"%PDF-1.7\n", b"0000000000 65535 f \n"
    for number, content in enumerate([*tree, *objects], 1):
        table += b"%010d 00000 n \n" % len(body)
        body += b"%d 0 obj\n%s\nendobj\n" % (number, content)
    size = len(tree) + len(objects) + 1
    trailer = b"trailer\n<</Root 1 0 R/Size %d>>\nstartxref\n%d\n%%%%EOF\n" % (size, len(body))
    return body + b"xref\n0 %d\n" % size + table + trailer
