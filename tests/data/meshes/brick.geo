// A 2 by 3 by 4 brick of two hexahedra, or with -setnumber tets 1 of tetrahedra. Each cell is in
// two physical groups, and so are the faces at z = 0.
DefineConstant[tets = 0];
Point(1) = {0, 0, 0};
edge[] = Extrude {2, 0, 0} { Point{1}; Layers{2}; };
If (tets)
  base[] = Extrude {0, 3, 0} { Curve{edge[1]}; Layers{1}; };
  body[] = Extrude {0, 0, 4} { Surface{base[1]}; Layers{1}; };
Else
  base[] = Extrude {0, 3, 0} { Curve{edge[1]}; Layers{1}; Recombine; };
  body[] = Extrude {0, 0, 4} { Surface{base[1]}; Layers{1}; Recombine; };
EndIf
Physical Point("corner", 1) = {1};
Physical Curve(20) = {edge[1]};
Physical Surface("the base", 20) = {base[1]};
Physical Surface("ends", 30) = {base[1], body[0]};
Physical Volume("tissue", 1) = {body[1]};
Physical Volume(40) = {body[1]};
