// The ventricle of Arostica et al. 2025, in mm. At this size the epicardium has about as many facets
// as that of the benchmark's own mesh, which has 3,474.
//   gmsh -3 -bin arostica.geo -o arostica.msh
size = 4;
Point(1) = {0, 0, 0, size};
Point(2) = {-90, 0, 0, size};
Point(3) = {-97, 0, 0, size};
Point(4) = {90 * 5 / 17, 25 * Sqrt(1 - (5 / 17)^2), 0, size};
Point(5) = {97 * 5 / 20, 35 * Sqrt(1 - (5 / 20)^2), 0, size};
Line(1) = {2, 3};
Ellipse(2) = {3, 1, 3, 5};
Line(3) = {5, 4};
Ellipse(4) = {4, 1, 2, 2};
Curve Loop(1) = {1, 2, 3, 4};
Plane Surface(1) = {1};

section = 1;
For quarter In {1:4}
  made[] = Extrude {{1, 0, 0}, {0, 0, 0}, Pi / 2} { Surface{section}; };
  section = made[0];
  wall[] += made[1];
  epi[] += made[2];
  base[] += made[3];
  endo[] += made[4];
EndFor

Physical Surface("endo") = {endo[]};
Physical Surface("epi") = {epi[]};
Physical Surface("base") = {base[]};
Physical Volume("wall") = {wall[]};
