// A stream over a rippled bed, in metres, for hyporheic.c. The mean bed is at y = 0.
//   gmsh -2 examples/hyporheic.geo -o tests/data/hyporheic.msh

ripples = 4;
wavelength = 0.4;
height = 0.04;
skew = 0.4;   // makes the lee of a ripple steeper than its upstream face
depth = 0.3;  // of the stream; hyporheic.c has it too
thickness = 0.5;
fine = 0.0125;
coarse = 0.08;
length = ripples * wavelength;

// The crests are round: a sharp one makes the pressure singular, and the exchange beside it then
// grows as the mesh is refined.
last = 20 * ripples + 1;
For i In {1 : last}
  x = length * (i - 1) / (last - 1);
  phase = 2 * Pi * x / wavelength;
  Point(i) = {x, -height / 2 * Cos(phase - skew * (1 - Cos(phase))), 0, fine};
EndFor
Spline(1) = {1 : last};

Point(1001) = {length, depth, 0, coarse};
Point(1002) = {0, depth, 0, coarse};
Line(101) = {last, 1001};
Line(102) = {1001, 1002};
Line(103) = {1002, 1};
Curve Loop(1) = {1, 101 : 103};
Plane Surface(1) = {1};

Point(2001) = {length, -thickness, 0, coarse};
Point(2002) = {0, -thickness, 0, coarse};
Line(201) = {last, 2001};
Line(202) = {2001, 2002};
Line(203) = {2002, 1};
Curve Loop(2) = {1, 201 : 203};
Plane Surface(2) = {2};

Physical Surface("stokes", 1) = {1};
Physical Surface("darcy", 2) = {2};
Physical Curve("bed", 10) = {1};
Physical Curve("upstream", 11) = {103};
Physical Curve("downstream", 12) = {101};
Physical Curve("surface", 13) = {102};
Physical Curve("aquifer", 23) = {202};
