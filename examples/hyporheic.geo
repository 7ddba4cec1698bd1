// A stream over a rippled bed, in metres, for hyporheic.c. The mean bed is at y = 0.
//   gmsh -2 examples/hyporheic.geo -o tests/data/hyporheic.msh

ripples = 4;
wavelength = 0.4;
height = 0.04;
stoss = 0.75; // the share of a ripple that rises gently to its crest
depth = 0.3;  // of the stream; hyporheic.c has it too
thickness = 0.5;
fine = 0.0125;
coarse = 0.08;
length = ripples * wavelength;

// Troughs are the odd points and crests the even ones.
last = 2 * ripples + 1;
For i In {0 : ripples - 1}
  Point(2 * i + 1) = {i * wavelength, -height / 2, 0, fine};
  Point(2 * i + 2) = {(i + stoss) * wavelength, height / 2, 0, fine};
EndFor
Point(last) = {length, -height / 2, 0, fine};
For i In {1 : last - 1}
  Line(i) = {i, i + 1};
EndFor

Point(101) = {length, depth, 0, coarse};
Point(102) = {0, depth, 0, coarse};
Line(101) = {last, 101};
Line(102) = {101, 102};
Line(103) = {102, 1};
Curve Loop(1) = {1 : last - 1, 101 : 103};
Plane Surface(1) = {1};

Point(201) = {length, -thickness, 0, coarse};
Point(202) = {0, -thickness, 0, coarse};
Line(201) = {last, 201};
Line(202) = {201, 202};
Line(203) = {202, 1};
Curve Loop(2) = {1 : last - 1, 201 : 203};
Plane Surface(2) = {2};

Physical Surface("stokes", 1) = {1};
Physical Surface("darcy", 2) = {2};
Physical Curve("bed", 10) = {1 : last - 1};
Physical Curve("upstream", 11) = {103};
Physical Curve("downstream", 12) = {101};
Physical Curve("surface", 13) = {102};
Physical Curve("aquifer", 23) = {202};
