// In metres. gmsh 4.15 wrote the .msh files beside this one: gmsh -1 -format msh22 (or msh41, or msh41 -bin)
Point(1) = {0, 0, 0}; Point(2) = {0, 3, 0}; Point(3) = {4, 3, 0}; Point(4) = {4, 0, 0}; Point(5) = {6, 3, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 3}; Line(4) = {3, 5};
Transfinite Curve{1, 3, 4} = 2;
Transfinite Curve{2} = 3;
Physical Point("base") = {1, 4};
Physical Point("knee") = {2};
Physical Curve("columns") = {1, 3};
Physical Curve("梁") = {2, 4};
Physical Curve("roof span") = {2};
