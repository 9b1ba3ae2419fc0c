import os

# As in the workers: BLAS threads would only fight the other test processes.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
