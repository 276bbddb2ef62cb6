"""A sweep on a Dask cluster. Each task is a shard, and Dask runs again those that a lost worker had."""

from pathlib import Path
from tempfile import TemporaryDirectory

from distributed import Client, as_completed, get_worker

from natal_rs._programs import Plan, Program

# Enough that a lost batch is a small loss, and that a cluster which is still growing has work for all.
_LEAST_BATCHES = 128
_BATCHES_PER_THREAD = 4


def run_shards(client: Client, program: Program, plan: Plan, shards: Path, batches: int | None, threads: int) -> None:
    """Adds the shards that a folder lacks. The workers need not see that folder."""
    wanted = batches or max(_LEAST_BATCHES, _BATCHES_PER_THREAD * sum(client.nthreads().values()))
    count = plan.shards or min(wanted, plan.runs)
    missing = [number for number in range(1, count + 1) if not (shards / _name(number, count)).exists()]
    # A task, unlike scattered data, can be made again when the worker that held it dies.
    content = client.submit(bytes, (shards / "plan").read_bytes(), pure=False)
    futures = client.map(natal_batch, missing, count=count, plan=content, program=program, threads=threads, pure=False)
    try:
        for future in as_completed(futures, loop=client.loop):
            number, runs = future.result()
            arriving = shards / f"{number}.arriving"
            arriving.write_bytes(runs)
            arriving.replace(shards / _name(number, count))
            future.release()
    finally:
        if client.status == "running":
            client.cancel([*futures, content])


def natal_batch(number: int, count: int, plan: bytes, program: Program, threads: int) -> tuple[int, bytes]:
    # Dask clears away the folder of a worker that was killed.
    with TemporaryDirectory(prefix="natal-", dir=get_worker().local_directory) as folder:
        shards = Path(folder, "shards")
        shards.mkdir()
        (shards / "plan").write_bytes(plan)
        program.shard(Path(folder), number, count, threads)
        return number, (shards / _name(number, count)).read_bytes()


def _name(number: int, count: int) -> str:
    return f"{number}-of-{count}.runs"
