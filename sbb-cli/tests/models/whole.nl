g3 1 1 0	# problem whole
 4 3 2 1 1	# vars, constraints, objectives, ranges, eqns
 2 1	# nonlinear constraints, objectives
 0 0	# network constraints: nonlinear, linear
 2 1 1	# nonlinear vars in constraints, objectives, both
 0 0 0 1	# linear network variables; functions; arith, flags
 1 0 0 1 0	# discrete variables: binary, integer, nonlinear (b,c,o)
 7 3	# nonzeros in Jacobian, gradients
 6 6	# max name lengths: constraints, variables
 0 0 1 0 0	# common exprs: b,c,o,c1,o1
S0 1 priority
1 7
V4 1 0	# offset = x - 2.5
0 1.0
o16
n2.5
C0	# area: x * trays <= 4
o2
v0
v1
C1	# duty: 1 <= (if x <= 9 then trays else 0) + open <= 10
o35
o23
v0
s9
v1
l0
C2	# supply: trays - feed = 1.5
n0.0
O0 0	# cost: offset^2 + <<0, 1; 0, 0.25, 0.5>> x + 3 + feed + 2 open
o54
3
o5
v4
n2.0
o64
3
n0.0
n0.0
n0.25
n1.0
n0.5
v0
n3.0
O1 1	# reach: x
n0.0
d1
0 0.5
x2
0 9.0
1 2.2
r
1 4.0
0 1.0 10.0
4 1.5
b
0 0.0 5.0
0 0.0 6.0
2 0.0
0 0.0 1.0
k3
2
5
6
J0 2
0 0.0
1 0.0
J1 3
0 0.0
1 0.0
3 1.0
J2 2
1 1.0
2 -1.0
G0 2
2 1.0
3 2.0
G1 1
0 1.0
