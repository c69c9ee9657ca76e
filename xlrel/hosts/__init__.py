"""Packaging and transport between a spreadsheet and the cell functions. No numerics."""

import os

# xlrel's matrices are small and it runs its own threads, which OpenBLAS's would only fight for the cores.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
