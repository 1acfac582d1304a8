"""Makes every screenshot again, from the running program and its own samples.

usage: python3 screenshots/make.py [BINARY]    (target/release/voxscope if not given)
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from capture import DARK, LIGHT, Session

HERE = Path(__file__).resolve().parent
# The picture's name, the arguments, the keys to press, and the palette.
SHOTS = [
    ("vxl", ["island.vxl", "--at", "261,256"], ["l", "j", "l", "j", "j", "l", "2"], DARK),
    ("vxl-solid", ["island.vxl", "--at", "256,256"], ["2", "v", "v", "+", "+", "+", "+"], DARK),
    ("b3d", ["robot.b3d", "--at", "/Robot/Body/Arm.R"], list("l2.....lll"), DARK),
    ("cubeset", ["keep.cubeset", "--at", "/Pieces/Gate/BlockData/10/1"], ["2"], DARK),
    ("schematic", ["well.schematic"], ["2", "v", "v"], LIGHT),
    ("bo2", ["oak.bo2", "--at", "0,2,0"], ["2", "v", "v"], DARK),
    ("replay", ["walk.replay"], ["2", ">", "+"], DARK),
    ("problem", ["broken-undefined-letter.cubeset"], [], DARK),
    ("folder", ["."], [], DARK),
]


def record_reload(binary: str, folder: Path) -> None:
    """The exporter's loop: a save, its changes, and the old version."""
    with Session([binary, "demo", "."], 110, 32, folder) as session:
        session.wait_for("walk.replay")
        session.press("/", "island", "Enter", "Enter")
        session.wait_for("no problems")
        session.press(":", "256,256", "Enter", "2", "}", "}")
        frames = [session.picture()]
        session.press("w")
        session.wait_for("voxels added")
        for keys in [[], ["c"], ["c", "c", "c", "c", "c", "c"], ["o"], ["o"]]:
            session.press(*keys)
            frames.append(session.picture())
    frames[0].save(HERE / "reload.gif", save_all=True, append_images=frames[1:], duration=1600, loop=0)


def main() -> None:
    binary = str(Path(sys.argv[1] if len(sys.argv) > 1 else "target/release/voxscope").resolve())
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        subprocess.run([binary, "demo", name], check=True, stdout=subprocess.DEVNULL)
        for shot, arguments, keys, palette in SHOTS:
            with Session([binary, *arguments], 120, 16 if shot == "folder" else 36, folder) as session:
                session.wait_for("Files" if shot == "folder" else "Tree")
                session.press(*keys)
                session.picture(palette).save(HERE / f"{shot}.png", optimize=True)
        record_reload(binary, folder)


if __name__ == "__main__":
    main()
