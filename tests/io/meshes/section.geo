// A slab in quadrilaterals on a web in triangles. gmsh 4.15 wrote the .msh files: gmsh -2 -format msh22 (or msh41)
Point(1) = {-100, 0, 0, 200}; Point(2) = {100, 0, 0, 200}; Point(3) = {100, 400, 0, 200}; Point(4) = {-100, 400, 0, 200};
Point(5) = {-300, 400, 0}; Point(6) = {300, 400, 0}; Point(7) = {300, 500, 0}; Point(8) = {-300, 500, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Line(5) = {5, 6}; Line(6) = {6, 7}; Line(7) = {7, 8}; Line(8) = {8, 5};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Curve Loop(2) = {5:8}; Plane Surface(2) = {2};
Transfinite Curve{5:8} = 3; Transfinite Surface{2}; Recombine Surface{2};
Physical Surface("web") = {1};
Physical Surface("all") = {1, 2};
Physical Surface("slab") = {2};
Physical Curve("soffit") = {1};
