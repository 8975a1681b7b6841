"""Files that are too large, that would run code, or that are damaged."""

import gzip
import io
import os
import pickle
import struct
import tracemalloc
import warnings
import zlib

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fasnb.files import FileNote, read_correlation, read_ports, read_setting
from fasnb.limits import MAX_FILE_BYTES, MAX_PORTS
from tests.files import samples
from tests.files.samples import upload

READERS = [read_ports, read_correlation]
MATRIX = np.array([[1, 0.5j], [-0.5j, 1]])


def huge_npy():
    header = {"descr": "<f8", "fortran_order": False, "shape": (100_000, 100_000)}
    return samples.written(lambda file: np.lib.format.write_array_header_1_0(file, header))


def huge_mat5():
    data = samples.mat5(R=np.eye(3))
    return data.replace(struct.pack("<ii", 3, 3), struct.pack("<ii", 100_000, 100_000))


def huge_mat73():
    return samples.mat73(lambda file: file.create_dataset("R", (10**5, 10**5), "f8", chunks=True))


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    "make", [huge_npy, lambda: samples.zipped({"R.npy": huge_npy()}), huge_mat5, huge_mat73]
)
def test_a_small_file_that_declares_a_huge_array_takes_no_memory(reader, make):
    file = upload(make())
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="would unpack to more than the limit of 100 MB"):
            reader(file)
        assert tracemalloc.get_traced_memory()[1] < 5e6
    finally:
        tracemalloc.stop()


def test_compressed_files_are_not_unpacked_beyond_the_limit():
    zeros = bytes(MAX_FILE_BYTES + 1)
    packed = zlib.compress(zeros, 1)
    mat = samples.mat7()[:128] + struct.pack("<II", 15, len(packed)) + packed
    book = samples.zipped(samples.unzipped(samples.xlsx(A=[[1]])) | {"xl/sharedStrings.xml": zeros})
    for data in (mat, book):
        with pytest.raises(ValueError, match="would unpack to more than the limit of 100 MB"):
            read_ports(upload(data))


@pytest.mark.parametrize("reader", [*READERS, read_setting])
def test_a_file_beyond_the_limit(reader):
    with pytest.raises(ValueError, match="larger than the limit of 100 MB"):
        reader(io.BytesIO(bytes(MAX_FILE_BYTES + 1)))


def test_text_beyond_the_limits():
    with pytest.raises(ValueError, match="more rows than the limit of 1,000,000 ports"):
        read_ports(upload("1\n" * 2 * MAX_PORTS))
    with pytest.raises(ValueError, match="4,000 columns, and the limit is 3,535"):
        read_correlation(upload("0.5 " * 4000))
    with pytest.raises(ValueError, match="Row 1 is longer than the limit"):
        read_correlation(upload("1," * 10**6))


@pytest.mark.parametrize("reader", READERS)
def test_nothing_is_unpickled(reader, tmp_path):
    class Trap:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "sprung"),)

    objects = np.array([Trap()], object)
    for data in (pickle.dumps(Trap()), samples.npy(objects), samples.npz(R=objects)):
        with pytest.raises(ValueError, match=r"pickle|Python objects are not read"):
            reader(upload(data))
    assert not list(tmp_path.iterdir())


def test_a_mat_file_cannot_read_other_files(tmp_path):
    (tmp_path / "raw").write_bytes(np.eye(2).tobytes())
    (tmp_path / "other.mat").write_bytes(samples.mat73(R=np.eye(2)))

    def links(file):
        file["linked"] = h5py.ExternalLink(tmp_path / "other.mat", "R")
        file.create_dataset("external", (2, 2), "f8", external=[(str(tmp_path / "raw"), 0, 32)])

    with pytest.raises(ValueError, match="no matrix of numbers"):
        read_correlation(upload(samples.mat73(links)))


