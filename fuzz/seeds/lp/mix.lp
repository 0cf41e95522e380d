\ a bakery
Maximize
 gain: 3.5 bread + 5 cake - 0.25 rest
Subject To
 oven: 2 bread + 4.5 cake <= 21.5
 floor: 1 <= bread + tart <= 7
 balance: cake - 2 rest = 0
Bounds
 bread <= 9
 rest free
General
 bread
Binary
 tart
End
