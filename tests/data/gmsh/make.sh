#!/bin/sh
# Saves layers.geo in each form that the tests read. It needs the gmsh program.
set -eu
cd "$(dirname "$0")"

save() {
  name=$1
  shift
  gmsh -v 2 -3 layers.geo -o "$name.msh" "$@"
}

save ascii_22 -format msh22
save ascii_41 -format msh41
save binary_22 -format msh22 -bin
save binary_41 -format msh41 -bin
save second_order_41 -format msh41 -bin -order 2
save parametric_22 -format msh22 -save_parametric
save parametric_41 -format msh41 -save_parametric
save partitioned_41 -format msh41 -part 3 -part_ghosts

for version in 22 41; do
  gmsh -v 2 -3 periodic.geo -o "periodic_ascii_$version.msh" -format "msh$version"
  gmsh -v 2 -3 periodic.geo -o "periodic_binary_$version.msh" -format "msh$version" -bin
done
