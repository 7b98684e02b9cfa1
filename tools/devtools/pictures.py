"""Screenshots, and comparing pictures."""
import struct
import subprocess

from PIL import Image, ImageChops

Box = tuple[int, int, int, int]  # left, top, right, bottom


def screenshot(display: str, box: Box) -> Image.Image:
    dump = subprocess.run(["xwd", "-root", "-silent", "-display", display], capture_output=True, check=True).stdout
    header = struct.unpack(">25I", dump[:100])
    size, pitch, start = (header[4], header[5]), header[12], header[0] + 12 * header[19]
    layout = "BGRX" if header[11] == 32 else "BGR"  # xwd packs the pixels when windows have several visuals
    return Image.frombytes("RGB", size, dump[start:], "raw", layout[::-1] if header[7] else layout, pitch).crop(box)


def share_differing(first: Image.Image, second: Image.Image, tolerance: int) -> float:
    """The share of pixels in which some channel differs by more than `tolerance`."""
    red, green, blue = ImageChops.difference(first.convert("RGB"), second.convert("RGB")).split()
    counts = ImageChops.lighter(ImageChops.lighter(red, green), blue).histogram()
    return sum(counts[tolerance + 1:]) / sum(counts)


def colour_count(picture: Image.Image) -> int:
    return len(picture.getcolors(picture.width * picture.height) or [])
