"""Writes starting inputs for the corners of each format that no sample or rule's case has.

usage: corners.py CORPUS_FOLDER
"""

import gzip
import struct
import sys
import zlib
from collections.abc import Iterator
from pathlib import Path

# What follows this is every neighbouring file, and the Lua sandbox's answer. See src/host.rs.
BESIDE = b"\n<<beside>>\n"
TOO_DEEP = 258


def packed(content: bytes) -> Iterator[bytes]:
    """In zlib, and in gzip with every optional field of its header."""
    yield zlib.compress(content)
    header = b"\x1f\x8b\x08\x1e" + bytes(6) + b"\x02\x00ab" + b"name\0" + b"comment\0"
    yield header + struct.pack("<H", zlib.crc32(header) & 0xFFFF) + gzip.compress(content, mtime=0)[10:]


def vxl() -> Iterator[bytes]:
    flat = b"\x00\x3e\x3e\x00\x10\x20\x30\x64" * 4
    yield flat + BESIDE + b"name = u'a\\'b'\nauthor = (\"c\" '''d\n''')\nversion = 1\ndescription = \"\"\"e"
    yield flat + BESIDE + b'{"name": "a", "author": ["b"]}'
    yield from packed(flat)


def b3d() -> Iterator[bytes]:
    def chunk(tag: bytes, body: bytes) -> bytes:
        return tag + struct.pack("<i", len(body)) + body

    nodes = b""
    for _ in range(TOO_DEEP):
        nodes = chunk(b"NODE", b"\0" + struct.pack("<10f", 0, 0, 0, 1, 1, 1, 1, 0, 0, 0) + nodes)
    yield chunk(b"BB3D", struct.pack("<i", 1) + nodes)
    yield b"b3dm" + bytes(24)


def tag(kind: int, name: str, payload: bytes) -> bytes:
    return struct.pack(">BH", kind, len(name)) + name.encode() + payload


def compound(name: str, *members: bytes) -> bytes:
    return tag(10, name, b"".join(members) + b"\0")


def byte_array(name: str, content: bytes) -> bytes:
    return tag(7, name, struct.pack(">i", len(content)) + content)


def schematic(*more: bytes) -> bytes:
    sides = [tag(2, name, b"\0\2") for name in ("Width", "Height", "Length")]
    cells = [byte_array("Blocks", bytes(range(8))), byte_array("Data", bytes(8))]
    return compound("Schematic", *sides, tag(8, "Materials", b"\0\5Alpha"), *cells, *more)


def nbt() -> Iterator[bytes]:
    yield schematic(byte_array("Add", b"\0\1" * 4), compound("BlockIDs", tag(8, "257", b"\0\3a:b")))
    yield schematic(byte_array("AddBlocks", b"\x01" * 4), compound("SchematicaMapping", tag(2, "a:b", b"\1\1")))
    yield compound("", compound("Regions"), compound("Metadata"))
    yield compound("", compound("Schematic", tag(3, "Version", bytes(4))))
    yield compound("", compound("size"), compound("blocks"))
    yield compound("", tag(9, "a", b"\x09\0\0\0\1" * TOO_DEEP + bytes(5)))
    yield from packed(schematic())


def lua() -> Iterator[bytes]:
    piece = b"""{ Size = { x = 2, y = 1, z = 1 }, BlockDefinitions = { "a:1:0" }, BlockData = { %s },
        Connectors = { { Type = "0x1", RelX = 0, RelY = 0, RelZ = 0, Direction = "x-/y+/z+" } },
        Metadata = { IsStarting = 1, VerticalLimit = "none" } }"""
    cubeset = b"Cubeset = { Metadata = { CubesetFormatVersion = 1 }, Pieces = { %s } }\n"
    answer = cubeset % (piece % b'"aa"')
    yield b"local function f() return 'aa' end function a.b:c(...) end\n" + cubeset % (piece % b"f()") + BESIDE + answer
    yield b"local p = " + piece % b"('a'):rep(2)" + b"\n" + cubeset % b"p, p" + BESIDE + answer
    yield cubeset % (b"[2] = {}, " + b"1, " * 60)
    yield b"a = {}\n" + b"a = { a }\n" * 40 + cubeset % b"a"
    outside = b'{ Size = { x = 1, y = 1, z = 1 }, SchematicFileName = "a", Metadata = {}, Connectors = {} }, '
    yield cubeset % (outside * 2) + BESIDE + gzip.compress(schematic(), mtime=0)


def bo2() -> Iterator[bytes]:
    yield b"[META]\n[DATA]\n0,0,0:minecraft:air\n"


def entity() -> Iterator[bytes]:
    """The target puts `<entity ` in front."""
    yield b"""name="&lt;&#65;"><?a b?><!--c--><model rig-type="armature"><bone name="b" len="1" rot="1,0,0,0"/>
<mesh>v 0 0 0&#10;v 1 0 0\r\n<![CDATA[v 0 1 0]]>\ng b\nf 1 2 3 # &amp;</mesh>
<override_channel name="v" type="vector"/><override_channel name="s" type="scalar"/></model>
<anim>1 0 0 0;;1 1 1 1;1 1;</anim></entity><![CDATA[]]>&amp;"""
    yield b"><model/><anim></anim></entity><!DOCTYPE a>"
    yield b">" + b"<a>" * TOO_DEEP


def zip_archives() -> Iterator[bytes]:
    content = b"content " * 4
    deflated = zlib.compress(content, wbits=-15)
    crc, unknown = zlib.crc32(content), 0xFFFFFFFF

    def common(packed_size: int, size: int, extra: bytes) -> bytes:
        return struct.pack("<3H4I2H", 45, 8, 8, 0, crc, packed_size, size, 1, len(extra))

    def central(packed_size: int, size: int, offset: int, extra: bytes = b"") -> bytes:
        return b"PK\1\2\0\0" + common(packed_size, size, extra) + bytes(10) + struct.pack("<I", offset) + b"a" + extra

    def end(body: bytes, directory: bytes) -> bytes:
        return b"PK\5\6" + struct.pack("<4H2IH", 0, 0, 1, 1, len(directory), len(body), 0)

    bare = b"PK\3\4" + common(0, 0, b"") + b"a" + deflated
    body = bare + b"PK\7\x08" + struct.pack("<I2Q", crc, len(deflated), len(content))
    yield body
    extra = struct.pack("<2H", 9, 0) + struct.pack("<2H3Q", 1, 24, len(content), len(deflated), 0)
    directory = central(unknown, unknown, unknown, extra)
    wide_end = b"PK\6\6" + struct.pack("<Q2H2I4Q", 44, 45, 45, 0, 0, 1, 1, len(directory), len(body))
    locator = b"PK\6\7" + struct.pack("<IQI", 0, len(body) + len(directory), 1)
    yield body + directory + wide_end + locator + end(body, directory)
    # No descriptor where one is promised, a size that is too small, an overlap, and places that hold nothing.
    body = bare * 2
    records = [(len(deflated), 4, 0), (len(deflated), 32, len(bare)), (5, 5, len(bare)), (999, 5, 0), (5, 5, 1)]
    directory = b"".join(central(*record) for record in records)
    yield body + directory + end(body, directory)


def main() -> None:
    writers = {"vxl": vxl, "b3d": b3d, "nbt": nbt, "lua": lua, "bo2": bo2, "entity": entity, "zip": zip_archives}
    for target, inputs in writers.items():
        for number, content in enumerate(inputs()):
            (Path(sys.argv[1]) / target / f"corner-{number}").write_bytes(content)


if __name__ == "__main__":
    main()
