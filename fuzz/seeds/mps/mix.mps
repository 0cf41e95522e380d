NAME          MIX
OBJSENSE
    MAX
ROWS
 N  GAIN
 L  OVEN
 G  FLOOR
 E  BALANCE
COLUMNS
    M1        'MARKER'                 'INTORG'
    BREAD     GAIN             3.5   OVEN               2
    BREAD     FLOOR              1
    M2        'MARKER'                 'INTEND'
    CAKE      GAIN               5   OVEN             4.5
    CAKE      BALANCE            1
    REST      GAIN           -0.25   BALANCE           -2
RHS
    RHS       OVEN            21.5   FLOOR              1
RANGES
    RNG       FLOOR              6
BOUNDS
 UP BND       BREAD              9
 FR BND       REST
ENDATA
