"""What the core offers, the pages must offer."""

import re
from pathlib import Path
from typing import get_args

import pytest

import spp_frontend
from spp_core.results.overview import Layer, Order
from spp_core.settings import Settings
from spp_frontend.components import icon
from spp_frontend.home.settings import effort_control, settings_form
from spp_frontend.job.matrix import LAYERS, ORDERS

ASKED_WITH_THE_FILE = {"values"}


def form_fields():
    parts = [*settings_form({})._traverse(), *effort_control({})._traverse()]
    return {part.id["setting"]: part for part in parts if hasattr(part, "id")}


def test_the_form_has_a_field_for_every_setting():
    assert set(form_fields()) == set(Settings.model_fields) - ASKED_WITH_THE_FILE


@pytest.mark.parametrize("name", sorted(set(Settings.model_fields) - ASKED_WITH_THE_FILE))
def test_a_menu_offers_every_choice_of_its_setting(name):
    schema = Settings.model_json_schema()["properties"][name]
    choices = {choice for kind in schema.get("anyOf", [schema]) for choice in kind.get("enum", [])}
    offered = {item["value"] or "normal" for item in getattr(form_fields()[name], "data", [])}
    assert offered - {"true", "false"} == choices


def test_the_job_page_offers_every_layer_and_order():
    assert set(ORDERS) == set(get_args(Order))
    assert set(LAYERS) == set(get_args(Layer))


def test_the_icons_that_the_pages_name_exist():
    source = "".join(path.read_text() for path in Path(spp_frontend.__file__).parent.rglob("*.py"))
    names = set(re.findall(r'\b(?:icon|icon_button|action_button)\(\s*"([a-z-]+)"', source))
    assert len(names) > 10
    assert all("xmlns" in icon(name).style["maskImage"] for name in names)
