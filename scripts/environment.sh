# shellcheck shell=bash disable=SC2034
# What differs between systems, for the other scripts, which source it from the top of the checkout.
# They all keep to bash 3.2 and to the options of BSD tools, which is what macOS has.

cpus=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
if [[ -r /proc/meminfo ]]; then
  gigabytes=$(awk '/^MemTotal/ { print int($2 / 1e6) }' /proc/meminfo)
else
  gigabytes=$(($(sysctl -n hw.memsize) / 1000000000))
fi

# The package manager, and the Python that sees the packages of scripts/setup. A conda environment counts only if the
# compiler is its own: the libraries of one that merely happens to be active do not fit the system's compiler.
conda_prefix=$(dirname "$(dirname "$(command -v "${CXX:-c++}" || echo /)")")
if [[ -d $conda_prefix/conda-meta ]]; then
  manager=conda python=$conda_prefix/bin/python3
  export CMAKE_PREFIX_PATH=$conda_prefix${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
  export PKG_CONFIG_PATH=$conda_prefix/lib/pkgconfig:$conda_prefix/share/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
elif command -v dpkg-query >/dev/null; then
  manager=apt python=/usr/bin/python3
elif command -v brew >/dev/null; then
  manager=homebrew python=$PWD/build-venv/bin/python3
  # Homebrew keeps libarchive and LLVM out of the usual places.
  PKG_CONFIG_PATH=$(brew --prefix libarchive)/lib/pkgconfig${PKG_CONFIG_PATH:+:$PKG_CONFIG_PATH}
  PATH=$PATH:$(brew --prefix llvm)/bin
  export PKG_CONFIG_PATH
else
  manager='' python=python3
fi
python=${POYNTING_PYTHON:-$python}
