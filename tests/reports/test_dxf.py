"""`export` to DXF, read back."""

import shutil
import subprocess
import sys

import ezdxf
import pytest

import optimizer
from optimizer import InputError
from optimizer.results.reading import Results
from tests.reports.conftest import AWKWARD, POST
from tests.reports.shafts import config, geared
from tests.tools import driveopt


def run(study, folder):
    optimizer.run(study, out=folder / "results", jobs=1)
    return folder / "results"


def drawn(results, folder, **options):
    (path,) = optimizer.export(results, folder / "shaft.dxf", **options)
    drawing = ezdxf.readfile(path)
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes
    assert drawing.units == ezdxf.units.MM
    return drawing.modelspace()


def measured(space, layer="DIMENSIONS", kind="length"):
    def kind_of(entity):
        return (
            "radius" if entity.dimtype == 4 else "diameter" if entity.dxf.text.startswith("%%c") else "length"
        )

    entities = [entity for entity in space.query(f'DIMENSION[layer=="{layer}"]') if kind_of(entity) == kind]
    assert all("<>" in entity.dxf.text for entity in entities)
    return sorted(round(entity.get_measurement(), 6) for entity in entities)


def lines(space, layer="TEXT"):
    return [
        line for entity in space.query(f'MTEXT[layer=="{layer}"]') for line in entity.plain_text(True, False)
    ]


@pytest.fixture(scope="module")
def shaft(tmp_path_factory):
    return run(geared(), tmp_path_factory.mktemp("shaft"))


def test_the_dimensions_of_a_shaft_measure_its_design(shaft, tmp_path):
    space = drawn(shaft, tmp_path)
    assert measured(space) == sorted([60, 47, 80, 73, 41, 301, 2.2, 220 - 187])
    assert measured(space, kind="diameter") == sorted([36, 45, 52, 64, 45, 14, 64 - 3])
    assert measured(space, kind="radius") == [1, 1.2, 2, 3]
    assert measured(space, "KEYWAY_DIMENSIONS") == sorted([55, 10, 5, 70, 5, 16, 6])
    assert measured(space, "PART_DIMENSIONS") == sorted([19, 19, 30, 53.5, 63.5, 73, 60.5])
    shown = {
        entity.text
        for dimension in space.query("DIMENSION")
        for entity in dimension.get_geometry_block().query("MTEXT")
    }
    assert {"301", "2.2", "R1.2", "%%c52 press fit"} <= shown
    assert {"Material: 45-HB240", "6209", "key 16×10×70"} <= set(lines(space))
    assert not lines(space, "WARNING")


def test_the_geometry_is_to_scale_and_on_layers(shaft, tmp_path):
    space = drawn(shaft, tmp_path)
    outline = space.query('LWPOLYLINE[layer=="OUTLINE"]').last
    x, y = zip(*outline.get_points("xy"), strict=True)
    assert (min(x), max(x), max(y) - min(y)) == pytest.approx((0, 301, 64))
    arcs = [entity for entity in outline.virtual_entities() if entity.dxftype() == "ARC"]
    assert sorted(entity.dxf.radius for entity in arcs) == pytest.approx(sorted([0.2, 0.2, 1, 1.2, 2, 3] * 2))
    for dimension in (entity for entity in space.query("DIMENSION") if entity.dimtype == 4):
        assert any(arc.dxf.center.isclose(dimension.dxf.defpoint, abs_tol=1e-6) for arc in arcs)
    _, y = zip(
        *(xy for entity in space.query('*[layer=="BEARINGS"]') for xy in entity.get_points("xy")), strict=True
    )
    assert max(y) - min(y) == pytest.approx(85)
    assert {"CENTRE", "BORE", "KEYWAYS", "HATCH", "PARTS"} <= {entity.dxf.layer for entity in space}


@pytest.mark.parametrize(("name", "keys"), [("conveyor", {}), ("travel", {"drives": 1, "speed_m_min": 40})])
def test_drives_have_the_diameters_of_their_row(name, keys, tmp_path):
    results = run(config(name) | keys, tmp_path)
    space, choices = drawn(results, tmp_path), Results(results).case(0).design.choices
    sizes = {size for path, size in choices.items() if path.startswith("shaft.") and path.endswith("_mm")}
    assert len(sizes) >= 3
    assert sizes <= set(measured(space, kind="diameter"))
    assert choices["bearing"] in lines(space)
    assert any("cuts are not drawn" in line for line in lines(space)) == (name == "travel")


