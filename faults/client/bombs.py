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


def png_of_a_gigapixel() -> bytes:
    def chunk(kind: bytes, content: bytes) -> bytes:
        return (
            struct.pack(">I", len(content)) + kind + content + struct.pack(">I", zlib.crc32(kind + content))
        )

    # With its filter byte, each of the 2^15 rows is 2^15 bytes.
    header = struct.pack(">2I5B", (1 << 15) - 1, 1 << 15, 8, 0, 0, 0, 0)
    adler = struct.pack(">2H", (1 << 30) % 65521, 1)
    pixels = b"\x78\xda" + deflated_zeros(1024) + adler
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", pixels) + chunk(b"IEND", b"")


def jpeg_that_claims_four_gigapixels() -> bytes:
    frame = b"\xff\xc0" + struct.pack(">HB2H4B", 11, 8, 65535, 65535, 1, 1, 0x11, 0)
    return b"\xff\xd8\xff\xe0\0\x10JFIF\0\1\1\0\0\1\0\1\0\0" + frame + b"\xff\xd9"
