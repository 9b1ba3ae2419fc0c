"""A fit.npz becomes a dataset with a job, as if this server had fitted it."""

import csv
import io

from spp_backend.datasets import Upload
from spp_backend.records import Dataset, Job
from spp_backend.service import Service
from spp_backend.storage.groups import JobShelf
from spp_backend.storage.runs import read_run, write_chain, write_inputs
from spp_core.data.network import Network
from spp_core.reading.additions import named_unknown
from spp_core.reading.formats.saved_fit import SAVED_FIT
from spp_core.results.fit import Fit, load
from spp_core.running.run import Run
from spp_core.storage.files import dump_arrays
from spp_core.storage.networks import network_to_arrays
from spp_core.storage.parts import json_to_array, nested


def with_saved_fit(service: Service, dataset: Dataset, named: bool = False) -> Dataset:
    """If a new dataset's file is a saved fit, add its job. Unless `named`, take its title too."""
    if service.datasets.previews.get(dataset.id).format != SAVED_FIT:
        return dataset
    return _with_job(service, dataset, None, named)


def add_fit(service: Service, fit: Fit, name: str) -> Dataset:
    """Only its network is read as a file, since a large fit is beyond the limit on files."""
    file, network = io.BytesIO(), nested("network", network_to_arrays(fit.network))
    dump_arrays(file, "network", {"facts": json_to_array({}), **network})
    file.seek(0)
    return _with_job(
        service, service.datasets.create(Upload("fit.npz", file), name=name), fit, True
    )


def _with_job(service: Service, dataset: Dataset, fit: Fit | None, named: bool) -> Dataset:
    datasets = service.datasets
    try:
        fit = fit or load(datasets.paths(dataset)["file"])
        if fit.network.unknown.size and not dataset.unknown_file:
            datasets.attach(dataset.id, "unknown_file", _unknown_pairs(fit.network))
        name = None if named else fit.title[:200]
        dataset = datasets.change(dataset.id, name, {"values": fit.settings.values}, keep=True)
        job = _add_job(service, dataset, fit)
    except BaseException:
        datasets.delete(dataset.id)
        raise
    if dataset.labels_file:
        service.jobs.follow_dataset(dataset.id, datasets.paths(dataset)["labels_file"])
    return datasets.table.put(dataset.id, dataset.model_copy(update={"job_id": job.id}))


def _add_job(service: Service, dataset: Dataset, fit: Fit) -> Job:
    run = Run(fit.network, fit.settings, fit.data, fit.chains, fit.seconds, fit.curve)
    run.earlier, run.given_names, table = fit.earlier, fit.given_names, service.jobs.table
    with table.creating() as id:
        write_inputs(table.folder(id), run)
        for chain in (*fit.chains, *fit.final_chains):
            write_chain(table.folder(id), run, chain)
        run, _ = read_run(table.folder(id), fit.settings)
        if not fit.running and (kept := fit._shelf.take()):
            JobShelf(table.folder(id), run.fit()).put(kept)
        job = Job.of(
            run,
            dataset,
            id=id,
            name=dataset.name,
            status="done" if run.finished else "cancelled",
            sweep=run.sweep,
            progress=run.progress,
            seconds=run.seconds,
            auc=fit.auc,
            n_patches=fit.n_patches,
            given=run.settings.model_dump(include={"model", "seed"}),
            options=dataset.options,
        )
        return table.put(id, job)


def _unknown_pairs(network: Network) -> Upload:
    text = io.StringIO()
    pairs = named_unknown(network)
    csv.writer(text).writerows([("source", "target", "layer")[: len(pairs[0])], *pairs])
    return Upload("unknown.csv", io.BytesIO(text.getvalue().encode(errors="replace")))
