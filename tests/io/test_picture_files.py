import struct
import sys
import zlib

import numpy as np
import pytest
from PIL import Image

from helpers import same
from jscd import InputError, load_picture, save_picture


def test_exif_turns_a_picture_upright(tmp_path, colour):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(colour[:100]).save(tmp_path / "a.png", exif=exif)
    assert np.array_equal(load_picture(tmp_path / "a.png"), np.rot90(colour[:100], -1))


@pytest.mark.parametrize(
    ("name", "kind", "white"),
    [("a.png", np.uint16, 65535), ("a.tif", np.uint16, 65535), ("a.tif", np.float32, 1)],
)
def test_deep_pictures_are_scaled(tmp_path, grey, name, kind, white):
    Image.fromarray(np.asarray(grey * (white / 255), float).round(6).astype(kind)).save(
        tmp_path / name
    )
    assert np.array_equal(load_picture(tmp_path / name), grey)


def test_transparency_is_flattened_on_white_and_grey_stays_grey(tmp_path):
    Image.new("LA", (3, 2), (0, 128)).save(tmp_path / "a.png")
    Image.new("RGBA", (3, 2), (255, 0, 0, 0)).save(tmp_path / "b.png")
    assert load_picture(tmp_path / "a.png").tolist() == [[127] * 3] * 2
    assert load_picture(tmp_path / "b.png").tolist() == [[[255] * 3] * 3] * 2


def test_an_animation_says_that_its_first_frame_was_used(tmp_path, caplog):
    first, second = (Image.new("L", (8, 8), shade) for shade in (10, 200))
    first.save(tmp_path / "a.gif", save_all=True, append_images=[second])
    assert (load_picture(tmp_path / "a.gif") == 10).all() and "the first is used" in caplog.text


@pytest.mark.parametrize(
    ("brand", "plugin"), [(b"heic", "pillow-heif"), (b"avif", "pillow-avif-plugin")]
)
def test_a_missing_plugin_is_named(tmp_path, brand, plugin, monkeypatch):
    monkeypatch.setattr(Image, "registered_extensions", dict)  # a newer Pillow has AVIF built in
    for module in "pillow_heif", "pillow_avif":
        monkeypatch.setitem(sys.modules, module, None)
    (tmp_path / "a").write_bytes(b"\0\0\0\x18ftyp" + brand + bytes(40))
    with pytest.raises(InputError, match=plugin):
        load_picture(tmp_path / "a")


@pytest.mark.parametrize("side", [9000, 60000])
def test_a_huge_picture_is_refused_before_it_is_read(tmp_path, side):
    Image.new("L", (1, 1)).save(tmp_path / "a.png")
    content = bytearray((tmp_path / "a.png").read_bytes())
    content[16:24] = struct.pack(">II", side, side)
    content[29:33] = struct.pack(">I", zlib.crc32(content[12:29]))
    (tmp_path / "a.png").write_bytes(content)
    with pytest.raises(InputError, match="over the limit"):
        load_picture(tmp_path / "a.png")


def test_max_size_only_shrinks(picture_file):
    assert load_picture(picture_file, 67).shape == (50, 67, 3)
    assert load_picture(picture_file, 5000).shape == (150, 201, 3)


@pytest.mark.parametrize("options", [{}, {"progressive": True}])
@pytest.mark.parametrize("missing", [1, 2])
def test_a_jpeg_that_lacks_only_its_end_marker_is_read(tmp_path, colour, options, missing):
    Image.fromarray(colour).save(tmp_path / "a.jpg", **options)
    (tmp_path / "b.jpg").write_bytes((tmp_path / "a.jpg").read_bytes()[:-missing])
    for size in None, 50:
        assert same([load_picture(tmp_path / name, size) for name in ("a.jpg", "b.jpg")])


@pytest.mark.parametrize("options", [{}, {"progressive": True}])
@pytest.mark.parametrize("missing", [40, 999, 5000])
def test_a_jpeg_that_lacks_more_is_refused(tmp_path, colour, options, missing):
    Image.fromarray(colour).save(tmp_path / "a.jpg", **options)
    (tmp_path / "a.jpg").write_bytes((tmp_path / "a.jpg").read_bytes()[:-missing])
    with pytest.raises(InputError, match="damaged"):
        load_picture(tmp_path / "a.jpg")


def png_of_16_bits(values):
    def chunk(kind, body):
        return (
            struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        )

    layout = struct.pack(">IIBBBBB", *values.shape[1::-1], 16, 2 * (values.ndim == 3), 0, 0, 0)
    rows = zlib.compress(b"".join(b"\0" + row.astype(">u2").tobytes() for row in values))
    return (
        b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", layout) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")
    )


@pytest.mark.parametrize("bits", [10, 12, 16])
@pytest.mark.parametrize("channels", [0, slice(None)])
def test_16_bits_that_hold_fewer_get_one_warning(tmp_path, colour, bits, channels, caplog):
    (tmp_path / "a.png").write_bytes(png_of_16_bits(colour[..., channels].astype("u2") << bits - 8))
    load_picture(tmp_path / "a.png")
    load_picture(tmp_path / "a.png")
    assert [f"at most {bits} of its 16" in r.message for r in caplog.records] == [True] * (
        bits < 16
    )


def test_a_dark_picture_of_8_bits_gets_none(tmp_path, grey, caplog):
    save_picture(tmp_path / "a.png", grey // 64)
    assert load_picture(tmp_path / "a.png").max() == 3 and not caplog.records
