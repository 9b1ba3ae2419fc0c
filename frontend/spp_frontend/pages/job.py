"""One job: its matrix, groups and scores, live while it runs."""

from typing import Any
from urllib.parse import quote

import dash
import dash_mantine_components as dmc
from dash import dcc, html

from spp_frontend import api
from spp_frontend.components import error_state
from spp_frontend.job.agreement import agreement_card
from spp_frontend.job.detail import detail_card
from spp_frontend.job.dialogs import dialogs
from spp_frontend.job.downloads import downloads_dialog
from spp_frontend.job.header import header
from spp_frontend.job.levels import lead_line
from spp_frontend.job.lists import lists_card
from spp_frontend.job.matrix import matrix_card
from spp_frontend.job.methods import methods_card
from spp_frontend.job.missing import is_timed
from spp_frontend.job.network import network_card
from spp_frontend.job.nodes import nodes_card
from spp_frontend.job.overview import overview_card
from spp_frontend.job.parts import data
from spp_frontend.job.quality import quality_section
from spp_frontend.job.roles import roles_card
from spp_frontend.job.updating import changes_card, update_dialog
from spp_frontend.job.view import PageState

dash.register_page(__name__, path_template="/jobs/<job_id>", title="Fit · SPP Explorer")

_WRITTEN_BY_SCRIPTS = (
    *("opened", "picture", "drawing", "look", "listed", "patches-listed"),
    *("selection", "tick", "outcome", "table", "compared", "shown"),
)


def layout(job_id: str = "", **query: Any) -> Any:
    try:
        job = api.get(f"/jobs/{quote(job_id, safe='')}")
    except api.ApiError as error:
        others = dmc.Anchor("See all fits", href=api.href("/jobs"))
        return error_state("This fit cannot be shown", str(error), others)
    view = PageState.of(query)
    setup = {
        "job": job,
        "kind": job["kind"],
        "has_patches": job["settings"]["model"] in ("spp", "spp-dc"),
        "view": view.model_dump(),
        "defaults": PageState().model_dump(),
    }
    columns = [
        matrix_card(view),
        network_card(),
        lists_card(view, setup["has_patches"], is_timed(job)),
        detail_card(),
        overview_card(view, setup),
    ]
    parts = [
        *header(job),
        lead_line(),
        html.Div(columns, className="job-columns"),
        roles_card(),
        changes_card(job),
        html.Div([nodes_card(), agreement_card()], className="job-tables"),
        quality_section(),
        methods_card(),
        html.Div(className="job-trouble", hidden=True, role="alert"),
        *dialogs(),
        update_dialog(),
        downloads_dialog(view),
        dcc.Store(id="job-setup", data=setup),
        dcc.Store(id="job-record", data=job),
        *(dcc.Store(id=f"job-{name}") for name in _WRITTEN_BY_SCRIPTS),
    ]
    marks = data(job=job["id"], status=job["status"], active=str(job["active"]).lower())
    return html.Div(parts, className="job", key=job["id"], **marks)
