"""Fill the kernel cache before the tests start: python -m tests.compile_kernels"""

from concurrent.futures import ProcessPoolExecutor
from typing import get_args

from spp_core.running.kernels import Recipe, load_kernels
from spp_core.settings import ModelName, Settings

if __name__ == "__main__":
    models = [Settings(model=name) for name in get_args(ModelName) if name != "spp"]
    recipes = [Recipe.of("directed", each) for each in [*models, Settings(sampler="paper")]]
    with ProcessPoolExecutor() as pool:
        list(pool.map(load_kernels, recipes))
