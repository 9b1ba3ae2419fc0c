"""Fill the kernel cache before the tests start: python -m tests.compile_kernels"""

from concurrent.futures import ProcessPoolExecutor
from typing import get_args

import spp_core as spp
from spp_core.running.kernels import Recipe, load_kernels
from spp_core.running.workers import InProcess
from spp_core.settings import ModelName, Settings
from tests.networks import planted_groups
from tests.spp_core.results.fits import firm


def load_the_default_fit():
    """Its results have kernels too, which test processes and servers would compile side by side."""
    load_kernels(Recipe.of("directed", Settings()))
    fit = spp.fit(planted_groups(), chains=2, sweeps=6, executor=InProcess(), quiet=True)
    fit.communities()
    fit.missing_links(1)
    firm().missing_links(1)
    fit.suggestions(1)


if __name__ == "__main__":
    others = [Settings(model=name) for name in get_args(ModelName) if not name.startswith("spp")]
    recipes = [Recipe.of("directed", each) for each in [*others, Settings(sampler="paper")]]
    with ProcessPoolExecutor() as pool:
        longest = pool.submit(load_the_default_fit)
        list(pool.map(load_kernels, recipes))
        longest.result()
