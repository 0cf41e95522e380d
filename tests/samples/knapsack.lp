Maximize
 3 x + 2 y + 10
Subject To
 weight: 0.2 x + 0.2 y <= 0.7
 lead: x - y <= 0.5
General
 x y
End
