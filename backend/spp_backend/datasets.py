"""Uploaded files, kept as they came so that they can be read again with other options."""

import re
import shutil
import tempfile
import threading
from collections.abc import Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import IO, Literal, NamedTuple

from spp_backend.errors import Damaged, Refusal
from spp_backend.records import Dataset
from spp_backend.storage.runs import has_network, read_network, write_network
from spp_backend.storage.store import Store
from spp_core import reading
from spp_core.data.network import Network
from spp_core.errors import InputError
from spp_core.reading import Preview, ReadOptions
from spp_core.reading.additions import NamePairs
from spp_core.reading.findings import Findings

Role = Literal["file", "labels_file", "unknown_file", "features_file"]
ROLES: tuple[Role, ...] = ("file", "labels_file", "unknown_file", "features_file")
TIME_TO_CORRECT = timedelta(days=1)


class Upload(NamedTuple):
    name: str
    content: IO[bytes]


class Datasets:
    def __init__(self, store: Store) -> None:
        self.table = store.table("dataset", Dataset)
        self.previews = store.table("preview", Preview)
        self.changing = threading.RLock()
        self._incoming = store.incoming
        self._reading = threading.Semaphore(2)  # each reading may take gigabytes

    def create(
        self,
        file: Upload,
        options: ReadOptions | None = None,
        *,
        name: str | None = None,
        labels: Upload | None = None,
        unknown: Upload | None = None,
        features: Upload | Sequence[str] | None = None,
        example: str | None = None,
        keep: bool = False,
    ) -> Dataset:
        """With `keep`, a file that cannot be read is kept too, for other options to be tried."""
        self.drop_refused()
        given = zip(ROLES, (file, labels, unknown, features), strict=True)
        uploads = {role: each for role, each in given if isinstance(each, Upload)}
        shown = _plain_name(file.name)
        with self.table.creating() as id:
            dataset = Dataset(
                id=id,
                name=name or Path(shown.removesuffix(".gz").removesuffix(".bz2")).stem or shown,
                file=shown,
                example=example,
                features=[] if isinstance(features, Upload) else list(features or ()),
                options=options or ReadOptions(),
            )
            return self._take_in(dataset, uploads, keep)

    def change(self, id: str, name: str | None, options: dict[str, object], keep: bool) -> Dataset:
        with self.changing:
            old = self.table.get(id)
            chosen = ReadOptions.checked(**dict(old.options) | options)
            new = old.model_copy(update={"name": name or old.name, "options": chosen})
            if chosen == old.options:
                return self.table.put(id, new)
            return self._take_in(new, {}, keep, self._stored(old, chosen))

    def attach(self, id: str, role: Role, upload: Upload | None) -> Dataset:
        """Add, replace or take away the labels, the unknown pairs or the features."""
        with self.changing:
            dataset = self.table.get(id).model_copy(update={role: None})
            uploads, stored = (
                {role: upload} if upload else {},
                self._stored(dataset, dataset.options),
            )
            if role == "features_file":
                dataset.features = []
            elif role == "labels_file" and stored:  # those picked from the old table go with it
                own = stored.rows.labels | stored.columns.labels
                dataset.features = [name for name in dataset.features if name in own]
            return self._take_in(dataset, uploads, False, stored)

    def inform(self, id: str, labels: list[str]) -> Dataset:
        """Let these labels inform its fits, in place of any file of features."""
        with self.changing:
            dataset = self.table.get(id).model_copy(update={"features": labels})
            dataset.features_file = None if labels else dataset.features_file
            return self._take_in(dataset, {}, False, self._stored(dataset, dataset.options))

    def delete(self, id: str) -> None:
        self.table.delete(id)
        self.previews.delete(id)

    def drop_refused(self) -> None:
        """Delete the files that were kept to be corrected, and that no option has ever read."""
        for dataset in self.table.all():
            if dataset.error and datetime.now(UTC) - dataset.created > TIME_TO_CORRECT:
                with self.changing:
                    if not has_network(self.table.folder(dataset.id)):
                        self.delete(dataset.id)

    def network(
        self, dataset: Dataset, options: ReadOptions, unknown: NamePairs | None = None
    ) -> Network:
        """The dataset as `read` would give it with these options, and more unknown pairs."""
        network = self._stored(dataset, options)
        paths = self.paths(dataset)
        if network is None:
            with self._reading:
                network = reading.read(paths["file"], **dict(_whole(options)))
        if unknown:
            network = reading.with_unknown(network, unknown)
        return _completed(network, paths, options, dataset.features)

    def paths(self, dataset: Dataset) -> dict[Role, Path]:
        folder = self.table.folder(dataset.id)
        return {role: folder / role / name for role in ROLES if (name := getattr(dataset, role))}

    def _stored(self, dataset: Dataset, options: ReadOptions) -> Network | None:
        """A newer reader may see a file differently, so it is read again only for new options."""
        if not dataset.error and _whole(options) == _whole(dataset.options):
            with suppress(Damaged):
                return read_network(self.table.folder(dataset.id))
        return None

    def _take_in(
        self,
        dataset: Dataset,
        uploads: dict[Role, Upload],
        keep: bool,
        stored: Network | None = None,
    ) -> Dataset:
        """Read everything before anything that is stored is replaced."""
        folder = self.table.folder(dataset.id)
        dataset = dataset.model_copy(update={r: _plain_name(u.name) for r, u in uploads.items()})
        paths = self.paths(dataset)
        with tempfile.TemporaryDirectory(dir=self._incoming) as staging:
            staged = {role: _save(upload, Path(staging, role)) for role, upload in uploads.items()}
            network, preview = self._examine(dataset, paths | staged, stored)
            if preview.error and not keep:
                raise Refusal(422, preview.error)
            if network:
                write_network(folder, network)
            for role, path in staged.items():
                paths[role].parent.mkdir(exist_ok=True)
                path.replace(paths[role])
        facts = preview.model_dump(
            include={"kind", "n_nodes", "n_links", "notes", "labels", "error"}
        )
        self.previews.put(dataset.id, preview)
        dataset = self.table.put(dataset.id, dataset.model_copy(update=facts))
        for replaced in set(folder.glob("*_file/*")) - set(paths.values()):
            replaced.unlink()
        return dataset

    def _examine(
        self, dataset: Dataset, paths: dict[Role, Path], network: Network | None
    ) -> tuple[Network | None, Preview]:
        options = dataset.options
        if network is None:
            with self._reading:
                network, preview = reading.examine(paths["file"], _whole(options))
        else:
            preview = reading.describe(network, _found(self.previews.get(dataset.id)))
        if network is None or (len(paths) == 1 and not (options.top or dataset.features)):
            return network, preview
        try:
            completed = _completed(network, paths, options, dataset.features)
            return network, reading.describe(completed, _found(preview))
        except InputError as error:
            return None, Preview(**dict(_found(preview)), error=str(error))


def _found(preview: Preview) -> Findings:
    return Findings(**{name: getattr(preview, name) for name in Findings.model_fields})


def _whole(options: ReadOptions) -> ReadOptions:
    return options.model_copy(update={"top": None})


def _completed(
    network: Network, paths: dict[Role, Path], options: ReadOptions, informing: list[str]
) -> Network:
    if "unknown_file" in paths:
        network = reading.with_unknown(network, paths["unknown_file"])
    features = paths.get("features_file") or informing or None
    network = reading.with_attributes(network, paths.get("labels_file"), features, None)
    return reading.top_nodes(network, options.top) if options.top else network


def _save(upload: Upload, folder: Path) -> Path:
    folder.mkdir()
    path = folder / _plain_name(upload.name)
    with path.open("wb") as file:
        shutil.copyfileobj(upload.content, file)
    return path


def _plain_name(given: str) -> str:
    """A client's file name, without folders or anything that a file system would refuse."""
    name = re.sub(r'[\x00-\x1f\x7f<>:"|?*]', "_", re.split(r"[/\\]", given)[-1])
    return name.encode(errors="replace")[-200:].decode(errors="ignore").strip(". ") or "network"