def test_a_wrong_type_in_a_mat_file_does_not_reach_scipy():
    data = samples.mat5(R=np.eye(2)).replace(struct.pack("<II", 9, 32), struct.pack("<II", 200, 32))
    with pytest.raises(ValueError, match="damaged"):
        read_correlation(upload(data))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as .xlsx"),
        (samples.zipped({"content.xml": ""}), "neither .npz nor .xlsx"),
        (gzip.compress(b"1", mtime=0), "Unpack it first"),
        (b"# Created by Octave 9\n# name: R\n1", "-v7"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
    ],
    ids=["xls", "ods", "gzip", "Octave", "png"],
)
def test_other_formats_say_what_to_do(data, message):
    with pytest.raises(ValueError, match=message):
        read_ports(upload(data))


def read_or_refuse(data):
    """Each reader gives a value or a ValueError of its own wording, and no foreign warning."""
    for reader in READERS:
        with warnings.catch_warnings(action="ignore", category=FileNote):
            try:
                reader(upload(data, "f"))
            except ValueError as error:
                message = str(error)
            else:
                continue
        assert message.startswith("f: ")
        assert message.endswith((".", "?"))


FILES = {
    "npy": samples.npy(MATRIX),
    "xlsx": samples.xlsx(A=[["x", "z"], [1, 0.5], [0.5, 1]]),
    "text": "Title\r\n;x (λ);z\r\n0;1;0,5\r\n1;0,5;1\r\n".encode("utf-16"),
} | {save.__name__: save(R=MATRIX) for save in samples.NAMED_FORMATS}
SEEDED = settings(derandomize=True, deadline=None, database=None)


@pytest.mark.parametrize("kind", [kind for kind in FILES if kind != "mat73"])
@settings(SEEDED, max_examples=50)
@given(st.data())
def test_damage_gives_nothing_but_clear_errors(kind, data):
    damaged = bytearray(FILES[kind])
    places = st.integers(0, len(damaged) - 1)
    for place, byte in data.draw(st.lists(st.tuples(places, st.integers(0, 255)), max_size=4)):
        damaged[place] = byte
    read_or_refuse(bytes(damaged[: data.draw(st.none() | places)]))


def test_damage_to_a_version_7_3_file():
    whole = FILES["mat73"]
    for damaged in (whole[:-20], whole.replace(b"HEAP", b"\xff" * 4)):
        with pytest.raises(ValueError, match=r"\.mat file is damaged"):
            read_correlation(upload(damaged))


WORDS = [*'01,;\t \n\n"#.-ixz(λ²٣', "0.5", "1,5", "1e308", "1e-320", "nan", "2j", "(mm)", "sep="]


@settings(SEEDED, max_examples=400)
@given(st.lists(st.sampled_from(WORDS), max_size=20).map("".join))
def test_any_text_gives_nothing_but_clear_errors(text):
    read_or_refuse(text)


@settings(SEEDED, max_examples=150)
@given(st.lists(st.complex_numbers() | st.floats(-2, 2), min_size=3, max_size=3))
def test_any_numbers_give_nothing_but_clear_errors(values):
    a, b, c = values
    read_or_refuse(samples.npy(np.array([[a.real, b], [np.conj(b), c.real]])))


@settings(SEEDED, max_examples=200)
@given(
    rows=st.lists(st.tuples(*[st.floats(-400, 400)] * 3), min_size=1, max_size=5),
    order=st.permutations(range(3)),
    style=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", " .", " ,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    newline=st.sampled_from(["\n", "\r\n", "\n\n"]),
    title=st.sampled_from(["", "Größe 3, Gruppe B\n"]),
)
def test_a_layout_in_any_dialect_is_read_exactly(rows, order, style, encoding, newline, title):
    separator, mark = style
    cells = [["x", "Y", "z"], *([repr(value).replace(".", mark) for value in row] for row in rows)]
    text = title + newline.join(separator.join(row[i] for i in order) for row in cells)
    np.testing.assert_array_equal(read_ports(upload(text, encoding=encoding)).positions, rows)
