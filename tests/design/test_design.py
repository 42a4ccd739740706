import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coilpump
from coilpump.design.search import Need, search

THESIS = {"head": "9.6 m", "diameter": "1.06 m", "bore": "12.7 mm", "spirals": "2", "speed": "5 rpm"}


def options(**values):
    return [f"--{key.replace('_', '-')}={value}" for key, value in values.items()]


def test_the_thesis_coil(as_json):
    found = as_json("design", *options(**THESIS))
    keys = ["inner_diameter_m", "turns", "turns_with_margin", "flow_l_day", "sum_of_slug_limits_m"]
    assert [found["tailer"][key] for key in keys] == pytest.approx([0.606, 11.53, 14, 3037, 8.95], rel=1e-3)
    assert found["robison"]["inner_diameter_m"] == pytest.approx(0.805, abs=5e-4)
    assert (found["tailer"]["fits"], found["robison"]["fits"]) == (True, False)
    assert found["turn_by_turn"]["maximum_head_m"] >= 1.1 * 9.6
    assert coilpump.size(**THESIS | {"spirals": 2}) == found


def test_tailers_pump_takes_the_pipe_that_he_used():
    found = coilpump.size(head="40 ft", diameter="6 ft", bore="1.25 in", speed="9.55 rpm")["tailer"]
    assert found["hose_length_m"] / 0.3048 == pytest.approx(160, rel=0.01)


def test_a_users_own_helical_coil(as_json):
    found = as_json("design", *options(**THESIS, turns=5, immersion="0.265 m", air_exponent="1.15"), "--helical")
    assert found["fill_ratio"] == pytest.approx(1 / 3)
    assert found["given"]["maximum_head_m"] == pytest.approx(5 * 0.53 * (1 - math.cos(2 * math.pi / 3)))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"head": "-3 m"}, "--head"),
        ({"bore": "2 m"}, "smaller than the coil"),
        ({"speed": "0 rpm"}, "--speed"),
        ({"spirals": "0"}, "--spirals"),
        ({"head": "290 m"}, "turns"),
        ({"flow": "1 L/s"}, "Do not mix"),
    ],
)
def test_impossible_coils_are_refused(refused, change, said):
    assert said in refused("design", *options(**THESIS | change))


@settings(max_examples=8)
@given(st.floats(1, 25), st.floats(500, 30000), st.floats(0.4, 1.5))
def test_candidates_meet_the_need_can_be_built_and_obey_physics(height, daily, current):
    found = search(Need(height, daily / 8.64e7, current)).as_dict()
    assert bool(found["candidates"]) != bool(found["limit"])
    masses = [each["mass_kg"] for each in found["candidates"]]
    assert masses == sorted(masses)
    for each in found["candidates"]:
        assert each["flow_l_day"] >= daily and each["head_margin"] >= 0.1 and each["torque_margin"] >= 0.25
        assert each["outer_diameter_m"] - each["inner_diameter_m"] >= 2 * (each["turns"] - 1) * each["bore_m"]
        assert each["turns"] * each["outer_diameter_m"] > height
        available = 8 / 27 * 500 * each["paddle_width_m"] * each["paddle_height_m"] * current**3
        assert 9806.65 * each["flow_l_day"] / 8.64e7 * height < available


@pytest.mark.parametrize(
    ("head", "flow", "current", "limit"),
    [
        ("10 m", "3 m3/day", "0 m/s", "current"),
        ("200 m", "3 m3/day", "1 m/s", "head"),
        ("5 m", "50 L/s", "0.5 m/s", "flow"),
        ("5 m", "1 m3/day", "9 m/s", "speed"),
    ],
)
def test_the_binding_limit_is_named(as_json, head, flow, current, limit):
    found = as_json("design", *options(head=head, flow=flow, current=current))
    assert (found["candidates"], found["limit"]) == ([], limit)


def test_a_campaign_lends_its_losses_and_its_label(as_json, example):
    need = options(head="8 m", flow="3000 L/day", current="0.55 m/s")
    plain, borrowed = as_json("design", *need), as_json("design", *need, "--campaign", example)
    assert borrowed["synthetic"] and not plain["synthetic"]
    assert borrowed["candidates"][0]["flow_l_day"] != plain["candidates"][0]["flow_l_day"]
