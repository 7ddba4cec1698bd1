# shellcheck shell=bash disable=SC2034
# What the scripts share: the Debian and Ubuntu packages that each needs, and the build.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

build_packages=(cmake ninja-build ccache gcc g++ gfortran libeigen3-dev libmumps-seq-dev
  libscotch-dev libmetis-dev libopenblas-dev)
test_packages=(doctest-dev libbenchmark-dev libmumps-dev libopenmpi-dev openmpi-bin make git
  pkg-config dpkg-dev file python3 python3-numpy python3-matplotlib python3-meshio python3-vtk9
  python3-venv)
# Debian ranks these below Open MPI and the threaded OpenBLAS, which thus stay the defaults.
test_packages+=(libmpich-dev libopenblas0-openmp)
lint_packages=(clang-format clang-tidy libomp-dev shellcheck)

build=${SDHDG_BUILD_DIR:-build-dev}
jobs=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)}
# With paths relative to this, a copy of the checkout reuses its objects, as the tests of pip do.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$PWD}

# Installs those of the packages that are missing.
install_packages() {
  if ! command -v apt-get >/dev/null; then
    echo "There is no apt-get here. Going on, in the hope that the like of these is installed: $*"
    return
  fi
  local package missing=() as_root=()
  for package in "$@"; do
    if [[ $(dpkg-query --show --showformat='${db:Status-Status} ' "$package" 2>/dev/null) != \
      installed* ]]; then
      missing+=("$package")
    fi
  done
  ((${#missing[@]} > 0)) || return 0

  echo "Installing with apt-get: ${missing[*]}"
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "That needs root, and there is no sudo. Have them installed, then run this again." >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  "${as_root[@]}" apt-get update --quiet
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install --quiet --yes --no-install-recommends "${missing[@]}"
}

# Makes .venv, which the linters and the Python tests share, unless it is up to date.
install_python_packages() {
  if cmp --silent scripts/requirements.txt .venv/requirements.txt; then return; fi
  echo "Installing in .venv: $(grep -v '^#' scripts/requirements.txt | xargs)"
  python3 -m venv .venv
  .venv/bin/pip install --quiet --no-compile --requirement scripts/requirements.txt
  cp scripts/requirements.txt .venv
}

# Configures $build with the arguments and with the CMake options in SDHDG_OPTIONS.
configure() {
  local options launcher=""
  if command -v ccache >/dev/null; then
    # ccache takes precompiled headers only with this sloppiness. In its depend mode, a miss costs
    # no extra run of the preprocessor.
    launcher="env;CCACHE_SLOPPINESS=pch_defines,time_macros;CCACHE_DEPEND=1;ccache"
  fi
  read -ra options <<<"${SDHDG_OPTIONS:-}"
  cmake -S . -B "$build" -G Ninja --log-level=WARNING -DCMAKE_LINK_DEPENDS_NO_SHARED=ON \
    -DCMAKE_C_COMPILER_LAUNCHER="$launcher" -DCMAKE_CXX_COMPILER_LAUNCHER="$launcher" \
    "$@" "${options[@]}"
}

configure_everything() {
  configure -DSDHDG_TESTS=ON -DSDHDG_BENCHMARKS=ON -DSDHDG_MPI=ON -DSDHDG_SEQUENTIAL=ON "$@"
}
