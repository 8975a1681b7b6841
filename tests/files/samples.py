"""Makes files in memory, as other programs save them."""

import io
import re
import zipfile

import h5py
import numpy as np
import openpyxl
import scipy.io


def upload(content, name="sample", encoding="utf-8"):
    file = io.BytesIO(content.encode(encoding) if isinstance(content, str) else content)
    file.name = name
    return file


def written(save):
    buffer = io.BytesIO()
    save(buffer)
    return buffer.getvalue()


def npy(array):
    return written(lambda file: np.save(file, array))


def npz(**arrays):
    return written(lambda file: np.savez_compressed(file, **arrays))


def mat5(**arrays):
    return written(lambda file: scipy.io.savemat(file, arrays))


def mat7(**arrays):
    return written(lambda file: scipy.io.savemat(file, arrays, do_compression=True))


def mat73(fill=None, **arrays):
    """MATLAB's layout in HDF5: its header first, columns first, complex numbers as records."""
    buffer = io.BytesIO()
    with h5py.File(buffer, "w", userblock_size=512) as file:
        for name, value in arrays.items():
            _store(file, name, value)
        if fill:
            fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + buffer.getvalue()[128:]


def _store(group, name, value):
    """A dict is a struct, and an array of objects a cell, or with fields a struct array."""

    def references(items):
        heap = group.file.require_group("#refs#")
        return np.array(
            [[_store(heap, str(len(heap)), each).ref] for each in items], h5py.ref_dtype
        )

    if isinstance(value, dict):
        stored, kind = group.create_group(name), "struct"
        for field, each in value.items():
            _store(stored, field, each)
    elif isinstance(value, str):
        codes = np.array([[ord(letter)] for letter in value], np.uint16)
        stored, kind = group.create_dataset(name, data=codes), "char"
        stored.attrs["MATLAB_int_decode"] = 2
    elif (value := np.atleast_2d(value)).dtype.names:
        stored, kind = group.create_group(name), "struct"
        for field in value.dtype.names:
            stored[field] = references(value[field].flat)
    elif value.dtype == object:
        stored, kind = group.create_dataset(name, data=references(value.flat)), "cell"
    else:
        data, kind = value.T, "double"
        if np.iscomplexobj(data):
            data = np.rec.fromarrays([data.real, data.imag], names="real,imag")
        stored = group.create_dataset(name, data=data, compression="gzip", track_times=False)
    stored.attrs["MATLAB_class"] = np.bytes_(kind)
    return stored


def cell(*items):
    array = np.empty(len(items), object)
    for index, item in enumerate(items):
        array[index] = item
    return array


def struct_array(**fields):
    return np.rec.fromarrays([cell(*each) for each in fields.values()], names=list(fields))


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def edited(book, old, new, part="xl/worksheets/sheet1.xml"):
    """A workbook with a pattern in one of its parts replaced."""
    members = unzipped(book)
    text, count = re.subn(old, new, members[part].decode())
    assert count
    return zipped(members | {part: text})


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


NAMED_FORMATS = [npz, mat5, mat7, mat73]
