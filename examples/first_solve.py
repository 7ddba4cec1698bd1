"""A pond 2 m wide seeps through 1 m of sand, under an excess pressure of 1 kPa."""

import sdhdg

solver = sdhdg.Solver()
solver.set_grid(x=[0, 1, 2], y=[-1, 0, 1], cell_tags=[["sand", "sand"], ["pond", "pond"]])
solver.set_regions(stokes="pond", darcy="sand")
solver.set("viscosity", 1e-3)
solver.set("permeability", 1e-12)
solver.set("bc_slip", 0)
solver.set("bc_outlet_pressure", 1000, on="y_max")
solver.set("bc_pressure", 0, on="y_min")
solver.solve()
print(f"seepage: {solver.total_flux('y_min'):.3E} m2/s")
