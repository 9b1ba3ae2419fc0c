import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.backend.api import edge_list
from tests.browser.job_page import drawing, soon
from tests.spp_core.results.fits import layered
from tests.test_examples import blocks

MESSAGES = "id,to,from,weight\n1,ash,<b>elm</b>,1\n2,oak,ash,5\n3,fir,oak,7\n4,yew,fir,2\n"


def choose(page, button, name, text):
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name=button).click()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": text.encode()})


def pick(page, label, option):
    page.get_by_role("textbox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()


def figure(page, label):
    return page.locator(f".stat:has(.stat-label:text-is('{label}')) .stat-value")


@pytest.fixture
def dataset(page):
    file = {"name": "groups.csv", "mimeType": "text/csv", "buffer": edge_list().encode()}
    return page.request.post("/api/v1/datasets", multipart={"file": file}).json()["id"]


def test_a_file_is_previewed_corrected_and_kept_over_a_reload(page):
    page.goto("/")
    choose(page, "Drop a network file", "<i>messages.csv", MESSAGES)
    expect(figure(page, "Links")).to_have_text("4")
    expect(page.get_by_role("cell", name="<b>elm</b>")).to_be_visible()
    pick(page, "Source column", "to")
    expect(page.get_by_role("columnheader", name="source to")).to_be_visible()
    expect(page.get_by_role("columnheader", name="target from")).to_be_visible()
    pick(page, "Kind of network", "Undirected")
    expect(figure(page, "Kind")).to_have_text("Undirected")
    page.get_by_label("Least weight").fill("2")
    page.keyboard.press("Enter")
    expect(figure(page, "Links")).to_have_text("3")
    choose(page, "file of node labels", "trees.csv", "node,leaf\nash,broad\nfir,needle\n")
    expect(page.get_by_text("Labels: leaf")).to_be_visible()
    choose(page, "file of node attributes", "soils.csv", "node,soil\nash,wet\nyew,wet\noak,dry\n")
    expect(page.get_by_text("Read 'soil' as a category with 2 values")).to_be_visible()
    page.get_by_role("button", name="Remove the node attributes").click()
    page.get_by_label("Labels that inform the fit").get_by_text("leaf").click()
    expect(page.get_by_text("No column says what nodes have in common")).to_be_visible()
    page.reload()
    expect(figure(page, "Links")).to_have_text("3")
    expect(page.get_by_role("textbox", name="Source column")).to_have_value("to")
    page.get_by_role("button", name="Remove the node labels").click()
    expect(page.get_by_text("Labels: leaf")).to_be_hidden()


def test_a_dropped_file_that_cannot_be_read_is_put_right(page):
    page.goto("/")
    files = page.evaluate_handle(
        """() => {
          const files = new DataTransfer();
          files.items.add(new File(["ash~elm\\nelm~oak\\noak~ash\\n"], "odd.txt"));
          return files;
        }"""
    )
    page.locator(".home-drop").dispatch_event("drop", {"dataTransfer": files})
    expect(page.get_by_text("This file cannot be read as it is")).to_be_visible()
    expect(page.get_by_role("button", name="Fit this network")).to_be_disabled()
    page.get_by_role("textbox", name="Separator").fill("~")
    page.keyboard.press("Enter")
    expect(figure(page, "Links")).to_have_text("3")
    expect(page.get_by_role("button", name="Fit this network")).to_be_enabled()


def test_an_example_is_fitted_with_one_button(page):
    page.goto("/?sweeps=4&chains=1")
    page.get_by_role("button", name="karate club").click()
    expect(figure(page, "Nodes")).to_have_text("34")
    page.get_by_role("button", name="Fit this network").click()
    page.wait_for_url(re.compile(r"/jobs/\w+"))
    job = page.request.get(f"/api/v1/jobs/{re.findall(r'/jobs/([0-9a-z]+)', page.url)[0]}").json()
    assert (job["n_links"], job["given"]) == (78, {"sweeps": 4, "chains": 1})
    expect(page.locator(".job-lesson")).to_contain_text("scroll to Agreement")


def test_bad_settings_and_a_useless_gamma_are_named_before_any_fit(page, dataset):
    page.goto(f"/?dataset={dataset}&theta=2&tau=0.5")
    expect(page.locator("#home-plan")).to_contain_text("theta: Input should be less than 1")
    page.get_by_label("θ (theta)").fill("0.9")
    expect(page.locator("#home-plan")).to_contain_text("10% of the pairs")
    page.get_by_label("γ (gamma)").fill("0.01")
    page.locator("#home-fit").click()
    expect(page.locator("#home-plan")).to_contain_text("about 25 links")
    expect(page.locator("#home-fit")).to_have_text("Fit anyway")
    expect(page).to_have_url(re.compile("gamma=0.01"))


def test_an_address_of_a_deleted_network_leads_back_to_the_start(page):
    page.goto("/?dataset=gone")
    expect(page.get_by_role("alert").filter(has_text="gone")).to_be_visible()
    expect(page.get_by_role("button", name="Drop a network file")).to_be_visible()


def test_the_mend_that_an_error_names_is_a_button(page):
    page.goto("/")
    choose(page, "Drop a network file", "ties.txt", "ash elm\nfir yew oak\nbox ash\n")
    expect(page.get_by_text("set “A row holds” to “A node and its neighbours”")).to_be_visible()
    page.get_by_role("button", name="A row holds: A node and its neighbours").click()
    expect(figure(page, "Links")).to_have_text("4")
    expect(page.get_by_role("textbox", name="A row holds")).to_have_value(re.compile("neighbours"))


def test_dates_that_may_begin_with_the_year_are_asked_about(page):
    page.goto("/")
    mails = "from,to,date\nash,elm,24-03-13\nelm,oak,24-05-21\n"
    choose(page, "Drop a network file", "mails.csv", mails)
    expect(page.get_by_role("columnheader", name="date", exact=True)).to_be_visible()
    page.get_by_role("button", name="Dates: Year first").click()
    expect(page.get_by_role("columnheader", name="time date")).to_be_visible()
    expect(page.locator(".home-notes")).to_contain_text("2024-03-13")


def test_close_readings_are_one_click_apart(page):
    page.goto("/")
    papers = "Title,Authors\np,ash; elm; oak\nq,elm; ash\nr,yew; oak\n"
    choose(page, "Drop a network file", "papers.csv", papers)
    page.get_by_role("button", name="4 nodes, 4 links").click()
    expect(figure(page, "Kind")).to_have_text("Undirected")
    page.get_by_role("button", name="7 nodes, 7 links").click()
    expect(figure(page, "Kind")).to_have_text("Bipartite")


def test_a_list_with_each_link_once_is_asked_about(page):
    text = "".join(f"n{a},n{b}\n" for a in range(12) for b in range(a) if (a + b) % 3)
    file = {"name": "once.csv", "mimeType": "text/csv", "buffer": text.encode()}
    path = page.request.post("/api/v1/datasets", multipart={"file": file}).json()["id"]
    page.goto(f"/?dataset={path}&sweeps=4&chains=1")
    expect(page.get_by_role("button", name="No, both ways", pressed=True)).to_be_visible()
    expect(page.locator("#home-plan")).to_contain_text("10% of the pairs")
    assert page.request.get(f"/api/v1/datasets/{path}").json()["kind"] == "directed"
    page.get_by_role("button", name="Yes, one way").click()
    expect(figure(page, "Kind")).to_have_text("Directed")
    page.get_by_role("button", name="Fit this network").click()
    page.wait_for_url(re.compile(r"/jobs/\w+"))
    job = re.findall(r"/jobs/([0-9a-z]+)", page.url)[0]
    assert page.request.get(f"/api/v1/jobs/{job}").json()["kind"] == "directed"


def test_the_tutorial_can_be_followed_with_the_answer_that_is_offered(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    exec(blocks("docs/tutorial.md", "python")[0], {})
    _, verdict, groups, _ = (text.splitlines() for text in blocks("docs/tutorial.md", "text"))
    page.goto("/")
    choose(page, "Drop a network file", "friendships.csv", Path("friendships.csv").read_text())
    expect(page.get_by_role("button", name="No, both ways", pressed=True)).to_be_visible()
    choose(page, "file of node labels", "members.csv", Path("members.csv").read_text())
    expect(page.get_by_text("Labels: side")).to_be_visible()
    page.get_by_role("button", name="Fit this network").click()
    expect(page.locator("#job-advice")).to_contain_text(verdict[0])
    listed = [re.sub(r": (\d+) members", r"\1 nodes", line) for line in groups]
    expect(page.locator("#job-list .job-patch")).to_contain_text(listed)
    expect(page.locator("#job-agreement")).to_contain_text("2 of 34 labelled nodes disagree")
    page.get_by_role("button", name="Download").click()
    for name, words in {"network.svg": "Officer", "methods.md": "an undirected network"}.items():
        link = page.get_by_role("dialog").locator(f"a[href*='/{name}']")
        assert words in page.request.get(link.get_attribute("href")).text()


def test_the_page_asks_whether_to_use_the_weights(page):
    page.goto("/")
    choose(page, "Drop a network file", "messages.csv", MESSAGES)
    yes, no = (page.get_by_role("button", name=name) for name in ("Yes, use them", "No, links"))
    unused = page.get_by_text("They are not used")
    expect(yes).to_have_attribute("aria-pressed", "true")
    expect(unused).to_have_count(0)
    no.click()
    expect(unused).to_have_count(1)
    yes.click()
    expect(unused).to_have_count(0)
    page.get_by_role("button", name="Fit this network").click()
    page.wait_for_url(re.compile("/jobs/"))
    job = page.request.get(f"/api/v1/jobs/{page.url.split('/')[-1].partition('?')[0]}").json()
    assert job["settings"]["values"] == "weight"


def test_layers_are_offered_and_can_be_shown_one_by_one(page):
    rows = "source,target,layer\n" + "".join(f"{a},{b},{layer}\n" for a, b, layer in layered())
    file = {"name": "office.csv", "mimeType": "text/csv", "buffer": rows.encode()}
    dataset = page.request.post("/api/v1/datasets", multipart={"file": file}).json()["id"]
    page.goto(f"/?dataset={dataset}&chains=1&sweeps=20")
    expect(page.get_by_role("button", name="Yes, as layers")).to_have_attribute(
        "aria-pressed", "true"
    )
    page.get_by_role("button", name="Fit this network").click()
    expect(page.get_by_role("heading", name="AUC by layer")).to_be_visible(timeout=120_000)
    expect(page.locator("#job-list")).to_contain_text("in work")
    pick(page, "Layer of the network", "lunch")
    soon(lambda: drawing(page)["in_layer"] == "lunch")
    page.get_by_role("tab", name="Missing links").click()
    pick(page, "Only links in this layer", "In lunch")
    expect(page.locator("#job-missing")).not_to_contain_text("in work")
    expect(page.locator("#job-missing")).to_contain_text("in lunch")
    job = f"/api/v1/jobs/{page.url.split('/')[-1].partition('?')[0]}"
    asked = {"pairs": [["1", "4", "work"], ["1", "4"]], "layer": "lunch"}
    work, lunch = page.request.post(f"{job}/scores", data=asked).json()["probabilities"]
    assert work > 0.3 > lunch
    assert page.request.get(f"{job}/files/matrix.png?in_layer=lunch").ok
    assert page.request.get(f"{job}/suggestions?layer=tea").status in (400, 422)
