"""Makes files in memory, as other programs save them."""

import io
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
        for name, array in arrays.items():
            stored = np.atleast_2d(array).T
            if np.iscomplexobj(stored):
                stored = np.rec.fromarrays([stored.real, stored.imag], names="real,imag")
            dataset = file.create_dataset(name, data=stored, compression="gzip", track_times=False)
            dataset.attrs["MATLAB_class"] = np.bytes_("double")
        if fill:
            fill(file)
    return b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM" + buffer.getvalue()[128:]


def xlsx(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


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
