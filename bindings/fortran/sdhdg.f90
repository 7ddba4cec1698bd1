! sdhdg: coupled Stokes and Darcy flow. A host uses this module alone.
module sdhdg
  use sdhdg_constants
  use sdhdg_callbacks, only: sdhdg_callback, sdhdg_log_callback, sdhdg_progress_callback
  use sdhdg_handles, only: sdhdg_solver, sdhdg_accelerator, sdhdg_transfer
  use sdhdg_solver_calls
  use sdhdg_mesh_calls
  use sdhdg_grid_calls
  use sdhdg_tag_calls
  use sdhdg_geometry_calls
  use sdhdg_face_calls
  use sdhdg_data_calls
  use sdhdg_well_calls
  use sdhdg_point_calls
  use sdhdg_cell_calls
  use sdhdg_facet_calls
  use sdhdg_output_calls
  use sdhdg_time_calls
  use sdhdg_response_calls
  use sdhdg_accelerator_calls
  use sdhdg_transfer_calls
  use sdhdg_mpi_calls
  implicit none
end module
