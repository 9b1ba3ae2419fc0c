"""The networks that ship with the app."""

import filecmp
import tempfile
from pathlib import Path

from fastapi import APIRouter
from pydantic import BaseModel

from spp_backend.datasets import Upload
from spp_backend.dependencies import CurrentService
from spp_backend.errors import Refusal
from spp_backend.paging import Page, Paging
from spp_backend.records import Dataset
from spp_core.reading import ReadOptions
from spp_core.settings import Values
from spp_sample_data import EXAMPLES

router = APIRouter(prefix="/examples", tags=["datasets"])


class Example(BaseModel):
    id: str
    title: str
    description: str
    lesson: str
    credit: str
    values: Values


@router.get("")
async def list_examples(page: Paging) -> Page[Example]:
    return page.of([Example.model_validate(one, from_attributes=True) for one in EXAMPLES])


@router.post("/{example_id}", status_code=201)
def open_example(example_id: str, service: CurrentService) -> Dataset:
    """The example as a dataset. One that was made before, and not changed since, is used again."""
    example = next((example for example in EXAMPLES if example.id == example_id), None)
    if example is None:
        raise Refusal(404, f"There is no example with the id {example_id[:40]!r}.")
    options = ReadOptions(values=example.values, time=example.time)
    with tempfile.TemporaryDirectory(dir=service.store.incoming) as folder:
        path = example.write(Path(folder, example.file_name))
        for old in service.datasets.table.all():
            added = old.labels_file or old.unknown_file or old.features_file
            is_changed = added or old.features != list(example.features)
            if (old.example, old.options) == (example.id, options) and not is_changed:
                kept = service.datasets.paths(old)["file"]  # an earlier version's may differ
                if kept.is_file() and filecmp.cmp(kept, path, shallow=False):
                    return old
        with path.open("rb") as file:
            upload = Upload(example.file_name, file)
            return service.datasets.create(
                upload, options, features=example.features, name=example.title, example=example.id
            )
