from pathlib import Path

from spack.package import depends_on, variant, version
from spack_repo.builtin.build_systems.cmake import CMakePackage


class Sdhdg(CMakePackage):
    """Coupled Stokes and Darcy flow by the EDG-HDG finite element method."""

    # The checkout that holds this recipe.
    git = Path(__file__).resolve().parents[5].as_uri()

    version("main", branch="main")

    variant("mpi", default=False, description="Build libsdhdg_mpi, on distributed MUMPS")

    depends_on("c", type="build")
    depends_on("cxx", type="build")
    depends_on("fortran", type="build")
    depends_on("cmake@3.21:", type="build")
    depends_on("eigen@3.4:", type="build")
    depends_on("blas")
    depends_on("lapack")
    depends_on("metis@5: ~int64")
    depends_on("mumps@5.5: +double +float ~int64 ~openmp")
    # Static, so that its dummy MPI is hidden inside libsdhdg.
    depends_on("mumps ~mpi ~shared cflags=-fPIC fflags=-fPIC", when="~mpi")
    depends_on("mumps +mpi +shared", when="+mpi")
    depends_on("mpi", when="+mpi")

    def cmake_args(self) -> list[str]:
        return [
            self.define_from_variant("SDHDG_MPI", "mpi"),
            self.define("SDHDG_EXAMPLES", False),
            self.define("MUMPS_ROOT", self.spec["mumps"].prefix),
            self.define("METIS_ROOT", self.spec["metis"].prefix),
            self.define("BLAS_LIBRARIES", self.spec["blas"].libs.joined(";")),
            self.define("LAPACK_LIBRARIES", self.spec["lapack"].libs.joined(";")),
        ]
