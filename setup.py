"""Builds the program and the library for pip. POYNTING_BUILD names a build folder to reuse."""
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Command, Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.command.install_scripts import install_scripts

BUILD = Path(os.environ.get("POYNTING_BUILD") or "build-pip/cmake").resolve()
LIBRARY = "libpoynting.1.dylib" if sys.platform == "darwin" else "libpoynting.so.1"


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")[:-1], LIBRARY)

    def build_extension(self, extension: Extension) -> None:
        # pip must not ask for a password, so packages are left to the user.
        variables = {**os.environ, "POYNTING_BUILD": str(BUILD), "POYNTING_SETUP": "off"}
        if subprocess.run(["bash", "scripts/build"], env=variables).returncode != 0:
            sys.exit("The build failed. The lines above give the cause, and name any package that is missing.")
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(BUILD / LIBRARY, target)


class InstallProgram(install_scripts):  # type: ignore[misc]
    """The command is the compiled program itself, so it starts without Python."""

    def run(self) -> None:
        self.mkpath(self.install_dir)
        self.outfiles = [shutil.copy(BUILD / "poynting", self.install_dir)]


class InstallSupport(Command):  # type: ignore[misc]
    """The C library and its header, the Fortran module, the Slurm script and the manual, under the environment's prefix."""

    user_options: list[tuple[str, str, str]] = []

    def initialize_options(self) -> None:
        self.install_dir = ""

    def finalize_options(self) -> None:
        self.install_dir = self.get_finalized_command("install").install_data

    def run(self) -> None:
        subprocess.run(["cmake", "--install", BUILD, "--component", "support", "--prefix", Path(self.install_dir).resolve()],
                       check=True)

    def get_outputs(self) -> list[str]:
        return (BUILD / "install_manifest_support.txt").read_text().splitlines()


setup(version=re.findall(r"project\(poynting VERSION (\S+)", Path("CMakeLists.txt").read_text())[0],
      ext_modules=[Extension("poynting.libpoynting", [])],
      data_files=[("share/poynting", [])],  # Without any, install_data would not run.
      cmdclass={"build_ext": BuildWithCMake, "install_scripts": InstallProgram, "install_data": InstallSupport})
