Creator "a [tool]"
graph [
  directed 0
  node [ id 0 label "1" graphics [ x 1.5 ] ]
  node [ id 1 label "&#50;" ]
  node [ id 2 label "3" ]
  edge [ source 0 target 1 weight 5 ]
  edge [ source 0 target 2 weight 1 ]
  edge [ source 1 target 2 weight 1 ]
  edge [ source 2 target 3 weight 1.0E0 ]
  node [ id 3 label "4" ]
]
