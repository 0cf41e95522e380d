max 6 end + 7 bin st c: 2 end + bin <= 9 bounds end <= 4 int end bin End
