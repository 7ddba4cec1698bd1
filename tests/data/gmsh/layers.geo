// The unit cube with the tags of the box meshes: hexahedra and prisms below height 0.5, and above
// it tetrahedra, with pyramids on the quadrilaterals.
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.5, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 3, 4, -7}; Plane Surface(2) = {2};
Transfinite Curve{1, 2, 4, 5} = 2; Transfinite Curve{3, 6, 7} = 3;
Transfinite Surface{1, 2}; Recombine Surface{1};
bed[] = Extrude {0, 0, 0.5} { Surface{1, 2}; Layers{2}; Recombine; };
water[] = Extrude {0, 0, 0.5} { Surface{bed[0], bed[6]}; };
Mesh.MeshSizeMin = 0.5;

Physical Volume("open water", 1) = {water[1], water[7]};
Physical Volume("bed", 2) = {bed[1], bed[7]};
Physical Volume("everything", 3) = Volume{:};
Physical Surface("interface", 10) = {bed[0], bed[6]};
Physical Surface("top", 13) = {water[0], water[6]};
Physical Surface("bottom", 23) = {1, 2};
Physical Surface("lid and floor", 1) = {water[0], water[6], 1, 2};
Physical Curve("edge", 1) = {1};
Physical Point("corner", 2) = {1};
