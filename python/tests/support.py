"""What the tests share."""

import subprocess
import tomllib
from pathlib import Path

REPOSITORY = Path(__file__).resolve().parents[2]
EXAMPLES = REPOSITORY / "examples"
POND = EXAMPLES / "pond.toml"
VALLEY = EXAMPLES / "valley.toml"
RIDL = EXAMPLES / "drives/ridl.toml"
SWITCH = EXAMPLES / "reactions/gene_circuit.toml"
TOADS = EXAMPLES / "reactions/evolving_dispersal.toml"

RELEASE = {"event": "first", "op": "add", "sex": "male", "age": 2, "genotype": "Dr|Dr", "count": 200}


def as_dict(path):
    return tomllib.loads(path.read_text())


def call(program, *words, status=0, **options):
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False, **options)
    assert done.returncode == status, done.stderr
    return done


def refusal(program, *words):
    """The message with which a command line refuses its input."""
    return call(program, *words, status=2).stderr.removeprefix("error: ").removesuffix("\n")


def files(folder, pattern="*.csv"):
    found = {file.name: file.read_bytes() for file in Path(folder).glob(pattern)}
    assert found
    return found
