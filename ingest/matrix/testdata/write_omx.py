"""Writes OMX files into a folder, laid out as the usual programs lay theirs out."""

import sys

import h5py
import numpy as np

TRIPS = np.array([[0, 10, 20.5], [30, 0, 40], [50, 0, 0]])
IDS = np.array([1, 2, 3])
BACK = slice(None, None, -1)
PACKED = dict(chunks=(2, 3), compression="gzip", compression_opts=1, shuffle=True)


def omx(name, matrices, lookups, libver="earliest", attrs={}, **options):
    with h5py.File(f"{sys.argv[1]}/{name}.omx", "w", libver=libver) as f:
        f.attrs["OMX_VERSION"] = np.bytes_("0.2")
        f.attrs["SHAPE"] = np.array(next(iter(matrices.values())).shape, "i4")
        for key, cells in matrices.items():
            f.create_dataset("data/" + key, data=cells, **options)
        f.create_group("lookup")
        for key, ids in lookups.items():
            f["lookup/" + key] = ids
        for (path, key), value in attrs.items():
            f[path].attrs[key] = value


def with_cell(value):
    cells = TRIPS.copy()
    cells[2, 1] = value
    return {"m": cells}


one = {"m": TRIPS}
omx("float32", {"m": TRIPS.astype("f4")}, {"taz": np.array([b"1", b"2", b"3"])})
omx("text", {"m": TRIPS[:2, :2].astype("f4")}, {"name": np.array(["B", "A"], h5py.string_dtype())})
omx("packed", {"mf1": TRIPS[BACK, BACK]}, {"zone_number": IDS[BACK].astype("u4")}, **PACKED)
omx("latest", {f"m{i}": TRIPS * i for i in range(30)} | {"car": TRIPS}, {"NO": IDS}, "latest", **PACKED)
omx("integers", {"m": TRIPS.astype(">i4")}, {"zones": IDS.astype("f8").reshape(3, 1)})
omx("lookups", {"m": TRIPS[BACK, BACK]}, {"index": IDS, "district": [1, 1, 2], "TAZ": IDS[BACK]})
omx("sides", {"m": TRIPS[:, BACK]}, {"Rows": IDS, "Columns": IDS[BACK]})
omx("dim", {"m": TRIPS[BACK]}, {"a": IDS[BACK], "b": IDS}, attrs={("lookup/a", "DIM"): 0, ("lookup/b", "dim"): 1})
omx("oblong", {"m": TRIPS[:2]}, {"a": IDS[:2], "b": IDS})
omx("no_lookup", one, {})
omx("two_lookups", one, {"a": IDS, "b": IDS[BACK]})
omx("repeated_id", one, {"taz": [1, 1, 3], "index": IDS})
omx("short_lookup", one, {"taz": IDS[:2]})
omx("two_matrices", {"am": TRIPS, "pm": TRIPS.T}, {"taz": IDS})
omx("na", with_cell(-1), {"taz": IDS}, attrs={("data/m", "NA"): -1})
omx("nan", with_cell(np.nan), {"taz": IDS})
omx("negative", with_cell(-1), {"taz": IDS})
omx("lzf", one, {"taz": IDS}, compression="lzf")

with h5py.File(f"{sys.argv[1]}/huge.omx", "w") as f:
    f.create_dataset("data/m", (90000, 90000), "f8", chunks=(1, 100))
with h5py.File(f"{sys.argv[1]}/other.omx", "w") as f:
    f["trips"] = TRIPS
