"""CSV tables, and the ParaView series as VTK itself reads it."""

import csv
import errno
from xml.etree import ElementTree

import meshio
import numpy as np
import pytest
from sample_runs import elastic_beam, oddly_named, run_of

import fiberframe


def rows_of(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def read_series(index):
    """Each time of a PVD file, and its grid with the size of every cell."""
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    grids = {}
    for entry in ElementTree.parse(index).iter("DataSet"):
        reader, sizes = vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
        reader.SetFileName(str(index.parent / entry.get("file")))
        sizes.SetInputConnection(reader.GetOutputPort())
        sizes.Update()
        grids[int(entry.get("timestep"))] = sizes.GetOutput()
    return grids


def values(data, name):
    from vtkmodules.util.numpy_support import vtk_to_numpy

    return vtk_to_numpy(data.GetArray(name))


def test_tables_carry_units_and_closed_forms(tmp_path):
    results = fiberframe.run(elastic_beam({"q": {"distributed": [{"member": "beam", "qy": -2}]}}, divisions=2))
    fiberframe.export(results, tmp_path, format="csv", step=-1)
    assert [(row["node"], float(row["fy (kN)"])) for row in rows_of(tmp_path / "reactions.csv")] == [
        ("A", pytest.approx(10)),
        ("B", pytest.approx(10)),
    ]
    for name in ("member_forces", "sections"):
        x, moment = np.array(
            [[row["position (m)"], row["mx (kN·m)"]] for row in rows_of(tmp_path / f"{name}.csv")], float
        ).T
        assert len(x) >= 4
        assert moment == pytest.approx(x * (10 - x), abs=1e-6)
    assert not list(tmp_path.glob("*.vtu"))


def test_names_stay_text_and_thinning_keeps_events(tmp_path):
    results = oddly_named()
    fiberframe.export(results, tmp_path, format="csv", every=1000)
    steps = [int(row["step"]) for row in rows_of(tmp_path / "steps.csv")]
    assert steps == [0, 4, results.first_yield.step, results.failure.step]
    assert "'=1+1" in {row["node"] for row in rows_of(tmp_path / "displacements.csv")}
    last = rows_of(tmp_path / "tendons.csv")[-1]
    assert last["tendon"] == "外/ケーブル.1"
    assert float(last["force (N)"]) == pytest.approx(400 * float(last["stress (N/mm²)"]))
    assert [row["member"] for row in rows_of(tmp_path / "events.csv")] == ["主桁", "主桁"]


def test_vtk_reads_a_girder_back(tmp_path):
    results = run_of("tendon-two-deviators")
    fiberframe.export(results, tmp_path, format="paraview", solids=True, every=30)
    members, tendons, solids = (read_series(tmp_path / f"{name}.pvd") for name in ("members", "tendons", "solids"))
    last = results.failure.step
    assert list(members) == list(tendons) == list(solids) == sorted(members)
    assert values(members[last].GetCellData(), "Length").sum() == pytest.approx(12000)
    assert values(members[last].GetPointData(), "displacement")[2, 1] == results.displacement("M", "uy", step=last)
    assert (
        values(members[last].GetCellData(), "mx_end").tolist()
        == results.series("end_forces", step=last)[:, 1, 2].tolist()
    )
    assert values(tendons[last].GetCellData(), "force").tolist() == results.tendon_force("T", step=last).tolist()
    assert values(tendons[last].GetCellData(), "Length").sum() == pytest.approx(4000 + 2 * np.hypot(4000, 290))
    assert values(solids[last].GetCellData(), "Volume").sum() == pytest.approx(12000 * (600 * 120 + 200 * 480))
    assert values(solids[last].GetPointData(), "strain").min() == pytest.approx(-0.0035, rel=1e-3)


def test_solids_of_a_space_frame_have_its_volume(tmp_path):
    fiberframe.export(run_of("frame-space"), tmp_path, format="paraview", solids=True, step=-1)
    (grid,) = read_series(tmp_path / "solids.pvd").values()
    tops = np.array([[0, 0, 4000], [5400, 500, 4000], [2500, 5000, 4600]])
    columns = np.linalg.norm(tops - [[0, 0, 0], [6000, 0, 0], [2500, 5000, 0]], axis=1).sum()
    beams = np.linalg.norm(tops - np.roll(tops, 1, axis=0), axis=1).sum()
    volume = columns * (600 * 250 + 250 * 450) + beams * 300 * 500
    assert values(grid.GetCellData(), "Volume").sum() == pytest.approx(volume)


def test_a_full_disk_leaves_an_earlier_export(tmp_path, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "")

    before = {file: file.read_bytes() for file in fiberframe.export(run_of("frame-space"), tmp_path, step=0)}
    monkeypatch.setattr(meshio, "write", full)
    with pytest.raises(fiberframe.InputError, match="free some space"):
        fiberframe.export(run_of("frame-space"), tmp_path, step=1)
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize(
    ("options", "words"),
    [({"format": "vtk"}, "use one of"), ({"every": 0}, "every"), ({"format": "csv", "solids": True}, "solids")],
)
def test_wrong_options_are_refused(tmp_path, options, words):
    with pytest.raises(fiberframe.InputError, match=words):
        fiberframe.export(run_of("frame-space"), tmp_path, **options)


def test_only_an_earlier_export_is_overwritten(tmp_path):
    for step in (0, 1):
        fiberframe.export(run_of("frame-space"), tmp_path / "again", format="csv", step=step)
    assert [row["step"] for row in rows_of(tmp_path / "again" / "steps.csv")] == ["1"]
    (tmp_path / "nodes.csv").write_text("mine")
    with pytest.raises(fiberframe.InputError, match=r"nodes\.csv: is not from an export"):
        fiberframe.export(run_of("frame-space"), tmp_path, format="csv", step=0)
    assert (tmp_path / "nodes.csv").read_text() == "mine"
