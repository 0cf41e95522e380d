\ Two nested levels of S-labeling on a triangle, without the rows that fix their sizes.
Minimize
 u_a_b_1
Subject To
 ab1: u_a_b_1 + z_a_1 + z_b_1 >= 1
 ac1: u_a_c_1 + z_a_1 + z_c_1 >= 1
 bc1: u_b_c_1 + z_b_1 + z_c_1 >= 1
 ab2: u_a_b_2 + z_a_2 + z_b_2 >= 1
 ac2: u_a_c_2 + z_a_2 + z_c_2 >= 1
 bc2: u_b_c_2 + z_b_2 + z_c_2 >= 1
 a: z_a_1 - z_a_2 <= 0
 b: z_b_1 - z_b_2 <= 0
 c: z_c_1 - z_c_2 <= 0
Binary
 z_a_1 z_b_1 z_c_1 u_a_b_1 u_a_c_1 u_b_c_1
 z_a_2 z_b_2 z_c_2 u_a_b_2 u_a_c_2 u_b_c_2
End
