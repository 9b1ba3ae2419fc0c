import gc
import os
import signal

# As in the workers: BLAS threads would only fight the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# A shell starts background commands with SIGINT ignored, and the Ctrl-C tests would wait for ever.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_collection():
    gc.disable()  # imports leave no garbage to look for


def pytest_collection_finish():
    """What was imported stays to the end, so no later search for garbage need go through it."""
    gc.freeze()
    gc.enable()
