// Two bays and two storeys, in metres. To mesh it: gmsh -1 meshed-frame.geo
For level In {0:2}
  For line In {0:2}
    Point(10 * level + line + 1) = {6 * line, 3.5 * level, 0};
  EndFor
EndFor
For level In {1:2}
  For line In {1:3}
    Line(10 * level + line) = {10 * level + line - 10, 10 * level + line};
  EndFor
  For bay In {1:2}
    Line(100 * level + bay) = {10 * level + bay, 10 * level + bay + 1};
  EndFor
EndFor
// One cell to a line: fiberframe divides members itself.
Transfinite Curve{:} = 2;

Physical Curve("columns") = {11:13, 21:23};
Physical Curve("beams") = {101, 102, 201, 202};
Physical Curve("floor") = {101, 102};
Physical Curve("roof") = {201, 202};
Physical Point("base") = {1:3};
Physical Point("first") = {11};
Physical Point("top") = {21};
