"""Steady Navier-Stokes flow by the paper's scheme and the upwind flux, written in NGSolve.

It takes the library's steps: Stokes flow, Picard's steps down to a change of 0.2, and then
Newton's. The tangent is written out, which is faster than NGSolve's own linearization, and the
symbolic factorization is kept. It stops at a change of 1e-5, whose square is then left.
"""

import math
import time

import ngsolve as ng
from newton_cases import PROBE, Case, Figures
from ngsolve_peer import read_mesh


def tangent_forms(
    space: ng.FESpace, flow: ng.GridFunction, case: Case, newton: ng.Parameter
) -> tuple[ng.BilinearForm, ng.LinearForm]:
    """The linear problem for the next iterate. `newton` is 0 for a step of Picard's."""
    dim, k = space.mesh.dim, case.order
    (u, p, ps, *ubar), (v, q, qs, *vbar) = space.TnT()
    u_edge, v_edge = ng.CF(tuple(ubar)), ng.CF(tuple(vbar))
    w, w_edge = flow.components[0], ng.CF(tuple(flow.components[3:]))
    n, mu = ng.specialcf.normal(dim), case.viscosity
    tau = 2 * 10 * k * k * mu / ng.specialcf.mesh_size
    eps_u, eps_v = ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))
    upwind = ng.IfPos(w * n, v_edge, v)
    cell, skin = ng.dx(bonus_intorder=k - 1), ng.dx(element_boundary=True, bonus_intorder=k)

    a = ng.BilinearForm(space, condense=True)
    a += (2 * mu * ng.InnerProduct(eps_u, eps_v) - p * ng.div(v) - q * ng.div(u)).Compile() * ng.dx
    a += ((ng.Grad(u) * w + newton * ng.Grad(w) * u) * v).Compile() * cell
    a += (
        tau * (u - u_edge) * (v - v_edge)
        - 2 * mu * ((eps_u * n) * (v - v_edge) + (eps_v * n) * (u - u_edge))
        + ps * (v * n)
        + qs * (u * n)
    ).Compile() * ng.dx(element_boundary=True)
    a += (((w * n) * (u_edge - u) + newton * (u * n) * (w_edge - w)) * upwind).Compile() * skin

    f = ng.LinearForm(space)
    force = ng.CF(case.force(*(ng.x, ng.y, ng.z)[:dim]))
    f += ((force + newton * ng.Grad(w) * w) * v).Compile() * cell
    f += (newton * (w * n) * (w_edge - w) * upwind).Compile() * skin
    return a, f


def solve(case: Case, inverse_name: str) -> Figures:
    mesh, k = read_mesh(str(case.mesh)), case.order
    ng.SetNumThreads(1)
    ng.SetHeapSize(100_000_000)
    start = time.perf_counter()
    walls = "stokes_.*|darcy_.*"
    traces = [ng.H1(mesh, order=k, orderinner=0, dirichlet=walls) for _ in range(mesh.dim)]
    space = ng.FESpace(
        [
            ng.VectorL2(mesh, order=k),
            ng.L2(mesh, order=k - 1, lowest_order_wb=False),
            ng.FacetFESpace(mesh, order=k),
            *map(ng.Compress, traces),
        ]
    )
    free = space.FreeDofs(coupling=True)
    free.Clear(space.Range(2).start)  # the pressure's level
    flow, image = ng.GridFunction(space), ng.GridFunction(space)
    newton = ng.Parameter(0)
    a, f = tangent_forms(space, flow, case, newton)
    inverse = None
    steps, change = 0, math.inf
    while change > 1e-5:
        steps += 1
        if steps > 30:
            raise RuntimeError("the peer does not converge")
        a.Assemble()
        f.Assemble()
        if inverse is None:
            inverse = a.mat.Inverse(free, inverse=inverse_name)
        else:
            inverse.Update()
        image.vec[:] = 0
        lid = mesh.Boundaries("stokes_top")
        image.components[3].Set(case.lid(ng.x), definedon=lid, dual=True)
        f.vec.data += a.harmonic_extension_trans * f.vec
        residual = (f.vec - a.mat * image.vec).Evaluate()
        image.vec.data += inverse * residual
        image.vec.data += a.harmonic_extension * image.vec
        image.vec.data += a.inner_solve * f.vec
        new, old = image.components[0].vec, flow.components[0].vec
        change = (new - old).Evaluate().Norm() / new.Norm()
        flow.vec.data = image.vec
        if change < 0.2:
            newton.Set(1)
    return {
        "seconds": time.perf_counter() - start,
        "unknowns": free.NumSet(),
        "factorizations": steps,
        "probe": flow.components[0](mesh(*PROBE[: mesh.dim]))[0],
    }
