"""The making of a sweep's runs, in batches, on local threads or on a Dask cluster.

Start with sweep_runner.py. It hands batches (batches.py) to a pool (pools.py), and each batch calls the
compiled kernel through kernel_runs.py. Outside the dask_*.py files and pools.py, a *cluster* is a rigid
cluster of tiles or cells.
"""