@pytest.mark.parametrize("name", [r"\P{\C1;a}", "5%%c %%%d %<x>%", "x^J^ ^", r"Вал №5 \U+0041" + "\\"])
def test_a_users_text_stays_text(name, tmp_path):
    (tmp_path / "orders.csv").write_text(f'id,segments.head.force_n\n"{name}",5000\n', encoding="utf-8")
    space = drawn(run(POST | {"cases": str(tmp_path / "orders.csv")}, tmp_path), tmp_path, id=name)
    assert f"Order {name}" in lines(space)
    assert not [
        code for entity in space.query("MTEXT") for code in ("%%", "%<", "\\U+") if code in entity.text
    ]


def test_the_assigned_design_is_drawn(catalogue, tmp_path):
    results = Results(catalogue)
    case = next(case for case in range(8) if not results.case(case).is_as_assigned)
    for assigned in (False, True):
        space = drawn(results, tmp_path, case=case, assigned=assigned)
        assert measured(space, kind="diameter") == sorted(
            results.case(case, assigned=assigned).design.choices.values()
        )
        assert any("not the one that was assigned" in line for line in lines(space)) != assigned


def test_a_failing_design_says_so(posts, tmp_path):
    assert "FAILS" in driveopt("export", posts, "--case", 11, "--out", tmp_path / "a.dxf").stderr
    space = ezdxf.readfile(tmp_path / "a.dxf").modelspace()
    assert lines(space, "WARNING")[0].startswith("FAILS")
    assert not any(line.startswith("Passes") for line in lines(space))


def test_outdated_results_say_so(shaft, tmp_path):
    results = Results(shutil.copytree(shaft, tmp_path / "old"))
    results.outdated = "these results were computed by other source code"
    space = drawn(results, tmp_path)
    assert lines(space, "WARNING")[0].startswith("OUTDATED")
    assert not any(line.startswith("Passes") for line in lines(space))


def test_refused(posts, tmp_path):
    areas = run(
        POST | {"segments": [{"name": "tie", "length_mm": 9, "force_n": 5, "area_mm2": 90}]}, tmp_path
    )
    for results, name, options, cause in (
        (posts, "a.dxf", {}, "give --case, from 0 to 11, or --id"),
        (posts, "a.dxf", {"case": 12}, "numbered 0 to 11"),
        (posts, "a.dxf", {"case": "1"}, "whole number"),
        (posts, "a.dxf", {"case": 8}, "no design to draw, because its status is invalid"),
        (posts, "a.dxf", {"case": 0, "assigned": True}, "run `standardize` first"),
        (posts, "a.xlsx", {"case": 0}, "case: goes with a .dxf"),
        (posts, "a.csv", {"id": AWKWARD[1]}, "id: goes with a .dxf"),
        (posts, "a.dwg", {}, "must end in .xlsx or .csv or .dxf"),
        (areas, "a.dxf", {}, "only the area of tie is known"),
    ):
        with pytest.raises(InputError, match=cause):
            optimizer.export(results, tmp_path / name, **options)
    assert [path.name for path in tmp_path.iterdir()] == ["results"]


def test_ezdxf_is_imported_only_for_a_drawing():
    code = "import sys, optimizer; optimizer.export; print('ezdxf' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_the_assembly_is_drawn_at_full_size(tmp_path):
    results = run(config("travel") | {"wheel_coupling": "none"}, tmp_path)
    space, choices = drawn(results, tmp_path), Results(results).case(0).design.choices
    heights = [
        max(ys) - min(ys)
        for entity in space.query('LWPOLYLINE[layer=="ASSEMBLY"]')
        for ys in [[y for _, y in entity.get_points("xy")]]
    ]
    assert all(pytest.approx(choices[path]) in heights for path in ("shaft.end_mm", "shaft.seat_mm"))
    assert {choices["gearbox"], choices["motor"], "sleeve", "end plate"} <= set(lines(space, "ASSEMBLY_TEXT"))
    assert space.query('*[layer=="ASSEMBLY_ESTIMATED"]')
    assert not space.query('*[layer=="ASSEMBLY_FAULTS"]')
