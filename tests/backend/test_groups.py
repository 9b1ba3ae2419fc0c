"""Roles and communities over REST, and how a job keeps them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.server import until
from spp_core.results.grouping import trees
from tests.backend.api import ended, fitted, refusal, serving, upload, visits


@pytest.fixture(scope="module")
def job(module_client):
    return fitted(module_client, upload(module_client, visits()), sweeps=40, join=False)


@pytest.fixture
def get(module_client, job):
    def get(path, **query):
        response = module_client.get(f"/jobs/{job}/{path}", params=query)
        assert response.status_code == 200, response.text
        return response.json()

    return get


def test_roles_lead_and_have_their_sides_and_ties(get):
    found = get("groupings")
    assert (found["leading"], found["sides"]) == ("roles", ["plant", "pollinator"])
    assert found["reason"].startswith("Roles lead")
    assert get("levels", grouping="auto")["items"] == found["levels"]["roles"]
    assert get("levels")["items"] == found["levels"]["communities"]

    roles = get("roles")["items"]
    kinds = [{member["node"][:2] for member in role["members"] if member["main"]} for role in roles]
    assert sorted(map(sorted, kinds)) == [[side + kind] for side in "bp" for kind in "abc"]
    strong = [link for link in get("role-links")["items"] if link["strong"]]
    assert len(strong) == 6
    for role, (kind,) in zip(roles, kinds, strict=True):
        assert role["heading"] == {"p": "plant", "b": "pollinator"}[kind[0]]
        assert [tie in strong for tie in role["ties"]] == [True, True]


@pytest.mark.parametrize("asked", [{}, {"level": 1}, {"groups": 5}])
def test_every_route_speaks_of_the_same_roles(get, asked):
    asked = {"grouping": "roles", **asked}
    roles = get("roles", **asked)["items"]
    assert len(roles) == asked.get("groups", len(roles))
    names = {role["rank"]: role["name"] for role in roles}
    plants = next(role for role in roles if role["side"] == "row")
    name = next(member["node"] for member in plants["members"] if member["main"])
    tags = [
        get("node", name=name, missing=0, **asked)["community"],
        get("nodes", q=name, **asked)["items"][0]["community"],
        get(f"patches/{plants['rank']}", **asked),
    ]
    assert {(tag["rank"], tag["type"]) for tag in tags} == {(plants["rank"], "role")}
    assert {tag["rank"]: tag["name"] for tag in get("drawing", **asked)["communities"]} == names
    place = get("places", name=name, order="communities", **asked)["row"]
    assert get("cell", row=place, column=0, order="communities", **asked)["source"] == name


def test_the_methods_tell_of_the_groups_that_lead(get):
    found = get("methods")
    assert "6 roles" in found["paragraph"]
    assert any("Fan" in reference for reference in found["references"])


def test_a_number_of_roles_that_cannot_be_had_is_explained(get):
    assert "each side" in get("roles", groups=1)["note"]
    assert get("roles", groups=6)["note"] is None


def test_a_level_that_has_gone_is_forgiven_only_with_a_version(module_client, job, get):
    assert "no level 9" in refusal(module_client.get(f"/jobs/{job}/roles?level=9"), 422)
    finest = len(get("groupings")["levels"]["roles"])
    assert get("roles", level=9, version=1)["level"] == finest


def test_a_role_is_renamed_and_no_community_with_it(module_client, job, get):
    before = get("patches/1")["name"]
    module_client.patch(f"/jobs/{job}/patches/1?grouping=roles", json={"name": "Daisies"})
    assert get("roles", q="daisies")["total"] == 1
    assert get("patches/1")["name"] == before
    assert "Daisies" in module_client.get(f"/jobs/{job}/files/nodes.csv").text


def test_groups_are_kept_until_the_job_goes_on_or_their_file_is_damaged(tmp_path, monkeypatch):
    searches, find = [], trees.find_groups

    def counted(final, old):
        searches.append(final.data.shape)  # the server also warms up on networks of its own
        return find(final, old)

    monkeypatch.setattr(trees, "find_groups", counted)

    def roles(client):
        until(lambda: not client.get("/health").json()["compiling"])
        return client.get(f"/jobs/{job}/roles").json(), searches.count((48, 48))

    with serving(tmp_path, ThreadPoolExecutor(2)) as client:
        job = fitted(client, upload(client, visits()), join=False)
        first, _ = roles(client)
    with serving(tmp_path, ThreadPoolExecutor(2)) as client:
        assert roles(client) == (first, 1)
    next(tmp_path.rglob("groups.npz")).write_bytes(b"damaged")
    with serving(tmp_path, ThreadPoolExecutor(2)) as client:
        assert roles(client) == (first, 2)
        client.post(f"/jobs/{job}/resume", json={"sweeps": 25})
        ended(client, job)
        assert roles(client)[1] == 3
