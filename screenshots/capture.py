"""Runs a program in tmux, and turns its screen into a picture.

Needs tmux, the DejaVu fonts (Debian's fonts-dejavu-core) and the packages in requirements.txt.
"""

import os
import subprocess
import time
from pathlib import Path
from typing import Self

import pyte
from PIL import Image, ImageDraw, ImageFont

FONTS = Path("/usr/share/fonts/truetype/dejavu")
CELL = (9, 18)
NAMES = ["black", "red", "green", "brown", "blue", "magenta", "cyan", "white"]
# The background, the text, then the eight colours.
DARK = ["1b1e24", "d7dae0", "000000", "f0717a", "98c379", "e5c07b", "61afef", "d38aea", "56c6d2", "d7dae0"]
LIGHT = ["fafafa", "282a30", "000000", "c82828", "3c8c3c", "a06e00", "2864dc", "a626a4", "0184a0", "bbbbbb"]


class Session:
    """One program on a tmux server of its own."""

    def __init__(self, command: list[str], columns: int, rows: int, folder: Path) -> None:
        self.size = (columns, rows)
        self.tmux = ["tmux", "-u", "-f", os.devnull, "-L", f"voxscope-{os.getpid()}-{time.monotonic_ns()}"]
        environment = ["env", "-u", "NO_COLOR", "COLORTERM=truecolor", "LC_ALL=C.UTF-8"]
        self.run("new-session", "-d", "-x", str(columns), "-y", str(rows), "-c", str(folder), *environment, *command)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        subprocess.run([*self.tmux, "kill-server"], check=False, capture_output=True)

    def run(self, *arguments: str) -> str:
        return subprocess.run([*self.tmux, *arguments], check=True, capture_output=True, text=True).stdout

    def press(self, *keys: str) -> None:
        for key in keys:
            self.run("send-keys", key)
        time.sleep(0.25)

    def wait_for(self, text: str) -> None:
        deadline = time.monotonic() + 20
        while text not in (screen := self.run("capture-pane", "-p")):
            if time.monotonic() > deadline:
                raise TimeoutError(f"{text!r} did not appear on:\n{screen}")
            time.sleep(0.05)

    def picture(self, palette: list[str] = DARK) -> Image.Image:
        screen = pyte.Screen(*self.size)
        # pyte has no dim attribute, so italics stand in for it; voxscope uses none of its own.
        text = self.run("capture-pane", "-p", "-e", "-N").rstrip("\n").replace("\n", "\r\n")
        for dim, italic in [("[2m", "[3m"), ("[0;2m", "[0;3m"), ("[1;2m", "[1;3m"), ("[2;7m", "[3;7m")]:
            text = text.replace(f"\x1b{dim}", f"\x1b{italic}")
        pyte.Stream(screen).feed(text)
        return draw(screen, palette)


def color(name: str, default: str, palette: list[str]) -> tuple[int, int, int]:
    name = name.removeprefix("bright")
    digits = default if name == "default" else palette[2 + NAMES.index(name)] if name in NAMES else name
    red, green, blue = bytes.fromhex(digits)
    return red, green, blue


def draw(screen: pyte.Screen, palette: list[str]) -> Image.Image:
    width, height = CELL
    regular, bold, symbols = (
        ImageFont.truetype(FONTS / f"{name}.ttf", 15) for name in ["DejaVuSansMono", "DejaVuSansMono-Bold", "DejaVuSans"]
    )
    image = Image.new("RGB", (screen.columns * width, screen.lines * height))
    pen = ImageDraw.Draw(image)
    glyphs = []
    for row in range(screen.lines):
        for column in range(screen.columns):
            cell, x, y = screen.buffer[row][column], column * width, row * height
            ink, paper = color(cell.fg, palette[1], palette), color(cell.bg, palette[0], palette)
            if cell.italics:
                red, green, blue = ((3 * a + 2 * b) // 5 for a, b in zip(ink, paper, strict=True))
                ink = (red, green, blue)
            if cell.reverse:
                ink, paper = paper, ink
            pen.rectangle((x, y, x + width - 1, y + height - 1), paper)
            # Blocks are painted as rectangles, which leaves no seams.
            if block := {"▀": (0, height // 2), "▄": (height // 2, height), "█": (0, height)}.get(cell.data):
                pen.rectangle((x, y + block[0], x + width - 1, y + block[1] - 1), ink)
            else:
                font = symbols if "\u2800" <= cell.data <= "\u28ff" else bold if cell.bold else regular
                glyphs.append(((x, y), cell.data, ink, regular if "\u2500" <= cell.data <= "\u257f" else font))
            if cell.underscore:
                pen.line((x, y + height - 2, x + width - 1, y + height - 2), ink)
    for at, text, ink, font in glyphs:
        pen.text(at, text, ink, font)
    return image
