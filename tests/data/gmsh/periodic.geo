// A block 2 x 1 x 1 whose opposite sides in x and in y are periodic, and whose lower half is ground.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, -0.5, 2, 1, 0.5};
Box(2) = {0, 0, 0, 2, 1, 0.5};
Coherence;
e = 1e-6;
For i In {0:1}
  z = -0.5 + 0.5 * i;
  west() = Surface In BoundingBox{-e, -e, z - e, e, 1 + e, z + 0.5 + e};
  east() = Surface In BoundingBox{2 - e, -e, z - e, 2 + e, 1 + e, z + 0.5 + e};
  south() = Surface In BoundingBox{-e, -e, z - e, 2 + e, e, z + 0.5 + e};
  north() = Surface In BoundingBox{-e, 1 - e, z - e, 2 + e, 1 + e, z + 0.5 + e};
  Periodic Surface{east()} = {west()} Translate{2, 0, 0};
  Periodic Surface{north()} = {south()} Translate{0, 1, 0};
EndFor
Physical Volume("water", 1) = {2};
Physical Volume("ground", 2) = {1};
Physical Surface("west", 11) = Surface In BoundingBox{-e, -e, -1, e, 1 + e, 1};
Physical Surface("east", 12) = Surface In BoundingBox{2 - e, -e, -1, 2 + e, 1 + e, 1};
Physical Surface("lid", 13) = Surface In BoundingBox{-e, -e, 0.5 - e, 2 + e, 1 + e, 1};
Mesh.MeshSizeMin = 0.8;
Mesh.MeshSizeMax = 0.8;
