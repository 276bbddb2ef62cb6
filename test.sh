#!/usr/bin/env bash
# All the tests: Rust's, and then the Python package's. `./test.sh python [PYTEST ARGUMENTS]` runs only the latter.
set -euo pipefail
cd "$(dirname "$0")"

python=${PYTHON:-python3}
if ! "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
  echo "These tests need Python 3.11 or later; set PYTHON to one, or run only Rust's: cargo test --workspace" >&2
  exit 1
fi
case ${1:-} in
  "") cargo test --workspace ;;
  python) shift ;;
  *) echo "usage: $0 [python [PYTEST ARGUMENTS]]" >&2 && exit 2 ;;
esac

environment=$PWD/target/python
[[ -x $environment/bin/pip ]] || "$python" -m venv "$environment"
export PATH=$environment/bin:$PATH PIP_DISABLE_PIP_VERSION_CHECK=1
pip install --quiet 'maturin>=1.9.4,<2' pytest nbclient ipykernel

# The tests see the package as users do: from a wheel, with the dependencies that it declares.
rm -rf "$environment/wheel"
maturin build --profile dev --manifest-path python/Cargo.toml --out "$environment/wheel"
wheel=$(echo "$environment"/wheel/*.whl)
pip install --quiet --force-reinstall --no-deps "$wheel"
pip install --quiet "${wheel}[dask,parquet]"
NATAL_WHEEL=$wheel pytest python/tests "$@"
