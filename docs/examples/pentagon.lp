\ One level of S-labeling on a 5-cycle: z_v says that v is chosen, and u_v_w that the edge is uncovered.
Minimize
 u_1_2 + u_2_3 + u_3_4 + u_4_5 + u_1_5 + z_1 + z_2 + z_3 + z_4 + z_5
Subject To
 e12: u_1_2 + z_1 + z_2 >= 1
 e23: u_2_3 + z_2 + z_3 >= 1
 e34: u_3_4 + z_3 + z_4 >= 1
 e45: u_4_5 + z_4 + z_5 >= 1
 e15: u_1_5 + z_1 + z_5 >= 1
Binary
 z_1 z_2 z_3 z_4 z_5 u_1_2 u_2_3 u_3_4 u_4_5 u_1_5
End
