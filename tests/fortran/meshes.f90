! Every way to set a mesh and read it back, with 32-bit and 64-bit indices.
program meshes
  use test_support
  implicit none
  integer, parameter :: long = sdhdg_index
  ! The pond with one column of cells.
  real(dp), parameter :: corners(2, 6) = reshape([0, -1, 2, -1, 0, 0, 2, 0, 0, 1, 2, 1], [2, 6])
  integer, parameter :: triangles(3, 4) = reshape([1, 2, 4, 1, 4, 3, 3, 4, 6, 3, 6, 5], [3, 4])
  integer, parameter :: squares(4, 2) = reshape([1, 2, 4, 3, 3, 4, 6, 5], [4, 2])
  integer, parameter :: ends(2, 2) = reshape([1, 2, 5, 6], [2, 2])
  integer, parameter :: end_tags(2) = [SDHDG_SIDE_Y_MIN, SDHDG_SIDE_Y_MAX]

  call ok(sdhdg_create(solver))
  call test_version_and_options()
  call test_cell_lists()
  call test_geometry()
  call test_grids()
  call test_gmsh()
  call pass()

contains

  subroutine test_version_and_options()
    integer :: major, patch
    real(dp) :: unknowns
    character(len=20) :: key

    call ok(sdhdg_get_version(major, patch=patch))
    call expect(major == SDHDG_VERSION_MAJOR .and. patch == SDHDG_VERSION_PATCH, 'the version')
    key = 'order'
    call ok(sdhdg_set_option(solver, key, '1   '))
    call ok(sdhdg_set_option(solver, 'penalty', 62.5_dp))
    call set_pond()
    call ok(sdhdg_solve(solver))
    unknowns = statistic('unknowns')
    call ok(sdhdg_set_option(solver, key, 2))
    call ok(sdhdg_solve(solver))
    call expect(statistic('unknowns') > unknowns, 'more unknowns at a higher order')
  end subroutine

  subroutine expect_seepage(what)
    character(len=*), intent(in) :: what

    call set_pond_data()
    call ok(sdhdg_solve(solver))
    call expect_near(total_flux(SDHDG_SIDE_Y_MIN), 4.0_dp, what)
  end subroutine

  subroutine test_cell_lists()
    call ok(sdhdg_set_mesh(solver, corners, triangles, [sand, sand, water, water]))
    call ok(sdhdg_tag_facets(solver, ends, end_tags))
    call expect_seepage('32-bit triangles')
    call ok(sdhdg_set_mesh(solver, corners, int(triangles, long), [sand, sand, water, water]))
    call ok(sdhdg_tag_facets(solver, int(ends, long), end_tags))
    call expect_seepage('64-bit triangles')
    call ok(sdhdg_set_mixed_mesh(solver, corners, squares, [sand, water]))
    call ok(sdhdg_tag_mixed_facets(solver, ends, end_tags))
    call expect_seepage('32-bit squares')
    call ok(sdhdg_set_option(solver, 'index_base', 0))
    call ok(sdhdg_set_mixed_mesh(solver, corners, squares - 1_long, [sand, water]))
    call ok(sdhdg_tag_mixed_facets(solver, ends - 1_long, end_tags))
    call expect_seepage('64-bit squares, numbered from 0')
    call ok(sdhdg_set_option(solver, 'index_base', 1))
  end subroutine

  subroutine test_geometry()
    integer :: dim, cell_count, count, tags(2), vertices(2, 7), cells(2, 7), face(1)
    integer(long) :: sizes(3), long_count, long_vertices(2, 7), long_cells(2, 7), long_face(1)
    real(dp) :: coordinates(2, 6), volumes(2), centroids(2, 2), areas(7), normals(2, 7)

    call ok(sdhdg_set_mixed_mesh(solver, corners, squares))
    call ok(sdhdg_tag_facets(solver, ends, end_tags))
    call ok(sdhdg_get_mesh_size(solver, dim, cell_count=cell_count))
    call ok(sdhdg_get_mesh_size(solver, dim, sizes(1), sizes(2), sizes(3)))
    call expect(dim == 2 .and. cell_count == 2 .and. all(sizes == [6, 2, 7]), 'the mesh size')
    call ok(sdhdg_get_vertices(solver, coordinates))
    call expect(all(coordinates == corners), 'the vertices')
    call ok(sdhdg_get_cells(solver, tags, volumes, centroids))
    call expect(all(tags == 0), 'the default tag')
    call expect_near(volumes, [2.0_dp, 2.0_dp], 'the volumes')
    call expect_near(centroids, [1.0_dp, -0.5_dp, 1.0_dp, 0.5_dp], 'the centroids')

    call ok(sdhdg_get_facet_count(solver, SDHDG_ALL, count))
    call ok(sdhdg_get_facet_count(solver, SDHDG_SIDE_Y_MAX, long_count))
    call expect(count == 2 .and. long_count == 1, 'the facet counts')
    call ok(sdhdg_get_facet_faces(solver, SDHDG_SIDE_Y_MAX, face))
    call ok(sdhdg_get_facet_faces(solver, SDHDG_SIDE_Y_MAX, long_face))
    call ok(sdhdg_get_faces(solver, vertices, cells))
    call ok(sdhdg_get_faces(solver, long_vertices, long_cells))
    call expect(all(face == long_face), 'the same facet in both kinds')
    call expect(all(vertices == long_vertices .and. cells == long_cells), 'the same faces')
    call expect(all(vertices(:, face(1)) == [6, 5]), 'the vertices of the top')
    call expect(all(cells(:, face(1)) == [2, SDHDG_NONE]), 'the cells of the top')
    call ok(sdhdg_get_face_geometry(solver, areas, normals=normals))
    call expect_near([areas(face), normals(:, face(1))], [2.0_dp, 0.0_dp, 1.0_dp], 'the top')
  end subroutine

  subroutine test_grids()
    integer :: dim, cell_count

    call ok(sdhdg_set_grid(solver, pond_x, pond_y, reshape([sand, sand, water, water], [2, 2])))
    call expect_seepage('a grid with tags of rank 2')
    call ok(sdhdg_set_grid(solver, pond_x(::2), pond_y, [0.0_dp, 1.0_dp], &
                           reshape([sand, water], [1, 2, 1])))
    call expect_seepage('a grid with tags of rank 3')
    call ok(sdhdg_set_grid(solver, pond_x, pond_y, pond_x))
    call ok(sdhdg_get_mesh_size(solver, dim, cell_count=cell_count))
    call expect(dim == 3 .and. cell_count == 8, 'a grid with no tags')
  end subroutine

  subroutine test_gmsh()
    character(len=4096) :: folder
    integer :: cell_tag, facet_tag

    call get_command_argument(1, folder)
    call ok(sdhdg_read_gmsh(solver, trim(folder)//'/square_170.msh'))
    call ok(sdhdg_find_cell_tag(solver, 'darcy ', cell_tag))
    call ok(sdhdg_find_facet_tag(solver, 'stokes_top', facet_tag))
    call expect(cell_tag == 2 .and. facet_tag == 13, 'the tags of physical names')
  end subroutine

end program
