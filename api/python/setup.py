"""Puts the library into the package: the one that $STEPSTORE_LIBRARY names, or else one built here.

$CMAKE_ARGS goes to that build, as in CMAKE_ARGS=-DSTEPSTORE_SELF_CONTAINED=ON.
"""
import os
import re
import shlex
import shutil
import subprocess
from pathlib import Path

from setuptools import Extension, setup  # type: ignore[import]
from setuptools.command.build_ext import build_ext  # type: ignore[import]

ROOT = Path(__file__).resolve().parent.parent.parent


def build_library(directory: Path) -> Path:
    options = ["-DCMAKE_UNITY_BUILD=ON", "-DSTEPSTORE_SHELL=OFF", "-DSTEPSTORE_TESTS=OFF",
               "-DSTEPSTORE_INSTALL=OFF", *shlex.split(os.environ.get("CMAKE_ARGS", ""))]
    subprocess.run(["cmake", "--fresh", "-S", str(ROOT), "-B", str(directory), *options], check=True)
    subprocess.run(["cmake", "--build", str(directory), "--target", "stepstore_shared",
                    "--parallel", str(os.cpu_count() or 1)], check=True)
    return next(path for path in directory.glob("libstepstore.*") if path.suffix in (".so", ".dylib", ".dll"))


class BuildLibrary(build_ext):  # type: ignore[misc]
    """The library is no extension module, but is built and installed as if it were one."""

    def get_ext_filename(self, name: str) -> str:
        return os.path.join(*name.split(".")) + (".dll" if os.name == "nt" else ".so")

    def build_extension(self, extension: Extension) -> None:
        library = os.environ.get("STEPSTORE_LIBRARY") or build_library(Path(self.build_temp))
        target = Path(self.get_ext_fullpath(extension.name))
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(library, target)


setup(
    version=re.findall(r"project\(stepstore VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text("utf8"))[0],
    ext_modules=[Extension("stepstore.libstepstore", sources=[])],
    cmdclass={"build_ext": BuildLibrary},
)
