# All that poynting needs, from conda-forge alone and without root:
#   micromamba create -f environment.yml && micromamba activate poynting
#   pip install --no-build-isolation .
# scripts/setup reads the groups below, and installs what an active environment lacks.
name: poynting
channels:
  - conda-forge
  - nodefaults
dependencies:
  # group: build
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - cfitsio
  - fftw
  - wcslib>=8
  - zlib
  - eigen
  - fmt
  - spdlog>=1.15
  - cli11
  - nlohmann_json
  - cairo
  - expat
  - fontconfig
  - fonts-conda-forge
  - libpng
  - libarchive
  - xxhash
  - hdf5
  - libnetcdf
  # group: test bench
  - python>=3.10
  - pip
  - setuptools
  - wheel
  - numpy
  - scipy
  - astropy
  - sunpy
  - matplotlib-base
  - gtest
  # group: test
  - fortran-compiler
  - make
  - pytest
  - jsonschema
  - pyyaml
  - h5py
  - netcdf4
  - xarray
  - vtk-base
  - selenium
  - firefox
  - geckodriver
  - nbclient
  - ipykernel
  - fitsverify
  - parallel
  - groff
  - poppler
  - udunits2
  - tzdata
  # group: bench lint
  - suitesparse
  # group: bench
  - time
  # group: lint
  - git
  - shellcheck
  - flake8
  - mypy
  # clang-tools holds the libraries back at old versions, so only scripts/lint installs it.
  # - clang-tools=14
