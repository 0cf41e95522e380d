\ A largest stable set of a wheel: the rim x1 to x5 is a cycle, and the hub h is adjacent to all of it.
Maximize
 size: x1 + x2 + x3 + x4 + x5 + h
Subject To
 rim1: x1 + x2 <= 1
 rim2: x2 + x3 <= 1
 rim3: x3 + x4 <= 1
 rim4: x4 + x5 <= 1
 rim5: x5 + x1 <= 1
 spoke1: x1 + h <= 1
 spoke2: x2 + h <= 1
 spoke3: x3 + h <= 1
 spoke4: x4 + h <= 1
 spoke5: x5 + h <= 1
Binary
 x1 x2 x3 x4 x5 h
End
